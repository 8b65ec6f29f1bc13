import pytest

from keypad_tui.cli.main import keypad
from keypad_tui.tui.actions.catalogue import ACTIONS
from tools.reference import keys
from tools.reference.pages import DOCS, GENERATORS


@pytest.mark.parametrize("name", GENERATORS)
def test_the_page_is_current(name):
    current = (DOCS / name).read_text("utf-8") == GENERATORS[name]()
    assert current, f"docs/{name} is out of date. Run: make reference"


def test_every_command_and_flag_is_listed():
    text = GENERATORS["command-reference.md"]()
    for name in keypad.list_commands(None):
        section = text.split(f"\n## keypad {name}\n")[1].split("\n## ")[0]
        flags = [max(each.opts, key=len) for each in keypad.get_command(None, name).params]
        assert [flag for flag in flags if flag.startswith("--") and f"`{flag}" not in section] == []


def test_every_action_of_the_palette_is_listed():
    text = GENERATORS["key-reference.md"]()
    assert [each.id for each in ACTIONS if each.title and f"| {each.title} |" not in text] == []


def test_a_new_screen_cannot_be_forgotten(monkeypatch):
    monkeypatch.delitem(keys._TITLES, "TrendScreen")
    with pytest.raises(LookupError, match="Add TrendScreen"):
        keys.key_reference()
