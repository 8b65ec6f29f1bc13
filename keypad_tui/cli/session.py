"""Opening targets for a command, with what the user should hear on arriving and on leaving."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from keypad_tui.cli.console import Console
from keypad_tui.jobs.connection import Connection, OpenOptions, open_target
from keypad_tui.jobs.hazards import leaving_warning
from keypad_tui.jobs.target import Target
from keypad_tui.jobs.unfinished import moved_notices, unfinished_notices
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import LinkError
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile import UNKNOWN_CARD


class Session:
    def __init__(self, console: Console, card: str | None, *, read_only: bool, trace: bool) -> None:
        self.console = console
        self.options = OpenOptions(card, read_only, console.say if trace else None, self._consent)

    def _consent(self, warning: str) -> bool:
        return self.console.confirm(f"{warning} Connect?")

    @contextmanager
    def target(self, text: str) -> Iterator[Target]:
        with self._open(text) as target:
            if isinstance(target, Connection):
                self._arrive(target)
            yield target
            # The job has reported by now, and Ctrl+C must not turn that into "nothing changed".
            with suppress(KeyboardInterrupt):
                if isinstance(target, Connection) and (warning := leaving_warning(target)):
                    self._warn(warning)

    @contextmanager
    def drive(self, text: str) -> Iterator[Connection]:
        parse_drive(text)
        with self.target(text) as target:
            assert isinstance(target, Connection)
            yield target

    def _open(self, text: str) -> Target:
        try:
            return open_target(text, self.options)
        except LinkError:
            for notice in moved_notices(text):
                self._warn(notice)
            raise

    def _arrive(self, connection: Connection) -> None:
        for notice in unfinished_notices(connection):
            self._warn(notice)
        doubt = connection.drive.card_doubt
        if doubt and connection.profile.card == UNKNOWN_CARD:
            self._warn(f"The card is unknown, as {doubt}. Name it with --card.")
        elif doubt:
            self._warn(f"The card is taken as {connection.profile.card_title}, but {doubt}.")

    def _warn(self, message: str) -> None:
        self.console.problems([Problem(Level.WARNING, message)])
