"""What MON mode answers: what the drive is doing, who commands it, and why it is not running."""

from typing import NamedTuple

from keypad_tui.model.values.display import bare_text, value_text
from keypad_tui.panel.target_data import TargetData

_ROLES = (
    "frequency",
    "set_frequency",
    "current",
    "rated_current",
    "dc_link",
    "command_source",
    "speed_source",
)
# The bar's full scale, above the DC link of either voltage class.
_DC_LINK_SCALE = 900


class Gauge(NamedTuple):
    label: str
    fraction: float | None  # None where there is nothing to compare it with
    text: str


class Fact(NamedTuple):
    label: str
    text: str
    blocks: bool = False  # this keeps the motor from running


class Dashboard(NamedTuple):
    state: str
    frequency: str  # without its unit
    unit: str
    set_frequency: str
    gauges: list[Gauge]
    question: str
    facts: list[Fact]


def dashboard_codes(data: TargetData) -> list[str]:
    return [code for role in _ROLES if (code := data.profile.roles.get(role))]


def read_dashboard(data: TargetData) -> Dashboard:
    values, code = data.values, data.profile.roles.get("frequency", "")
    status, word = values.status, values.words.get(code)
    frequency, unit = "--", ""
    if word is not None:
        parameter = data.profile.parameter(code)
        frequency = bare_text(values.current, parameter, word)
        unit = values.current.scale(parameter)[1]
    state = str(status).capitalize() if status else "State not known"
    stopped = status is not None and not status.running
    return Dashboard(
        state=f"{state} (stale)" if values.stale() else state,
        frequency=frequency,
        unit=unit,
        set_frequency=_text(data, "set_frequency"),
        gauges=_gauges(data),
        question="Why it is stopped" if stopped else "Who commands it",
        facts=_facts(data),
    )


def _text(data: TargetData, role: str) -> str:
    code = data.profile.roles.get(role, "")
    word = data.values.words.get(code)
    if word is None:
        return ""
    return value_text(data.values.current, data.profile.parameter(code), word)


def _number(data: TargetData, role: str) -> float | None:
    code = data.profile.roles.get(role, "")
    word = data.values.words.get(code)
    if word is None:
        return None
    return float(data.values.current.number(data.profile.parameter(code), word))


def _gauges(data: TargetData) -> list[Gauge]:
    gauges = []
    if (amps := _number(data, "current")) is not None:
        text = _text(data, "current")
        if rated := _number(data, "rated_current"):
            gauges.append(
                Gauge("Current", amps / rated, f"{text} of {_text(data, 'rated_current')}")
            )
        else:
            gauges.append(Gauge("Current", None, text))
    if (volts := _number(data, "dc_link")) is not None:
        gauges.append(Gauge("DC link", volts / _DC_LINK_SCALE, _text(data, "dc_link")))
    return gauges


def _facts(data: TargetData) -> list[Fact]:
    trips = data.values.trips
    names = ", ".join(f"{t.name} (warning)" if t.warning else t.name for t in trips)
    return [
        Fact("Run from", _text(data, "command_source") or "not known"),
        Fact("Speed from", _text(data, "speed_source") or "not known"),
        Fact("Trips", names or "none", blocks=data.values.tripped),
    ]
