"""What is kept between runs must never stop the next one."""

import os
from pathlib import Path

import pytest

from keypad_tui.model.values.edits import Edit
from keypad_tui.panel import memory
from keypad_tui.panel.lcd import lcd_lines

DAMAGE = [
    b"",
    b"\xff\xfe\x00",
    b"[" * 100_000,
    b"[1]",
    b'{"edits": [1], "recent": 3, "user_codes.is7": {}, "keypad.is7": []}',
    b'{"edits": [{"name": "XYZ-99", "value": "?", "raw": true}], "user_codes.is7": ["XYZ-99", 4]}',
    b'{"keypad.is7": {"CNF-20": 9999, "CNF-21": -1, "CNF-22": "x", "DRV-03": 5}}',
]


def test_edits_are_kept_for_their_own_target_only(panel):
    keypad = panel()
    keypad.edit("DRV-03", "7.5")
    keypad.data.staged.add([Edit("DRV-98", 7, raw=True)])
    later = panel().data
    later.staged.add(memory.kept_edits(later.target.reopening_name))
    assert later.staged.words == {"DRV-03": 75, "DRV-98": 7}
    assert memory.kept_edits("sim://is7") == []
    later.staged.discard()
    assert memory.targets_with_edits() == []


def test_recent_targets_are_newest_first_and_not_repeated():
    for name in ("a.toml", "COM3", "a.toml"):
        memory.remember_target(name)
    assert memory.recent_targets() == ["a.toml", "COM3"]


@pytest.mark.parametrize("content", DAMAGE, ids=range(len(DAMAGE)))
def test_damaged_files_stop_nothing_and_stage_nothing(panel, content):
    keypad = panel()
    keypad.edit("DRV-03", "7.5")
    keypad.keys("multi")
    files = list(Path(os.environ["KEYPAD_HOME"]).rglob("*.json"))
    assert len(files) == 2
    for file in files:
        file.write_bytes(content)

    keypad = panel()
    keypad.data.staged.add(memory.kept_edits(keypad.data.target.reopening_name))
    assert (keypad.data.staged.words, keypad.data.settings.user_codes, memory.recent_targets()) == (
        {},
        [],
        [],
    )
    assert "MON" in lcd_lines(keypad)[0].text
