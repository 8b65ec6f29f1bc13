"""Both links and both simulated cards against programs that share no code with them."""

import socket
import struct
import subprocess
import sys
import time
import uuid
from importlib.util import find_spec

import canopen
import pytest
from canopen.objectdictionary import UNSIGNED16, UNSIGNED32, VISIBLE_STRING, ODRecord, ODVariable
from pycomm3 import CIPDriver

from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import Absent, OutOfRange, Refused
from tests.support.cli import KEYPAD

SOCKETCAN, RAW_IP = 227, 101


def traced(lines):
    """Whether we sent it, and the bytes, of each frame in a trace."""
    return [(line[0] == ">", bytes.fromhex(line[2:].partition("  ")[0])) for line in lines]


@pytest.fixture
def process(stack):
    def start(*command, **options):
        child = stack.enter_context(subprocess.Popen(command, stdin=subprocess.DEVNULL, **options))
        stack.callback(child.kill)
        return child

    return start


@pytest.fixture
def network(stack, monkeypatch):
    monkeypatch.setattr(canopen.Network, "NOTIFIER_CYCLE", 0.02)

    def join(**arguments):
        joined = canopen.Network().connect(ignore_config=True, **arguments)
        stack.callback(joined.disconnect)
        return joined

    return join


def test_tshark_decodes_our_sdo_frames(bench, opened, tshark):
    _, server, link = bench("canopen")
    server.cards[0].settings[0x1017, 0] = 0
    link = opened(link, traffic := Traffic())
    traffic.trace = (lines := []).append
    link.read(0x1514, 1)
    link.write(0x1B0D, 25)
    with pytest.raises(OutOfRange):
        link.write(0x1103, 0xFFFE)
    packets = [b"\0\0" + f[:2] + b"\x08\0\0\0" + f[2:] for _, f in traced(lines) if len(f) == 10]
    fields = ["node_id", "sdo.main_idx", "sdo.sub_idx", "sdo.data.bytes", "sdo.abort_code"]
    rows = tshark(
        SOCKETCAN, packets, [f"canopen.{f}" for f in fields], "-d", "can.subdissector,canopen"
    )
    assert {int(row[0], 0) for row in rows} == {1}
    assert [row[1:] for row in rows] == [
        ("0x4014", "0x14", "", ""),
        ("0x4014", "0x14", "00000000", ""),
        ("0x4019", "0x0d", "19000000", ""),
        ("0x4019", "0x0d", "", ""),
        ("0x4010", "0x03", "feff0000", ""),
        ("0x4010", "0x03", "", "0x06090030"),
    ]


def as_tcp(frames):
    sequence = {True: 1, False: 1}
    for ours, data in frames:
        ports = (50000, 44818) if ours else (44818, 50000)
        tcp = struct.pack(">HHLLBBHL", *ports, sequence[ours], sequence[not ours], 0x50, 24, 999, 0)
        sequence[ours] += len(data)
        yield (
            struct.pack(">BxH4xBB2xLL", 0x45, 40 + len(data), 64, 6, *[0x7F000001] * 2) + tcp + data
        )


def test_tshark_decodes_our_cip_frames(bench, opened, tshark):
    _, server, _ = bench("enip")
    traffic = Traffic((lines := []).append)
    link = opened(f"enip://127.0.0.1:{server.listener.port}?modbus=off&timeout=5", traffic)
    link.write(0x1B0D, 25)
    with pytest.raises(OutOfRange):
        link.write(0x1103, 0xFFFE)
    fields = ["service", "class", "instance", "attribute", "data", "genstat", "id.vendor_id"]
    rows = tshark(RAW_IP, as_tcp(traced(lines)), [*(f"cip.{f}" for f in fields), "_ws.malformed"])
    assert not any(row[-1] for row in rows)
    assert int(rows[5][6], 0) == 259
    assert [row[:6] for row in rows[-4:]] == [
        ("0x10", "0x64", "0x0b", "13", "1900", ""),
        ("0x90", "0x64", "0x0b", "13", "", "0x00"),
        ("0x10", "0x64", "0x01", "3", "feff", ""),
        ("0x90", "0x64", "0x01", "3", "", "0x09"),
    ]


def variable(index, sub, kind, value, access="rw"):
    entry = ODVariable(f"{index:X}:{sub}", index, sub)
    entry.data_type, entry.default, entry.access_type = kind, value, access
    return entry


def test_our_client_against_the_canopen_packages_node(network, opened):
    dictionary = canopen.ObjectDictionary()
    dictionary.add_object(variable(0x1000, 0, UNSIGNED32, 0x00010192))
    dictionary.add_object(variable(0x1008, 0, VISIBLE_STRING, "IS7 CANopen"))
    dictionary.add_object(group := ODRecord("PRT", 0x4019))
    group.add_member(variable(0x4019, 13, UNSIGNED16, 10))
    group.add_member(variable(0x4019, 14, UNSIGNED16, 0, "ro"))
    channel = uuid.uuid4().hex
    node = network(interface="virtual", channel=channel).create_node(7, dictionary)
    link = opened(f"canopen://virtual?channel={channel}&id=7&timeout=5")
    assert link.read(0x1B0D, 1) == [10]
    link.write(0x1B0D, 0x1234)
    assert node.sdo[0x4019][13].raw == 0x1234
    with pytest.raises(Refused, match="read-only"):
        link.write(0x1B0E, 1)
    with pytest.raises(Absent):
        link.read(0x1B0F, 1)


def test_the_canopen_packages_master_against_our_card(bench, network):
    drive, server, _ = bench("canopen")
    master = network(
        interface="slcan", channel=server.terminal.name, bitrate=1_000_000, sleep_after_open=0
    )
    node = master.add_node(1, canopen.ObjectDictionary())
    node.sdo.RESPONSE_TIMEOUT = 10
    assert node.sdo.upload(0x1008, 0) == b"IS7 CANopen"
    node.sdo.download(0x4019, 13, b"\x19\x00")
    node.sdo.download(0x1010, 4, b"save")
    assert drive.stored["PRT-13"] == 25
    drive.trip("Over Heat")
    while not node.emcy.log:
        time.sleep(0.01)
    assert node.emcy.log[0].code == 0x4310


def test_pycomm3s_own_client_against_our_card(bench):
    drive, server, _ = bench("enip")
    with CIPDriver(f"127.0.0.1:{server.listener.port}") as client:

        def write(route_path):
            return client.generic_message(
                0x10, 0x64, 11, 13, b"\x19\x00", connected=False, route_path=route_path
            )

        assert "Too much data" in write(True).error
        assert write(False).error is None
    assert list(drive.writes) == [(0x1B0D, 25)]


def test_our_client_against_cpppos_server(process, opened, free_port, tmp_path):
    if not find_spec("cpppo"):
        pytest.skip("cpppo is not installed")
    identity = tmp_path / "card.cfg"
    identity.write_text(
        "[Identity]\nVendor Number = 259\nDevice Type = 2\nProduct Code Number = 100\n"
        "Product Name = CENT\n"
    )
    place = f"127.0.0.1:{free_port}"
    server = process(
        *(sys.executable, "-m", "cpppo.server.enip", "--address", place, "--no-udp", "-S"),
        *("--config", identity, "Acc@0x64/1/3=UINT", "Lost@0x64/11/13=UINT"),
        stderr=subprocess.DEVNULL,
    )
    while True:
        assert server.poll() is None
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", free_port)) == 0:
                break
        time.sleep(0.05)
    link = opened(f"enip://{place}?modbus=off&timeout=10")
    link.write(0x1103, 50)
    link.write(0x1B0D, 0x1234)
    assert link.read(0x1103, 1) + link.read(0x1B0D, 1) == [50, 0x1234]
    assert link.identity.name == "CENT"
    with pytest.raises(Refused):
        link.read(0x1104, 1)


@pytest.mark.parametrize("scheme", ["canopen", "enip"])
def test_the_drive_that_keypad_sim_prints_works_from_another_process(process, scheme):
    simulator = process(
        *KEYPAD, "sim", "--link", scheme, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    drive = simulator.stdout.readline().strip()
    assert drive, simulator.stderr.read()
    run = subprocess.run(
        [*KEYPAD, "set", drive, "DRV-03=5", "--yes"], capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr
    assert "1 value written and read back" in run.stdout + run.stderr


def test_a_librarys_log_stays_off_the_terminal():
    script = (
        "import logging, keypad_tui.links.canopen.link, keypad_tui.links.enip.link\n"
        "for name in ('can.bus', 'canopen.sdo.client', 'pycomm3.packets'):\n"
        "    logging.getLogger(name).error('leak')"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert run.stderr == b""
