"""What a master needs from a vendor's GSD file: modules, user parameters, diagnosis texts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.limits import read_bytes

MOST_USER_BYTES = 237

_BEFORE_COMMENT = re.compile(r'(?:[^";]|"[^"]*"?)*')
_STATEMENT = re.compile(r"([\w.]+)\s*(?:\(([^)]*)\))?\s*=?\s*(.*)", re.A)
_QUOTED = re.compile(r'"([^"]*)"(.*)')
_WHOLE_TYPE = re.compile(r"(?:un)?signed(8|16|32)")


class _Default(NamedTuple):
    """A user parameter's value, and the bits that it takes."""

    size: int
    mask: int
    bits: int


@dataclass
class UserParameters:
    """A block of user parameters, as the file builds it up."""

    length: int = 0
    constants: list[tuple[int, bytes]] = field(default_factory=list)
    references: list[tuple[int, _Default]] = field(default_factory=list)

    def encode(self) -> bytes:
        data = bytearray(self.length)
        for offset, constant in self.constants:
            data = data.ljust(offset, b"\0")
            data[offset : offset + len(constant)] = constant
        for offset, default in self.references:
            end = offset + default.size
            data = data.ljust(end, b"\0")
            merged = int.from_bytes(data[offset:end]) & ~default.mask | default.bits
            data[offset:end] = merged.to_bytes(default.size)
        return bytes(data)


class GsdModule(NamedTuple):
    name: str
    configuration: bytes
    user_parameters: UserParameters


@dataclass
class Gsd:
    name: str
    ident: int | None = None
    has_dpv1: bool = False
    modules: list[GsdModule] = field(default_factory=list)
    user_parameters: bytes = b""
    diagnosis_bits: dict[int, str] = field(default_factory=dict)


def load_gsd(path: Path) -> Gsd:
    try:
        if not path.is_file():
            raise BadInput(f"There is no GSD file at {path}. Check the name after gsd=.")
        return parse_gsd(read_bytes(path), str(path))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInput(f"Cannot read {path}: {cause}. Check the name after gsd=.") from None


def parse_gsd(content: bytes, name: str) -> Gsd:
    reader = _Reader(Gsd(name))
    for number, line in _lines(content.removeprefix(b"\xef\xbb\xbf").decode("latin-1")):
        try:
            if match := _STATEMENT.fullmatch(line):
                reader.take(match[1].lower(), match[2] or "", match[3])
        except (ValueError, LookupError):
            raise BadInput(
                f"{name}, line {number}: cannot understand {line[:60]!r}. "
                "Get a fresh copy of the GSD file from the vendor."
            ) from None
    gsd = reader.finish()
    if gsd.ident is None or not gsd.modules:
        raise BadInput(
            f"{name} is not a GSD file that can be used: it lacks an Ident_Number or a Module. "
            "Give the vendor's file for this card."
        )
    return gsd


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Without comments, and with continued lines joined."""
    joined = ""
    for number, line in enumerate(re.split(r"\r\n?|\n", text + "\n"), 1):
        code = _BEFORE_COMMENT.match(line)
        joined += code[0].strip() if code else ""
        if joined.endswith("\\"):
            joined = joined[:-1]
        else:
            yield number, joined
            joined = ""


def _number(text: str, highest: int = 0xFFFF_FFFF, lowest: int = 0) -> int:
    number = int(text, 16 if "x" in text.lower() else 10)
    if not lowest <= number <= highest:
        raise ValueError(text)
    return number


def _bytes(text: str) -> bytes:
    return bytes(map(_number, text.replace(",", " ").split()))


def _quoted(text: str) -> tuple[str, str]:
    """The quoted text, made safe for a terminal, and what follows it."""
    name, rest = _QUOTED.findall(text)[0]
    return "".join(filter(str.isprintable, name)).strip(), rest


class _Reader:
    def __init__(self, gsd: Gsd) -> None:
        self.gsd = gsd
        self._plain = UserParameters()
        self._block = self._device = UserParameters()
        self._defaults: dict[int, _Default] = {}
        self._defining = 0

    def take(self, keyword: str, index: str, value: str) -> None:
        """Keywords that a master for one slave does not need are passed over."""
        if keyword == "ident_number":
            self.gsd.ident = _number(value, 0xFFFF)
        elif keyword == "dpv1_slave":
            self.gsd.has_dpv1 = bool(_number(value))
        elif keyword == "unit_diag_bit":
            self.gsd.diagnosis_bits[_number(index, 0xFFFF)] = _quoted(value)[0]
        elif keyword == "module":
            name, configuration = _quoted(value)
            self._block = UserParameters()
            self.gsd.modules.append(GsdModule(name, _bytes(configuration), self._block))
        elif keyword == "endmodule":
            self._block = self._device
        else:
            self._take_user_parameter(keyword, index, value)

    def _take_user_parameter(self, keyword: str, index: str, value: str) -> None:
        if keyword == "user_prm_data_len":
            self._plain.length = _number(value, MOST_USER_BYTES)
        elif keyword == "user_prm_data":
            self._plain.constants.append((0, _bytes(value)))
        elif keyword == "ext_module_prm_data_len":
            self._block.length = _number(value, MOST_USER_BYTES)
        elif keyword == "ext_user_prm_data_const":
            self._block.constants.append((_number(index, MOST_USER_BYTES), _bytes(value)))
        elif keyword == "ext_user_prm_data_ref":
            default = self._defaults[_number(value)]
            self._block.references.append((_number(index, MOST_USER_BYTES), default))
        elif keyword == "extuserprmdata":
            self._defining = _number(value.partition('"')[0])
        elif keyword in ("bit", "bitarea"):
            first, _, last = index.partition("-")
            low, high = _number(first, 7), _number(last or first, 7)
            ones = (1 << high - low + 1) - 1
            bits = _number(value.split()[0], ones)
            self._defaults[self._defining] = _Default(1, ones << low, bits << low)
        elif whole := _WHOLE_TYPE.fullmatch(keyword):
            ones = (1 << int(whole[1])) - 1
            bits = _number(value.split()[0], ones, -ones) & ones
            self._defaults[self._defining] = _Default(int(whole[1]) // 8, ones, bits)

    def finish(self) -> Gsd:
        # Files give the plain form beside the extended one, for masters that know no other.
        self.gsd.user_parameters = self._device.encode() or self._plain.encode()
        return self.gsd
