"""Applies that stopped half way: telling the user, and finishing them when they are run again."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import product
from typing import NamedTuple

from keypad_tui.jobs.journal.entries import JournalEntry, entry_path
from keypad_tui.jobs.journal.marks import clear_mark, completed, is_running
from keypad_tui.jobs.journal.matching import marked_entries, place_of, unfinished_entries
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.links.address import parse_drive
from keypad_tui.model.advice import Advice, Message, joined
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.problems import Level, Problem, danger
from keypad_tui.model.profile.card_objects import PDO_ON
from keypad_tui.model.profile.parameter import Port

# For this long after an apply, a write that still shows its old value may yet take effect.
_LATE_WRITE = timedelta(minutes=1)


class Leftover(NamedTuple):
    """An unfinished apply, compared with what the drive has now."""

    entry: JournalEntry
    words: Mapping[str, int]
    held: list[str]  # the codes that have the apply's value
    missing: list[str]  # those that do not, and that no later apply has set
    doubtful: list[str]  # the missing ones that were sent, and may still change
    pending_steps: list[str]
    left_off: list[str]  # the states of PDOs that it switched off for a write

    @property
    def half_written(self) -> bool:
        return bool(self.doubtful or self.left_off or (self.held and self.missing))

    @property
    def settled(self) -> bool:
        return not (self.pending_steps or self.half_written)


def leftovers(connection: Connection, *, read: bool = True) -> list[Leftover]:
    """Oldest first. Without `read`, the drive is taken to hold all that was sent to it."""
    return [_leftover(entry, connection, read=read) for entry in unfinished_entries(connection)]


def _leftover(entry: JournalEntry, connection: Connection, *, read: bool = True) -> Leftover:
    words = connection.read([*entry.writes, *entry.paused]).words if read else {}
    done = completed(entry.id)
    # A code that the apply has hidden may not be readable any more.
    held = [w for w in entry.sent if words.get(w.code, w.new) == w.new]
    missing = [
        w
        for w in entry.writes.values()
        if w not in held and words.get(w.code) != w.new and done.isdisjoint((w.code, "writes"))
    ]
    # A Yaskawa keeps a write in its buffer for as long as it has power.
    may_change = not connection.drive.writes_act_at_once or _ended_just_now(entry)
    doubtful = [w.code for w in missing if w.may_come_late and may_change]
    pending_steps = entry.pending_steps - done if held else set()
    # An answer at the new address proves Comm Update.
    moved = place_of(connection.label) != place_of(entry.link)
    if not any(w.needs_update for w in held) or (moved and connection.drive.port is Port.CARD):
        pending_steps -= {"update"}
    steps = [step for step in connection.profile.steps if step in pending_steps]
    left_off = [code for code in entry.paused if not (words.get(code, 0) & PDO_ON or code in done)]
    return Leftover(
        entry, words, [w.code for w in held], [w.code for w in missing], doubtful, steps, left_off
    )


def _ended_just_now(entry: JournalEntry) -> bool:
    try:
        ended = datetime.fromtimestamp(entry_path(entry.id).stat().st_mtime, UTC)
    except OSError:
        return False
    return abs(datetime.now(UTC) - ended) < _LATE_WRITE


def unfinished_notices(connection: Connection) -> list[str]:
    """What to tell the user on connecting. An apply that needs nothing more is reported once."""
    notices: list[str] = []
    for entry in unfinished_entries(connection):
        try:
            leftover = _leftover(entry, connection)
        except KeypadError:
            notices.append(
                Message(
                    f"The {entry.title} did not finish. See ", Advice.JOURNAL, " for what it wrote."
                )
            )
            continue
        if not leftover.settled:
            lines = [describe(leftover, connection), *finish_or_undo_hints(entry, connection)]
            notices.append(joined("\n  ", lines))
            continue
        if not completed(entry.id) and not (entry.ok and not leftover.missing):
            notices.append(describe(leftover, connection))
        clear_mark(entry.id)
    return notices


def describe(leftover: Leftover, connection: Connection) -> str:
    entry = leftover.entry
    sentences = [f"The {entry.title} was left unfinished."]
    if leftover.held:
        sentences.append(f"The drive holds its {listing(leftover.held)}.")
    if leftover.doubtful:
        sentences.append(f"The drive may still take its {listing(leftover.doubtful)}.")
    if lacking := [code for code in leftover.missing if code not in leftover.doubtful]:
        sentences.append(f"The drive does not hold its {listing(lacking)}.")
    for code in leftover.left_off:
        label = connection.profile.parameter(code).label
        sentences.append(f"It set {label} to Off for a write, and did not switch it on again.")
    for step in leftover.pending_steps if entry.writes else entry.steps:
        unsure = entry.steps.get(step) is Outcome.UNKNOWN
        if known := connection.profile.steps.get(step):
            sentences.append(f"{known.label} {'may not have run' if unsure else 'is pending'}.")
    if leftover.held and not (leftover.missing or leftover.pending_steps or leftover.left_off):
        sentences.append("Nothing is left to do.")
    return " ".join(sentences)


def finish_or_undo_hints(entry: JournalEntry, connection: Connection) -> list[str]:
    details = {"link": connection.label, "id": entry.short_id}
    ways: list[str] = [Message("To finish it: ", Advice.FINISH_ENTRY.of(**details))]
    if not entry.undoes:
        ways.append(Message("To take it back: ", Advice.UNDO_ENTRY.of(**details)))
    ways.append(
        Message("If it was finished at the drive's keypad: ", Advice.SETTLE_ENTRY.of(**details))
    )
    return ways


def moved_notices(link: str) -> list[str]:
    """Why a drive that does not answer at `link` may be elsewhere."""
    return [
        f"The {entry.title} was left unfinished while it moved this drive. Try {entry.new_link}"
        for entry in marked_entries()
        if entry.new_link and place_of(entry.link) == place_of(link) and not is_running(entry.id)
    ]


def with_pending_steps(
    plan: Plan, connection: Connection, leftover: Leftover, wanted: Collection[str], *, save: bool
) -> Plan:
    """Add the steps that an unfinished apply of the same codes has not sent.

    The drive has its values already, so without this there would be "nothing to change".
    """
    entry, earlier = leftover.entry, plan.steps
    if any(code in wanted for code in leftover.held):
        saves = plan.save or (save and "save" in leftover.pending_steps)
        activates = not saves and (plan.activate or "activate" in leftover.pending_steps)
        plan = replace(plan, save=saves, activate=activates)
    if "update" in leftover.pending_steps:
        card = [write for write in entry.writes.values() if write.needs_update]
        # Comm Update must not hand the card half an address that this plan knows nothing of.
        plan = replace(plan, update=plan.update or all(write.code in wanted for write in card))
        after = {**leftover.words, **plan.words}
        arrives = plan.update and all(after.get(write.code) == write.new for write in card)
        if arrives and entry.new_link and connection.drive.port is Port.CARD:
            plan = replace(plan, new_address=parse_drive(entry.new_link))
    if added := [connection.profile.steps[s].label for s in plan.steps if s not in earlier]:
        message = f"This plan adds the missing steps of the {entry.title}: {', '.join(added)}."
        return plan.with_problems(Problem(Level.NOTE, message))
    return plan


def waiting_values(
    plan: Plan, connection: Connection, unfinished: list[Leftover], wanted: Collection[str]
) -> tuple[list[Problem], set[str]]:
    """A step acts on all that the drive holds, and not only on what this plan names.

    Returns the warnings, and the codes that they name.
    """
    profile, buffered = connection.profile, not connection.drive.writes_act_at_once
    warnings = []
    told: set[str] = set()
    for leftover, step in product(unfinished, plan.steps):
        releases = (
            buffered and step != "update" and {"save", "activate"} & set(leftover.pending_steps)
        )
        others = [profile.parameter(code) for code in leftover.held if code not in wanted]
        others = [each for each in others if step != "update" or each.needs_update]
        if not (others and (releases or step in leftover.pending_steps)):
            continue
        verb = "stores" if step == "save" and not buffered else "activates"
        message = (
            f"{profile.steps[step].label} also {verb} what the unfinished {leftover.entry.title} "
            f"left waiting: {listing(each.code for each in others)}."
        )
        can_start = releases and any(each.starts_motor for each in others)
        if can_start:
            message += " That can start the motor."
        if leftover.missing:
            message += " That is only part of the apply, so finish it or take it back first."
        warnings.append(danger(message) if can_start else Problem(Level.WARNING, message))
        told.update(each.code for each in others)
    return warnings, told
