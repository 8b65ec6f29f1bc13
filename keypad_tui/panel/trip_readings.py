"""What is polled all the time, so that a trip can be shown with the values from before it."""

from keypad_tui.drives.terminals.states import digital_inputs, digital_outputs
from keypad_tui.drives.terminals.table import terminal_table
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.state import State
from keypad_tui.panel.drive_values import DriveValues

_LABELS = {"frequency": "Frequency", "current": "Current", "dc_link": "DC link"}


def reading_codes(values: DriveValues) -> list[str]:
    profile = values.target.profile
    table = terminal_table(profile)
    codes = [profile.roles[role] for role in _LABELS if role in profile.roles]
    for bank in (table.inputs, table.outputs):
        given = [c for c in bank.state if c not in values.absent and c not in values.unreachable]
        codes += given[:1]
    return codes


def describe_readings(state: State) -> dict[str, str]:
    profile, readings = state.profile, {}
    for role, label in _LABELS.items():
        code = profile.roles.get(role, "")
        if code in state.words:
            readings[label] = value_text(state, profile.parameter(code), state.words[code])
    banks = {"Inputs ON": digital_inputs(state), "Outputs ON": digital_outputs(state)}
    for label, terminals in banks.items():
        if any(each.on is not None for each in terminals):
            names = [f"{each.name} {each.function}".strip() for each in terminals if each.on]
            readings[label] = ", ".join(names) or "none"
    return readings
