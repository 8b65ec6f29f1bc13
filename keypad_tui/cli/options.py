"""The options that commands share, and the one place where errors become exit codes."""

import contextlib
import functools
import math
from collections.abc import Callable
from typing import Any

import click

from keypad_tui.cli.completion.words import complete_cards, complete_models
from keypad_tui.cli.console import Console, OutputClosed
from keypad_tui.cli.signals import delaying_window_close, orderly_end
from keypad_tui.model.errors import Exit, KeypadError

Handler = Callable[..., Any]

ascii_option = click.option(
    "--ascii", "ascii_only", is_flag=True, help="Draw with ASCII characters only."
)
no_save_option = click.option(
    "--no-save", is_flag=True, help="Leave the values in RAM, where a power cycle loses them."
)
force_option = click.option("--force", is_flag=True, help="Replace a file that exists.")
model_option = click.option(
    "--model",
    default="is7",
    show_default=True,
    shell_complete=complete_models,
    help="is7, f7, g7 or g5.",
)
card_option = click.option(
    "--card",
    metavar="CARD",
    shell_complete=complete_cards,
    help="Name the fitted card, instead of detecting it.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Put one JSON document on stdout."
)
yes_option = click.option("--yes", "-y", is_flag=True, help="Answer yes to every question.")
read_only_option = click.option("--read-only", is_flag=True, help="Make a write impossible.")


def _seconds(_context: click.Context, _option: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    with contextlib.suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise click.BadParameter(f'"{text}" is not valid. Give 0 or more seconds, such as 120.')


wait_option = click.option(
    "--wait",
    metavar="SECONDS",
    callback=_seconds,
    help="If COM-94 must be run on the drive's keypad, wait this long for it.",
)


def job(handler: Handler) -> Handler:
    """Add --json, and pass a Console first. The handler returns its exit code, or None for 0."""

    @json_option
    @functools.wraps(handler)
    def run(as_json: bool, yes: bool = False, **arguments: Any) -> None:
        console = Console(as_json=as_json, yes=yes)
        with delaying_window_close():
            try:
                with orderly_end():
                    code = handler(console, **arguments)
                console.check_output()
            except KeypadError as error:
                code = console.fail(error)
            except KeyboardInterrupt:
                code = console.stopped()
            except click.ClickException:
                raise
            except OutputClosed:
                code = Exit.DIFFERENT
            except Exception as bug:
                code = console.fail_on_bug(bug)
        raise SystemExit(int(code or 0))

    return run


def drive_job(handler: Handler) -> Handler:
    """As `job`, with the options of a command that talks to a drive. Passes a Session first."""

    @job
    @card_option
    @yes_option
    @read_only_option
    @click.option("--trace", is_flag=True, help="Print each frame, decoded, on stderr.")
    @functools.wraps(handler)
    def run(console: Console, card: str | None, read_only: bool, trace: bool, **rest: Any) -> Any:
        from keypad_tui.cli.session import Session

        return handler(Session(console, card, read_only=read_only, trace=trace), **rest)

    return run
