"""One code or trip as a row, for the LCD and for the table beside it."""

from typing import NamedTuple

from keypad_tui.model.codes import make_code
from keypad_tui.model.profile.parameter import Access, Evidence, Kind, Parameter
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Group
from keypad_tui.model.values.display import address_name, value_text
from keypad_tui.panel.desk import Desk, SeenTrip

STALE_MARK = "!"


class Row(NamedTuple):
    number: str
    name: str
    meaning: str = ""
    value: str = ""
    default: str = ""
    staged: str = ""
    mark: str = ""  # the evidence
    greyed: bool = False
    differs: bool = False  # from its default
    points_at: str = ""  # the word that an address names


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
        help="Goes to a code of this group by its number. Typing a number in the list does too.",
    )


def cannot_edit(desk: Desk, parameter: Parameter) -> str:
    """Why PROG/ENT does nothing on this code. Empty where it opens the edit screen."""
    code = parameter.code
    if code in desk.own or code in desk.traits.jobs or code not in desk.profile.parameters:
        return ""
    if parameter.access is Access.KEYPAD:
        return "It belongs to the drive's own keypad, and cannot work over a link."
    if parameter.access is Access.ACTION:
        return "It is an action that this tool does not send. Use the drive's own keypad."
    if parameter.access is not Access.SETTING:
        return "It is read-only."
    if reason := desk.unreachable.get(code):
        return f"This link cannot reach it: {reason.rstrip('.')}."
    return ""


def code_row(desk: Desk, parameter: Parameter, *, whole_code: bool = False) -> Row:
    code = parameter.code
    word, default = desk.current.word(code), desk.after.default(code)
    is_setting = parameter.access is Access.SETTING or code in desk.own
    staged = desk.staged.get(code)
    return Row(
        number=code if whole_code else code[-2:],
        name=parameter.name,
        meaning=parameter.meaning,
        value=_value(desk, parameter, word),
        default=value_text(desk.after, parameter, default)
        if is_setting and default is not None
        else "",
        staged="" if staged is None else value_text(desk.after, parameter, staged),
        mark=parameter.evidence.mark,
        greyed=_greyed(desk, parameter),
        differs=is_setting and None not in (word, default) and word != default,
        points_at=address_name(desk.profile, word)
        if word and parameter.kind is Kind.ADDRESS
        else "",
    )


def _greyed(desk: Desk, parameter: Parameter) -> bool:
    if parameter.access in (Access.KEYPAD, Access.ACTION):
        return bool(cannot_edit(desk, parameter))
    missing = parameter.code in desk.absent or parameter.code in desk.unreachable
    return missing or not desk.after.shown(parameter)


def _value(desk: Desk, parameter: Parameter, word: int | None) -> str:
    code, profile = parameter.code, desk.profile
    if code in desk.own:
        return value_text(desk.current, parameter, desk.own[code])
    if parameter.access in (Access.KEYPAD, Access.ACTION):
        if cannot_edit(desk, parameter):
            return "keypad only"
        return value_text(desk.current, parameter, parameter.default or 0)
    if code == profile.roles.get("slot_1") and (word is None or profile.card == UNKNOWN_CARD):
        return profile.card_title
    if code in desk.unreachable:
        return "out of reach"
    if code in desk.absent:
        return "absent"
    if word is None:
        return "..." if desk.target.live and not desk.link_error else "--"
    text = value_text(desk.current, parameter, word)
    if desk.stale(code):
        return f"{STALE_MARK}{text}"
    # Brackets tell a default that the project leaves alone from a value that it sets.
    return text if code in desk.current.words else f"({text})"


def trip_row(desk: Desk, index: int, seen: SeenTrip) -> Row:
    trip = seen.trip
    newest = next(i for i, other in enumerate(desk.trips_seen) if other.trip == trip)
    active = trip in desk.trips and newest == index
    state = ("WARNING" if trip.warning else "ACTIVE") if active else "cleared"
    if active and desk.stale():
        state = f"{STALE_MARK}{state}"
    return Row(
        f"{index + 1:02d}",
        trip.name,
        value=state,
        default=f"{seen.time:%H:%M:%S}",
        mark=trip.evidence.mark,
        greyed=not active,
        differs=active,
    )
