"""Edits that wait for a review, with undo and redo. They are stored at every change."""

from collections.abc import Iterable

from keypad_tui.model.values.edits import Edit, edited_codes, resolve
from keypad_tui.model.values.state import State
from keypad_tui.model.values.validation import differences
from keypad_tui.panel import memory
from keypad_tui.panel.drive_values import DriveValues
from keypad_tui.panel.staging import merged

_UNDO_DEPTH = 200


class StagedEdits:
    def __init__(self, values: DriveValues) -> None:
        self.edits: list[Edit] = []
        self._values = values
        self._earlier: list[list[Edit]] = []
        self._undone: list[list[Edit]] = []
        self._stored_as = values.target.reopening_name
        self._resolve()

    @property
    def words(self) -> dict[str, int]:
        """The words that would change."""
        if self._resolved_against is not self._values.current:
            self._resolve()
        return self._words

    @property
    def after(self) -> State:
        if self._resolved_against is not self._values.current:
            self._resolve()
        return self._after

    def _resolve(self) -> None:
        current = self._resolved_against = self._values.current
        self._words = differences(current, resolve(current, self.edits).words)
        self._after = self._values.target.state({**current.words, **self._words})

    def add(self, edits: Iterable[Edit]) -> None:
        self._replace(merged(self._values.current, self.edits, edits))

    def remove(self, code: str) -> None:
        profile = self._values.target.profile
        self._replace([edit for edit in self.edits if code not in edited_codes(profile, [edit])])

    def discard(self) -> None:
        self._replace([])

    def drop_applied(self) -> None:
        """Edits that an apply did not carry out stay staged. The rest go back only by an undo."""
        self._earlier, self._undone = [], []
        self._set(merged(self._values.current, self.edits, []))

    def undo(self) -> bool:
        return self._move(self._earlier, self._undone)

    def redo(self) -> bool:
        return self._move(self._undone, self._earlier)

    def store_again(self) -> bool:
        """Another screen on the same target may have discarded them, or stored its own."""
        return not self.edits or self._store()

    def _move(self, source: list[list[Edit]], other: list[list[Edit]]) -> bool:
        if not source:
            return False
        other.append(self.edits)
        self._set(source.pop())
        return True

    def _replace(self, edits: list[Edit]) -> None:
        if edits != self.edits:
            self._earlier, self._undone = [*self._earlier[-_UNDO_DEPTH:], self.edits], []
        self._set(edits)

    def _set(self, edits: list[Edit]) -> None:
        self.edits = edits
        self._resolve()
        self._store()

    def _store(self) -> bool:
        target = self._values.target
        name = target.reopening_name
        if self._stored_as != name:  # the drive has moved to a new address
            memory.keep_edits(self._stored_as, [])
            self._stored_as = name
        return memory.keep_edits(name, self.edits, target.description)
