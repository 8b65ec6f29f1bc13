"""Each generated page, with the function that makes its text."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from keypad_tui.jobs.profiles.reference import reference
from tools.reference.commands import command_reference
from tools.reference.keys import key_reference

DOCS = Path(__file__).parents[2] / "docs"
GENERATORS: dict[str, Callable[[], str]] = {
    "command-reference.md": command_reference,
    "key-reference.md": key_reference,
    "parameters-is7.md": partial(reference, "is7"),
    "parameters-yaskawa.md": partial(reference, "f7"),
}
