"""Damaged keys and reports, in pieces and with pauses, as a bad line would bring them."""

from keypad_tui.tui.terminal.messages import Translator
from keypad_tui.tui.terminal.parser import InputParser
from tests.fuzz.damage import damage_bytes, damage_text

_INPUTS = [
    *(b"\x1b", b"\x1b[A", b"\x1bOr", b"\x1b[15;2~", b"\x1b[0n", b"\x1b[I", b"\x1b[12;40R"),
    *(b"\x1b[<0;10;5M", b"\x1b[<64;1;1m", b"\x1b[M#\x90#", b"\x1b[?2026;1$y", b"\x1b[102;5u"),
    *(b"\x1b[200~text\x1b[201~", b"\x1b]11;rgb:0/0/0\x07", b"\x1bP>|xterm\x1b\\", b"\x9b1A"),
    *(b"f", b"12", b"\r", b" ", b"\x7f", "ä가".encode()),
]


def terminal(random):
    data = b"".join(random.choices(_INPUTS, k=random.randrange(1, 12)))
    data = random.choice((damage_bytes, damage_text))(random, data)[:50_000]
    parser, translator = InputParser(random.choice(("utf-8", "cp1252", "cp949"))), Translator()
    parser.armed = random.random() < 0.5
    now = at = 0
    while at < len(data):
        size = random.choice((0, 1, 3, 4096))
        now += random.choice((0, 0.01, 0.3, 10))
        for token in parser.feed(data[at : at + size], now):
            translator.message(token)
        at += size
