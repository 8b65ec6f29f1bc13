"""The EtherNet/IP link, at the wire and through the commands."""

import pytest

import keypad_tui
from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.enip import objects
from keypad_tui.links.enip.link import EnipLink
from keypad_tui.links.enip.session import Session
from keypad_tui.links.link import Traffic
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import Garbled, LinkError, OutOfRange, PortError, WrongDrive
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.faults import HangUp
from keypad_tui.sim.servers import Place, serve

CIP_MESSAGE = slice(40, None)


def with_modbus(server, port, timeout=5):
    return f"enip://{server.listener.host}:{server.listener.port}?modbus={port}&timeout={timeout}"


@pytest.mark.parametrize(
    ("address", "path"),
    [
        (0x1103, "20 64 24 01 30 03"),
        (0x1514, "20 64 24 05 30 14"),
        (0x175E, "20 64 24 07 30 5e"),
        (0x1901, "20 64 24 09 30 01"),
        (0x1C04, "20 64 24 0c 30 04"),
        (0x0310, "20 2a 24 01 30 09"),
        (0x0311, "20 2a 24 01 30 64"),
        (0x0312, "20 2a 24 01 30 07"),
    ],
)
def test_an_address_is_the_manuals_instance_and_attribute(bench, opened, address, path):
    _, server, link = bench("enip")
    opened(link).read(address, 1)
    assert server.card.packets[-1][CIP_MESSAGE].hex(" ") == f"0e 03 {path}"


def test_a_write_carries_exactly_two_data_bytes(bench, opened):
    _, server, link = bench("enip")
    opened(link).write(0x1103, 0x0539)
    assert server.card.packets[-1][CIP_MESSAGE].hex(" ") == "10 03 20 64 24 01 30 03 39 05"


def test_no_connection_of_any_class_is_opened(bench, keypad):
    drive, server, link = bench("enip", timeout=0.5)
    assert keypad("info", link).code == 0
    assert keypad("set", link, "DRV-03=5", "COM-23=2", "--yes").code == 0
    assert (drive.saves, drive.updates) == (1, 1)
    packets = list(server.card.packets)
    assert {packet[0] for packet in packets} == {0x65, 0x66, 0x6F}
    assert {p[CIP_MESSAGE][0] for p in packets if p[0] == 0x6F} == {0x0E, 0x10}
    assert {p[CIP_MESSAGE][3] for p in packets if p[0] == 0x6F} == {0x01, 0x29, 0x2A, 0x64}


class Canned(Stream):
    """Answers with one CIP message, in an encapsulation that is written out here."""

    name = "the card"

    def __init__(self, message):
        self.message = bytes.fromhex(message)
        self.reply = b""

    def send(self, data):
        items = bytes.fromhex("00000000 0000 0200 0000 0000 b200")
        body = items + bytes([len(self.message), 0]) + self.message
        self.reply = bytes([0x6F, 0, len(body), 0]) + data[4:24] + body

    def receive(self, timeout):
        reply, self.reply = self.reply, b""
        return reply

    def close(self):
        pass


def test_a_reply_is_read_past_its_additional_status():
    session = Session(Canned("8e 00 00 01 ff ff 34 12"), 1, Traffic())
    assert session.get(objects.CURRENT) == b"\x34\x12"


@pytest.mark.parametrize(
    ("message", "kind"),
    [
        ("8e 00 09 00", OutOfRange),
        ("90 00 00 00", Garbled),
        ("8e 00 00 00", Garbled),
        ("", Garbled),
    ],
    ids=["refused", "another service", "no data", "no message"],
)
def test_a_reply_without_the_value_gives_none(message, kind):
    with pytest.raises(kind):
        Session(Canned(message), 1, Traffic()).get(objects.CURRENT)


def test_a_forgotten_session_is_an_error_and_then_a_fresh_one(bench, opened):
    drive, server, link = bench("enip")
    link = opened(link)
    server.card.sessions.clear()
    with pytest.raises(PortError, match="forgotten the session"):
        link.write(0x1103, 50)
    assert not drive.writes
    assert link.read(0x1103, 1) == [200]
    assert link.openings == 2


def test_thirty_bytes_and_a_hang_up_are_an_error_and_then_a_fresh_connection(
    bench, opened, monkeypatch
):
    drive, _, link = bench("enip", timeout=60)
    link = opened(link)

    def cut_short(drawn, reply, send, damage):
        send(reply[:30])
        raise HangUp

    with monkeypatch.context() as patch:
        patch.setattr(drive.faults, "deliver", cut_short)
        with pytest.raises(PortError, match="closed the connection"):
            link.write(0x1103, 50)
    assert link.read(0x1103, 1) == [50]
    assert list(drive.writes) == [(0x1103, 50)]


def test_another_card_behind_a_new_session_gets_no_write(bench, opened):
    drive, server, link = bench("enip")
    link = opened(link)
    link.session.stream.close()
    server.card.identity[objects.SERIAL] = b"\x01\x00\x00\x29"
    for _ in range(2):
        with pytest.raises(WrongDrive):
            link.write(0x1103, 50)
    assert not drive.writes


@pytest.mark.parametrize(
    ("product", "name", "shown"),
    [
        (100, b"CENT", "CENT (the RAPIEnet+ card)"),
        (11, b"\x0cIS7 Ethernet", "IS7 Ethernet (the older Ethernet card)"),
    ],
)
def test_both_cards_are_known_by_their_identity(bench, keypad, product, name, shown):
    _, server, _ = bench("enip")
    server.card.identity |= {objects.PRODUCT: bytes([product, 0]), objects.PRODUCT_NAME: name}
    info = keypad("info", with_modbus(server, "off"), "--json").json
    assert (info["model"], info["details"]["Device name"]) == ("is7", shown)


@pytest.mark.parametrize("path", [objects.VENDOR, objects.DEVICE_TYPE, objects.PRODUCT])
def test_another_device_gets_no_write(bench, keypad, path):
    drive, server, link = bench("enip")
    server.card.identity[path] = b"\x01\x00"
    run = keypad("set", link, "DRV-03=5", "--yes")
    assert (run.code, list(drive.writes)) == (3, [])
    assert "is not an iS7" in run.stderr


def test_a_sibling_drive_with_the_same_card_gets_no_write(bench, keypad):
    drive, _, link = bench("enip")
    drive.ram["0h0300"] = 6
    run = keypad("set", link, "DRV-03=5", "--yes")
    assert (run.code, list(drive.writes)) == (3, [])


@pytest.mark.parametrize("offset", ["0", "-1"])
def test_the_save_goes_through_the_modbus_port_under_either_offset(bench, keypad, offset):
    drive, _, link = bench("enip", offset=offset)
    assert keypad("set", link, "DRV-03=5", "--yes").code == 0
    assert list(drive.writes) == [(0x1103, 50), (0x03E0, 0), (0x03E0, 1)]
    assert drive.stored["DRV-03"] == 50


def test_with_the_modbus_port_closed_a_write_is_not_saved(bench, keypad, free_port):
    drive, server, _ = bench("enip")
    run = keypad("set", with_modbus(server, free_port), "DRV-03=5", "--yes")
    assert run.code == 4
    assert all(words in run.text for words in ("not saved", "CNF-48", f"{free_port} is closed"))
    assert (drive.ram["DRV-03"], drive.stored["DRV-03"]) == (50, 200)


@pytest.mark.parametrize("host", ["127.0.0.1", "127.0.0.7"], ids=["same IP", "another IP"])
def test_a_modbus_port_that_leads_to_another_drive_saves_nothing(bench, keypad, host):
    _, server, _ = bench("enip")
    other, other_server, _ = bench("enip")
    other.preset({"COM-13": int(host.rpartition(".")[2])})
    run = keypad("set", with_modbus(server, other_server.modbus.port), "DRV-03=5", "--yes")
    assert (run.code, list(other.writes)) == (4, [])
    assert "leads to another drive" in run.text


def test_without_modbus_what_is_not_known_stays_unknown(bench, keypad):
    _, server, _ = bench("enip", running="yes")
    link = with_modbus(server, "off")
    info = keypad("info", link, "--json").json
    assert (info["size"], info["firmware"], info["slots"]) == (None, None, [])
    assert (info["card"], info["state"]) == ("rapienet", "running forward")
    with connect(link) as connection:
        reading = connection.read(["0h0300", "0h0311", "0h0314"])
    assert reading.words == {"0h0311": 3000}
    assert set(reading.unreachable) == {"0h0300", "0h0314"}


@pytest.mark.parametrize(
    ("trip", "by_code"),
    [
        ("Over Heat", "Over Heat"),
        ("BX", "External Trip or BX (0x9000)"),
        ("Lost Command", "A trip with no code of its own (0x1000)"),
    ],
)
def test_a_trip_is_named_as_closely_as_the_link_allows(bench, keypad, trip, by_code):
    _, server, link = bench("enip", trip=trip)
    assert keypad("info", link, "--json").json["trips"] == [trip]
    info = keypad("info", with_modbus(server, "off"), "--json").json
    assert (info["state"], info["trips"]) == ("tripped", [by_code])


@pytest.mark.parametrize(("modbus", "code"), [(True, 0), (False, 4)])
def test_a_new_ip_is_followed(bench, keypad, modbus, code):
    drive, server, link = bench("enip", timeout=0.5)
    link = link if modbus else with_modbus(server, "off", 0.5)
    run = keypad("set", link, "ip=127.0.0.23", "--yes", "--json")
    assert run.code == code, run.text
    assert run.json["link"].startswith("enip://127.0.0.23:")
    assert drive.active["COM-13"] == 23


def test_a_modbus_port_that_has_closed_is_not_taken_for_another_drive(bench):
    _, server, link = bench("enip")
    with connect(link) as connection:
        server.modbus.close()
        with pytest.raises(LinkError, match="is closed, unlike before"):
            connection.reconnect()


def test_a_modbus_port_that_stays_closed_is_done_without(bench, monkeypatch):
    _, server, link = bench("enip")
    with connect(link) as connection:
        server.modbus.close()
        monkeypatch.setattr("keypad_tui.drives.ls.enip.link._LATE_PORT_TIMEOUTS", 0)
        connection.reconnect()
        assert connection.read(["DRV-03"]).words == {"DRV-03": 200}
        plan = keypad_tui.plan(connection, {"DRV-03": 5})
        assert any("cannot reach the step Save" in each.message for each in plan.problems)


def test_a_simulator_that_is_started_again_has_the_same_drive(free_port):
    drive, place = simulate(), Place("127.0.10.1", free_port)
    with serve("enip", drive, place=place) as first:
        connection = connect(first.link)
    with connection, serve("enip", drive, place=place):
        connection.reconnect()
        assert keypad_tui.apply(connection, keypad_tui.plan(connection, {"DRV-03": 5})).ok


def test_asking_for_the_state_keeps_the_modbus_watchdog_fed(bench):
    _, _, link = bench("enip")
    with connect(link) as connection:
        assert isinstance(connection.drive.link, EnipLink)
        connection.drive.link.modbus._used_at -= 2
        connection.traffic.trace = (lines := []).append
        connection.drive.status()
        assert any("unit 255: read" in line for line in lines)


def test_dialling_the_modbus_port_names_the_right_one(bench, keypad):
    run = keypad("info", f"enip://127.0.0.1:{bench('enip')[1].modbus.port}?modbus=off&timeout=5")
    assert run.code == 3
    assert "44818" in run.stderr


def test_a_refusal_is_put_in_words(bench):
    drive, _, link = bench("enip")
    with connect(link) as connection:
        plan = keypad_tui.plan(connection, {"COM-23": 2})
        drive.options = type(drive.options)(refuse="update")
        rows = keypad_tui.apply(connection, plan).rows
    assert any(row.key == "update" and "CIP status 0x0E" in row.detail for row in rows)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("modbus=0", "or off"),
        ("modbus=on", "or off"),
        ("modbsu=502", "modbus"),
        ("model=g7", "iS7"),
    ],
)
def test_a_bad_option_is_explained_before_dialling(keypad, free_port, options, words):
    run = keypad("info", f"enip://127.0.0.1:{free_port}?{options}")
    assert run.code == 2
    assert words in run.stderr
