"""The everyday commands on all three models, and what they refuse to do."""

from pathlib import Path

import pytest

from keypad_tui.drives.drive import Command
from keypad_tui.drives.trips import known_trips
from keypad_tui.jobs.target.connection import connect
from keypad_tui.model.errors import Refused
from keypad_tui.model.profile.loading import load_profile

PASSWORD = {0x0104, 0x0105}
COMMISSIONED = {
    "b1-03": 1, "C1-10": 0, "C1-01": 250, "d1-01": 4500, "E1-04": 500, "E1-06": 500,
    "E2-01": 900, "H5-04": 1, "o1-03": 1,
}  # fmt: skip


def test_info_names_the_model_and_does_not_guess_the_card(keypad, model):
    info = keypad("info", f"sim://{model}?trip=OV", "--json").json
    assert (info["model"], info["card"], info["address_offset"]) == (model, "unknown", 0)
    assert (info["state"], info["trips"]) == ("tripped", ["OV Overvoltage"])
    assert keypad("info", f"sim://{model}", "--card", "si-p1", "--json").json["card"] == "si-p1"


def test_monitors_show_a_running_motor(keypad, model):
    values = keypad("get", f"sim://{model}?running=yes", "u1", "--json").json
    assert values["U1-02"]["text"] == "30.00 Hz"
    assert values["U1-03"]["unit"] == "raw"


@pytest.mark.parametrize(
    ("unit", "text"), [(0, "15.00 Hz"), (1, "15.00 %"), (4, "1500 rpm"), (11000, "1500 raw")]
)
def test_references_follow_o1_03(keypad, memobus, unit, text):
    drive, link = memobus()
    drive.preset({"o1-03": unit, "d1-02": 1500})
    assert keypad("get", link, "d1-02", "--json").json["d1-02"]["text"] == text


def test_a_new_project_is_checked_and_applied(keypad, memobus, model):
    drive, link = memobus(model)
    assert keypad("new", "fan.toml", "--model", model, "--link", link).code == 0
    assert keypad("set", "fan.toml", "B1-03=coast", "Accel Time 1=4.5", "--yes").code == 0
    assert keypad("check", "fan.toml").code == 0
    assert keypad("diff", "fan.toml", link).code == 1
    assert keypad("apply", "fan.toml", "--yes").code == 0
    assert (drive.stored["b1-03"], drive.stored["C1-01"]) == (1, 45)
    assert keypad("diff", "fan.toml", link).code == 0


def test_a_backup_clones_a_drive_with_one_enter(keypad, memobus, model):
    (source, source_link), (spare, spare_link) = memobus(model), memobus(model)
    source.preset(COMMISSIONED)
    assert keypad("backup", source_link, "fan.toml").code == 0
    assert keypad("check", "fan.toml").code == 0
    assert keypad("apply", "fan.toml", spare_link, "--yes").code == 0
    spare.power_cycle()
    assert spare.stored == source.stored
    assert keypad("diff", "fan.toml", spare_link).code == 0
    assert keypad("apply", "fan.toml", spare_link, "--yes", "--json").json["changed"] is False
    assert spare.saves == 1


def test_a_backup_says_that_it_is_not_the_whole_drive(keypad):
    assert "not the whole drive" in keypad("backup", "sim://g7", "fan.toml").text
    assert "not the whole drive" in Path("fan.toml").read_text(encoding="utf-8")


def test_the_password_is_never_read_even_inside_a_block(keypad, memobus, monkeypatch):
    drive, link = memobus(unused="zero")
    asked, read_word = set(), drive.read_word
    monkeypatch.setattr(drive, "read_word", lambda at: asked.add(at) or read_word(at))
    keypad("backup", link, "fan.toml")
    values = keypad("get", link, "A1", "0h0105", "0h0106", "--json").json
    assert {0x0103, 0x0106} <= asked and not asked & PASSWORD
    assert values["A1-05"]["source"] == "unreachable"
    assert not any(f"A1-0{n}" in Path("fan.toml").read_text(encoding="utf-8") for n in (3, 4, 5))


@pytest.mark.parametrize("edit", ["A1-03=2220", "A1-05=1", "0h0105=1", "0h0001=1", "0h0900=0"])
def test_no_plan_writes_initialise_the_password_or_a_command(keypad, memobus, edit):
    drive, link = memobus()
    assert keypad("set", link, edit, "--raw", "--yes").code == 2
    assert not drive.writes


def test_run_keys_and_the_password_are_refused_below_the_plan_too(memobus):
    drive, link = memobus()
    with connect(link) as connection:
        with pytest.raises(Refused, match="disagree"):
            connection.drive.command(Command.FORWARD)
        with pytest.raises(Refused, match="password"):
            connection.drive.act("A1-05", 1234)
    assert not drive.writes


@pytest.mark.parametrize(("scheme", "offset"), [("rtu+tcp", "-1"), ("rtu+tcp", "0"), ("tcp", "0")])
def test_an_is7_named_as_f7_gets_no_write(keypad, served, scheme, offset):
    drive, link = served(scheme, offset=offset, timeout=2)
    run = keypad("set", f"{link}&model=f7", "C1-01=5", "--yes")
    assert run.code == 3 and "is an LS Electric iS7" in run.text
    assert ("lost command" in run.text) == (scheme == "tcp")
    assert not drive.writes


def test_a_yaskawa_whose_model_is_not_named_gets_no_write(keypad, memobus):
    drive, link = memobus()
    run = keypad("set", link.replace("&model=f7", ""), "DRV-03=5", "--yes")
    assert run.code == 3 and "model=f7" in run.text
    assert not drive.writes


def test_a_project_for_another_model_is_not_applied(keypad, memobus):
    drive, link = memobus("g5")
    keypad("backup", "sim://f7", "fan.toml")
    assert keypad("apply", "fan.toml", link, "--yes").code == 3
    assert not drive.writes


@pytest.mark.parametrize(("code", "error"), [("b1-01", "OPE05"), ("b1-02", "OPE06")])
def test_a_source_on_the_option_card_needs_that_card(keypad, code, error):
    def run(*card):
        return keypad("set", "sim://f7", f"{code}=Option card", "--yes", *card)

    without, unknown, fitted = run("--card", "none"), run(), run("--card", "si-p1")
    assert (without.code, unknown.code, fitted.code) == (2, 0, 0)
    assert error in without.text and error in unknown.text and error not in fitted.text
    assert "can start the motor" in fitted.text and "BUS" in fitted.text


def test_a_drive_that_lacks_the_card_shows_the_setting_error(keypad, memobus):
    _, link = memobus(card="none")
    keypad("set", link, "b1-01=3", "--yes")
    assert keypad("info", link, "--json").json["warnings"] == ["OPE05 No Reference Card"]


def test_a_new_node_address_waits_for_a_power_cycle(keypad, memobus):
    drive, link = memobus("g5")
    run = keypad("set", link, "H5-01=7", "C1-01=5", "--yes")
    assert run.code == 0 and "power cycle" in run.text
    assert [address for address, _ in drive.writes] == [0x0200, 0x041C, 0xFFFD]
    drive.power_cycle()
    assert keypad("get", link.replace("id=31", "id=7"), "H5-01", "--json").json["H5-01"]["raw"] == 7


def test_faults_fill_the_trace_and_the_history(keypad, memobus):
    drive, link = memobus(running="yes")
    drive.trip("OC")
    drive.power_cycle()
    drive.trip("EF4")
    values = keypad("get", link, "U2-01", "U3", "--json").json
    shown = [values[code]["value"] for code in ("U2-01", "U3-01", "U3-02", "U3-03")]
    assert shown == ["EF4", "EF4", "OC", "None"]


def test_every_fault_in_the_table_is_told_from_the_others():
    with connect("sim://g7") as connection:
        for trip in known_trips(load_profile("g7")):
            connection.simulation.drive.power_cycle()
            connection.simulation.drive.trip(trip.name)
            assert connection.drive.trips() == [trip]


def test_an_unknown_fault_name_is_bad_input(keypad):
    run = keypad("info", "sim://f7?trip=nonsense")
    assert run.code == 2 and "no trip" in run.text


def test_silence_at_the_default_station_points_to_the_factory_address(keypad, memobus):
    _, link = memobus()
    run = keypad("info", link.replace("id=31", "id=1"))
    assert run.code == 3 and "id=31" not in run.text
    _, link = memobus(scheme="rtu+tcp")
    run = keypad("info", link.replace("id=31&", "").replace("timeout=2", "timeout=0.05"))
    assert run.code == 3 and "factory as id=31" in run.text


def test_a_drive_that_refuses_the_identity_words_is_taken_as_named(keypad, memobus, monkeypatch):
    drive, link = memobus()
    read_word, refused = drive.read_word, (0x0300, 0x0508, 0x004B, 0x004D)
    monkeypatch.setattr(drive, "read_word", lambda at: read_word(0xFFFF if at in refused else at))
    info = keypad("info", link, "--json").json
    assert (info["model"], info["size"], info["state"]) == ("f7", None, "stopped")
