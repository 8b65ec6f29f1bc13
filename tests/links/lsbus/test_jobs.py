"""The commands over LS INV 485, against the simulator."""

import re

import pytest

from keypad_tui.links.address import parse_drive
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve
from tests.links.conformance import LinkConformance

pytestmark = pytest.mark.posix
MODBUS, LS_INV_485 = 0, 2


class TestLsBus(LinkConformance):
    @pytest.fixture
    def wire(self, served):
        drive, link = served("lsbus", unused="refuse")
        return drive, f"{link}&listen=0"


def station(number, protocol):
    drive = simulate()
    drive.preset({"COM-01": number, "COM-02": protocol})
    return drive


def test_the_simulator_speaks_what_com_02_said_at_power_on(keypad, served):
    drive, link = served("rtu", timeout=0.15)
    modbus = f"{link}&listen=0"
    lsbus = modbus.replace("rtu:", "lsbus:")
    drive.ram["COM-02"] = drive.stored["COM-02"] = LS_INV_485
    assert [keypad("info", each).code for each in (modbus, lsbus)] == [0, 3]
    drive.power_cycle()
    assert [keypad("info", each).code for each in (modbus, lsbus)] == [3, 0]


def test_com_02_is_refused_over_the_port_that_it_cuts(keypad, served):
    drive, link = served("lsbus")
    run = keypad("set", f"{link}&listen=0", "COM-02=0", "--yes")
    assert (run.code, list(drive.writes)) == (2, [])
    assert "cut off" in run.stdout + run.stderr


def test_a_new_station_and_rate_are_followed(keypad, served):
    drive, link = served("lsbus", serial="at-once", timeout=0.15)
    run = keypad("set", f"{link}&listen=0", "COM-01=26", "COM-03=19200", "--yes", "--json")
    found = parse_drive(run.json["link"])
    assert (run.code, found.scheme, found.station, found.option("baud")) == (
        0,
        "lsbus",
        26,
        "19200",
    )
    assert drive.stored["COM-01"] == 26


def test_a_plant_reaches_both_protocols_on_one_line(keypad, tmp_path):
    drives = [station(1, MODBUS), station(2, LS_INV_485)]
    with serve("rtu", *drives) as server:
        for number, scheme in enumerate(("rtu", "lsbus"), 1):
            link = f"{scheme}://{parse_drive(server.link).target}?id={number}&listen=0"
            (tmp_path / f"{scheme}.toml").write_text(
                f'format = 1\n[drive]\nmodel = "is7"\ncard = "rapienet"\nlink = "{link}"\n'
                f"[parameters]\nDRV-03 = {number}\n"
            )
        assert keypad("apply", tmp_path, "--yes").code == 0
    assert [drive.stored["DRV-03"] for drive in drives] == [10, 20]


def scanned(keypad, drives, *options, scheme="rtu"):
    with serve("rtu", *drives) as server:
        port = parse_drive(server.link).target
        run = keypad("scan", f"{scheme}://{port}?listen=0&timeout=0.2", *options, "--json")
    assert not any(drive.writes for drive in drives)
    links = [parse_drive(each["link"]) for each in run.json if each["model"] == "is7"]
    return [(link.scheme, link.station) for link in links], run.stderr


@pytest.mark.parametrize(
    ("scheme", "found"), [("rtu", [("rtu", 2), ("lsbus", 1)]), ("lsbus", [("lsbus", 1)])]
)
def test_a_scan_of_a_port_tries_both_protocols(keypad, scheme, found):
    drives = [station(1, LS_INV_485), station(2, MODBUS)]
    assert scanned(keypad, drives, "--ids", "1-2", scheme=scheme)[0] == found


def test_a_long_scan_asks_the_later_ids_unless_modbus_has_answered(keypad, monkeypatch):
    monkeypatch.setattr("keypad_tui.jobs.scan.serial_line._SHORT_SCAN", 1)
    monkeypatch.setattr("keypad_tui.jobs.scan.serial_line._FIRST_LSBUS_IDS", 1)
    far = station(250, LS_INV_485)
    assert scanned(keypad, [far], "--ids", "1,250")[0] == [("lsbus", 250)]
    found, said = scanned(keypad, [station(1, MODBUS), far], "--ids", "1,250")
    assert found == [("rtu", 1)]
    assert "LS INV 485" in said


def test_the_doctor_gives_a_drive_that_works_when_modbus_is_silent(keypad, served):
    _, link = served("lsbus", timeout=0.1)
    run = keypad("doctor", f"{link}&listen=0".replace("lsbus:", "rtu:"))
    suggested = re.search(r"lsbus://\S+", run.stdout)[0]
    assert keypad("info", suggested, "--json").json["model"] == "is7"


@pytest.mark.parametrize(
    "words",
    [
        ("info", "lsbus://no-port?model=f7"),
        ("scan", "lsbus://no-port?model=f7"),
        ("sim", "--link", "lsbus", "--model", "f7"),
    ],
    ids=lambda words: words[0],
)
def test_a_yaskawa_drive_is_refused(keypad, words):
    run = keypad(*words)
    assert run.code == 2
    assert "does not speak LS INV 485" in run.stderr
