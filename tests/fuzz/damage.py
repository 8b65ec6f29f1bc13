"""Random damage to a good input. A damaged input reaches deeper into a parser than noise does."""

import re

_WORD = re.compile(rb'"[^"\n]*"|[\w.+-]+')
_TEXTS = [
    *"\"'[]{}=,;#.\\|\t\r\n\0\x1b ",
    *('"""', "'''", "..", "..99", "[[", "]]", '""', "[]", "{}", '["a"]', "{a = 1}", "(none)"),
    *("0", "1", "-1", "65535", "65536", "-32769", "0x", "0xFFFF", "0b10", "0010", "1,500", "1.000"),
    *("1e999999999", "1e-999999999", "1e9999999999999999999999", "nan", "inf", "true"),
    *("1979-05-27", "07:32:00", "²", "٣", "５", "\u202e", "\ufeff", "=1+1", "#REF!", '"\\ud800"'),
    *("DRV-03", '"DRV-03"', '"drv-02"', '"ZZZ-01"', '"0h0006"', '"0hFFFF"', '"COM-10..13"', "ip"),
    *('"DRV-03 = 1"', '"DRV-00"', "CNF-99", "C1-01", '"f7"', '"canopen"', '"hex"', '"action"'),
]
_PIECES = [text.encode() for text in _TEXTS]
_VALUE = re.compile(rb'(?<=[=:] )(?:"[^"\n]*"|[\w.+-]+)')
_VALUES = [piece for piece in _PIECES if re.fullmatch(rb'".*"|-?[0-9].*|[a-z]+|\[.*]|{.*}', piece)]
_REPEATS = (2, 9, 600, 5000, 100_000)
_LONGEST = 2_100_000


def damage_bytes(random, data, times=None):
    data = bytearray(data)
    for _ in range(times or random.choice((1, 1, 2, 4))):
        at = random.randrange(len(data) + 1)
        match random.randrange(6):
            case 0:
                data[at : at + 1] = random.randbytes(1)
            case 1:
                data[at : at + 1] = bytes([random.choice((0, 1, 2, 0x7F, 0x80, 0xFF))])
            case 2:
                data[at:at] = random.randbytes(random.choice((1, 2, 8, 300)))
            case 3:
                del data[at : at + random.choice((1, 2, 8))]
            case 4:
                del data[at:]
            case 5 if at < len(data):
                data[at] ^= 1 << random.randrange(8)
    return bytes(data)


def damage_text(random, data):
    for _ in range(random.choice((1, 1, 1, 2, 3))):
        data = random.choice(_TEXT_DAMAGE)(random, data)[:_LONGEST]
    return data


def _replace_word(random, data):
    words = list(_WORD.finditer(data[:10_000]))
    if not words:
        return data
    word = random.choice(words)
    piece = random.choice(_PIECES) if random.random() < 0.7 else random.choice(words)[0]
    return data[: word.start()] + piece + data[word.end() :]


def _replace_value(random, data):
    """The syntax around it stays good, so that the value reaches the code that uses it."""
    values = list(_VALUE.finditer(data[:10_000]))
    if not values:
        return data
    value, depth = random.choice(values), random.choice(_REPEATS)
    nested = b"[" * depth + b"]" * depth
    piece = nested if random.random() < 0.1 else random.choice(_VALUES)
    return data[: value.start()] + piece + data[value.end() :]


def _insert(random, data):
    at = random.randrange(len(data) + 1)
    return data[:at] + random.choice(_PIECES) * random.choice((1, 1, *_REPEATS)) + data[at:]


def _repeat(random, data):
    start = random.randrange(len(data) + 1)
    end = start + random.choice((1, 2, 3, 20))
    return data[:start] + data[start:end] * random.choice(_REPEATS) + data[end:]


def _move_line(random, data):
    lines = data.split(b"\n")
    line = lines.pop(random.randrange(len(lines)))
    for _ in range(random.choice((0, 1, 2, 200))):
        lines.insert(random.randrange(len(lines) + 1), line)
    return b"\n".join(lines)


def _recode(random, data):
    encoding = random.choice(("utf-16", "utf-16-be", "utf-32", "utf-8-sig", "cp949", "cp1252"))
    return data.decode("utf-8", "replace").encode(encoding, "replace")


_TEXT_DAMAGE = (
    *[_replace_word, _replace_value] * 4,
    _insert,
    _insert,
    _repeat,
    _move_line,
    _recode,
    damage_bytes,
)
