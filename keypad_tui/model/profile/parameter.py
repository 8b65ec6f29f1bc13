"""What a profile says about one word of a drive."""

from collections.abc import Mapping
from enum import StrEnum
from types import MappingProxyType
from typing import NamedTuple

from keypad_tui.model.profile.card_objects import is_object
from keypad_tui.model.profile.conditions import ALWAYS, Condition
from keypad_tui.model.safe_text import one_line

WORD_MAX = 0xFFFF


class Kind(StrEnum):
    NUMBER = "number"
    CHOICE = "choice"
    HEX = "hex"
    ADDRESS = "address"  # names another word, for cyclic data
    BITS = "bits"
    VERSION = "version"  # major in the high byte, minor in the low


class Access(StrEnum):
    SETTING = "setting"
    READ_ONLY = "read-only"
    ACTION = "action"  # a write makes the drive do something, so no plan holds it
    COMMAND = "command"  # a controller's word: run, frequency, torque
    KEYPAD = "keypad"  # a setting of the keypad itself


EVIDENCE_MARKS = "~ is partly confirmed by a manual, and ? is unconfirmed."


class Evidence(StrEnum):
    MANUAL = "manual"
    PARTIAL = "partial"
    UNCONFIRMED = "unconfirmed"

    @property
    def mark(self) -> str:
        return {"manual": "", "partial": "~", "unconfirmed": "?"}[self]

    def marked(self, text: str) -> str:
        """The mark stands apart, in brackets, so that it cannot be read as punctuation."""
        return f"{text} [{self.mark}]" if self.mark else text


class Port(StrEnum):
    """The way into the drive."""

    SERIAL = "serial"
    CARD = "card"


class Bound(NamedTuple):
    """Another parameter, whose value limits this one."""

    code: str
    strict: bool = False


class Scale(NamedTuple):
    when: Condition
    decimals: int
    unit: str


class Cap(NamedTuple):
    """A lower maximum, which holds unless the drive meets a condition."""

    maximum: int
    unless: Condition


class OtherDefault(NamedTuple):
    word: int
    when: Condition


class LinkSetting(NamedTuple):
    """How a parameter changes the way that a port is reached."""

    port: Port
    option: str = ""  # the DRIVE option that takes the value as it is
    options: tuple[Mapping[str, str], ...] = ()  # or DRIVE options for each word in turn
    cuts: bool = False  # any change leaves this tool unable to talk


class CobId(NamedTuple):
    """What makes a parameter the CAN id of a PDO."""

    base: int  # the card starts with this plus its node id
    node: str  # the code of the node id
    state: str  # the code that switches the PDO on and off


class Parameter(NamedTuple):
    """Limits and defaults are in raw steps: signed where the word is, and without decimals."""

    code: str
    name: str
    address: int | None
    evidence: Evidence = Evidence.UNCONFIRMED
    kind: Kind = Kind.NUMBER
    access: Access = Access.SETTING
    unit: str = ""
    decimals: int = 0
    scales: tuple[Scale, ...] = ()
    minimum: int = 0
    maximum: int = WORD_MAX
    floor: Bound | None = None
    ceiling: Bound | None = None
    cap: Cap | None = None
    zero_allowed: bool = False
    choices: Mapping[int, str] = MappingProxyType({})
    bits: tuple[str, ...] = ()
    default: int | None = None
    other_default: OtherDefault | None = None
    shown_when: Condition = ALWAYS
    hidden: str = ""  # why the keypad never shows it with this card
    locked_when_hidden: bool = False
    stop_only: bool = False
    needs_update: bool = False
    sets_others: bool = False  # the drive may change other values to match this one
    never_adjust: bool = False  # not offered for lowering when its ceiling drops
    unique: bool = False  # an address, which two drives on a network must not share
    receives: bool = False  # an ADDRESS that the controller writes through
    link: LinkSetting | None = None
    starts_motor: str = ""
    meaning: str = ""
    help: str = ""
    note: str = ""
    # Fields that are known better or worse than `evidence` says. A number is that choice.
    evidence_of: Mapping[str | int, Evidence] = MappingProxyType({})
    unused: str = ""  # why a value has no effect with this card
    cob_id: CobId | None = None

    @property
    def in_card(self) -> bool:
        """Whether the card holds it: the keypad lacks it, and no save stores it."""
        return is_object(self.address)

    @property
    def signed(self) -> bool:
        return self.minimum < 0

    @property
    def title(self) -> str:
        """The name that tells most: a card's meaning, where the keypad's name is generic."""
        return one_line(self.meaning or self.name)

    @property
    def label(self) -> str:
        return f"{self.code} {self.title}".strip()

    @property
    def scale_codes(self) -> list[str]:
        return [code for scale in self.scales for code in scale.when.codes]

    @property
    def bound_codes(self) -> list[str]:
        return [bound.code for bound in (self.floor, self.ceiling) if bound]

    @property
    def depends_on(self) -> list[str]:
        """The codes that decide this one's scale, limits or presence."""
        capping = self.cap.unless.codes if self.cap else []
        return [*self.scale_codes, *self.bound_codes, *capping, *self.shown_when.codes]

    def steps(self, word: int) -> int:
        return word - 0x10000 if self.signed and word & 0x8000 else word
