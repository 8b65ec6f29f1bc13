"""What the real keypad cannot tell about a code: its range and why, its address, its evidence."""

from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.codes import listing
from keypad_tui.model.profile.choice_help import choice_help
from keypad_tui.model.profile.parameter import Access, Evidence, Kind, Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.display import full_text, range_text
from keypad_tui.model.values.evidence import EVIDENCE_TEXT, choice_evidence, evidence_notes
from keypad_tui.model.values.state import State
from keypad_tui.model.values.validation import hidden_reason, limit_source
from keypad_tui.panel.editors import ListEditor
from keypad_tui.panel.panel import Mode, Panel
from keypad_tui.panel.rows import cannot_edit, out_of_reach
from keypad_tui.panel.target_data import TargetData
from keypad_tui.panel.trip_history import SeenTrip

EVIDENCE = {
    Evidence.MANUAL: "from a manual",
    Evidence.PARTIAL: "~ partly confirmed",
    Evidence.UNCONFIRMED: "? unconfirmed",
}
_WHOLE_ADDRESS = "Enter edits all four as one field: type the address, or one byte."
_FIRST_STEPS = (
    "m opens the parameters, / finds one by name, and g guides you through a set-up. "
    "Edits wait until you review them with a."
)
_TEST_RUN = "A typed speed, + and - act at once, with no review. Space stops the motor."


def explain(panel: Panel) -> tuple[str, list[str]]:
    """A title and paragraphs for what is selected, the most needed first."""
    data = panel.data
    if panel.mode is Mode.TRP:
        return _trip(panel)
    parameter = panel.selected
    if parameter is None:
        return "Your own list", ["MULTI (x) adds the selected code of any group, or takes it out."]
    title = f"{parameter.code} {parameter.name}"
    if panel.mode is Mode.MON and not panel.editor:
        offline = [] if data.target.live else ["A project has no live values."]
        steps = _TEST_RUN if panel.sets_speed else _FIRST_STEPS
        return title, [steps, *offline, *explain_code(data, parameter)]
    word = _choice_in_view(panel, parameter)
    choice = [] if word is None else _explain_choice(data.profile, parameter, word)
    paragraphs = explain_code(data, parameter)
    # While choosing, the highlighted choice is what the user asks about.
    place = 0 if panel.editor else 1
    return title, [*paragraphs[:place], *choice, *paragraphs[place:]]


def _choice_in_view(panel: Panel, parameter: Parameter) -> int | None:
    editor = panel.editor
    if isinstance(editor, ListEditor):
        return editor.options[editor.index].word if editor.options else None
    return panel.data.staged.after.word(parameter.code)


def _explain_choice(profile: Profile, parameter: Parameter, word: int) -> list[str]:
    if word not in parameter.choices:
        return []
    sentence = choice_help(profile, parameter, word)
    evidence = choice_evidence(profile, parameter, word)
    if evidence is not parameter.evidence:
        sentence = f"{sentence} This choice is {EVIDENCE_TEXT[evidence]}.".lstrip()
    return [f"{parameter.choices[word]}: {sentence}"] if sentence else []


def explain_code(data: TargetData, parameter: Parameter) -> list[str]:
    profile = data.profile
    meaning = f"{parameter.meaning}. " if parameter.meaning else ""
    if parameter.code not in profile.parameters:
        return [parameter.help]
    revealed = [
        p.code
        for p in profile.dependents_of(parameter.code)
        if parameter.code in p.shown_when.codes
    ]
    purpose = _WHOLE_ADDRESS if profile.compound_of(parameter.code) else parameter.help
    paragraphs = [
        _state_of(data, parameter),
        f"{meaning}{purpose}".strip(),
        range_sentence(data.staged.after, parameter) if parameter.access is Access.SETTING else "",
        _facts(parameter),
        f"Can start the motor: {parameter.starts_motor}." if parameter.starts_motor else "",
        f"Shows or hides {listing(revealed, 4)}." if revealed else "",
        " ".join([parameter.note, *evidence_notes(profile, parameter)]).strip(),
    ]
    return [paragraph for paragraph in paragraphs if paragraph]


def _state_of(data: TargetData, parameter: Parameter) -> str:
    code = parameter.code
    if code in data.values.unreachable and parameter.address is not None:
        return out_of_reach(data.values.unreachable[code])
    if not data.staged.after.shown(parameter):
        return f"Hidden: {hidden_reason(data.profile, parameter)}."
    if code in data.values.absent:
        return "The drive says that it has no such code."
    if (
        code == data.profile.roles.get("slot_1")
        and data.connection
        and data.connection.drive.card_doubt
    ):
        return Message(
            f"The card type is not certain: {data.connection.drive.card_doubt}. Name it ",
            Advice.NAME_CARD,
            ".",
        )
    if parameter.access is Access.READ_ONLY:
        return "" if parameter.address is not None else "It cannot be read over a link."
    if code in data.traits.monitor_lines and data.settings.words[code] not in data.traits.monitors:
        return "No address is known for this choice, so MON mode leaves the line out."
    return cannot_edit(data, parameter)


def range_sentence(state: State, parameter: Parameter) -> str:
    if parameter.kind is Kind.ADDRESS:
        word = state.word(parameter.code)
        now = "" if word is None else f"Now {full_text(state, parameter, word)}. "
        return f"{now}Type a name or an address to choose one."
    if parameter.bits:
        return f"Bits, from the right: {', '.join(parameter.bits)}."
    limits = state.limits(parameter)
    sources = [
        f"; {side} limit{source.removeprefix(',').replace(' which', '')}"
        for side, limit in zip(("lower", "upper"), limits, strict=True)
        if (source := limit_source(state, parameter, limit))
    ]
    label = "Choices" if parameter.choices else "Range"
    return f"{label}: {range_text(state, parameter)}{''.join(sources)}."


def _facts(parameter: Parameter) -> str:
    facts = [
        "No address" if parameter.address is None else f"0h{parameter.address:04X}",
        EVIDENCE[parameter.evidence],
        "read-only" if parameter.access is Access.READ_ONLY else "",
        "drive must be stopped" if parameter.stop_only else "",
        "needs Comm Update" if parameter.needs_update else "",
    ]
    return " · ".join(filter(None, facts))


def _before_trip(seen: SeenTrip) -> list[str]:
    if seen.read_at is None:
        return ["It was active before this tool connected, so the earlier values are not known."]
    seconds = max((seen.time - seen.read_at).total_seconds(), 0)
    readings = [f"  {label:<11} {text}" for label, text in seen.readings.items()]
    return [f"Read {seconds:.1f} s before it was seen:", *readings] if readings else []


def _trip(panel: Panel) -> tuple[str, list[str]]:
    if not panel.data.trip_history.seen:
        return "Trips", ["This tool has seen no trip or warning on this drive."]
    seen = panel.data.trip_history.seen[panel.index]
    trip = seen.trip
    reset = ["Remove the cause, then press Space to reset it."] if seen.active else []
    return f"{trip.name}, {seen.time:%Y-%m-%d %H:%M:%S}", [
        *_before_trip(seen),
        f"Likely cause: {trip.cause}",
        f"Check: {trip.check}",
        *reset,
        EVIDENCE[trip.evidence],
    ]
