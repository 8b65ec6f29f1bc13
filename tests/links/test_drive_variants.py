"""Drives that differ in how they are addressed and read, and servers that we did not write."""

import asyncio
import shutil
import subprocess
import threading
from contextlib import closing

import pytest

from keypad_tui.jobs.target.connection import connect
from keypad_tui.model.errors import NoAnswer, WrongDrive
from keypad_tui.project.reading import load_project
from tests.links.peers import ACC_TIME, IS7, Station, address_of, is_write


@pytest.mark.parametrize("shift", [0, 1])
def test_a_value_reaches_its_own_register_under_either_offset(keypad, shift):
    words = {address + shift: word for address, word in (IS7 | {ACC_TIME: 200}).items()}
    with closing(Station(words)) as station:
        assert keypad("set", station.drive(), "DRV-03=5", "--yes", "--no-save").code == 0
    assert station.writes == [(0x1102 + shift, 50)]


@pytest.mark.parametrize("fill", [0, 6, 11], ids=["zeros", "another model", "11 everywhere"])
def test_a_device_that_is_no_is7_gets_no_write(keypad, fill):
    with closing(Station({}, lambda _: fill)) as station:
        run = keypad("set", station.drive(), "DRV-03=5", "--yes")
    assert (run.code, station.writes) == (3, [])
    assert "not an iS7" in run.stderr


def test_a_cable_moved_to_another_drive_is_noticed(station):
    with connect(station.drive(timeout=0.1)) as connection:
        answering, station.on_request = station.on_request, lambda request: None
        with pytest.raises(NoAnswer):
            connection.read(["DRV-03"])
        station.words[0x0300], station.on_request = 0x4160, answering
        with pytest.raises(WrongDrive):
            connection.read(["DRV-03"])
        with pytest.raises(WrongDrive):
            connection.drive.write("DRV-03", 50)
    assert not station.writes


def test_a_drive_that_takes_fewer_registers_at_once_is_read_in_full(station):
    station.on_request = lambda request: station.send(
        station.refusal(request, 3) if request[5] > 2 else station.answer(request)
    )
    station.unused = lambda address: address if address >= 0x1200 else 0
    with connect(station.drive()) as connection:
        reading = connection.read(f"BAS-{number}" for number in range(50, 65))
    assert reading.words == {f"BAS-{number}": 0x11FF + number for number in range(50, 65)}


@pytest.mark.parametrize("refuses", [True, False])
def test_a_backup_tells_a_refused_code_from_a_zero(keypad, served, tmp_path, refuses):
    drive, link = served("tcp", unused="refuse" if refuses else "zero", timeout=5)
    drive.preset({"DRV-03": 0, "DRV-04": 123})
    assert keypad("backup", link, "b.toml").code == 0
    project = load_project(tmp_path / "b.toml")
    words = project.wanted().words
    assert project.complete
    assert (words["DRV-03"], words["DRV-04"]) == (0, 123)
    assert ("DRV-05" in project.absent, words.get("DRV-05")) == (refuses, None if refuses else 0)
    drive.preset({"DRV-03": 77})
    assert keypad("apply", "b.toml", link, "--yes").code == 0
    assert drive.stored["DRV-03"] == 0


def test_a_named_code_that_the_drive_refuses_is_absent_and_not_its_default(station):
    def on_request(request):
        touches = not is_write(request) and 0 <= ACC_TIME - address_of(request) < request[5]
        station.send(station.refusal(request, 2) if touches else station.answer(request))

    station.on_request = on_request
    with connect(station.drive()) as connection:
        reading = connection.read(["DRV-01", "DRV-03", "DRV-04"])
    assert (reading.words, reading.absent) == ({"DRV-01": 0, "DRV-04": 300}, ["DRV-03"])


@pytest.fixture(params=["tcp", "rtu+tcp"])
def pymodbus_server(request, free_port):
    """pymodbus's own server, with an iS7's identity at the manual's addresses."""
    from pymodbus import FramerType
    from pymodbus.server import ModbusTcpServer
    from pymodbus.simulator import DataType, SimData, SimDevice

    words = [0] * 0x1D00
    for address, word in (IS7 | {ACC_TIME: 200}).items():
        words[address + 1] = word
    framer = FramerType.SOCKET if request.param == "tcp" else FramerType.RTU

    async def start():
        device = SimDevice(1, [SimData(0, values=words, datatype=DataType.REGISTERS)])
        server = ModbusTcpServer(device, address=("127.0.0.1", free_port), framer=framer)
        await server.serve_forever(background=True)
        return server

    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    server = asyncio.run_coroutine_threadsafe(start(), loop).result()
    yield f"{request.param}://127.0.0.1:{free_port}?id=1&timeout=5", free_port, framer
    asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result()
    loop.call_soon_threadsafe(loop.stop)
    thread.join()
    loop.close()


def test_a_set_lands_on_pymodbuss_own_server(pymodbus_server, keypad):
    from pymodbus.client import ModbusTcpClient

    link, port, framer = pymodbus_server
    assert keypad("set", link, "DRV-03=5", "--yes").code == 0
    with ModbusTcpClient("127.0.0.1", port=port, framer=framer) as client:
        assert client.read_holding_registers(0x1102, count=3).registers == [0, 50, 0]
        assert client.read_holding_registers(0x03E0).registers == [1]


@pytest.mark.skipif(not shutil.which("mbpoll"), reason="mbpoll is not installed")
def test_mbpoll_writes_to_the_simulator(served):
    drive, link = served("rtu")
    port = link.removeprefix("rtu://").partition("?")[0]
    options = ["-m", "rtu", "-b", "9600", "-P", "none", "-0", "-1", "-o", "5", "-r", str(ACC_TIME)]
    subprocess.run(["mbpoll", *options, port, "55"], check=True, capture_output=True)
    assert drive.ram["DRV-03"] == 55


def test_a_code_goes_before_the_switch_that_may_hide_it(keypad, served):
    """BAS-48 shows with BAS-07 or M2-25 at 2, and this drive will not say what M2-25 is."""
    drive, link = served("tcp", hidden="absent", timeout=5)
    drive.preset({"BAS-07": 2})
    assert keypad("get", link, "M2-25", "--json").json["M2-25"].get("raw") is None
    assert keypad("set", link, "BAS-07=0", "BAS-48=18", "--yes", "--no-save").code == 0
    assert list(drive.writes) == [(0x1230, 18), (0x1207, 0)]
