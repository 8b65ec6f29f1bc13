"""LS INV 485 requests, the replies that fit them, and error codes in words.

A reply is held as ACK or NAK, the command, and the data.
"""

from keypad_tui.links.stations import protocol
from keypad_tui.model.errors import Absent, Garbled, KeypadError, OutOfRange, Refused

ENQ, ACK, NAK, EOT = b"\x05", b"\x06", b"\x15", b"\x04"
READ, WRITE = b"RW"
LOWER_CASE_READ = ord("r")  # the manual says that it is answered with IF
MOST_WORDS = 8
REFUSAL_SIZE = 4

# These come from the manuals of related drives.
_ERRORS: dict[bytes, tuple[type[KeypadError], str]] = {
    b"IF": (Refused, "the drive does not support this command"),
    b"IA": (Absent, "the drive has no such address"),
    b"ID": (OutOfRange, "the drive does not accept this value"),
    b"WM": (Refused, "the parameter is read-only, or cannot change while the drive runs"),
    b"FE": (Garbled, "the request reached the drive damaged"),
}


class Request(protocol.Request):
    @property
    def is_write(self) -> bool:
        return self.function == WRITE

    def encode(self) -> bytes:
        if self.is_write:
            return b"%c%04X1%04X" % (self.function, self.address, self.operand)
        return b"%c%04X%d" % (self.function, self.address, self.operand)

    def reply_shape(self) -> tuple[bytes, int]:
        # The word in a write's reply may be the old one, so any word fits.
        words = 1 if self.is_write else self.operand
        return ACK + bytes([self.function]), 2 + 4 * words

    def is_answered_by(self, reply: bytes) -> bool:
        if is_refusal(reply):
            return len(reply) == REFUSAL_SIZE and reply[1] == self.function
        start, size = self.reply_shape()
        is_hex = all(character in b"0123456789ABCDEF" for character in reply[2:])
        return len(reply) == size and reply.startswith(start) and is_hex


def is_refusal(reply: bytes) -> bool:
    return reply.startswith(NAK)


def refusal_error(reply: bytes) -> KeypadError:
    kind, words = _ERRORS.get(reply[2:], (Refused, "the drive refused the request"))
    return kind(f"{words} (LS INV 485 error {reply[2:].decode()})")


def words_in(digits: bytes) -> list[int]:
    return [int(digits[at : at + 4], 16) for at in range(0, len(digits), 4)]


def describe_reply(reply: bytes) -> str:
    if is_refusal(reply):
        return str(refusal_error(reply))
    if reply[1] == WRITE:
        return "acknowledged"
    return "words " + " ".join(map(str, words_in(reply[2:])))
