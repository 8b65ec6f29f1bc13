"""Working with staged edits from the keypad screen."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from keypad_tui.model.codes import counted
from keypad_tui.model.values.consequences import adjustments
from keypad_tui.model.values.display import value_text
from keypad_tui.panel.panel import Mode
from keypad_tui.panel.staging import edit_for
from keypad_tui.tui.dialogs import Answer, Question
from keypad_tui.tui.find import code_picker
from keypad_tui.tui.text import STAGED

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench

_LISTED = 8


def find_code(bench: "Bench") -> None:
    on_keypad = {code for group in bench.desk.profile.groups.values() for code in group.codes}
    on_keypad.update(bench.desk.monitors)
    picker = code_picker(
        bench.desk, "Find a code", bench.panel.go_to, lambda p: p.code in on_keypad
    )
    bench.shell.show(picker)


def undo(bench: "Bench") -> None:
    hint = ' For what is written already, : has "Undo the last apply".' * bench.desk.target.live
    _step(bench, bench.desk.staging.undo, f"There is no edit to undo.{hint}")


def redo(bench: "Bench") -> None:
    _step(bench, bench.desk.staging.redo, "There is no edit to redo.")


def _step(bench: "Bench", move: Callable[[], bool], otherwise: str) -> None:
    desk = bench.desk
    before = list(desk.staging.edits)
    if not move():
        bench.panel.tell(otherwise)
        return
    desk.staging_changed()
    now = {edit.name: edit for edit in desk.staging.edits}
    parts = [f"{edit.name} is not staged" for edit in before if edit.name not in now]
    parts += [
        f"{edit.name} is staged as {edit.value}" for edit in now.values() if edit not in before
    ]
    bench.panel.tell(f"Now {', '.join(parts[:_LISTED])}{', …' * (len(parts) > _LISTED)}.")


def unstage(bench: "Bench") -> None:
    parameter = bench.panel.selected
    before = bench.desk.staging.edits
    if parameter:
        bench.desk.unstage(parameter.code)
    if bench.desk.staging.edits == before:
        bench.panel.tell("Nothing is staged for the selected code.")


def discard(bench: "Bench") -> None:
    count = len(bench.desk.staging.edits)
    bench.desk.discard()
    bench.panel.tell(
        f"Discarded {counted(count, 'edit')}. u undoes that." if count else "Nothing is staged."
    )


def toggle_changed_only(bench: "Bench") -> None:
    bench.desk.toggle_changed_only()
    bench.panel.switch(Mode.PAR)
    only = bench.desk.changed_only
    bench.panel.tell(
        "Only codes that differ from their default are listed. v lists all."
        if only
        else "All codes are listed."
    )


def offer_adjustments(bench: "Bench") -> None:
    desk = bench.desk
    state, moves = desk.after, adjustments(desk.after, desk.staged)

    def line(code: str) -> str:
        parameter = desk.profile.parameter(code)
        old, new = (value_text(state, parameter, w) for w in (state.word(code) or 0, moves[code]))
        return f"  {parameter.label}: {old} → {new}"

    def stage() -> None:
        desk.stage(edit_for(state, code, word) for code, word in moves.items())
        bench.panel.tell(f"Staged {counted(len(moves), 'more value')}. a reviews them all.")

    lines = [line(code) for code in list(moves)[:_LISTED]]
    lines += [f"  and {len(moves) - _LISTED} more"] * (len(moves) > _LISTED)
    text = "\n".join(
        [f"This leaves {counted(len(moves), 'value')} outside the new limit:", "", *lines]
    )
    answers = [Answer("y", "Stage these too", stage)]
    bench.shell.show(
        Question("Move them as well?", text, answers, style=STAGED, otherwise="Leave them")
    )
