"""Commands and options that people bring from other tools, and what they are called here."""

from contextlib import suppress
from itertools import pairwise

import click

_SYNONYMS = {"restore": "apply", "compare": "diff", "status": "info"}
# Each is a part of the DRIVE. The value is its name there.
_LINK_OPTIONS = {
    "--baud": "baud",
    "--baudrate": "baud",
    "--bitrate": "bitrate",
    "--id": "id",
    "--node": "id",
    "--parity": "parity",
    "--slave": "id",
    "--station": "id",
    "--timeout": "timeout",
    "--unit": "id",
}
_PLACE_OPTIONS = ("--port", "--host", "--device")
OTHER_NAMES = (*_SYNONYMS, "help")


def translated_arguments(args: list[str]) -> list[str]:
    """`args` start with the command's name."""
    name, *rest = args
    if name == "restore" and len(rest) > 1:
        from keypad_tui.links.address import is_drive

        # A backup names the drive first, so its restore may too.
        if is_drive(rest[0]) and not is_drive(rest[1]) and not rest[1].startswith("-"):
            rest[:2] = rest[1], rest[0]
    return [_SYNONYMS.get(name, name), *rest]


def explained(error: click.UsageError, args: list[str]) -> str:
    """For an option that belongs in the DRIVE, the message shows the user's own DRIVE with it."""
    option = error.option_name if isinstance(error, click.NoSuchOption) else ""
    if option not in (*_LINK_OPTIONS, *_PLACE_OPTIONS):
        return error.format_message()
    return (
        f"{option} is not an option here. The link's settings are part of the DRIVE. "
        f'Write it in quotes, as in "{_drive_with_options(args)}".'
    )


def _drive_with_options(args: list[str]) -> str:
    from keypad_tui.links.address import is_drive, parse_drive
    from keypad_tui.model.errors import BadInput

    words = [part for arg in args for part in (arg.split("=", 1) if arg[:2] == "--" else [arg])]
    given = {_LINK_OPTIONS[name]: value for name, value in pairwise(words) if name in _LINK_OPTIONS}
    with suppress(BadInput):
        address = parse_drive(next(filter(is_drive, words), "COM3"))
        given = {address.kind.speed_option if k == "baud" else k: v for k, v in given.items()}
        if not address.kind.simulated:
            return str(parse_drive(str(address.with_options(given))))
    return "rtu://COM3?id=2&baud=19200"
