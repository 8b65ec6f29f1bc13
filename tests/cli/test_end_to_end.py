"""The commands against a simulated drive on a pseudo-terminal and on loopback TCP."""

import re
import shutil
import socket
import subprocess

import pytest

from keypad_tui.links.address import parse_drive
from keypad_tui.model.profile.parameter import Port
from tests.support.plans import COMM_UPDATE, SAVE


@pytest.mark.parametrize("unused", ["zero", "refuse"])
@pytest.mark.parametrize("offset", ["0", "-1"])
@pytest.mark.parametrize("scheme", ["rtu", "tcp"])
def test_the_main_job(keypad, served, scheme, offset, unused):
    drive, link = served(scheme, offset=offset, unused=unused, timeout=0.5)
    edits = ["DRV-03=5", "DRV-06=Field Bus", "ip=127.0.0.2", "gateway=127.0.0.9"]
    before = dict(drive.stored)
    run = keypad("set", link, *edits, "--yes", "--json")
    assert run.code == 0, run.text
    assert list(drive.writes)[-3:] == [(SAVE, 0), (SAVE, 1), (COMM_UPDATE, 1)]
    changed = {code: word for code, word in drive.stored.items() if word != before[code]}
    assert {c: w for c, w in changed.items() if c[:3] != "COM"} == {"DRV-03": 50, "DRV-06": 4}
    assert drive.answers_as(Port.CARD)["host"] == "127.0.0.2"
    # Only a link through the card moves with it.
    assert ("127.0.0.2" in run.json["link"]) == (scheme == "tcp")
    values = keypad("get", run.json["link"], "DRV-03", "ip", "--json").json
    assert [value["value"] for value in values.values()] == [5.0, "127.0.0.2"]


@pytest.mark.parametrize(
    ("scheme", "offset", "unused"),
    [("rtu", "-1", "zero"), ("tcp", "0", "refuse"), ("tcp", "-1", "zero")],
)
def test_a_backup_brings_a_drive_back(keypad, served, scheme, offset, unused):
    drive, link = served(scheme, offset=offset, unused=unused, timeout=2)
    drive.preset({"DRV-02": 0xFF9C, "DRV-20": 9000, "DRV-11": 8000, "BAS-09": 0, "M2-42": 1})
    original = dict(drive.stored)
    assert keypad("backup", link, "before.toml", "--json").json["complete"]
    drive.preset({"DRV-02": 0, "DRV-20": 6000, "DRV-11": 1000, "BAS-09": 1, "M2-42": 0})
    assert keypad("apply", "before.toml", "--yes").code == 0
    assert drive.stored == original


@pytest.mark.parametrize("scheme", ["rtu", "rtu+tcp", "tcp"])
def test_another_drive_gets_no_write(keypad, served, scheme):
    drive, link = served(scheme, timeout=2)
    drive.preset({"0h0300": 6})
    run = keypad("set", link, "DRV-03=5", "--yes")
    assert (run.code, list(drive.writes)) == (3, [])
    assert "not an iS7" in run.stderr


def test_the_frames_sent_are_the_published_ones(keypad, served):
    _, link = served("rtu", timeout=2)
    trace = keypad("set", link, "DRV-03=5", "--yes", "--trace").stderr
    sent = re.findall(r"^> ((?:[0-9A-F]{2} )+)", trace, re.MULTILINE)
    sent = [frame.strip() for frame in sent]
    assert sent[:2] == ["01 03 02 FF 00 04 75 81", "01 03 03 49 00 03 D4 59"]
    writes = [frame for frame in sent if frame[3:5] != "03"]
    assert writes[0].startswith("01 06 11 02 00 32")
    assert writes[1:] == ["01 06 03 DF 00 00 B8 74", "01 06 03 DF 00 01 79 B4"]


def test_the_simulator_answers_the_published_frames(served):
    drive, link = served("rtu+tcp")
    address = parse_drive(link)
    exchanges = [
        ("01 10 11 02 00 02 04 00 32 00 64 12 02", "01 10 11 02 00 02 E5 34"),
        ("01 06 03 DF 00 00 B8 74", "01 06 03 DF 00 00 B8 74"),
        ("01 06 03 DF 00 01 79 B4", "01 06 03 DF 00 01 79 B4"),
        ("01 03 02 FF 00 04 75 81", "01 03 08 00 0B 40 75"),
    ]
    with socket.create_connection((address.target, address.port), timeout=30) as line:
        for request, reply in (map(bytes.fromhex, exchange) for exchange in exchanges):
            line.sendall(request)
            assert line.recv(len(reply), socket.MSG_WAITALL) == reply
    assert (drive.stored["DRV-03"], drive.stored["DRV-04"]) == (50, 100)


@pytest.mark.skipif(not shutil.which("mbpoll"), reason="mbpoll is not installed")
@pytest.mark.parametrize(("scheme", "on_wire"), [("rtu", 0x1101), ("tcp", 0x1102)])
def test_mbpoll_reads_what_set_wrote(keypad, served, scheme, on_wire):
    _, link = served(scheme, timeout=2)
    assert keypad("set", link, "DRV-02=-1.5", "DRV-03=5", "DRV-04=12.3", "--yes").code == 0
    address = parse_drive(link)
    way = ["-b", "9600", "-P", "none"] if scheme == "rtu" else ["-p", str(address.port)]
    read = ["-0", "-1", "-o", "10", "-t", "4:hex", "-r", str(on_wire), "-c", "3"]
    polled = subprocess.run(
        ["mbpoll", "-m", scheme, *way, *read, address.target], capture_output=True, text=True
    )
    assert re.findall(r"\]:\s+0x(\w+)", polled.stdout) == ["FFF1", "0032", "007B"], polled
