"""What a CSV file would correct in a profile, before the user keeps it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.jobs.profiles.exchange import Imported, import_table
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.tui.dialogs import Prompt
from keypad_tui.tui.page import Hints, ScrollPage
from keypad_tui.tui.text import BAD, STRONG, Line, paragraphs, problem_lines, wrap
from keypad_tui.tui.tools.blocks import table

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp


class ImportScreen(ScrollPage):
    def __init__(
        self, shell: "KeypadApp", path: Path, model: str, on_kept: Callable[[], None]
    ) -> None:
        super().__init__()
        self.heading = f"Import {path.name}"
        self.imported: Imported | None = None
        self.problems: list[Problem] = []
        self._aside = shell.aside
        self._import = partial(import_table, path, model)
        self._on_kept = on_kept
        self._run("")

    def _run(self, encoding: str, *, keep: bool = False) -> None:
        self.imported, self.problems, self._encoding = None, [], encoding
        job = partial(self._import, encoding=encoding, dry_run=not keep)
        self._aside(job, self._done, self._failed)

    def _done(self, imported: Imported) -> None:
        self.imported, self.problems = imported, imported.warnings
        if imported.written:
            self._on_kept()

    def _failed(self, error: KeypadError) -> None:
        whole = [Problem(Level.ERROR, str(error))]
        self.problems = error.problems if isinstance(error, Invalid) else whole

    @property
    def _open_to_change(self) -> bool:
        return not self.imported.written if self.imported else bool(self.problems)

    @property
    def _can_keep(self) -> bool:
        return bool(self._open_to_change and self.imported and self.imported.corrections)

    def content(self, width: int) -> list[Line]:
        if not (self.imported or self.problems):
            return wrap("Reading…", width)
        rows = [
            (each.code, key, old or "(none)", "→", new or "(none)")
            for each in (self.imported.corrections if self.imported else ())
            for key, old, new in each.changes
        ]
        return problem_lines(self.problems, width) + table(rows, width, headed=False)

    def pinned(self, width: int) -> list[Line]:
        if self.imported is None:
            return wrap("Nothing was imported.", width, BAD) if self.problems else []
        texts = self.imported.summary
        if self._can_keep:
            texts.append("Keep them in your overlay, which wins over the shipped profile?")
        elif self.imported.written and self.shell.bench:
            texts.append("What is open now keeps the old profile until you open it again.")
        return paragraphs(texts, width, STRONG)

    def hints(self) -> Hints:
        again = [("r", "Read again"), ("c", "Code page")] * self._open_to_change
        return [*[("y", "Keep them")] * self._can_keep, *again, ("↑↓", "Scroll"), ("Esc", "Back")]

    def pressed(self, key: str, character: str) -> None:
        if key == "y" and self._can_keep:
            self._run(self._encoding, keep=True)
        elif key == "r" and self._open_to_change:
            self._run(self._encoding)
        elif key == "c" and self._open_to_change:
            text = "Read the file in this encoding, such as cp1252 or cp949:"
            self.shell.show(Prompt("Code page", text, self._run, self._encoding))
        else:
            super().pressed(key, character)
