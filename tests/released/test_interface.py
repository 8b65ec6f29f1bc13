"""A program written against release 0.1.0 keeps working."""

from itertools import zip_longest

import pytest

import keypad_tui
from tests.released import survey
from tests.released.survey import recorded


def test_every_command_takes_the_arguments_and_flags_that_it_took():
    today = survey.commands()
    for name, old in recorded("commands").items():
        new = today[name]
        assert len(new["arguments"]) >= len(old["arguments"]), name
        added = {"required": False, "many": False}
        for argument, earlier in zip_longest(new["arguments"], old["arguments"], fillvalue=added):
            assert earlier["required"] or not argument["required"], name
            assert argument["many"] or not earlier["many"], name
        for flag, earlier in old["flags"].items():
            assert new["flags"][flag]["takes"] == earlier["takes"], (name, flag)
            choices = new["flags"][flag]["choices"]
            assert not choices or set(earlier["choices"]) <= set(choices), (name, flag)
        for flag, option in new["flags"].items():
            assert not option["required"] or old["flags"][flag]["required"], (name, flag)


def test_commands_give_the_exit_codes_and_json_keys_that_they_gave(keypad, served, free_port):
    _, drive = served("rtu+tcp", timeout=1)
    today = survey.runs(keypad, drive, f"tcp://127.0.0.1:{free_port}")
    broken = {
        line: {"exit": (old["exit"], today[line]["exit"]), "lost": lost}
        for line, old in recorded("runs").items()
        if (lost := set(old["keys"]) - set(today[line]["keys"]))
        or old["exit"] != today[line]["exit"]
    }
    assert not broken


def test_the_package_exports_what_it_exported():
    today = survey.exports()
    assert isinstance(keypad_tui.__version__, str)
    for name, old in recorded("exports").items():
        new = today[name]
        if "arguments" in old:
            count = len(old["arguments"])
            assert new["arguments"][:count] == old["arguments"], name
            assert all(default for _, _, default in new["arguments"][count:]), name
        else:
            assert set(old["bases"]) <= set(new["bases"]), name
            assert new["exit_code"] == old["exit_code"], name


def test_returned_objects_have_the_attributes_that_they_had():
    today = survey.returned_objects()
    for kind, old in recorded("objects").items():
        new = today[kind]
        assert not set(old["attributes"]) - set(new["attributes"]), kind
        assert not set(old["keys"]) - set(new["keys"]), kind
        assert new["fields"][: len(old["fields"])] == old["fields"], kind


def test_a_script_gets_the_answers_that_it_got():
    with keypad_tui.open("sim://is7") as drive:
        value = keypad_tui.read(drive, "Acc Time")["DRV-03"]
        assert (value.value, value.raw, value.unit, value.text) == (20.0, 200, "s", "20.0 s")
        assert (value.source, value.evidence, value.hidden) == ("drive", "manual", False)
        plan = keypad_tui.plan(drive, {"DRV-03": 5.5})
        assert [(c.code, c.old, c.new, c.new_text) for c in plan.changes] == [
            ("DRV-03", 200, 55, "5.5 s")
        ]
        assert (plan.steps, plan.empty, plan.blocked) == (["save"], False, False)
        result = keypad_tui.apply(drive, plan)
        assert (result.ok, result.changed, result.exit_code) == (True, True, 0)
        rows = [(row.key, row.outcome) for row in result.rows]
        assert rows == [("DRV-03", "done"), ("save", "acknowledged")]
        with pytest.raises(keypad_tui.StalePlan):
            keypad_tui.apply(drive, plan)
        blocked = keypad_tui.plan(drive, {"DRV-03": 99999})
        assert (blocked.blocked, blocked.problems[0].level) == (True, "error")
        with pytest.raises(keypad_tui.BadInput):
            keypad_tui.apply(drive, blocked)
