import pytest

import keypad_tui


def test_open_read_plan_apply():
    with keypad_tui.open("sim://is7") as drive:
        plan = keypad_tui.plan(drive, {"DRV-01": 0.57, "Cmd Source": "Field Bus"})
        assert keypad_tui.read(drive, "DRV-01")["DRV-01"].raw == 0
        result = keypad_tui.apply(drive, plan)
        values = keypad_tui.read(drive, "DRV-01", "DRV-06", "ip")
    assert (result.ok, result.exit_code) == (True, 0)
    assert [(row.key, row.outcome) for row in result.writes] == [
        ("DRV-01", "done"),
        ("DRV-06", "done"),
    ]
    assert [value.value for value in values.values()] == [0.57, "Field Bus", "192.168.1.101"]
    assert values["DRV-01"].raw == 57


def test_a_project_is_a_target_too(keypad, tmp_path):
    keypad("new", "pump.toml")
    with keypad_tui.open(tmp_path / "pump.toml") as project:
        keypad_tui.apply(project, keypad_tui.plan(project, {"DRV-03": 5}))
    assert "DRV-03 = 5.0" in (tmp_path / "pump.toml").read_text()


@pytest.mark.parametrize("value", [601, 0.1 + 0.2, float("nan"), "soon"])
def test_a_bad_value_blocks_the_plan(value):
    with keypad_tui.open("sim://is7") as drive:
        plan = keypad_tui.plan(drive, {"DRV-03": value})
        assert plan.blocked
        with pytest.raises(keypad_tui.BadInput, match="DRV-03"):
            keypad_tui.apply(drive, plan)


def test_read_only_makes_a_write_impossible():
    with keypad_tui.open("sim://is7", read_only=True) as drive:
        with pytest.raises(keypad_tui.BadInput, match="read-only"):
            keypad_tui.apply(drive, keypad_tui.plan(drive, {"DRV-03": 5}))
        assert not drive.simulation.drive.writes


def test_a_plan_serves_once_and_for_its_own_drive():
    with keypad_tui.open("sim://is7") as drive, keypad_tui.open("sim://is7?card=none") as other:
        plan = keypad_tui.plan(drive, {"DRV-03": 5}, save=False)
        with pytest.raises(keypad_tui.BadInput, match="This plan is for"):
            keypad_tui.apply(other, plan)
        keypad_tui.apply(drive, plan)
        with pytest.raises(keypad_tui.StalePlan):
            keypad_tui.apply(drive, plan)


def test_no_link_is_a_link_error(tmp_path):
    with pytest.raises(keypad_tui.LinkError):
        keypad_tui.open(f"rtu://{tmp_path}/no-such-port")
