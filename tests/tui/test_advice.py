"""What a job advises must be possible on the screen."""

import re
from pathlib import Path

import pytest

import keypad_tui
from keypad_tui.model.profile.catalogue import PROFILES
from keypad_tui.tui.advice import for_screen

SOURCE = Path(keypad_tui.__file__).parent
# The jobs whose messages reach the keypad, the review and their dialogs.
SHOWN = ("apply", "apply_advice", "arrival", "hazards", "planning", "undo", "doctor/examine")
FILES = [
    *(SOURCE / "jobs" / f"{name}.py" for name in SHOWN),
    *(SOURCE / "panel").glob("*.py"),
    *PROFILES.rglob("*.toml"),
]


def test_no_message_on_the_keypad_names_a_flag_or_a_command_line():
    lines = [line for file in FILES for line in file.read_text(encoding="utf-8").splitlines()]
    naming = re.compile(r'^[^#]*".*( --[a-z]|keypad (undo|log|save|get)\b)')
    before = list(filter(naming.search, lines))
    assert before and not list(filter(naming.search, map(for_screen, before)))


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ('back: keypad undo "COM3" --id 4e2340', 'back: the command "Journal", then u'),
        ("keypad log --settle 4e2340", 'the command "Journal", then s'),
        ("keypad set COM3 DRV-06=4 --card canopen", "keypad set COM3 DRV-06=4 --card canopen"),
    ],
)
def test_advice_is_reworded_but_a_line_to_copy_is_not(said, shown):
    assert for_screen(said) == shown
