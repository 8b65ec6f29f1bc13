"""What a terminal may send that is no plain letter. Most of it holds f or r, FWD and REV."""

from hypothesis import strategies as st

SAMPLES = [
    b"\x1bOr",  # the numeric keypad's 2
    b"\x1bO5r",
    b"\x1br",  # Alt+R
    b"\x1by",
    b"\x1b\r",
    b"\x1b(f",
    b"\x1b[A",
    b"\x1b[1;24r",
    b"\x1b[2 r",
    b"\x1b[114;3u",
    b"\x1b[102u",
    b"\x1b[27;3;114~",
    b"\x1b[" + b"1;" * 60 + b"r",
    b"\x1b[M fr",
    b"\x1b[M \xc2\xa0r",
    b"\x1b]11;rgb:ffff/ffff/ffff\x07",
    "\x1b]l한 for pump\x1b\\".encode(),
    b"\x1bP1$r0m\x1b\\",
    b"\x1bP>|foot 1.2\x1b\\",
    b"\x1b_Gi=1;error\x1b\\",
    b"\x9b1;2r",
    b"\x8fr",
    b"\x901$rf\x9c",
    b"\xc2\x9b1f",
    b"\x1b[200~f r\r\x1b[201~",
]


def _text(alphabet, least=0, most=6):
    return st.text(alphabet, min_size=least, max_size=most).map(str.encode)


def _joined(*parts):
    strategies = [st.sampled_from(part) if isinstance(part, list) else part for part in parts]
    return st.tuples(*strategies).map(b"".join)


_FINAL = _text("frFRyuc", 1, 1)
_WORDS = _text("frky ;:/$01한", most=10)

sequences = st.one_of(
    st.sampled_from(SAMPLES),
    _joined([b"\x1b[", b"\x9b"], _text("0123456789;:<=>?"), _text(" !$'*", most=2), _FINAL),
    _joined([b"\x1bO", b"\x1bN", b"\x8f"], _text("25", most=1), _FINAL),
    _joined([b"\x1b"], _text("#%()*", most=2), _FINAL),
    _joined([b"\x1b[M"], _text("fr #!", 3, 3)),
    _joined(
        [b"\x1bP", b"\x1b]", b"\x1bX", b"\x1b^", b"\x1b_", b"\x90"], _WORDS, [b"\x1b\\", b"\x9c"]
    ),
    _joined([b"\x1b]"], _WORDS, [b"\x07"]),
    _joined([b"\x1b[200~"], _WORDS, [b"\x1b[201~"]),
)
