"""An apply must not call a value done, or saved, that a power cut has taken back."""

import pytest

import keypad_tui
from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.target.connection import connect

RAMPS = {"DRV-03": 5, "DRV-04": 6}


@pytest.fixture
def connection():
    with connect("sim://is7?card=canopen&timeout=0.02") as connection:
        yield connection


@pytest.fixture
def drive(connection):
    return connection.simulation.drive


def outcomes(result):
    return {row.key: row.outcome for row in result.rows}


def apply_with_cut(connection, values, at, **options):
    """The power is back before the next request, so no reply is missed."""

    def on_row(row):
        if row.active and row.key == at:
            connection.simulation.drive.power_cycle()

    return apply_plan(connection, keypad_tui.plan(connection, values, **options), on_row)


@pytest.mark.parametrize(("at", "save"), [("DRV-04", True), ("DRV-04", False), ("save", True)])
def test_a_cut_that_costs_no_reply_is_found_by_reading_again(connection, drive, at, save):
    result = apply_with_cut(connection, RAMPS, at, save=save)
    assert drive.ram["DRV-03"] == 200
    assert outcomes(result)["DRV-03"] == "unknown"
    assert "now holds 20.0 s" in result.writes[0].detail
    assert result.exit_code == 4


def test_a_cut_before_comm_update_takes_back_a_saved_card_setting(connection, drive):
    result = apply_with_cut(connection, {"DRV-03": 5, "COM-07": 9}, "update")
    assert drive.active["COM-07"] == 1
    assert outcomes(result).items() >= {"DRV-03": "done", "COM-07": "unknown"}.items()
    assert not result.ok


def test_rows_before_the_write_that_failed_are_read_again(connection, drive):
    plan = keypad_tui.plan(connection, RAMPS)
    drive.faults.add("power-cycle@2/write")
    result = keypad_tui.apply(connection, plan)
    assert outcomes(result) == {"DRV-03": "unknown", "DRV-04": "unknown", "save": "not sent"}
    assert any("may have lost power" in line for line in result.advice)
    assert any("may hold part of the plan" in line for line in result.advice)


def test_half_a_plan_is_not_saved_after_a_cut_that_a_retry_hid(connection, drive):
    plan = keypad_tui.plan(connection, {**RAMPS, "DRV-12": 7})

    def on_row(row):
        if row.key == "DRV-04" and row.active:
            drive.power_cycle()
            drive.faults.add("drop@1/read")

    result = apply_plan(connection, plan, on_row)
    assert list(outcomes(result).values()) == ["unknown", "done", "not sent", "not sent"]
    assert drive.saves == 0


def test_a_drive_that_stays_off_is_reported_as_not_verified(connection, drive):
    def on_row(row):
        if row.key == "save" and row.active:
            drive.faults.add("power-cycle")

    result = apply_plan(connection, keypad_tui.plan(connection, RAMPS), on_row)
    assert outcomes(result).items() >= {"save": "unknown", "verify": "unknown"}.items()
    assert any("CNF-48" in line for line in result.advice)


def test_a_drive_that_goes_off_just_after_a_check_is_reported_as_not_verified(connection, drive):
    status = connection.drive.status

    def status_without_power():
        drive.faults.add("power-cycle")
        return status()

    def on_row(row):
        if row.key == "DRV-03" and row.active:
            drive.faults.add("drop@1/read")  # the retry brings on a check before the next write
            connection.drive.status = status_without_power

    plan = keypad_tui.plan(connection, {"DRV-03": 5, "DRV-19": 1})
    result = apply_plan(connection, plan, on_row)
    assert drive.ram["DRV-03"] == 200
    assert outcomes(result).items() >= {"DRV-19": "not sent", "verify": "unknown"}.items()
