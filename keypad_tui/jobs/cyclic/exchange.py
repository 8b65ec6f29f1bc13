"""One look at the cyclic words: what each holds, and how that is known."""

from enum import StrEnum
from typing import NamedTuple

from keypad_tui.drives.cyclic import Direction, Word
from keypad_tui.drives.live_words import LiveWord
from keypad_tui.model.profile.parameter import EVIDENCE_MARKS

DIRECTIONS = {Direction.TO_DRIVE: "PLC to drive", Direction.TO_PLC: "Drive to PLC"}
_DERIVED = "A derived value is worked out from the drive's own words. It is not read from the card."


class Seen(StrEnum):
    READ = "read"
    DERIVED = "derived"
    NO = "not seen"
    UNUSED = "unused"


class Bit(NamedTuple):
    number: int
    name: str
    on: bool | None  # None where this link cannot tell

    @property
    def digit(self) -> str:
        return "-" if self.on is None else str(int(self.on))


class SeenWord(NamedTuple):
    position: int | None  # from 1; None where no manual gives it
    word: Word
    live: LiveWord
    seen: Seen
    origin: str = ""  # where it was read, what it is derived from, or why it is not seen
    raw: int | None = None  # only ever a word that was read
    value: int | float | str | None = None
    unit: str = ""
    text: str = ""
    bits: tuple[Bit, ...] = ()
    address: str = ""  # where the PLC goes by the drive's address, and not by a position

    @property
    def place(self) -> str:
        """Empty where it is not known."""
        return self.address or str(self.position or "")

    @property
    def raw_text(self) -> str:
        return "" if self.raw is None else f"0x{self.raw:04X}"

    @property
    def how(self) -> str:
        joint = {Seen.READ: " at ", Seen.DERIVED: " from ", Seen.NO: ": "}.get(self.seen, "")
        return f"{self.seen}{joint}{self.origin}"

    def as_json(self) -> dict[str, object]:
        return {
            "position": self.position,
            "address": self.address or None,
            "name": self.word.name,
            "seen": self.seen,
            "origin": self.origin,
            "raw": self.raw,
            "value": self.value,
            "unit": self.unit,
            "text": self.text,
            "bits": [{"bit": bit.number, "name": bit.name, "on": bit.on} for bit in self.bits],
            "source": self.word.source,
            "scale": self.word.scale,
            "evidence": self.word.evidence,
        }


class SeenMessage(NamedTuple):
    title: str
    direction: Direction
    words: list[SeenWord]

    @property
    def heading(self) -> str:
        return f"{DIRECTIONS[self.direction]}: {self.title}"


class SeenState(NamedTuple):
    standard: str
    name: str  # empty where it is not known
    seen: Seen

    @property
    def text(self) -> str:
        if self.seen is Seen.NO:
            return "not seen over this link"
        return f"{self.name} (derived from the motor)" if self.seen is Seen.DERIVED else self.name


class Exchange(NamedTuple):
    card: str
    messages: list[SeenMessage]
    state: SeenState | None
    motor: str
    warnings: list[str]  # the drive's own, such as a lost command
    next_steps: list[str]
    notes: list[str]
    module: str  # empty where there is none to choose
    tripped: bool

    @property
    def all_notes(self) -> list[str]:
        assumed = f"The drive does not tell what the PLC uses, so {self.module} is assumed."
        return [*self.notes, assumed] if self.module else self.notes

    @property
    def legend(self) -> list[str]:
        """Only for what the words show."""
        words = [word for message in self.messages for word in message.words]
        derived = any(word.seen is Seen.DERIVED for word in words)
        marked = any(word.word.evidence.mark for word in words)
        return [text for text, shown in ((_DERIVED, derived), (EVIDENCE_MARKS, marked)) if shown]

    @property
    def facts(self) -> list[tuple[str, str]]:
        """The lines below the words, each with its label."""
        state = [(self.state.standard, self.state.text)] if self.state else []
        steps = [("" if place else "Next", step) for place, step in enumerate(self.next_steps)]
        warnings = [("Warning", ", ".join(self.warnings))] if self.warnings else []
        return [*state, ("Motor", self.motor), *warnings, *steps]

    def as_json(self) -> dict[str, object]:
        return {
            "card": self.card,
            "module": self.module or None,
            "messages": [
                {**message._asdict(), "words": [word.as_json() for word in message.words]}
                for message in self.messages
            ],
            "state": self.state and {**self.state._asdict(), "name": self.state.name or None},
            "motor": self.motor,
            "warnings": self.warnings,
            "next": self.next_steps,
            "notes": self.all_notes,
        }
