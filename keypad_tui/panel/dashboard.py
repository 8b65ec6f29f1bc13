"""What MON mode answers: what the drive is doing, who commands it, and why it is not running."""

from functools import lru_cache
from typing import NamedTuple

from keypad_tui.jobs.wiring import Codes, Wiring, source_codes, wiring_of
from keypad_tui.model.profile.profile import NO_CARD
from keypad_tui.model.values.display import bare_text, value_text
from keypad_tui.model.values.state import State
from keypad_tui.panel.target_data import TargetData

_MONITOR_ROLES = ("frequency", "current", "dc_link")
_FACT_WIDTH = 35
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


def dashboard_codes(data: TargetData) -> Codes:
    """The live words are read at every poll, and the settings far less often."""
    roles, values = data.profile.roles, data.values
    live, settings = source_codes(_wiring(values.current), {*values.absent, *values.unreachable})
    live += [roles[role] for role in _MONITOR_ROLES if role in roles]
    if rated := roles.get("rated_current"):
        settings.append(rated)
    return Codes(live, settings)


@lru_cache(maxsize=1)
def _wiring(state: State) -> Wiring:
    """A key press changes no word, so the result is cached."""
    return wiring_of(state)


def read_dashboard(data: TargetData) -> Dashboard:
    values, code = data.values, data.profile.roles.get("frequency", "")
    status, word = values.status, values.words.get(code)
    frequency, unit = "--", ""
    if word is not None:
        parameter = data.profile.parameter(code)
        frequency = bare_text(values.current, parameter, word)
        unit = values.current.scale(parameter)[1]
    state = str(status).capitalize() if status else "State not known"
    wiring = _wiring(values.current)
    return Dashboard(
        state=f"{state} (stale)" if values.stale() else state,
        frequency=frequency,
        unit=unit,
        set_frequency=wiring.speed.frequency_text(values.current),
        gauges=_gauges(data),
        question="Why it is stopped" if values.stopped else "Who commands it",
        facts=_facts(data, wiring),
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


def source_facts(data: TargetData, wiring: Wiring) -> list[Fact]:
    run, speed, values = wiring.run, wiring.speed, data.values
    detail, blocks = run.detail, values.stopped and run.obstacle is not None
    if values.stopped and not run.wired and run.code in values.words:
        by_card = data.profile.conditions.get("commanded_by_card")
        if data.profile.card == NO_CARD and by_card and values.current.holds(by_card):
            detail, blocks = "no card is fitted", True
        elif not (values.tripped or speed.obstacle):
            # The command itself cannot be read, but nothing else explains the stop.
            detail, blocks = "waits for a run command", True
    turning = bool(_number(data, "frequency"))
    return [
        _fact("Run from", f"{run.name}  {detail}", blocks=blocks),
        _fact(
            "Speed from",
            f"{speed.name}  {speed.detail}",
            blocks=speed.obstacle is not None and not turning,
        ),
    ]


def motor_fact(data: TargetData) -> Fact:
    status = data.values.status
    text = f"{status or 'state not known'}  {_text(data, 'frequency')}"
    return _fact("Motor", text, blocks=data.values.tripped)


def _facts(data: TargetData, wiring: Wiring) -> list[Fact]:
    facts = [*source_facts(data, wiring), _trips_fact(data, wiring)]
    explained = any(fact.blocks for fact in facts)
    if wiring.run.direction and data.values.stopped and not explained:
        # As after a trip or power-on, where a drive waits for a fresh command.
        facts.append(Fact("Try", "run input off, and then on again", blocks=True))
    return facts


def _trips_fact(data: TargetData, wiring: Wiring) -> Fact:
    trips = sorted(data.values.trips, key=lambda trip: trip.warning)
    causes = {each.function: f" ({each.name} is {each.text})" for each in wiring.blocking_inputs}
    names = [t.name + (" (warning)" if t.warning else causes.get(t.name, "")) for t in trips]
    text = ", ".join(names) or "none"
    if len(text) > _FACT_WIDTH and len(names) > 1:
        more = f", {len(names) - 1} more"
        text = _shortened(trips[0].name, _FACT_WIDTH - len(more)) + more
    return _fact("Trips", text, blocks=data.values.tripped)


def _fact(label: str, text: str, *, blocks: bool) -> Fact:
    return Fact(label, _shortened(text.rstrip(), _FACT_WIDTH), blocks)


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 1]}…"
