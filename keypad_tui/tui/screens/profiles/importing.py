"""What a CSV file would correct in a profile, before the user keeps it."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from keypad_tui.jobs.profiles.exchange import Imported, import_table
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.tui.screens.common.dialogs import Prompt
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.details import Details, paragraphs, wrapped_table
from keypad_tui.tui.widgets.text import BAD, STRONG, TextBlock, lines, plain, problem_text


class ImportScreen(Page):
    DEFAULT_CSS = """
    ImportScreen Details, ImportScreen Details:focus { border: none; padding: 0; }
    ImportScreen #summary { border-top: solid $border-blurred; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "keep", "Keep them"),
        Binding("r", "read", "Read again"),
        Binding("c", "ask_encoding", "Code page"),
    ]
    AUTO_FOCUS = "Details"

    def __init__(self, host: Host, path: Path, model: str, on_kept: Callable[[], None]) -> None:
        super().__init__(host)
        self.heading = f"Import {path.name}"
        self.imported: Imported | None = None
        self.problems: list[Problem] = []
        self._import = partial(import_table, path, model)
        self._on_kept = on_kept
        self._shown_at = 0.0
        self._details = Details()
        self._summary = TextBlock(id="summary")
        self._read("")

    def _read(self, encoding: str, *, keep: bool = False) -> None:
        self.imported, self.problems, self._encoding = None, [], encoding
        job = partial(self._import, encoding=encoding, dry_run=not keep)
        self.host.run_in_background(job, self._done, self._failed)

    def _done(self, imported: Imported) -> None:
        self.imported, self.problems, self._shown_at = imported, imported.warnings, time.monotonic()
        if imported.written:
            self._on_kept()

    def _failed(self, error: KeypadError) -> None:
        whole = [Problem(Level.ERROR, str(error))]
        self.problems = list(error.problems) if isinstance(error, Invalid) else whole

    @property
    def _can_read_again(self) -> bool:
        return not self.imported.written if self.imported else bool(self.problems)

    @property
    def _can_keep(self) -> bool:
        return bool(self._can_read_again and self.imported and self.imported.corrections)

    def compose_body(self) -> ComposeResult:
        yield from (self._details, self._summary)

    def update_body(self) -> None:
        self._details.show((self.imported, self.problems), "", self._content)
        self._summary.show(self._summary_text())

    def _content(self) -> RenderableType:
        rows = [
            (each.code, key, old or "(none)", "→", new or "(none)")
            for each in (self.imported.corrections if self.imported else ())
            for key, old, new in each.changes
        ]
        problems = lines(map(problem_text, self.problems))
        return paragraphs(problems, wrapped_table(rows, headed=False))

    def _summary_text(self) -> Text:
        if self.imported is None:
            return plain("Nothing was imported.", BAD) if self.problems else plain("Reading…")
        texts = list(self.imported.summary)
        if self._can_keep:
            texts.append("Keep them in your overlay, which overrides the shipped profile?")
        elif self.imported.written and self.host.session:
            texts.append("What is open now keeps the old profile until you open it again.")
        return lines(texts, STRONG)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("read", "ask_encoding"):
            return self._can_read_again
        return action != "keep" or self._can_keep

    def action_keep(self) -> None:
        if self.host.keys.answers(self._shown_at):
            self._read(self._encoding, keep=True)

    def action_read(self) -> None:
        self._read(self._encoding)

    def action_ask_encoding(self) -> None:
        text = "Read the file in this encoding, such as cp1252 or cp949:"
        self.host.show(Prompt(self.host, "Code page", text, self._read, self._encoding))
