"""Resetting a trip and clearing a card's fault history, on each link."""

import pytest

SERIAL = [("rtu", "none", ""), ("lsbus", "none", "")]
PROFIBUS = [("profibus", "profibus", f"&listen=0.02&access={each}") for each in ("pkw", "dpv1")]
OTHER_CARDS = [("enip", "rapienet", ""), ("canopen", "canopen", "")]


@pytest.mark.parametrize(("scheme", "card", "options"), [*SERIAL, *PROFIBUS, *OTHER_CARDS])
def test_an_is7_is_reset_and_stays_stopped(served, keypad, scheme, card, options):
    drive, link = served(scheme, card=card, trip="Over Heat", timeout=2)
    drive.preset({"DRV-06": 3 if card == "none" else 4})
    run = keypad("reset", link + options, "--yes", "--json")
    assert (run.code, run.json) == (0, {"ok": True, "changed": True, "trips": []})
    assert not (drive.motion.tripped or drive.running)


@pytest.mark.parametrize("model", ["f7", "g5"])
def test_a_yaskawa_drive_is_reset_through_its_card(served, keypad, model):
    drive, link = served("profibus", model, card="si-p1", trip="OC", timeout=2)
    link += "&listen=0.02"
    assert keypad("reset", link, "--yes").code == 0
    assert keypad("info", link, "--yes", "--json").json["trips"] == []
    assert not (drive.running or drive.writes)


def test_a_g5_is_not_reset_over_its_serial_port(served, keypad):
    drive, link = served("rtu+tcp", "g5", trip="OC", timeout=2)
    run = keypad("reset", link, "--yes", "--json")
    assert (run.code, run.json["changed"], list(drive.writes)) == (4, False, [])
    assert "drive's own keypad" in run.stderr
    assert "DANGER" not in run.stderr


@pytest.mark.parametrize(("scheme", "card", "options"), PROFIBUS)
def test_the_profibus_history_is_cleared_and_read_back(served, keypad, scheme, card, options):
    _, link = served(scheme, card=card, trip="Over Heat", timeout=2)
    link += options

    def count():
        return keypad("info", link, "--yes", "--json").json["details"]["Fault count (944)"]

    assert count() != "0"
    keypad("reset", link, "--yes")
    assert keypad("reset", link, "--history", "--yes", "--json").json["read_back"]
    assert count() == "0"


def test_over_rs485_it_is_cleared_only_while_the_motor_is_stopped(served, keypad):
    drive, link = served("rtu+tcp", card="profibus", running="yes", timeout=2)
    run = keypad("reset", link, "--history", "--yes", "--json")
    assert (run.code, run.json["changed"], list(drive.writes)) == (4, False, [])
    drive, link = served("rtu+tcp", card="profibus", timeout=2)
    run = keypad("reset", link, "--history", "--yes", "--json")
    assert (run.code, run.json["read_back"]) == (0, False)
    assert list(drive.writes) == [(0x170D, 0), (0x170D, 1)]


@pytest.mark.parametrize(
    ("drive", "reason"),
    [
        ("sim://is7", "no fault history"),
        ("sim://is7?card=canopen", "canopen://"),
        ("sim://is7?card=none", "no fieldbus card"),
        ("sim://f7", "--card"),
    ],
)
def test_a_history_out_of_reach_is_explained(keypad, drive, reason):
    run = keypad("reset", drive, "--history", "--yes")
    assert (run.code, reason in run.stderr) == (2, True)
    assert ("iS7" in run.stderr) <= ("is7" in drive)
