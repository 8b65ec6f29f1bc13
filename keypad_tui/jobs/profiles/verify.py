"""Where a real drive and its profile differ. It only reads."""

from typing import NamedTuple

from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.codes import counted, listing
from keypad_tui.model.profile.parameter import Access, Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.display import range_text, value_text
from keypad_tui.model.values.state import State


class Outlier(NamedTuple):
    code: str
    name: str
    raw: int
    value: str
    expected: str
    evidence: str


class Verification(NamedTuple):
    link: str
    model: str
    card: str
    size: str
    firmware: str
    read: int
    named: int  # how many of those the profile names
    absent: list[str]  # the profile has them, and the drive should show them, but refuses
    unknown: dict[str, int]  # the drive has them, and the profile does not
    out_of_range: list[Outlier]
    hidden: list[str]  # refused, but hidden by the drive's settings, so nothing is learnt
    unreachable: list[str]

    @property
    def differences(self) -> int:
        return len(self.absent) + len(self.unknown) + len(self.out_of_range)

    @property
    def tables(self) -> list[list[tuple[str, ...]]]:
        """The words out of range and the unknown ones, each with its head, if there are any."""
        outliers = [(o.code, o.name, o.value, o.expected) for o in self.out_of_range]
        words = [(code, f"{word} (0x{word:04X})") for code, word in self.unknown.items()]
        tables: list[list[tuple[str, ...]]] = [
            [("Out of range", "Name", "Drive", "Profile"), *outliers],
            [("Unknown", "Word"), *words],
        ]
        return [table for table in tables if len(table) > 1]

    @property
    def absent_text(self) -> str:
        codes = listing(self.absent, len(self.absent))
        return codes and f"Absent from the drive: {codes}."

    @property
    def gaps(self) -> list[str]:
        kinds = (("hidden", self.hidden), ("not reachable", self.unreachable))
        return [
            f"Not checked, as they are {why}: {listing(codes)}." for why, codes in kinds if codes
        ]

    @property
    def summary(self) -> str:
        found = counted(self.differences, "difference", zero="No")
        return f"{found} in {self.named} parameters and monitors."

    def as_json(self) -> dict[str, object]:
        return {
            "ok": not self.differences,
            **self._asdict(),
            "unknown": [{"code": code, "raw": word} for code, word in self.unknown.items()],
            "out_of_range": [outlier._asdict() for outlier in self.out_of_range],
        }


def verify(connection: Connection, progress: Progress | None = None) -> Verification:
    return judge(connection, connection.read(codes_to_verify(connection), progress))


def codes_to_verify(connection: Connection) -> list[str]:
    """Those of a backup, and the monitors."""
    return [*_named(connection), *_unnamed(connection.profile)]


def _named(connection: Connection) -> list[str]:
    # A drive need not let an action or a controller's word be read.
    readable = (Access.SETTING, Access.READ_ONLY)
    return [
        code
        for code, parameter in connection.profile.parameters.items()
        if parameter.access in readable and parameter.address is not None
        if connection.drive.link.reaches_objects or not parameter.in_card
    ]


def _unnamed(profile: Profile) -> list[str]:
    return [code for code in profile.backup_codes if code not in profile.parameters]


def judge(connection: Connection, reading: Reading) -> Verification:
    profile = connection.profile
    named, unnamed = _named(connection), _unnamed(profile)
    state, words, refused = connection.state(reading.words), reading.words, set(reading.absent)
    shown = {code for code in named if _surely_shown(state, profile.parameters[code])}
    # Only a drive that refuses its unused codes says something by answering 0.
    zero_counts = 2 * len(refused.intersection(unnamed)) > len(unnamed)
    outliers = [
        Outlier(
            code,
            parameter.title,
            word,
            value_text(state, parameter, word),
            "one of its choices" if parameter.choices else range_text(state, parameter),
            parameter.evidence,
        )
        for code in (*profile.settings, *profile.card_objects)
        if (word := words.get(code)) is not None and (word or code in shown)
        if not state.allows(parameter := profile.parameters[code], word)
    ]
    size, firmware = connection.drive.identity.size, connection.drive.firmware()
    return Verification(
        link=connection.label,
        model=profile.model,
        card=profile.card,
        size=size,
        firmware=firmware,
        read=len(words),
        named=sum(code in words for code in named),
        absent=[code for code in named if code in refused and code in shown],
        unknown={c: words[c] for c in unnamed if c in words and (words[c] or zero_counts)},
        out_of_range=outliers,
        hidden=[code for code in named if code in refused and code not in shown],
        unreachable=[code for code in named if code in reading.unreachable],
    )


def _surely_shown(state: State, parameter: Parameter) -> bool:
    """What shows it may be hidden in turn, and then the drive is right to refuse both."""
    return not parameter.hidden and state.holds(parameter.shown_when) is True
