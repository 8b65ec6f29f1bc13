"""Only "no such address" means that a code is absent."""

import pytest

from keypad_tui.jobs.target.connection import connect
from keypad_tui.model.errors import Unread
from tests.links.peers import ACC_TIME, address_of

QUICK = "sim://is7?timeout=0.01"


def refuse(station, code, when):
    station.on_request = lambda request: station.send(
        station.refusal(request, code) if when(request) else station.answer(request)
    )


@pytest.mark.parametrize("code", [0x01, 0x03, 0x14])
def test_a_backup_that_meets_lasting_refusals_is_incomplete(station, keypad, code):
    refuse(station, code, lambda _: len(station.requests) > 12)
    run = keypad("backup", station.drive(timeout=0.2, baud=115200), "b.toml", "--json")
    assert (run.code, run.json["complete"], run.json["absent"]) == (4, False, [])
    assert run.json["unread"]
    assert f"exception {code:02X}h" in run.json["note"]


def test_one_code_that_is_refused_does_not_keep_the_others_from_being_read(station, keypad):
    refuse(station, 0x20, lambda request: 0 <= ACC_TIME - address_of(request) < request[5])
    run = keypad("backup", station.drive(timeout=0.2, baud=115200), "b.toml", "--json")
    assert (run.code, run.json["unread"], run.json["absent"]) == (4, ["DRV-03"], [])


@pytest.mark.parametrize("length", [2, 15])
def test_a_spell_of_refusals_is_outlasted(length):
    with connect(QUICK) as connection:
        codes = connection.profile.backup_codes[:60]
        expected = connection.read(codes)
        connection.simulation.drive.faults.add(f"refuse@2+{length}")
        assert connection.read(codes) == expected
        assert connection.simulation.drive.faults.struck == length


def test_a_drive_that_refuses_to_name_itself_for_a_while_is_not_called_another():
    with connect(QUICK) as connection:
        faults = connection.simulation.drive.faults
        faults.add("refuse")
        with pytest.raises(Unread):
            connection.read(["DRV-03"])
        with pytest.raises(Unread):
            connection.drive.write("DRV-03", 50)
        faults.clear()
        connection.drive.write("DRV-03", 50)
        assert connection.read(["DRV-03"]).words == {"DRV-03": 50}
