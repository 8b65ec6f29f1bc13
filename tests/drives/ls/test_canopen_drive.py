"""The commands over CANopen, through the simulated slcan adapter."""

import os
import time
import tomllib
from types import SimpleNamespace

import pytest
from can.interfaces import slcan

import keypad_tui
from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.address import parse_drive
from keypad_tui.links.canopen import options
from keypad_tui.links.canopen.link import with_bus_options
from keypad_tui.links.canopen.scan import find_stations
from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import LinkError, PortError
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve


def test_info_shows_the_trip_in_the_cards_terms(bench, keypad):
    _, server, link = bench("canopen", trip="Over Voltage")
    server.cards[0].run_nmt_command(0x80, 0)
    info = keypad("info", link, "--json").json
    assert (info["card"], info["size"], info["trips"]) == ("canopen", "7.5 kW", ["Over Voltage"])
    assert info["details"]["NMT state"] == "Pre-operational"
    assert info["details"]["Fault code"] == "Over Voltage (0x3210)"
    assert info["details"]["Error history"] == "Over Voltage (0x3210)"
    assert info["details"]["CiA 402 state"].startswith("Fault")


def test_only_sdo_requests_to_the_one_node_are_ever_sent(bench, keypad):
    drive, server, link = bench("canopen", timeout=0.5)
    assert keypad("info", link).code == 0
    assert keypad("set", link, "DRV-03=5", "COM-11=LS", "--yes").code == 0
    assert (drive.saves, drive.updates) == (1, 1)
    assert {can_id for can_id, _ in server.adapter.sent} == {0x601}


def test_a_new_node_id_and_bit_rate_are_followed(bench, keypad):
    drive, server, link = bench("canopen", timeout=0.4)
    run = keypad("set", link, "COM-07=9", "COM-10=800 kbit/s", "--yes", "--json")
    assert run.code == 0, run.text
    assert "id=9&bitrate=800000" in run.json["link"]
    assert (drive.active["COM-07"], server.adapter.bitrate) == (9, 800_000)


def test_a_rate_that_cannot_be_set_from_here_is_said_in_the_plan(bench, keypad, monkeypatch):
    # This kernel may have no SocketCAN, so slcan stands in for it.
    monkeypatch.setitem(
        options.RATE_SET_ELSEWHERE, "slcan", options.RATE_SET_ELSEWHERE["socketcan"]
    )
    run = keypad("set", bench("canopen")[2], "COM-10=2")
    assert "cannot follow the drive to bitrate 500000" in run.text
    assert "ip link" in run.text


@pytest.fixture
def two_drives(stack):
    drives = [simulate(card="canopen"), simulate(card="canopen")]
    drives[1].preset({"COM-07": 5, "DRV-03": 77})
    return drives, stack.enter_context(serve("canopen", *drives)).link


def test_a_node_id_in_use_is_refused(two_drives, keypad):
    drives, link = two_drives
    run = keypad("set", link, "COM-07=5", "--yes")
    assert "already answers" in run.stderr
    assert not any(drive.writes for drive in drives)


def test_each_node_that_a_scan_gives_can_be_opened_at_once(two_drives):
    address = parse_drive(f"{two_drives[1]}&timeout=5")
    ramps = {}
    for station in find_stations(address, Traffic(), [5, 1], lambda: False):
        with connect(str(station)) as connection:
            ramps[station.station] = connection.read(["DRV-03"]).words["DRV-03"]
    assert ramps == {1: 200, 5: 77}


def test_a_wrong_bit_rate_names_its_parameter(bench, keypad):
    link = bench("canopen", timeout=0.05)[2].replace("1000000", "250000")
    run = keypad("info", link)
    assert run.code == 3
    assert "bit rate (COM-10)" in run.stderr


def test_aut_is_out_of_reach_and_never_skipped_silently(bench, keypad):
    drive, _, link = bench("canopen")
    assert "no index for the AUT group" in keypad("get", link, "AUT-01").text
    run = keypad("set", link, "AUT-01=1", "--yes")
    assert run.code != 0
    assert "no index for the AUT group" in run.text
    assert not drive.writes


@pytest.mark.parametrize(("scheme", "missing"), [("canopen", ["AUT-01..99"]), ("enip", [])])
def test_backups_over_two_links_agree(bench, stack, keypad, tmp_path, scheme, missing):
    drive, _, link = bench(scheme)
    drive.preset({"DRV-03": 11, "APP-01": 2, "APO-01": 1, "PRT-13": 22, "M2-04": 33, "IN-08": 44})
    other = stack.enter_context(serve("rtu+tcp", drive)).link
    files = []
    for name, source in (("card.toml", link), ("serial.toml", f"{other}&timeout=5")):
        assert keypad("backup", source, name).code == 0
        files.append(tomllib.loads((tmp_path / name).read_text(encoding="utf-8")))
    by_card, by_serial = (file["parameters"] | file.get("raw", {}) for file in files)
    assert files[0]["backup"].get("unreachable", []) == missing
    by_card = {code: value for code, value in by_card.items() if not code.startswith("CAN")}
    assert by_card == {c: v for c, v in by_serial.items() if not (missing and c.startswith("AUT"))}
    assert by_card["M2-04"] == 3.3


@pytest.mark.parametrize("scheme", ["canopen", "enip"])
@pytest.mark.parametrize("fault", ["noise", "echo", "split@1", "busy@1"])
def test_a_harmless_fault_costs_no_timeout(bench, scheme, fault):
    drive, _, link = bench(scheme)
    with connect(link) as connection:
        drive.faults.add(fault)
        assert connection.read(["DRV-03", "DRV-04"]).words == {"DRV-03": 200, "DRV-04": 300}
        assert drive.faults.struck
        assert connection.traffic.timeouts == connection.traffic.garbled == 0


@pytest.mark.parametrize("scheme", ["canopen", "enip"])
@pytest.mark.parametrize(("fault", "outcome"), [("corrupt", "done"), ("drop", "unknown")])
def test_a_write_that_meets_a_fault_is_not_repeated(bench, scheme, fault, outcome):
    drive, _, link = bench(scheme, timeout=0.3)
    with connect(link) as connection:
        plan = keypad_tui.plan(connection, {"DRV-03": 5})
        drive.faults.add(f"{fault}@1/write")
        assert keypad_tui.apply(connection, plan).writes[0].outcome == outcome
    assert list(drive.writes).count((0x1103, 50)) == (outcome == "done")


@pytest.mark.parametrize("scheme", ["canopen", "enip"])
def test_a_card_that_stays_busy_does_not_make_a_code_absent(bench, opened, scheme):
    drive, _, link = bench(scheme)
    link = opened(link)
    link._retries._timeout = 0.01
    drive.faults.add("busy")
    with pytest.raises(LinkError, match="busy"):
        link.read(0x1103, 1)


def test_a_pulled_adapter_is_blamed_and_not_the_drive(bench, opened):
    drive, _, link = bench("canopen")
    link = opened(link)
    drive.faults.add("disconnect@1")
    for _ in range(2):
        with pytest.raises(PortError, match=r"adapter .* was disconnected"):
            link.read(0x1103, 1)


def test_bytes_that_are_no_text_do_not_jam_the_adapter(bench, opened):
    _, server, link = bench("canopen", timeout=0.5)
    link = opened(link)
    server.terminal.send(b"\xff\xfe\rtZZ\rt5\r")
    assert link.read(0x1103, 1) == [200]


def test_an_adapter_in_use_is_left_alone(bench, opened, keypad):
    _, _, link = bench("canopen")
    first = opened(link)
    run = keypad("info", link)
    assert (run.code, "Another program holds" in run.stderr) == (3, True)
    assert first.read(0x1103, 1) == [200]


@pytest.mark.parametrize(
    ("drive", "code", "words"),
    [
        ("canopen://slcna?channel=x", 2, "slcan"),
        ("canopen://slcan?id=2", 2, "Add channel="),
        ("canopen://slcan?channel=x&bitrat=500000", 2, "bitrate"),
        ("canopen://slcan?channel=x&bitrate=500k", 2, "500000"),
        ("canopen://slcan?channel=x&id=128", 2, "1 to 127"),
        ("canopen://slcan?channel=x&model=f7", 2, "only an iS7"),
        ("canopen://seeedstudio?channel=x", 2, "needs bitrate="),
        (f"canopen://slcan?channel={os.devnull}-missing", 3, "There is no serial port"),
    ],
)
def test_a_bad_drive_is_explained(keypad, drive, code, words):
    run = keypad("info", drive)
    assert run.code == code
    assert words in run.stderr


def test_a_new_node_id_keeps_the_interfaces_own_options():
    address = parse_drive("canopen://socketcand?host=127.0.0.1&port=29536&channel=can0")
    moved = with_bus_options(address, {"id": "2"})
    assert str(moved) == f"{address}&id=2"


def test_a_reply_is_found_among_a_plcs_cyclic_frames(bench, opened):
    _, server, link = bench("canopen")
    link = opened(link)
    server.terminal.send(b"t18280011223344556677\rT1234567820011\rr7021\r" * 50)
    assert link.read(0x1103, 1) == [200]
    assert link.traffic.retries == link.channel.adapter.damaged == 0


def test_a_pseudo_terminal_skips_the_adapters_start_up_wait(bench, opened, monkeypatch):
    waits = []
    monkeypatch.setattr(slcan, "time", SimpleNamespace(sleep=waits.append, time=time.time))
    opened(bench("canopen")[2])
    assert waits == [0]
