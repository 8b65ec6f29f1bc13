"""Working with staged edits, and with the keypad's own settings."""

from collections.abc import Callable, Sequence

from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.model.codes import counted
from keypad_tui.model.values.consequences import adjustments
from keypad_tui.model.values.display import value_text
from keypad_tui.panel.panel import Mode
from keypad_tui.panel.staging import edit_for
from keypad_tui.tui.screens.common.dialogs import Answer, Question
from keypad_tui.tui.screens.common.find import code_picker
from keypad_tui.tui.screens.review.screen import ReviewScreen
from keypad_tui.tui.session import DriveSession

_MOST_LISTED = 8


def short_list(items: Sequence[str]) -> str:
    """Indented lines for a dialog: the first few, and how many more there are."""
    listed = list(items[:_MOST_LISTED])
    if len(items) > _MOST_LISTED:
        listed.append(f"and {len(items) - _MOST_LISTED} more")
    return "\n".join(f"  {item}" for item in listed)


def find_code(session: DriveSession) -> None:
    data = session.data
    on_keypad = {code for group in data.profile.groups.values() for code in group.codes}
    on_keypad.update(data.monitors)
    picker = code_picker(session, "Find a code", session.panel.go_to, lambda p: p.code in on_keypad)
    session.host.show(picker)


def undo(session: DriveSession) -> None:
    nothing = "There is no edit to undo."
    if session.data.target.live:
        nothing += ' For what is written already, press : and choose "Undo the last apply".'
    _step(session, session.data.staged.undo, nothing)


def redo(session: DriveSession) -> None:
    _step(session, session.data.staged.redo, "There is no edit to redo.")


def _step(session: DriveSession, move: Callable[[], bool], otherwise: str) -> None:
    staged = session.data.staged
    before = list(staged.edits)
    if not move():
        session.tell(otherwise)
        return
    names = {edit.name for edit in staged.edits}
    parts = [f"{edit.name} is not staged" for edit in before if edit.name not in names]
    parts += [f"{e.name} is staged as {e.value}" for e in staged.edits if e not in before]
    more = ", …" if len(parts) > _MOST_LISTED else ""
    session.tell(f"Now {', '.join(parts[:_MOST_LISTED])}{more}.")


def unstage(session: DriveSession) -> None:
    staged, parameter = session.data.staged, session.panel.selected
    before = staged.edits
    if parameter:
        staged.remove(parameter.code)
    if staged.edits == before:
        session.tell("Nothing is staged for the selected code.")


def discard(session: DriveSession) -> None:
    count = len(session.data.staged.edits)
    session.data.staged.discard()
    discarded = f"Discarded {counted(count, 'edit')}. u undoes that."
    session.tell(discarded if count else "Nothing is staged.")


def toggle_changed_only(session: DriveSession) -> None:
    settings = session.data.settings
    settings.toggle_changed_only()
    session.panel.switch(Mode.PAR)
    some = "Only codes that differ from their default are listed. v lists all."
    session.tell(some if settings.changed_only else "All codes are listed.")


def offer_adjustments(session: DriveSession) -> None:
    data = session.data
    state, moves = data.staged.after, adjustments(data.staged.after, data.staged.words)

    def line(code: str) -> str:
        parameter = data.profile.parameter(code)
        old, new = (value_text(state, parameter, w) for w in (state.word(code) or 0, moves[code]))
        return f"{parameter.label}: {old} → {new}"

    def stage() -> None:
        data.staged.add(edit_for(state, code, word) for code, word in moves.items())
        session.tell(f"Staged {counted(len(moves), 'more value')}. a reviews them all.")

    listed = short_list(list(map(line, moves)))
    text = f"This leaves {counted(len(moves), 'value')} outside the new limit:\n\n{listed}"
    host, answers = session.host, [Answer("y", "Stage these too", stage)]
    host.show(Question(host, "Move them as well?", text, answers, otherwise="Leave them"))


def review_with_step(session: DriveSession, options: PlanOptions) -> None:
    """For the keypad's codes that save or update: the staged edits go with the step."""
    if session.data.target.live or session.data.staged.edits:
        session.host.show(ReviewScreen(session, options))
    else:
        session.tell("A project has no such step. It runs when you apply this to a drive.")


def reset_monitor_lines(session: DriveSession) -> None:
    data = session.data
    codes = filter(None, (data.traits.status_bar, *data.traits.monitor_lines))
    data.settings.change({code: data.profile.parameters[code].default or 0 for code in codes})
    session.tell("MON mode shows its usual lines again.")


def forget_trips(session: DriveSession) -> None:
    session.data.trip_history.forget_cleared()
    session.tell("Cleared trips are out of TRP mode. The drive's own history is as it was.")


def clear_user_codes(session: DriveSession) -> None:
    session.data.settings.set_user_codes([])
    session.tell("Your own list, U&M, is empty.")
