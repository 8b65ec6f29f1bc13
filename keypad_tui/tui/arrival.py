"""The first moments on an open target: its keypad, its warnings, and edits left from last time."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.jobs.target.target import Target
from keypad_tui.model.errors import Exit
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.panel import memory
from keypad_tui.tui.bench import Bench
from keypad_tui.tui.dialogs import Answer, Question
from keypad_tui.tui.drive_flow import name_card
from keypad_tui.tui.review_screen import review_finish, review_undo
from keypad_tui.tui.text import STAGED

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

Then = Callable[[Bench], None] | None
_LISTED = 8


def arrive(shell: "KeypadApp", target: Target, warnings: list[str], then: Then = None) -> None:
    bench = shell.bench = Bench(shell, target)
    shell.outcome = Exit.OK
    shell.back_to_start()
    shell.show(bench.keypad)
    bench.remember()
    bench.check_pending()
    if then:
        then(bench)
    _offer_kept_edits(bench)
    if warnings:
        unknown = bench.desk.profile.card == UNKNOWN_CARD
        answers = [Answer("c", "Name the card", partial(name_card, bench))] * unknown
        if unfinished := bench.desk.pending.journal_id:
            answers += [
                Answer("a", "Finish it", partial(review_finish, bench, unfinished)),
                Answer("u", "Undo it", partial(review_undo, bench, unfinished)),
            ]
        text = "\n\n".join(warnings)
        shell.show(Question("Before you start", text, answers, style=STAGED, otherwise="Close"))


def _offer_kept_edits(bench: Bench) -> None:
    desk = bench.desk
    made_for = memory.edits_made_for(desk.name)
    # Staged before the question, so that no way of closing it can lose them.
    desk.stage(memory.kept_edits(desk.name))
    if not (edits := desk.staging.edits):
        return
    lines = [f"  {edit.name} = {edit.value}" for edit in edits[:_LISTED]]
    lines += [f"  and {len(edits) - _LISTED} more"] * (len(edits) > _LISTED)
    if made_for not in ("", desk.description):
        lines += ["", f"They were for another drive: {made_for}. This is {desk.description}."]
    text = "\n".join(["These edits were staged here last time, and not applied:", "", *lines])
    answers = [Answer("y", "Keep them staged", lambda: None), Answer("d", "Discard", desk.discard)]
    bench.shell.show(Question("Edits from last time", text, answers, otherwise="Keep"))
