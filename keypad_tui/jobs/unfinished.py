"""Applies that stopped half way: telling the user, and finishing them when they are run again."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from keypad_tui.jobs.connection import Connection
from keypad_tui.jobs.journal_entries import Entry
from keypad_tui.jobs.journal_marks import clear_mark, is_running, made_up
from keypad_tui.jobs.journal_match import marked_entries, place_of, unfinished_entries
from keypad_tui.jobs.plan import Plan
from keypad_tui.jobs.result import Outcome
from keypad_tui.links.address import parse_drive
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.parameter import Port
from keypad_tui.model.problems import Level, Problem

_FITS_A_COMMAND = 8  # values


class _Leftover(NamedTuple):
    """An unfinished apply, held against what the drive has now."""

    entry: Entry
    words: Mapping[str, int]
    held: list[str]  # the codes that have the apply's value
    missing: list[str]
    owed: list[str]  # steps

    @property
    def settled(self) -> bool:
        partial = self.held and self.missing and "writes" not in made_up(self.entry.id)
        return not (self.owed or partial)


def _leftover(entry: Entry, connection: Connection) -> _Leftover:
    words = connection.read(entry.writes).words
    # A code that the apply has hidden may not be readable any more.
    held = [w for w in entry.sent if words.get(w.code, w.new) == w.new]
    missing = [
        w.code for w in entry.writes.values() if w not in held and words.get(w.code) != w.new
    ]
    owed = entry.owed - made_up(entry.id) if held else set()
    # An answer at the new address proves Comm Update.
    moved = place_of(connection.label) != place_of(entry.link)
    if not any(w.needs_update for w in held) or (moved and connection.drive.port is Port.CARD):
        owed -= {"update"}
    steps = [step for step in connection.profile.steps if step in owed]
    return _Leftover(entry, words, [w.code for w in held], missing, steps)


def unfinished_notices(connection: Connection) -> list[str]:
    """What to tell the user on connecting. A matter that has settled itself is told once."""
    notices = []
    for entry in unfinished_entries(connection):
        try:
            leftover = _leftover(entry, connection)
        except KeypadError:
            notices.append(f"The {entry.title} did not finish. See keypad log for what it wrote.")
            continue
        if not leftover.settled:
            notices.append(_state(leftover, connection) + _remedy(leftover, connection))
            continue
        if "writes" not in made_up(entry.id) and not (entry.ok and not leftover.missing):
            notices.append(_state(leftover, connection))
        clear_mark(entry.id)
    return notices


def _state(leftover: _Leftover, connection: Connection) -> str:
    entry = leftover.entry
    sentences = [f"The {entry.title} was left unfinished."]
    if leftover.held:
        sentences.append(f"The drive holds its {listing(leftover.held)}.")
    if leftover.missing:
        sentences.append(f"The drive does not hold its {listing(leftover.missing)}.")
    for step in leftover.owed if entry.writes else entry.steps:
        unsure = entry.steps.get(step) is Outcome.UNKNOWN
        if known := connection.profile.steps.get(step):
            sentences.append(f"{known.label} {'may not have run' if unsure else 'is pending'}.")
    if leftover.held and not (leftover.missing or leftover.owed):
        sentences.append("Nothing is left to do.")
    return " ".join(sentences)


def _remedy(leftover: _Leftover, connection: Connection) -> str:
    entry = leftover.entry
    undo = f'keypad undo "{connection.label}"'
    if entry.undoes:
        ways = [f"To finish it: {undo}"]
    else:
        again = "run the same command again"
        if len(entry.writes) <= _FITS_A_COMMAND:
            values = " ".join(f"{write.code}={write.new}" for write in entry.writes.values())
            unsaved = "" if "save" in entry.steps else " --no-save"
            again += f', or keypad set "{connection.label}" --raw{unsaved} {values}'
        ways = [f"To finish it: {again}", f"To take it back: {undo} --id {entry.short_id}"]
    ways.append(f"If it was finished at the drive's keypad: keypad log --settle {entry.short_id}")
    return "".join(f"\n  {way}" for way in ways)


def moved_notices(link: str) -> list[str]:
    """Why a drive that does not answer at `link` may be elsewhere."""
    return [
        f"The {entry.title} was left unfinished while it moved this drive. Try {entry.new_link}"
        for entry in marked_entries()
        if entry.new_link and place_of(entry.link) == place_of(link) and not is_running(entry.id)
    ]


def resume_unfinished(
    plan: Plan, connection: Connection, wanted: Collection[str], *, save: bool
) -> None:
    """Add the steps that an unfinished apply of the same codes still owes.

    The drive has its values already, so without this there would be "nothing to change".
    """
    if plan.empty and not wanted:
        return
    leftovers = [_leftover(entry, connection) for entry in unfinished_entries(connection)]
    for leftover in leftovers:
        _add_owed_steps(plan, connection, leftover, wanted, save=save)
    for leftover in leftovers:
        _warn_of_waiting_values(plan, connection, leftover, wanted)


def _add_owed_steps(
    plan: Plan, connection: Connection, leftover: _Leftover, wanted: Collection[str], *, save: bool
) -> None:
    entry, earlier = leftover.entry, plan.steps
    if any(code in wanted for code in leftover.held):
        plan.save |= save and "save" in leftover.owed
        plan.activate = not plan.save and (plan.activate or "activate" in leftover.owed)
    if "update" in leftover.owed:
        card = [write for write in entry.writes.values() if write.needs_update]
        # Comm Update must not hand the card half an address that this plan knows nothing of.
        plan.update |= all(write.code in wanted for write in card)
        after = {**leftover.words, **plan.words}
        arrives = plan.update and all(after.get(write.code) == write.new for write in card)
        if arrives and entry.new_link and connection.drive.port is Port.CARD:
            plan.new_address = parse_drive(entry.new_link)
    if added := [connection.profile.steps[s].label for s in plan.steps if s not in earlier]:
        message = f"This plan makes up for the unfinished {entry.title}: {', '.join(added)}."
        plan.problems.append(Problem(Level.NOTE, message))


def _warn_of_waiting_values(
    plan: Plan, connection: Connection, leftover: _Leftover, wanted: Collection[str]
) -> None:
    """A step acts on all that the drive holds, and not only on what this plan names."""
    profile, buffered = connection.profile, not connection.drive.writes_act_at_once
    for step in plan.steps:
        releases = buffered and step != "update" and {"save", "activate"} & set(leftover.owed)
        others = [profile.parameter(code) for code in leftover.held if code not in wanted]
        others = [each for each in others if step != "update" or each.needs_update]
        if not (others and (releases or step in leftover.owed)):
            continue
        verb = "stores" if step == "save" and not buffered else "puts in force"
        message = (
            f"{profile.steps[step].label} also {verb} what the unfinished {leftover.entry.title} "
            f"left waiting: {listing(each.code for each in others)}."
        )
        if releases and any(each.starts_motor for each in others):
            message += " That can start the motor."
        plan.problems.append(Problem(Level.WARNING, message))
