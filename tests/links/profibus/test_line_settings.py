"""What we ask of the serial port, and what we leave behind in the slave."""

import ctypes
import os
import sys
from types import SimpleNamespace

import pytest
import serial

from keypad_tui.links import serial_stream
from keypad_tui.links.address import parse_drive
from keypad_tui.links.profibus import bus
from keypad_tui.model.errors import Garbled
from tests.links.profibus.bench import SET_PRM


def test_the_slave_is_left_with_the_usual_reply_delay(bench):
    wire = bench("f7")
    wire.connect().close()
    assert {data[3] for data in wire.tap.data(SET_PRM)} == {11}
    with wire.connect("tsdr=255"):
        assert wire.slave.min_tsdr == 255
    assert (wire.slave.min_tsdr, wire.slave.owner) == (11, None)
    assert [(data[0], data[3]) for data in wire.tap.data(SET_PRM)[-2:]] == [(0, 11), (0x40, 11)]


@pytest.mark.parametrize("tsdr", ["10", "256", "slow"])
def test_a_reply_delay_that_no_slave_takes_is_refused(keypad, tsdr):
    run = keypad("info", f"profibus://COM3?tsdr={tsdr}", "--yes")
    assert (run.code, "11 to 255" in run.stderr) == (2, True)


@pytest.mark.posix
def test_a_real_port_drops_bytes_with_bad_parity_and_takes_rts(monkeypatch):
    import termios

    master, slave = os.openpty()
    port = SimpleNamespace(fd=slave, rts=True, close=lambda: None)
    monkeypatch.setattr(serial, "Serial", lambda *_, **__: port)
    bus.open_port(parse_drive("profibus://COM14?rts=low")).close()
    flags = termios.tcgetattr(slave)[0]
    os.close(master), os.close(slave)
    assert flags & termios.INPCK and flags & termios.IGNPAR
    assert port.rts is False


def test_windows_is_told_to_blank_bytes_with_bad_parity(monkeypatch):
    class Settings(ctypes.Structure):
        _fields_ = (("fErrorChar", ctypes.c_uint), ("ErrorChar", ctypes.c_char))

    told = []
    win32 = SimpleNamespace(
        DCB=Settings,
        GetCommState=lambda *_: True,
        SetCommState=lambda handle, settings: told.append((handle, settings._obj.fErrorChar)),
    )
    monkeypatch.setitem(sys.modules, "serial.win32", win32)
    serial_stream._blank_bad_bytes(SimpleNamespace(_port_handle=7))
    assert told == [(7, 1)]


def test_noise_does_not_make_a_station_address_taken(bench):
    wire = bench()
    feed, noise = wire.tap.responder.feed, [b"\x55"]

    def with_noise(data, send):
        if data.startswith(b"\x10\x09") and noise:
            send(noise.pop())
        feed(data, send)

    wire.tap.responder.feed = with_noise
    with wire.connect() as connection:
        link = connection.drive.link
        assert link.station_answers(link.moved({"id": "9"})) is False
    assert not noise


def test_half_of_a_double_word_is_no_value(bench):
    wire = bench()
    exchange = wire.slave.exchange

    def as_double_word(outputs):
        inputs = exchange(outputs)
        if inputs[:3] != bytes.fromhex("10 11 03"):
            return inputs
        return bytes.fromhex("20 11 03 00 00 01") + inputs[6:]

    wire.slave.exchange = as_double_word
    with wire.connect() as connection, pytest.raises(Garbled, match="32-bit"):
        connection.read(["DRV-03"])
