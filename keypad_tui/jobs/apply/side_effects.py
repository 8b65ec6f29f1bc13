"""Values that the drive changes by itself, to match one that was written."""

from collections.abc import Collection, Iterable
from contextlib import suppress

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.journal.entries import read_entry
from keypad_tui.jobs.plan.plan import Change, Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.values.consequences import pushed_out_of_range


def read_others(connection: Connection, plan: Plan, progress: Progress) -> dict[str, int]:
    """Every setting that the plan does not name, since no manual lists those that may change.

    Only a plan that writes such a code as a motor's size reads anything.
    """
    if not any(change.parameter.sets_others for change in plan.changes):
        return {}
    named = plan.words.keys() | plan.later.keys()
    codes = [code for code in connection.profile.settings if code not in named]
    return connection.read(codes, progress).words


def moved_by_the_drive(
    connection: Connection, plan: Plan, others: Iterable[str], progress: Progress
) -> list[Change]:
    """Reads `others` again, and the values that the plan leaves beyond a limit."""
    profile, before, after, words = connection.profile, plan.before, plan.after, plan.words
    beyond = {code for cause in words for code in pushed_out_of_range(after, words, cause)}
    # Those in `later` were asked for, so the apply writes them again.
    codes = profile.in_keypad_order(beyond.union(others) - plan.later.keys())
    now = connection.read(codes, progress).words if codes else {}
    moved = {code: word for code, word in now.items() if word != after.words[code]}
    held = after.changed(moved)
    changes = [Change.between(after, held, code) for code in codes if code in moved]
    # Some drives give 0 for a hidden code, so one that comes or goes only seems to change.
    return [
        change
        for change in changes
        if (change.old or before.shown(change.parameter))
        and (change.new or held.shown(change.parameter))
    ]


def to_write_back(plan: Plan, moved: Iterable[Change]) -> dict[str, int]:
    """An undo has side effects too, also on values that its apply did not change.

    Without a record of that apply's own, what the drive chooses is the better guess.
    """
    with suppress(KeypadError):
        if plan.undoes and (entry := read_entry(plan.undoes)) and entry.compared:
            after = plan.after
            return {
                change.code: change.old
                for change in moved
                if change.old is not None and after.allows(change.parameter, change.old)
            }
    return {}


def describe_moved(plan: Plan, changes: Collection[Change]) -> str:
    listed = ", ".join(f"{c.code} from {c.old_text} to {c.new_text}" for c in changes)
    sentence = f"The drive itself changed {listed}."
    return sentence if plan.undoes else f"{sentence} An undo takes that back too."
