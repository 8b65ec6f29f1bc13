"""Each command's --help has an example, and the example runs."""

import re

import click
import pytest

from keypad_tui.cli.main import keypad as root
from tests.docs.reader import example_lines

# What an example takes for granted.
EARLIER = {
    "apply": "keypad new pump3.toml --card rapienet",
    "check": "keypad new pump3.toml --card rapienet",
    "diff": "keypad backup sim://is7 before.toml",
    "undo": "keypad set /dev/ttyUSB0 DRV-03=5",
    "profile import": "keypad profile export is7.csv",
}


def names(command, path=()):
    yield " ".join(path)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from names(command.get_command(context, name), (*path, name))


@pytest.mark.parametrize("name", list(names(root)))
def test_the_example_runs(name, keypad, reader):
    shown = keypad(*name.split(), "--help").stdout
    section = re.search(r"^  Examples?:\n((?:    .+\n)+)", shown, re.MULTILINE)
    examples = example_lines(section[1] if section else "")
    assert any(example.startswith(f"keypad {name}") for example in examples), shown
    for line in [*example_lines(EARLIER.get(name, "")), *examples]:
        reader.type(line)
