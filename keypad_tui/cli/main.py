"""The entry point. A command's module is imported only when it runs."""

import atexit
import gc
import os
import threading
from importlib import import_module
from pathlib import Path

import click

from keypad_tui.cli.console import Console
from keypad_tui.cli.encoding import prepare_output
from keypad_tui.cli.options import ascii_option
from keypad_tui.cli.synonyms import OTHER_NAMES, explained, translated_arguments
from keypad_tui.model.safe_text import one_line, printable
from keypad_tui.model.spelling import suggestion
from keypad_tui.version import __version__

_COMMANDS = Path(__file__).parent / "commands"
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(path.stem for path in _COMMANDS.glob("[a-z]*.py"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"keypad_tui.cli.commands.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] == "help" and not ctx.resilient_parsing:
            topic = [word for word in args[1:] if word != "help" and not word.startswith("-")]
            if not topic:
                click.echo(ctx.get_help())
                ctx.exit()
            args = [*topic, "--help"]
        args = translated_arguments(args)
        name, names = args[0], self.list_commands(ctx)
        if name not in names and not (ctx.resilient_parsing or name.startswith("-")):
            hint = suggestion(name, [*names, *OTHER_NAMES])
            hint = hint or " To open a drive or a project, use keypad open."
            ctx.fail(f'There is no command "{one_line(name)}".{hint}')
        return super().resolve_command(ctx, args)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["as_json"] = "--json" in args
        ctx.meta["arguments"] = list(args)
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            raise click.UsageError(
                printable(explained(error, ctx.meta["arguments"])), ctx
            ) from None

    def invoke(self, ctx: click.Context) -> object:
        console = Console(as_json=ctx.meta["as_json"])
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            message = explained(error, ctx.meta["arguments"])
            console.error_document(message, error.exit_code)
            raise click.UsageError(printable(message), error.ctx) from None
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as bug:
            raise SystemExit(int(console.fail_on_bug(bug))) from None


@click.group(
    "keypad",
    cls=_LazyGroup,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="keypad")
@ascii_option
@click.pass_context
def keypad(ctx: click.Context, ascii_only: bool) -> None:
    """Configure an LS Electric iS7 or Yaskawa motor drive, as if at its keypad.

    Alone, this opens the start screen. As a TARGET, give a project file or one of these DRIVEs:

    \b
      /dev/ttyUSB0, COM3, rtu://COM3?id=2&baud=9600    Modbus RTU
      an IP address, tcp://HOST[:502][?id=255]         Modbus TCP
      rtu+tcp://HOST:PORT?id=1                         RTU through a serial server
      lsbus://COM3?id=2&baud=9600                      LS INV 485
      enip://HOST                                      EtherNet/IP
      canopen://slcan?channel=/dev/ttyACM0&id=1        CANopen
      profibus:///dev/ttyUSB0?id=3&baud=19200          PROFIBUS DP
      sim://is7?card=rapienet                          the simulator

    \b
    Example:
      keypad demo
    """
    if ctx.invoked_subcommand is None:
        from keypad_tui.cli.screen import run_screen

        run_screen(None, ascii_only=ascii_only)


def _thread_failed(failure: threading.ExceptHookArgs) -> None:
    from keypad_tui.jobs.bug_log import describe_bug, log_bug

    if isinstance(bug := failure.exc_value, Exception):
        Console().say(f"Warning: A background task ended on {describe_bug(bug)}. {log_bug(bug)}")


def main() -> None:
    # Imports, profiles and projects make many lasting objects and few cycles. At the usual
    # threshold of 700 the collector searches them again and again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # nor need it search them on the way out
    prepare_output()
    threading.excepthook = _thread_failed
    if "_KEYPAD_COMPLETE" in os.environ:
        from click.shell_completion import add_completion_class

        from keypad_tui.cli.completion.protocol import LineComplete

        add_completion_class(LineComplete)
    try:
        # On Windows, Click would take pump[1].toml for a pattern, and expand $ and % in values.
        keypad(prog_name="keypad", windows_expand_args=False)
    except Exception as bug:  # before any command has begun, as in --help
        raise SystemExit(int(Console().fail_on_bug(bug))) from None
