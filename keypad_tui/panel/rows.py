"""One code or trip as a row, for the LCD and for the table beside it."""

from typing import NamedTuple

from keypad_tui.jobs.target.watch import now
from keypad_tui.model.codes import make_code
from keypad_tui.model.profile.parameter import Access, Evidence, Kind, Parameter
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Group
from keypad_tui.model.values.display import address_name, value_text
from keypad_tui.model.values.evidence import value_evidence
from keypad_tui.panel.target_data import TargetData
from keypad_tui.panel.trip_history import SeenTrip


class Row(NamedTuple):
    number: str
    name: str
    meaning: str = ""
    value: str = ""
    default: str = ""
    staged: str = ""
    mark: str = ""  # the evidence
    greyed: bool = False
    stale: bool = False
    differs: bool = False  # from its default
    points_at: str = ""  # the word that an address names

    @property
    def shown_value(self) -> str:
        """A staged value takes the place of the current one."""
        return f"*{self.staged}" if self.staged else self.value


def jump_parameter(group: Group) -> Parameter:
    return Parameter(
        make_code(group.name, 0),
        "Jump Code",
        None,
        Evidence.UNCONFIRMED,
        access=Access.KEYPAD,
        unit="CODE",
        minimum=1,
        maximum=99,
        default=group.jump_default,
        help="Goes to a code of this group by number. You can also type the number in the list.",
    )


def cannot_edit(data: TargetData, parameter: Parameter) -> str:
    """Why PROG/ENT does nothing on this code. Empty where it opens the edit screen."""
    code = parameter.code
    if (
        code in data.settings.words
        or code in data.traits.jobs
        or code not in data.profile.parameters
    ):
        return ""
    # The help is shown after this, and it gives the next step.
    next_step = "" if parameter.help else " Use the drive's own keypad."
    if parameter.access is Access.KEYPAD:
        return f"It does not work over a link.{next_step}"
    if parameter.access is Access.ACTION:
        return f"This tool does not start this action.{next_step}"
    if parameter.access is not Access.SETTING:
        return "It is read-only."
    if reason := data.values.unreachable.get(code):
        return out_of_reach(reason)
    return ""


def out_of_reach(reason: str) -> str:
    return f"This link cannot reach it: {reason.rstrip('.')}."


def code_row(data: TargetData, parameter: Parameter, *, whole_code: bool = False) -> Row:
    code = parameter.code
    word, default = data.values.current.word(code), data.staged.after.default(code)
    is_setting = parameter.access is Access.SETTING or code in data.settings.words
    staged = data.staged.words.get(code)
    return Row(
        number=code if whole_code else code[-2:],
        name=parameter.name,
        meaning=parameter.meaning,
        value=_value(data, parameter, word),
        default=value_text(data.staged.after, parameter, default)
        if is_setting and default is not None
        else "",
        staged="" if staged is None else value_text(data.staged.after, parameter, staged),
        mark=_evidence(data, parameter, word if staged is None else staged).mark,
        greyed=_greyed(data, parameter),
        stale=code in data.values.words and data.values.stale(code),
        differs=is_setting and None not in (word, default) and word != default,
        points_at=address_name(data.profile, word)
        if word and parameter.kind is Kind.ADDRESS
        else "",
    )


def _evidence(data: TargetData, parameter: Parameter, word: int | None) -> Evidence:
    if word is None:
        return parameter.evidence
    return value_evidence(data.staged.after, parameter, word)


def _greyed(data: TargetData, parameter: Parameter) -> bool:
    if parameter.access in (Access.KEYPAD, Access.ACTION):
        return bool(cannot_edit(data, parameter))
    missing = parameter.code in data.values.absent or parameter.code in data.values.unreachable
    return missing or not data.staged.after.shown(parameter)


def _value(data: TargetData, parameter: Parameter, word: int | None) -> str:
    code, profile = parameter.code, data.profile
    if code in data.settings.words:
        return value_text(data.values.current, parameter, data.settings.words[code])
    if parameter.access in (Access.KEYPAD, Access.ACTION):
        if cannot_edit(data, parameter):
            return "keypad only"
        return value_text(data.values.current, parameter, parameter.default or 0)
    if code == profile.roles.get("slot_1") and (word is None or profile.card == UNKNOWN_CARD):
        return profile.card_title
    if code in data.values.unreachable:
        return "not reachable"
    if code in data.values.absent:
        return "absent"
    if word is None:
        return "..." if data.target.live and not data.values.link_error else "--"
    text = value_text(data.values.current, parameter, word)
    # Brackets mark a default: the project does not set this code.
    return text if code in data.values.current.words else f"({text})"


def trip_row(data: TargetData, index: int, seen: SeenTrip) -> Row:
    trip = seen.trip
    active, today = seen.active, seen.time.date() == now().date()
    state = ("WARNING" if trip.warning else "ACTIVE") if active else "cleared"
    return Row(
        f"{index + 1:02d}",
        trip.name,
        value=state,
        default=f"{seen.time:%H:%M:%S}" if today else f"{seen.time:%Y-%m-%d}",
        mark=trip.evidence.mark,
        greyed=not active,
        stale=active and data.values.stale(),
        differs=active,
    )
