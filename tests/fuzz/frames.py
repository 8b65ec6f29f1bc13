"""A simulated drive whose replies are damaged. Most get a fitting checksum or length again,
so that the damage reaches the code behind the framing."""

from contextlib import suppress
from functools import partial
from unittest import mock

import keypad_tui
from keypad_tui.jobs.target.info import read_info
from keypad_tui.links.profibus.frames import decode
from keypad_tui.model.errors import KeypadError
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.ls.enip import EnipResponder
from keypad_tui.sim.lsbus import LsBusResponder
from keypad_tui.sim.modbus import RtuResponder, TcpResponder
from keypad_tui.sim.profibus.responder import DpResponder
from keypad_tui.sim.servers import serve
from keypad_tui.sim.servers.slcan import SlcanAdapter
from tests.fuzz.damage import damage_bytes
from tests.links.peers import framed


def _rtu(damage, reply):
    return framed(damage(reply[:-2]))


def _lsbus(damage, reply):
    text = damage(reply[1:-3])
    return reply[:1] + text + b"%02X\x04" % (sum(text) % 256)


def _tcp(damage, reply):
    body = damage(reply[6:])
    return reply[:4] + len(body).to_bytes(2) + body


def _enip(damage, reply):
    """A CIP message follows 24 bytes of header, and 14 bytes and a length of its items."""
    message = damage(reply[40:])
    body = reply[24:38] + len(message).to_bytes(2, "little") + message
    return reply[:2] + len(body).to_bytes(2, "little") + reply[4:24] + body


def _slcan(damage, reply):
    def line(text):
        if not text.startswith(b"t"):
            return text
        data = damage(bytes.fromhex(text[5:].decode()))[:8]
        return text[:4] + f"{len(data)}{data.hex().upper()}".encode()

    return b"\r".join(map(line, reply.split(b"\r")))


def _profibus(damage, reply):
    if (frame := decode(reply)) is None:
        return reply
    return frame._replace(data=damage(frame.data)[:240], start=None).encode()


def _talk(scheme, responder, reframe, model, card, options, random):
    feed, share = responder.feed, random.choice((0.03, 0.1, 0.3))
    damage = partial(damage_bytes, random)

    def damaged(reply):
        if random.random() > share:
            return reply
        return reframe(damage, reply) if random.random() < 0.8 else damage(reply)

    def feed_with_damage(self, data, send):
        feed(self, data, lambda reply: send(damaged(reply)))

    code = "DRV-03" if model == "is7" else "C1-01"
    with (
        mock.patch.object(responder, "feed", feed_with_damage),
        serve(scheme, simulate(model, card=card)) as server,
    ):
        link = f"{server.link}{'&' if '?' in server.link else '?'}timeout=0.05{options}"
        with keypad_tui.open(link, take_bus=True) as drive:
            with suppress(KeypadError):
                read_info(drive)
            keypad_tui.apply(drive, keypad_tui.plan(drive, {code: 7}))


modbus_rtu = partial(_talk, "rtu+tcp", RtuResponder, _rtu, "is7", "none", "")
modbus_tcp = partial(_talk, "tcp", TcpResponder, _tcp, "is7", "rapienet", "")
lsbus = partial(_talk, "lsbus", LsBusResponder, _lsbus, "is7", "none", "&listen=0")
enip = partial(_talk, "enip", EnipResponder, _enip, "is7", "rapienet", "")
canopen = partial(_talk, "canopen", SlcanAdapter, _slcan, "is7", "canopen", "")
profibus = partial(_talk, "profibus", DpResponder, _profibus, "is7", "profibus", "&listen=0.01")
si_p1 = partial(_talk, "profibus", DpResponder, _profibus, "f7", "si-p1", "&listen=0.01")
