"""Output and questions. Results go to stdout, and everything else to stderr."""

import contextlib
import errno
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any
from unicodedata import combining, east_asian_width

import click

from keypad_tui.cli.signals import Terminated
from keypad_tui.model.errors import Exit, KeypadError
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.model.safe_text import one_line, printable

_COLOURS = {Level.ERROR: "red", Level.WARNING: "yellow", Level.NOTE: "cyan"}
_LONG_WORK = 60  # words


class OutputClosed(Exception):
    """The program that read our output has ended, as `head` does."""


class Console:
    def __init__(self, *, as_json: bool = False, yes: bool = False) -> None:
        self.as_json = as_json
        self.yes = yes
        self.changed = False  # whether a drive or a project may differ from before
        self._documented = False
        self._disk_full = False

    def show(self, text: str = "", colour: str | None = None) -> None:
        """Part of the result. With --json it is a message, since stdout is the document's."""
        self._echo(text, colour, to_stderr=self.as_json)

    def say(self, text: str, colour: str | None = None) -> None:
        self._echo(text, colour, to_stderr=True)

    def _echo(self, text: str, colour: str | None, *, to_stderr: bool) -> None:
        plain = colour is None or os.environ.get("NO_COLOR")
        with self._ignoring_output_errors():
            # The stream is named, or Click would send UTF-8 to a terminal that has only ASCII.
            click.echo(
                printable(text) if plain else click.style(printable(text), colour),
                sys.stderr if to_stderr else sys.stdout,
            )

    @contextlib.contextmanager
    def _ignoring_output_errors(self) -> Iterator[None]:
        """A hang-up, a closed pipe or a full disk must not stop an apply half way."""
        try:
            yield
        except OSError as error:
            self._disk_full |= error.errno == errno.ENOSPC

    def check_output(self) -> None:
        """A script must not take a file that was cut short for the whole result."""
        if self._disk_full:
            raise KeypadError("The output is incomplete, as its disk is full. Free some space.")

    def stream(self, line: str) -> None:
        """A line of output that has no end of its own. A closed pipe ends the command."""
        try:
            click.echo(one_line(line), sys.stdout)
        except OSError as error:
            _discard_output()
            if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
                raise OutputClosed from None
            raise KeypadError(
                f"Cannot write the output: {error.strerror}. Send it to another place."
            ) from None

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        """Around a job that changes something, or else raises one of our errors."""
        earlier, self.changed = self.changed, True
        try:
            yield
        except KeypadError:
            self.changed = earlier
            raise

    def document(self, data: object) -> None:
        if self.as_json and not self._documented:
            import json

            text, self._documented = json.dumps(data, indent=2), True
            with self._ignoring_output_errors():
                click.echo(text)

    def table(self, rows: Iterable[Sequence[str]]) -> None:
        """Aligned columns. Like all results for people, it is left out with --json."""
        if not self.as_json:
            for line in aligned(rows):
                self.show(line)

    def problems(self, problems: Iterable[Problem], *, as_result: bool = False) -> None:
        for problem in problems:
            colour = "red" if problem.danger else _COLOURS[problem.level]
            (self.show if as_result else self.say)(problem.labelled, colour)

    def fail(self, error: KeypadError) -> Exit:
        """Exit codes 1 to 3 promise that nothing was written, so after a write it is 4."""
        problems = error.problems if isinstance(error, Invalid) else []
        code = Exit.INCOMPLETE if self.changed else error.exit_code
        self.problems(problems or [Problem(Level.ERROR, str(error))])
        self.error_document(str(error), code, problems)
        return code

    def fail_on_bug(self, bug: Exception) -> Exit:
        from keypad_tui.jobs.bug_log import describe_bug, log_bug

        written = (
            "values may have been written: check them with keypad log and keypad get"
            if self.changed
            else "nothing was written to a drive"
        )
        return self.fail(
            KeypadError(f"The command ended on {describe_bug(bug)}, and {written}. {log_bug(bug)}")
        )

    def stopped(self) -> Exit:
        code = Exit.INCOMPLETE if self.changed else Exit.DIFFERENT
        self.say("Stopped.")
        self.error_document("Stopped.", code)
        return code

    def error_document(self, message: str, code: int, problems: Iterable[Problem] = ()) -> None:
        self.document(
            {
                "ok": False,
                "changed": self.changed,
                "error": message,
                "exit_code": code,
                "problems": [problem.as_json() for problem in problems],
            }
        )

    def confirm(self, question: str) -> bool:
        """No, where there is neither a terminal nor --yes."""
        if self.yes:
            return True
        if not (sys.stdin and sys.stdin.isatty()):
            return False
        try:
            # The prompt of input() would go to stdout.
            click.echo(f"{printable(question)} [y/N] ", sys.stderr, nl=False)
            return sys.stdin.readline().strip().lower() in ("y", "yes")
        except (KeyboardInterrupt, OSError, ValueError) as ending:
            self.say("")
            if isinstance(ending, Terminated):
                raise
            return False

    @contextlib.contextmanager
    def progress(self, label: str) -> Iterator[Callable[[int, int], None]]:
        """A bar on stderr, for work that is long and a user who is watching."""
        with contextlib.ExitStack() as stack:
            bars: list[Any] = []

            def advance(done: int, total: int) -> None:
                if total < _LONG_WORK or not sys.stderr.isatty():
                    return
                if not bars:
                    bar = click.progressbar(length=total, label=label, file=sys.stderr)
                    bars.append(stack.enter_context(bar))
                bars[0].update(done - bars[0].pos)
                if done == total:
                    stack.close()
                    bars.clear()

            yield advance


def _discard_output() -> None:
    """Python would otherwise try again to send what is buffered, and complain as it exits."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def aligned(rows: Iterable[Sequence[str]]) -> list[str]:
    table = [[one_line(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(_padded, row, widths)).rstrip() for row in table]


def _padded(cell: str, width: int) -> str:
    return cell + " " * (width - _width(cell))


def _width(text: str) -> int:
    """In terminal columns: a Korean syllable takes two, and a combining accent none."""
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(c) in "WF") for c in text if not combining(c))
