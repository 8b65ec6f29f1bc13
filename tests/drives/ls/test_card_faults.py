"""Refusals, parts of words, strangers' replies and deaf spells, on every card's link."""

import socket
import threading
import tomllib

import pytest

from keypad_tui.jobs.target.connection import OpenOptions, connect
from keypad_tui.model.errors import Garbled, KeypadError, Unread
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.faults import HangUp
from keypad_tui.sim.servers import serve

LINKS = {
    "canopen": ("is7", "canopen", "canopen", ""),
    "enip": ("is7", "rapienet", "enip", ""),
    "pkw": ("is7", "profibus", "profibus", "&listen=0.02"),
    "dpv1": ("is7", "profibus", "profibus", "&listen=0.02&access=dpv1"),
    "si-p1": ("f7", "si-p1", "profibus", "&listen=0.02"),
}
RAMPS = {"is7": {"DRV-03": 600, "DRV-04": 700}, "f7": {"C1-01": 600, "C1-02": 700}}


@pytest.fixture(params=LINKS)
def card(request, stack):
    """Gives the drive, its two ramp times, and its DRIVE."""
    model, card, scheme, options = LINKS[request.param]
    drive = simulate(model, card=card)
    drive.preset(RAMPS[model])
    link = stack.enter_context(serve(scheme, drive)).link
    return drive, RAMPS[model], f"{link}{options}&timeout=0.25"


def connected(link):
    return connect(link, OpenOptions(consent=lambda _: True))


def test_a_drive_that_begins_to_refuse_leaves_a_backup_incomplete(card, keypad, tmp_path):
    drive, _, link = card
    drive.faults.add("refuse@40+/read")
    assert keypad("backup", link, "b.toml", "--yes").code == 4
    backup = tomllib.loads((tmp_path / "b.toml").read_text(encoding="utf-8"))["backup"]
    assert (backup["complete"], bool(backup["unread"]), backup.get("absent")) == (False, True, None)


def test_no_passing_fault_gives_a_wrong_or_an_absent_value(card):
    drive, ramps, link = card
    with connected(link) as connection:
        for fault in ("refuse@1", "short@1", "foreign", "second-client", "banner"):
            drive.faults.add(fault)
            assert connection.read(ramps).words == ramps, fault
            drive.faults.clear()
        assert drive.faults.struck >= 5


def test_a_refusal_while_connecting_does_not_make_the_drive_a_stranger(card):
    drive, ramps, link = card
    drive.faults.add("refuse@1")
    with connected(link) as connection:
        assert connection.read(ramps).words == ramps


@pytest.mark.parametrize("card", ["canopen", "enip"], indirect=True)
def test_one_byte_of_a_word_is_refused_as_damaged(card):
    drive, ramps, link = card
    with connected(link) as connection:
        drive.faults.add("short")
        with pytest.raises(Garbled):
            connection.read(ramps)


@pytest.mark.parametrize("card", ["canopen", "pkw"], indirect=True)
@pytest.mark.parametrize(("gap", "most_timeouts"), [("", 12), ("&gap=0.02", 0)])
def test_a_drive_that_is_deaf_after_each_reply_gets_a_wider_gap(card, gap, most_timeouts):
    drive, ramps, link = card
    drive.faults.add("deaf")
    with connected(link + gap) as connection:
        for _ in range(8):
            assert connection.read(ramps).words == ramps
    # With no gap, each of some 30 requests would be missed once.
    assert drive.faults.struck <= most_timeouts


def test_a_refused_fault_code_is_not_taken_for_no_trip(bench):
    drive, server, _ = bench("enip", trip="Over Voltage")
    with connect(f"enip://127.0.0.1:{server.listener.port}?modbus=off") as connection:
        drive.faults.add("refuse")
        with pytest.raises(Unread):
            connection.drive.trips()


def test_no_write_follows_busy_and_a_hang_up(bench, opened, monkeypatch):
    drive, server, link = bench("enip")
    link = opened(link)

    def answer_and_hang_up(drawn, reply, send, damage):
        send(reply)
        raise HangUp

    drive.faults.add("busy@1/write")
    monkeypatch.setattr(drive.faults, "deliver", answer_and_hang_up)
    before = len(server.card.packets)
    with pytest.raises(KeypadError):
        link.write(0x1103, 50)
    # Even where the hang-up is noticed only as the request leaves.
    with pytest.raises(KeypadError):
        link.session.set((0x64, 1, 3), 50)
    assert (len(server.card.packets) - before, list(drive.writes)) == (1, [])


def test_a_card_whose_one_connection_is_taken_is_not_blamed_for_its_power(keypad, stack):
    listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))

    def turn_away():
        for _ in range(2):
            listener.accept()[0].close()

    threading.Thread(target=turn_away, daemon=True).start()
    run = keypad("info", f"enip://127.0.0.1:{listener.getsockname()[1]}")
    assert (run.code, "other client" in run.stderr) == (3, True)


@pytest.mark.parametrize(("damaged", "free"), [(1, True), (99, False)])
def test_a_damaged_frame_does_not_make_a_node_id_taken(bench, keypad, damaged, free):
    drive, server, link = bench("canopen", timeout=0.25)
    forward, spoilt = server.adapter._forward, iter(range(damaged))

    def with_damage(frame, send):
        if frame[0] == 0x609 and next(spoilt, None) is not None:
            send(b"t1828001\r")
        forward(frame, send)

    server.adapter._forward = with_damage
    run = keypad("set", link, "COM-07=9", "--yes")
    assert "already answers" not in run.text
    assert (run.code == 0, bool(drive.writes), "Cannot tell" in run.text) == (free, free, not free)
