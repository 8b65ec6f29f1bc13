"""Settings as steps at the real keypad, for a drive with no link."""

from collections.abc import Mapping
from typing import NamedTuple

from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.parameter import Evidence, Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.display import full_text
from keypad_tui.model.values.ordering import write_order
from keypad_tui.model.values.state import State
from keypad_tui.model.values.validation import hidden_reason


class KeypadStep(NamedTuple):
    code: str
    name: str  # as the keypad shows it
    text: str
    remark: str
    raw: int
    evidence: Evidence


class KeypadSheet(NamedTuple):
    keys: str  # how to work the keypad
    steps: list[KeypadStep]
    left_out: dict[str, str]  # with the reason


def keypad_sheet(factory: State, words: Mapping[str, int]) -> KeypadSheet:
    """The steps are in an order that a drive at its factory settings accepts."""
    profile = factory.profile
    entered: dict[str, int] = {}
    now = factory.changed(entered)
    sheet = KeypadSheet(_keys(profile), [], {})
    for code in write_order(factory, words):
        parameter = profile.parameter(code)
        if obstacle := _obstacle(now, parameter):
            sheet.left_out[code] = obstacle
            continue
        entered[code] = words[code]
        sheet.steps.append(_step(now, parameter, words[code]))
    update = profile.parameters.get(profile.roles.get("update", ""))
    if sheet.steps and update and not update.hidden:
        remark = "The card restarts, and uses its new settings."
        sheet.steps.append(_step(now, update, 1)._replace(remark=remark))
    return sheet


def _keys(profile: Profile) -> str:
    table = load_table(profile.folder, "by_hand")
    keys = table.get("keys", "")
    mark = table.enum("evidence", Evidence, Evidence.MANUAL).mark
    table.finish()
    return f"{keys} ({mark})" if mark else keys


def _obstacle(state: State, parameter: Parameter) -> str:
    if not parameter.name:
        return "the profile does not know how the keypad shows this plain word"
    return "" if state.shown(parameter) else hidden_reason(state.profile, parameter)


def _step(state: State, parameter: Parameter, word: int) -> KeypadStep:
    text = full_text(state, parameter, word)
    meaning = parameter.meaning and f"{parameter.meaning}."
    # The keypad lists choices by number, and a card's choices by number alone.
    if word in parameter.choices and parameter.meaning:
        text, meaning = str(word), f"{parameter.meaning}: {text}."
    elif word in parameter.choices:
        text = f"{word}: {text}"
    remarks = [
        meaning,
        "The keypad places the decimal point." if state.scale(parameter)[1] == "raw" else "",
        parameter.starts_motor and "This can start the motor: keep clear.",
        "" if state.allows(parameter, word) else "Outside the known range: it may be refused.",
    ]
    remark = " ".join(filter(None, remarks))
    return KeypadStep(parameter.code, parameter.name, text, remark, word, parameter.evidence)
