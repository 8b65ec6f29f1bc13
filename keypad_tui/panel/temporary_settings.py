"""What a test run sets in the drive's RAM, and the way back. It runs on the worker's thread.

Each write is an ordinary apply with no save, so it is read back and is in the journal.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.result import Result
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Change, Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.wiring import read_wiring, wiring_of
from keypad_tui.model.advice import joined
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import Refused, StalePlan
from keypad_tui.model.values.edits import Edit, Word


class _Changed(NamedTuple):
    original: int
    ours: frozenset[int]  # what the drive may hold now, through the test run


class WayBack(NamedTuple):
    changes: list[Change]
    dangers: list[str]
    caution: str  # what the tool cannot see


class TemporarySettings:
    def __init__(self) -> None:
        self._changed: dict[str, _Changed] = {}
        self._read_back: dict[str, int] = {}

    @property
    def codes(self) -> list[str]:
        return list(self._changed)

    @property
    def reminder(self) -> str:
        if not self._changed:
            return ""
        return (
            f"The test run changed {listing(sorted(self.codes))}, and that was not put back. "
            "It was not saved, so a power cycle puts it back."
        )

    def take_read_back(self) -> dict[str, int]:
        words, self._read_back = self._read_back, {}
        return words

    def write(self, connection: Connection, words: Mapping[str, int]) -> None:
        self._apply(connection, _plan(connection, words))

    def write_agreed(self, connection: Connection, changes: Sequence[Change]) -> None:
        """Only if the drive still holds the old values that the user was shown."""
        plan = _plan(connection, {change.code: change.new for change in changes})
        shown = {change.code: change.old for change in changes}
        if moved := [each.code for each in plan.changes if each.old != shown[each.code]]:
            raise StalePlan(
                f"{listing(moved)} changed on the drive in the meantime, so nothing was written. "
                "Try again."
            )
        self._apply(connection, plan)

    def _apply(self, connection: Connection, plan: Plan) -> None:
        result = apply_plan(connection, plan)
        self._read_back |= plan.before.words
        self._record(result)
        if not result.ok:
            failures = [" ".join(row.text.split()) for row in result.rows if not row.outcome.good]
            details = [f"{each}." for each in failures[:1]]
            raise Refused(joined(" ", [result.summary, *details, *result.remarks]))

    def _record(self, result: Result) -> None:
        for row in result.writes:
            change = row.change
            if not change or change.old is None:
                continue
            known = self._changed.get(change.code)
            # A value that somebody has set since is the one to go back to.
            original = known.original if known and change.old in known.ours else change.old
            if row.outcome is Outcome.DONE:
                self._read_back[change.code] = change.new
                self._changed[change.code] = _Changed(original, frozenset([change.new]))
                if change.new == original:
                    del self._changed[change.code]
            elif row.outcome is Outcome.UNKNOWN:
                self._changed[change.code] = _Changed(original, frozenset([change.old, change.new]))

    def way_back(self, connection: Connection) -> WayBack:
        """A code that no longer holds the test run's value is left alone."""
        held = connection.read(self.codes).words
        self._changed = {
            code: changed
            for code, changed in self._changed.items()
            if held.get(code) in changed.ours - {changed.original}
        }
        if not self._changed:
            return WayBack([], [], "")
        profile = connection.profile
        now = read_wiring(connection)[0].state.changed(held)
        after = now.changed({code: each.original for code, each in self._changed.items()})
        changes = [Change.between(now, after, code) for code in profile.in_keypad_order(self.codes)]
        if not any(change.parameter.starts_motor for change in changes):
            return WayBack(changes, [], "")
        run = wiring_of(after).run
        if run.direction:
            return WayBack(changes, [f"{run.detail}, so the motor can start at once."], "")
        if run.direction == 0:
            return WayBack(changes, [], "")
        caution = f"The motor can start if a run command is present from the {run.name}."
        return WayBack(changes, [], caution)


def _plan(connection: Connection, words: Mapping[str, int]) -> Plan:
    edits = [Edit(code, Word(word)) for code, word in words.items()]
    return make_plan(connection, edits, PlanOptions(save=False))
