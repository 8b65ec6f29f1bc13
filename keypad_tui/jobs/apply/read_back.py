"""The reads around a write: did it arrive, and does it hold?"""

import time
from collections.abc import Callable, Iterable, Mapping

from keypad_tui.jobs.apply.result import Row
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Change, Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.values.display import full_text

Verdict = tuple[Outcome, str]
_LOOKS = 5
_LOOKS_WHILE_OLD = 31  # three timeouts in all


def read_until_new(
    connection: Connection, change: Change, cancelled: Callable[[], bool], *, patient: bool
) -> list[int | None]:
    """Each word that was read. A card may acknowledge a write before the drive has it."""
    words = [connection.read([change.code]).words.get(change.code)]
    while words[-1] not in (change.new, None):
        most = _LOOKS_WHILE_OLD if patient and words[-1] == change.old else _LOOKS
        if len(words) >= most or cancelled():
            break
        time.sleep(connection.address.timeout / 10)
        words.append(connection.read([change.code]).words.get(change.code))
    return words


def still_readable(plan: Plan, sent: Iterable[Row], now: Mapping[str, int]) -> dict[str, int]:
    """Some drives give 0 for a code that the plan has hidden, which is no value at all."""
    after = plan.after
    hidden = {
        row.key
        for row in sent
        if row.change and row.change.old and row.change.new
        if not after.shown(row.change.parameter)
    }
    return {code: word for code, word in now.items() if word or code not in hidden}


def first_verdict(
    plan: Plan, change: Change, word: int | None, *, answered: bool, buffered: bool
) -> Verdict:
    """`word` was read straight after the write. None where the drive refused the read.

    The old value proves nothing, since the drive may show the new one later.
    """
    if word == change.new:
        return Outcome.DONE, "" if answered else "its reply was lost, but it reads back"
    if word is None:
        return Outcome.UNKNOWN, "the drive will not read it back"
    held = full_text(plan.after, change.parameter, word)
    if word != change.old:
        return (
            Outcome.UNKNOWN,
            f"the drive holds {held}, which is neither the old nor the new value",
        )
    if buffered:
        return Outcome.UNKNOWN, f"the drive shows {held}, but the write may wait in its buffer"
    if answered:
        return Outcome.UNKNOWN, f"the drive acknowledged it, but still shows {held}"
    return Outcome.UNKNOWN, f"it got no reply, and the drive still shows {held}"


def did_not_hold(sent: Iterable[Row], now: Mapping[str, int]) -> list[str]:
    """An unnamed word is left out: it may be a monitor, which moves by itself."""
    return [row.key for row in sent if _undone(row, now.get(row.key)) and not row.optional]


def later_verdict(plan: Plan, write: Row, word: int | None, *, any_lost: bool) -> Verdict | None:
    """What the row must say now that `word` has been read. None where it stands."""
    assert write.change
    if word is not None and _undone(write, word):
        held = full_text(plan.after, write.change.parameter, word)
        outcome = Outcome.REFUSED if write.optional and not any_lost else Outcome.UNKNOWN
        return outcome, f"it read back at first, but the drive now holds {held}"
    if word == write.change.new and write.outcome is not Outcome.DONE:
        return Outcome.DONE, "it read back at a later attempt"
    # The plan may have hidden a code, which is then unreadable. But so may a power cut.
    if any_lost and word != write.change.new and write.outcome is not Outcome.UNKNOWN:
        return Outcome.UNKNOWN, "it was sent, but does not read back"
    return None


def _undone(write: Row, word: int | None) -> bool:
    assert write.change
    return write.outcome is Outcome.DONE and word not in (None, write.change.new)
