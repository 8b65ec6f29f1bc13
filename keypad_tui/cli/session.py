"""Opening targets for a command, with what the user should hear on arriving and on leaving."""

from collections.abc import Iterator
from contextlib import contextmanager

from keypad_tui.cli.console import Console
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.opening import open_with_warnings
from keypad_tui.jobs.target.connection import Connection, OpenOptions
from keypad_tui.jobs.target.consent import QUESTION
from keypad_tui.jobs.target.leaving import leaving_warning
from keypad_tui.jobs.target.target import Target
from keypad_tui.links.address import parse_drive
from keypad_tui.model.problems import Level, Problem


class Session:
    def __init__(self, console: Console, card: str | None, *, read_only: bool, trace: bool) -> None:
        self.console = console
        self.options = OpenOptions(card, read_only, console.say if trace else None, self._consent)

    def _consent(self, warning: str) -> bool:
        if self.console.yes:  # then no question shows it
            self._warn(warning)
        return self.console.confirm(f"{warning} {QUESTION}")

    @contextmanager
    def target(self, text: str, *, undoing: bool = False) -> Iterator[Target]:
        target, warnings = open_with_warnings(text, self.options)
        try:
            for warning in warnings:
                # The lines after the first name the ways out, and the user has chosen one.
                self._warn(warning.partition("\n")[0] if undoing else warning)
            yield target
        finally:
            # No signal may cut this short: closing also releases a PROFIBUS slave.
            with stop_request(), target:
                if target.connection and (warning := leaving_warning(target.connection)):
                    self._warn(warning)

    @contextmanager
    def drive(self, text: str, *, undoing: bool = False) -> Iterator[Connection]:
        parse_drive(text)
        with self.target(text, undoing=undoing) as target:
            assert target.connection
            yield target.connection

    def _warn(self, message: str) -> None:
        self.console.problems([Problem(Level.WARNING, message)])
