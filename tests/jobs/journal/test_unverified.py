"""An apply whose last check failed stays marked until the drive is read again."""

import pytest

import keypad_tui
from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.pending import pending_work
from keypad_tui.jobs.target.connection import connect


@pytest.mark.parametrize(("power_cut", "mark"), [(True, "HALF WRITTEN"), (False, "")])
def test_a_power_cut_that_the_last_check_missed_is_found_later(served, power_cut, mark):
    drive, link = served("rtu+tcp")

    def on_row(row):
        if row.active and row.key == "DRV-04" and power_cut:
            drive.power_cycle()
        if not row.active and row.key == "save":
            drive.faults.add("refuse")

    with connect(f"{link}&listen=0") as connection:
        plan = keypad_tui.plan(connection, {"DRV-03": 5, "DRV-04": 6})
        assert not apply_plan(connection, plan, on_row).ok
        drive.faults.clear()
        assert pending_work(connection).mark == mark
