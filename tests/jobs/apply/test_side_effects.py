"""Values that the drive changes to suit a motor's size or the mains frequency."""

import pytest

from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.journal.entries import entry_path
from keypad_tui.jobs.undo import plan_undo
from keypad_tui.sim.drive import Reason, Refusal
from tests.support.plans import in_memory, said, set_values

TUNED = {"BAS-13": 141, "DRV-18": 5500, "DRV-20": 5000}


@pytest.mark.parametrize(
    ("value", "moved"), [("DRV-14=11 kW", "BAS-13 from 14.1"), ("BAS-10=50Hz", "DRV-18 from 55")]
)
def test_undo_restores_them_and_what_the_way_back_changes(value, moved):
    connection, drive = in_memory("side_effects=yes", TUNED)
    before = dict(drive.stored)
    result = set_values(connection, value)
    assert result.ok
    assert moved in result.advice[0]
    plan = plan_undo(connection)
    assert "no record" not in said(plan)
    assert apply_plan(connection, plan).ok
    assert drive.stored == before


def test_they_are_recorded_when_the_apply_stops_half_way():
    connection, drive = in_memory("side_effects=yes", TUNED)
    before, check = dict(drive.stored), drive.check_setting

    def refuse_acc_time(parameter, word):
        if parameter.code == "DRV-03":
            raise Refusal(Reason.PROTECTED)
        check(parameter, word)

    drive.check_setting = refuse_acc_time
    assert not set_values(connection, "DRV-14=11 kW", "DRV-03=5", "BAS-13=20").ok
    assert drive.ram["BAS-13"] != before["BAS-13"]
    assert apply_plan(connection, plan_undo(connection)).ok
    assert {code: drive.ram[code] for code in before} == before


def test_an_entry_without_a_record_of_them_says_so():
    connection, drive = in_memory("side_effects=yes")
    before = dict(drive.stored)
    path = entry_path(set_values(connection, "BAS-10=50Hz").journal_id)
    lines = path.read_text().splitlines(keepends=True)
    later = ("compared", "DRV-18", "DRV-20")
    path.write_text("".join(line for line in lines if not any(each in line for each in later)))
    plan = plan_undo(connection)
    assert "BAS-10 60/50 Hz Sel, and that apply has no record" in said(plan)
    assert "DRV-20 from 50.00 Hz to 60.00 Hz" in apply_plan(connection, plan).advice[0]
    assert drive.stored == before
