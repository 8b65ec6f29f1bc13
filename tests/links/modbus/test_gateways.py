"""Modbus TCP and serial servers that misbehave."""

import socket
import struct
import threading
from contextlib import ExitStack, closing, suppress
from types import SimpleNamespace

import pytest

import keypad_tui
from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.address import parse_drive
from keypad_tui.links.opening import open_link
from keypad_tui.model.errors import Garbled, NoAnswer, WrongDrive
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.modbus import TcpResponder
from keypad_tui.sim.servers.listener import Listener


@pytest.fixture
def scripted():
    """scripted(reply) gives a link to a server that sends reply(request, connection number)."""
    with ExitStack() as stack:

        def start(reply, timeout=0.2):
            server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            stack.callback(server.shutdown, socket.SHUT_RDWR)

            def run():
                for number in range(10):
                    with suppress(OSError), server.accept()[0] as client:
                        while request := client.recv(12):
                            client.sendall(reply(request, number))

            threading.Thread(target=run, daemon=True).start()
            drive = f"tcp://127.0.0.1:{server.getsockname()[1]}?timeout={timeout}"
            return stack.enter_context(closing(open_link(parse_drive(drive))))

        yield start


def own_address(request):
    return request[:4] + bytes.fromhex("00 05 FF 03 02") + request[8:10]


def test_the_frame_on_the_wire(scripted):
    heard = []
    link = scripted(lambda request, _: heard.append(request) or own_address(request), 5)
    assert link.read(0x1103, 1) == [0x1103]
    assert heard[0][2:] == bytes.fromhex("00 00 00 06 FF 03 11 03 00 01")


def test_a_reply_to_an_earlier_transaction_is_dropped(scripted):
    stale = struct.pack(">HHH", 0x7777, 0, 5) + bytes.fromhex("FF 03 02 00 63")
    assert scripted(lambda request, _: stale + own_address(request), 5).read(7, 1) == [7]


@pytest.mark.parametrize(
    "reply",
    [
        lambda request, _: b"HTTP/1.1 400 Bad Request\r\n\r\n",
        lambda request, _: own_address(request)[:-1],
        lambda request, _: request[:4] + bytes.fromhex("00 07 FF 03 04 00 01 00 02"),
        lambda request, _: request,
    ],
    ids=["another protocol", "cut short", "too many words", "an echo"],
)
def test_what_is_not_the_reply_is_garbled(scripted, reply):
    with pytest.raises(Garbled):
        scripted(reply).read(7, 1)


def test_a_connection_that_stays_silent_is_made_again(scripted):
    link = scripted(lambda request, number: own_address(request) if number else b"")
    with suppress(NoAnswer):
        link.read(7, 1)
    assert link.read(8, 1) == [8]


def test_a_serial_server_that_wants_raw_rtu_gets_the_hint(served, keypad):
    _, link = served("rtu+tcp", timeout=0.2)
    run = keypad("info", link.removeprefix("rtu+"))
    assert run.code == 3
    assert link.partition("?")[0] in run.stderr


@pytest.mark.parametrize("scheme", ["tcp", "rtu+tcp"])
def test_a_read_reconnects(served, scheme):
    drive, link = served(scheme, card="none")
    with connect(link) as connection:
        drive.faults.add("disconnect@1")
        assert connection.read(["DRV-03"]).words == {"DRV-03": drive.ram["DRV-03"]}
        assert connection.drive.link.openings >= 2


def test_only_the_unit_that_the_gateway_cannot_reach_is_offline(served, keypad):
    _, link = served("tcp", card="none")
    run = keypad("info", link.replace("id=1", "id=2"))
    assert run.code == 3
    assert "gateway got no answer" in run.stderr
    assert "id= is the drive's station" in run.stderr
    assert keypad("info", link).code == 0


class TestAnotherDriveBehindANewConnection:
    @pytest.fixture
    def gateway(self):
        """Each new connection ends at the last of its drives."""
        drives = [simulate(card="none")]
        with closing(
            Listener("127.0.0.1", 0, lambda: TcpResponder(drives[-1:], Port.SERIAL))
        ) as at:
            yield SimpleNamespace(drives=drives, link=f"tcp://127.0.0.1:{at.port}?id=1")

    def test_is_neither_read_nor_written(self, gateway):
        with connect(gateway.link) as connection:
            gateway.drives[0].faults.add("disconnect@1")
            gateway.drives.append(simulate(card="none", size="22"))
            with pytest.raises(WrongDrive):
                connection.read(["DRV-03"])
            with pytest.raises(WrongDrive):
                connection.drive.write("DRV-03", 50)
        assert not gateway.drives[1].writes

    @pytest.mark.parametrize("size", ["22", "7.5"], ids=["another size", "the same settings"])
    def test_gets_none_of_the_rest_of_an_apply(self, gateway, size):
        with connect(gateway.link) as connection:
            plan = keypad_tui.plan(connection, {"DRV-03": 5, "DRV-04": 6, "DRV-12": 7})
            gateway.drives[0].faults.add("disconnect@2/write")
            gateway.drives.append(simulate(card="none", size=size))
            result = keypad_tui.apply(connection, plan)
        assert [row.outcome for row in result.writes[1:]] == ["unknown", "not sent"]
        assert result.changed
        assert not gateway.drives[1].writes
