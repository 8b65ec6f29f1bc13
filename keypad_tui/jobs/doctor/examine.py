"""The examination of a drive that answers, or of a project."""

from collections.abc import Callable, Iterator, Mapping

from keypad_tui.drives.cyclic import cyclic_data
from keypad_tui.drives.drive import Status
from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.drives.trips import trip_codes
from keypad_tui.jobs.doctor.checks import check_codes, check_settings
from keypad_tui.jobs.doctor.finding import Diagnosis, Finding
from keypad_tui.jobs.doctor.leds import ask_to_look, card_leds, led_findings
from keypad_tui.jobs.doctor.pointers import check_pointers
from keypad_tui.jobs.doctor.sampling import Unreadable, sample_leds
from keypad_tui.jobs.doctor.wiring import (
    check_sources,
    keep_terminal_setup,
    name_blocking_inputs,
    unchecked_terminals,
)
from keypad_tui.jobs.pending import pending_work
from keypad_tui.jobs.plan.unfinished import describe, finish_or_undo_hints
from keypad_tui.jobs.plan.unsaved import describe_unsaved
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.target.target import ProjectTarget, Target
from keypad_tui.jobs.wiring import read_wiring, unreadable_terminals
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.codes import listing
from keypad_tui.model.problems import Level, errors_in
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.model.values.network import network_problems
from keypad_tui.model.values.state import State


def examine(
    target: Target,
    leds: Mapping[str, str] | None = None,
    *,
    sample: bool = True,
    progress: Progress | None = None,
    between_samples: Callable[[], None] = lambda: None,
) -> Diagnosis:
    """`leds` holds what the user sees on the card, which counts for more than the samples.
    Sampling a live card takes two to seven seconds, and `between_samples` must be quick."""
    profile = target.profile
    diagnosis = Diagnosis(target.label, profile)
    reading = read_settings(target, progress)
    state = settings_state(target, reading)
    wiring, missing = read_wiring(target)
    entries = diagnosis.entries
    status = None
    if connection := target.connection:
        diagnosis.named_card = connection.options.card
        entries += _left_open(connection)
        status = connection.drive.status()
        entries += name_blocking_inputs(_trips(connection, status), wiring)
        if names := unreadable_terminals(wiring, missing):
            entries.append(unchecked_terminals(listing(names)))
        entries += _gaps(connection, reading)
        if sample:
            entries += _watch_leds(connection, diagnosis, between_samples, told=bool(leds))
    elif target.file:
        entries += _invalid_values(target.file)
    diagnosis.leds |= leds or {}
    entries += led_findings(profile, diagnosis.leds)
    entries += check_sources(wiring, status)
    entries += keep_terminal_setup(check_settings(state), wiring)
    entries += check_pointers(state)
    entries += _set_by_connecting(target)
    entries += _network(state, live=target.live)
    if profile.card == UNKNOWN_CARD:
        cause = "Its LEDs, cyclic words and cable limits depend on which card it is."
        fix = (
            Message("Name it ", Advice.NAME_CARD, ".")
            if target.live
            else "Name it under [drive] in the project."
        )
        entries.append(Finding("card-unknown", "The card is not checked", cause, fix, note=True))
    return diagnosis


def read_settings(target: Target, progress: Progress | None = None) -> Reading:
    profile = target.profile
    if file := target.file:
        return Reading(dict(file.words), list(file.project.absent))
    codes = {*check_codes(profile), *cyclic_data(profile).codes}
    codes.update(code for compound in profile.compounds.values() for code in compound.codes)
    codes.update([scale for code in codes for scale in profile.parameter(code).scale_codes])
    return target.read((code for code in codes if code in profile.parameters), progress)


def settings_state(target: Target, reading: Reading) -> State:
    """Without the master's choices, where they are none yet or this tool's own."""
    profile = target.profile
    chosen = cyclic_data(profile).set_by_master
    known = not target.through_card and all(
        reading.words.get(code) in profile.parameter(code).choices for code in chosen
    )
    ours = target.connection.set_by_connecting if target.connection else []
    left_out = {*ours, *(() if known else chosen)}
    return target.state({c: word for c, word in reading.words.items() if c not in left_out})


def _set_by_connecting(target: Target) -> Iterator[Finding]:
    if target.connection and (codes := target.connection.set_by_connecting):
        yield Finding(
            "set-by-connecting",
            "The PLC's words are not checked",
            f"{listing(codes)} show what this connection set, and not what the PLC uses.",
            "Examine the drive over RS-485 while the PLC is its master.",
            note=True,
        )


def _left_open(connection: Connection) -> Iterator[Finding]:
    pending = pending_work(connection)
    for leftover in pending.unfinished:
        title = "The drive is half written" if leftover.half_written else "An apply is unfinished"
        finish, *undo, _ = finish_or_undo_hints(leftover.entry, connection)
        fix = " ".join(f"{way}." for way in (finish, *undo))
        yield Finding("unfinished-apply", title, describe(leftover, connection), fix)
    if pending.unsaved and not pending.unfinished:
        yield Finding(
            "unsaved-values",
            "Some values are not saved",
            f"An earlier apply left these unsaved: {describe_unsaved(pending.unsaved)}. "
            "They are lost at power-off, and the next save stores them.",
            Message("Keep them with ", Advice.SAVE, ", or take them back with ", Advice.UNDO, "."),
            note=True,
        )


def _trips(connection: Connection, status: Status | None) -> Iterator[Finding]:
    trips = connection.drive.trips()
    for trip in trips:
        kind = "warning" if trip.warning else "trip"
        name = "-".join(trip.name.lower().replace("/", "").split())
        title = f"{'Warning' if trip.warning else 'Tripped'}: {trip.name}"
        yield Finding(f"{kind}-{name}", title, trip.cause, trip.check, trip.evidence)
    if status and status.tripped and all(trip.warning for trip in trips):
        cause = "The drive says that it has tripped, but does not name the trip."
        yield Finding("trip", "Tripped", cause, "Read the trip's name on the drive's own keypad.")


def _gaps(connection: Connection, reading: Reading) -> Iterator[Finding]:
    """Where nothing could be read, an empty list of findings must not look like a good result."""
    trips = connection.read(trip_codes(connection.profile))
    # A check of the card's own settings has a note of its own for this.
    unreachable = reading.unreachable.keys() - connection.profile.card_objects
    if missed := [*unreachable, *trips.unreachable, *trips.absent]:
        yield Finding(
            "not-checked",
            "Some checks could not be made",
            f"This link gets no value for {listing(connection.profile.in_keypad_order(missed))}.",
            "Look at the drive's own keypad for trips and warnings, or try another link.",
            note=True,
        )


def _watch_leds(
    connection: Connection, diagnosis: Diagnosis, between: Callable[[], None], *, told: bool
) -> list[Finding]:
    leds = card_leds(connection.profile).leds
    try:
        diagnosis.leds = sample_leds(connection, between) if leds else {}
    except Unreadable as reason:
        return [] if told else [ask_to_look("The card's LEDs were not read", str(reason), leds)]
    return []


def _invalid_values(target: ProjectTarget) -> Iterator[Finding]:
    for problem in errors_in(target.project.check()):
        fix = "Fix it in the project: apply refuses the file as it is."
        yield Finding("invalid-value", "The project holds an invalid value", str(problem), fix)


def _network(state: State, *, live: bool) -> Iterator[Finding]:
    """A project's own check has reported its errors already."""
    netmask = state.profile.compounds.get("netmask")
    for problem in network_problems(state, netmask.codes) if netmask else ():
        wrong = problem.level is Level.ERROR
        if live or not wrong:
            yield Finding(
                "network" if wrong else "gateway",
                "The card's IP settings are invalid" if wrong else "The gateway is not reachable",
                problem.message,
                "Get the ip, netmask and gateway from the network administrator.",
                note=not wrong,
            )
