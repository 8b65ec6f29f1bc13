"""Gateways and serial servers that greet, start slowly, or serve other units and clients."""

import socket
import struct
import threading
import time
from contextlib import ExitStack, closing, suppress

import pytest

import keypad_tui
from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.address import parse_drive
from keypad_tui.links.link import SecondClient
from keypad_tui.links.opening import open_link
from keypad_tui.model.errors import NoAnswer
from keypad_tui.model.profile.parameter import Port
from keypad_tui.project.reading import load_project
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.modbus import TcpResponder
from tests.links.peers import IS7, framed, is_write

DRV_CODES = [f"DRV-{number:02d}" for number in (1, 2, 3, 4, 6, 7, 9, 11, 12, 13, 16, 17, 18, 19)]


@pytest.fixture
def server():
    """server(talk) gives the HOST:PORT of a server that runs talk(client) for each connection."""
    with ExitStack() as stack:

        def start(talk):
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))

            def run():
                with suppress(OSError):
                    while True:
                        with listener.accept()[0] as client, suppress(OSError):
                            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                            talk(client)

            threading.Thread(target=run, daemon=True).start()
            return f"127.0.0.1:{listener.getsockname()[1]}"

        yield start


def tcp_reply(request, word, unit=None):
    return request[:4] + bytes([0, 5, request[6] if unit is None else unit, 3, 2, 0, word])


def answering(reply, greeting=b""):
    def talk(client):
        client.sendall(greeting)
        while request := client.recv(12):
            client.sendall(reply(request))

    return talk


def read_one(drive):
    with closing(open_link(parse_drive(drive))) as link:
        return link.read(7, 1), link.traffic.retries


class TestModbusTcp:
    def test_another_units_reply_with_our_transaction_is_dropped(self, server):
        at = server(answering(lambda request: tcp_reply(request, 99, 2) + tcp_reply(request, 7)))
        assert read_one(f"tcp://{at}?id=1&timeout=5") == ([7], 0)

    @pytest.mark.parametrize(("asked", "answers"), [(1, 2), (1, 0), (1, 255), (255, 1)])
    def test_a_unit_that_answers_in_place_of_ours_is_named(self, server, asked, answers):
        at = server(answering(lambda request: tcp_reply(request, 99, answers)))
        with pytest.raises(NoAnswer, match=f"but unit {answers} answered"):
            read_one(f"tcp://{at}?id={asked}&timeout=0.2")

    def test_a_device_may_answer_unit_255_as_0(self, server):
        at = server(answering(lambda request: tcp_reply(request, 7, 0)))
        assert read_one(f"tcp://{at}?timeout=5") == ([7], 0)

    @pytest.mark.parametrize(
        "junk", [b"Welcome\r\n", b"\0", bytes(40), b"\xff\xfb\x01", bytes.fromhex("1234 0000 00F0")]
    )
    def test_bytes_that_are_no_frame_are_skipped(self, server, junk):
        at = server(answering(lambda request: junk + tcp_reply(request, 7), greeting=junk))
        assert read_one(f"tcp://{at}?timeout=5") == ([7], 0)


@pytest.mark.parametrize("scheme", ["tcp", "rtu+tcp"])
class TestAGatewayThatDoesNotServeUs:
    def test_silence_names_the_timeout_and_another_client(self, server, keypad, scheme):
        run = keypad("info", f"{scheme}://{server(answering(lambda _: b''))}?timeout=0.05")
        assert run.code == 3
        assert "timeout=" in run.text
        assert "another client" in run.text

    def test_hanging_up_names_another_client(self, server, keypad, scheme):
        run = keypad("info", f"{scheme}://{server(lambda _: None)}?timeout=2")
        assert run.code == 3
        assert "another client" in run.text


@pytest.mark.skipif(not hasattr(socket, "MSG_MORE"), reason="needs Linux")
@pytest.mark.parametrize("replies", [4, 5, 7])
def test_a_gateway_that_hangs_up_after_a_few_replies_gets_each_write_once(server, keypad, replies):
    drive = simulate()

    def talk(client):
        responder = TcpResponder([drive], Port.CARD)
        for left in reversed(range(replies)):
            # The last reply is held back, so that it leaves together with the end.
            flags = 0 if left else socket.MSG_MORE
            responder.feed(client.recv(260), lambda reply, flags=flags: client.send(reply, flags))

    run = keypad("set", f"tcp://{server(talk)}?timeout=5", "DRV-03=5", "--yes")
    assert run.code == 0, run.text
    assert list(drive.writes) == [(0x1103, 50), (0x03E0, 0), (0x03E0, 1)]


class SerialServer:
    """An iS7 whose other registers hold their own address. Before the replies to the requests
    that `collides` picks, it sends a reply that is meant for another client. It then loses the
    request, if `loses` says so."""

    def __init__(self, collides, foreign=None):
        self.collides, self.foreign = collides, foreign
        self.loses = lambda _: False
        self.words = IS7 | {0x0349: 0, 0x034A: 0, 0x034B: 0}
        self.requests = []

    def __call__(self, client):
        while request := client.recv(8):
            self.requests.append(request)
            address, count = struct.unpack(">HH", request[2:6])
            if self.collides(request):
                client.sendall(self.foreign or self.reply([0x7777] * count))
                time.sleep(0.01)
            if self.loses(request):
                continue
            if is_write(request):
                self.words[address] = count
                client.sendall(request)
            else:
                span = range(address, address + count)
                client.sendall(self.reply([self.words.get(each, each) for each in span]))

    @staticmethod
    def reply(words):
        return framed(struct.pack(f">BBB{len(words)}H", 1, 3, 2 * len(words), *words))


class TestASecondClientOfASerialServer:
    @staticmethod
    def connected(server, peer):
        return connect(f"rtu+tcp://{server(peer)}?listen=0&timeout=5")

    @pytest.mark.parametrize("codes", [["DRV-03"], DRV_CODES], ids=["one word", "blocks"])
    @pytest.mark.parametrize("nth", [1, 2])
    def test_gives_no_wrong_value(self, server, codes, nth):
        peer = SerialServer(lambda _: False)
        with self.connected(server, peer) as connection:
            collision = len(peer.requests) + nth
            peer.collides = lambda _: len(peer.requests) == collision
            words = connection.read(codes).words
            assert words == {c: connection.profile.parameter(c).address - 1 for c in codes}

    @pytest.mark.parametrize("foreign", [None, framed("01 83 02")], ids=["words", "refusal"])
    @pytest.mark.parametrize("codes", [["DRV-03"], DRV_CODES], ids=["one word", "blocks"])
    @pytest.mark.parametrize("nth", [1, 2, 3, 4])
    def test_gives_no_wrong_value_where_our_request_is_lost(self, server, foreign, codes, nth):
        peer = SerialServer(lambda _: False, foreign)
        with self.connected(server, peer) as connection:
            collision = len(peer.requests) + nth
            peer.collides = peer.loses = lambda _: len(peer.requests) == collision
            reading = connection.read(codes)
            assert reading.words == {c: connection.profile.parameter(c).address - 1 for c in codes}
            assert not reading.absent

    @pytest.mark.parametrize(("model", "nth"), [("f7", 5), ("f7", 6), ("is7", 2), ("is7", 3)])
    def test_does_not_change_which_drive_is_identified(self, server, model, nth):
        def identified(collision):
            peer = SerialServer(lambda _: len(peer.requests) == collision)
            peer.loses = peer.collides
            if model == "f7":
                peer.words = {}
            with connect(f"rtu+tcp://{server(peer)}?listen=0&timeout=5&model={model}") as found:
                return found.drive.identity, found.facts

        assert identified(nth) == identified(None)

    @pytest.mark.parametrize("heard_words", [8, 2], ids=["as long as ours", "another length"])
    @pytest.mark.parametrize("heard_at", [10, 120], ids=["before", "after"])
    def test_once_heard_it_has_the_whole_backup_read_again(
        self, server, keypad, tmp_path, heard_words, heard_at
    ):
        def collides(_):
            count = len(peer.requests)
            peer.foreign = peer.reply([0x7777] * heard_words) if count == heard_at else None
            return count in (heard_at, 60)

        peer = SerialServer(collides)
        peer.loses = lambda _: len(peer.requests) == 60
        link, path = f"rtu+tcp://{server(peer)}?listen=0&timeout=5", tmp_path / "pump.toml"
        assert keypad("backup", link, path).code == 0
        words = load_project(path).wanted().words
        assert len(words) > 1000
        assert 0x7777 not in words.values()

    def test_costs_a_clean_backup_nothing(self, server, keypad, tmp_path):
        peer = SerialServer(lambda _: False)
        link = f"rtu+tcp://{server(peer)}?listen=0&timeout=5"
        assert keypad("backup", link, tmp_path / "pump.toml").code == 0
        assert len(peer.requests) <= 170

    def test_once_heard_it_leaves_no_half_backup_of_unconfirmed_words(
        self, server, keypad, tmp_path
    ):
        peer = SerialServer(lambda _: len(peer.requests) in (10, 30))
        peer.loses = lambda _: len(peer.requests) == 30 or len(peer.requests) > 60
        link, path = f"rtu+tcp://{server(peer)}?listen=0&timeout=0.3", tmp_path / "pump.toml"
        assert keypad("backup", link, path).code == 3
        assert not path.exists()

    def test_gives_no_wrong_value_to_a_read_that_is_sent_again(self, served):
        drive, link = served("rtu+tcp", card="none", timeout=0.5)
        with connect(link + "&listen=0") as connection:
            drive.faults.add("drop@1")
            drive.faults.add("second-client@2")
            assert connection.read(["DRV-03"]).words == {"DRV-03": 200}

    def test_does_not_spoil_the_identification(self, server):
        peer = SerialServer(lambda _: len(peer.requests) == 1)
        with self.connected(server, peer) as connection:
            assert connection.drive.identity.size == "7.5 kW"

    def test_is_named_by_a_command(self, server, keypad):
        peer = SerialServer(lambda _: len(peer.requests) > 8)
        run = keypad("get", f"rtu+tcp://{server(peer)}?listen=0&timeout=2", "DRV", "--json")
        assert (run.code, "second client" in run.json["error"]) == (3, True)

    def test_is_named_if_it_collides_every_time(self, server):
        peer = SerialServer(lambda _: False)
        with self.connected(server, peer) as connection:
            peer.collides = lambda _: True
            with pytest.raises(SecondClient, match="second client"):
                connection.read(["DRV-03"])

    def test_its_refusal_does_not_make_a_code_absent(self, server):
        peer = SerialServer(lambda _: False, framed("01 83 02"))
        with self.connected(server, peer) as connection:
            collision = len(peer.requests) + 1
            peer.collides = lambda _: len(peer.requests) == collision
            assert connection.read(["DRV-03"]).words == {"DRV-03": 0x1102}

    def test_its_refusal_does_not_make_our_write_refused(self, server):
        peer = SerialServer(is_write, framed("01 86 03"))
        with self.connected(server, peer) as connection:
            result = keypad_tui.apply(connection, keypad_tui.plan(connection, {"DRV-03": 5}))
        assert peer.words[0x1102] == 50
        assert result.writes[0].outcome == "done"


@pytest.mark.parametrize("scheme", ["tcp", "rtu+tcp"])
def test_a_backup_beside_other_units_and_clients_holds_the_drives_words(served, scheme):
    drive, link = served(scheme, card="none", timeout=5)
    for fault in ("second-client@20", "second-client:0.03", "foreign:0.1", "banner@1"):
        drive.faults.add(fault)
    with connect(link + ("&listen=0" if scheme != "tcp" else "")) as connection:
        words = connection.read(connection.profile.backup_codes).words
    assert len(words) > 500
    assert words == {code: drive.read_word(drive.profile.parameter(code).address) for code in words}
