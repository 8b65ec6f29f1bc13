"""Values that a drive moves by itself, to keep them inside a limit that a plan has changed."""

from keypad_tui.jobs.connection import Connection
from keypad_tui.jobs.plan import Change, Plan
from keypad_tui.model.consequences import stranded


def moved_by_the_drive(connection: Connection, plan: Plan) -> list[Change]:
    """Reads only the values that the plan leaves beyond a limit."""
    after, words = plan.after, plan.words
    beyond = {code for cause in words for code in stranded(after, words, cause)}
    # Those in `later` were asked for, so the apply writes them again.
    codes = connection.profile.in_keypad_order(beyond - plan.later.keys())
    now = connection.read(codes).words if codes else {}
    moved = {code: now[code] for code in codes if now.get(code) not in (None, after.words[code])}
    return [Change.between(after, after.changed(moved), code) for code in moved]


def describe_moved(changes: list[Change]) -> str:
    listed = ", ".join(f"{c.code} from {c.old_text} to {c.new_text}" for c in changes)
    return f"The drive itself changed {listed}. An undo takes that back too."
