"""Quitting or closing: what it would leave behind is said first."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from keypad_tui.jobs.plan.hazards import leaving_warning
from keypad_tui.model.codes import counted
from keypad_tui.tui.dialogs import Answer, Question, Waiting, message
from keypad_tui.tui.review_screen import ReviewScreen
from keypad_tui.tui.text import STAGED

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench


class _LeaveQuestion(Question):
    pass


def ask_to_leave(bench: "Bench", verb: str, leave: Callable[[], None]) -> None:
    connection = bench.desk.connection
    if connection is None or bench.desk.link_error:
        _ask(bench, verb, leave, "")
        return
    bench.runner.run(
        lambda: leaving_warning(connection),
        lambda warning: _ask(bench, verb, leave, warning),
        lambda _: _ask(bench, verb, leave, ""),
        urgent=True,
    )


def _ask(bench: "Bench", verb: str, leave: Callable[[], None], warning: str) -> None:
    desk, shell = bench.desk, bench.shell
    if shell.bench is not bench or isinstance(shell.page, _LeaveQuestion) or shell.page.writing:
        return

    def discard() -> None:
        desk.discard()
        leave()

    reasons, answers = [warning] * bool(warning), [Answer("y", verb, leave)]
    if edits := desk.staging.edits:
        kept = desk.keep_edits_again()
        fate = (
            "You get the offer to stage them again next time."
            if kept
            else "The state folder cannot be written, so they would be lost."
        )
        reasons.append(f"Not applied: {counted(len(edits), 'staged edit')}. {fate}")
        answers.append(Answer("d", f"Discard and {verb.lower()}", discard))
        answers.append(Answer("a", "Review", lambda: shell.show(ReviewScreen(bench))))
    if not reasons:
        leave()
        return
    if bench.runner.run_keys.started:
        reasons.append("The motor that you started here gets a stop.")
    shell.show(
        _LeaveQuestion(f"{verb}?", "\n\n".join(reasons), answers, style=STAGED, otherwise="Stay")
    )


def close_target(bench: "Bench", then: Callable[[], None] = lambda: None) -> None:
    """Back to the start screen, with the port free for something else."""
    shell = bench.shell

    def closed(parting_word: str) -> None:
        shell.bench = None
        shell.back_to_start()
        then()
        if parting_word:
            shell.show(message("Closed", parting_word))

    def close() -> None:
        shell.show(Waiting("Closing", bench.desk.target.label, can_leave=False))
        shell.aside(bench.runner.close, closed, lambda error: closed(str(error)))

    ask_to_leave(bench, "Close", close)
