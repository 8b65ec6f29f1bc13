"""Findings that follow the sources which are really chosen."""

from collections.abc import Iterable, Iterator

from keypad_tui.drives.drive import Status
from keypad_tui.drives.terminals.sources import Obstacle
from keypad_tui.drives.terminals.table import terminal_table
from keypad_tui.jobs.doctor.finding import Finding
from keypad_tui.jobs.wiring import Wiring
from keypad_tui.model.profile.parameter import Evidence
from keypad_tui.model.values.state import State

# A title and a fix for each.
_RUN_ADVICE = {
    Obstacle.NO_RUN_INPUT: (
        "No input can start the motor",
        "Give the input that the run switch is wired to the forward run function.",
    ),
    Obstacle.RUN_INPUT_OPEN: (
        "There is no run command",
        "If the motor should run now, check the run switch, its wire and the common terminal.",
    ),
    Obstacle.BOTH_DIRECTIONS: (
        "Forward and reverse are commanded together",
        "Open one of the two inputs. With both active, the drive stops.",
    ),
    Obstacle.NOT_ENABLED: (
        "The run enable input is not active",
        "Check the contact and the wire at that input. Without it, run commands are ignored.",
    ),
    Obstacle.STOP_INPUT_OPEN: (
        "The stop input of three-wire control is not active",
        "Check the stop button and its wire. Its contact must be closed for the motor to run.",
    ),
}


def _changed(state: State, *codes: str) -> bool:
    return any(state.word(code) not in (None, state.default(code)) for code in codes)


def _speed_is_wired(wiring: Wiring) -> bool:
    """An analog input that a new drive uses anyway proves nothing until it has a signal."""
    used = dict(wiring.speed.uses)
    chosen = _changed(wiring.state, wiring.speed.code) or wiring.speed.name not in used
    return any(each.name in used and (chosen or each.level) for each in wiring.analog)


def _run_is_wired(wiring: Wiring) -> bool:
    """A new drive runs from its terminals too, so it takes a further sign that they are in use."""
    inputs = terminal_table(wiring.state.profile).inputs
    settings = (wiring.run.code, *inputs.functions.values(), inputs.normally_closed)
    return wiring.run.wired and (
        _speed_is_wired(wiring)
        or _changed(wiring.state, *settings)
        or any(each.on and each.role for each in wiring.inputs)
    )


def keep_terminal_setup(findings: Iterable[Finding], wiring: Wiring) -> Iterator[Finding]:
    """A fix that would take the control away from wired terminals is not offered."""
    table, kept = terminal_table(wiring.state.profile), set[str]()
    if _run_is_wired(wiring):
        kept |= {table.run.code, table.speed.code}
    elif _speed_is_wired(wiring):
        kept.add(table.speed.code)
    for finding in findings:
        if any(edit.name in kept for edit in finding.edits):
            fix = "The drive is set up for its terminals, so leave this as it is."
            yield finding._replace(fix=fix, note=True, edits=())
        else:
            yield finding


def name_blocking_inputs(trips: Iterable[Finding], wiring: Wiring) -> Iterator[Finding]:
    """The finding of a trip names the input that causes it. Without a trip, the input has one."""
    left = wiring.blocking_inputs
    for trip in trips:
        causes = [each for each in left if trip.title.endswith(f": {each.function}")]
        left = [each for each in left if each not in causes]
        yield trip._replace(cause=" ".join([trip.cause, *(each.sentence for each in causes)]))
    for terminal in left:
        # No manual says whether the drive reports an inverted input before or after inverting it.
        if not terminal.normally_closed:
            title = f"{terminal.function} is active at {terminal.name}"
            fix = "Find why the device on that input has switched. The motor may then start."
            yield _finding("input-blocks", title, terminal.sentence, fix)


def check_sources(wiring: Wiring, status: Status | None) -> Iterator[Finding]:
    """A project has no states, so only its settings can give a finding."""
    run, speed, profile = wiring.run, wiring.speed, wiring.state.profile
    if run.obstacle in _RUN_ADVICE and not (status and status.running):
        title, fix = _RUN_ADVICE[run.obstacle]
        label = profile.parameter(run.code).label
        cause = f"{label} takes the run command from the terminals, and {run.detail}."
        yield _finding(run.obstacle, title, cause, fix, note=not _run_is_wired(wiring))
    purposes = dict(speed.uses)
    for analog in wiring.analog:
        if analog.name in purposes and analog.no_signal:
            yield _finding(
                Obstacle.NO_SIGNAL,
                f"There is no signal at {analog.name}",
                f"{analog.name} is the {purposes[analog.name]}, and reads {analog.text}. That is "
                "less than half of the low end of its range.",
                "Check the transmitter, its supply, and the wires for a break or swapped polarity.",
            )
    if speed.obstacle is Obstacle.NOT_FITTED:
        cause = f"{speed.code} chooses {speed.name}, which is on an extension card that is missing."
        fix = "Fit the card, or choose an input of the drive itself."
        yield _finding(speed.obstacle, f"The drive has no input {speed.name}", cause, fix)
    elif speed.obstacle is Obstacle.ZERO_SPEED and speed.uses:
        cause = f"The speed comes from {speed.name}, which reads {speed.detail}."
        fix = "If the motor should turn, raise the signal, or check its source and its wires."
        yield _finding(speed.obstacle, "The speed reference is zero", cause, fix, note=True)


def unchecked_terminals(names: str) -> Finding:
    cause = f"This drive or link does not give {names}."
    fix = "Look at them on the drive's own keypad, or try another link."
    return Finding("terminals-not-read", "The wiring was not checked", cause, fix, note=True)


def _finding(name: str, title: str, cause: str, fix: str, *, note: bool = False) -> Finding:
    return Finding(str(name), title, cause, fix, Evidence.UNCONFIRMED, note)
