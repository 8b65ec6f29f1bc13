"""Quitting or closing: what it would leave behind is said first."""

from collections.abc import Callable

from keypad_tui.jobs.target.leaving import leaving_warning
from keypad_tui.model.codes import counted
from keypad_tui.tui.actions.put_back import put_back_before_leaving
from keypad_tui.tui.screens.common.dialogs import Answer, Question, Waiting, show_message
from keypad_tui.tui.screens.common.view import View
from keypad_tui.tui.screens.review.screen import review_staged
from keypad_tui.tui.session import DriveSession


class _LeaveQuestion(Question):
    pass


def ask_to_leave(session: DriveSession, verb: str, leave: Callable[[], None]) -> None:
    if isinstance(session.host.top, _LeaveQuestion):
        return
    put_back_before_leaving(session, verb, lambda: _check_link(session, verb, leave))


def _check_link(session: DriveSession, verb: str, leave: Callable[[], None]) -> None:
    connection = session.data.connection
    if connection is None or session.data.values.link_error:
        _ask(session, verb, leave, "")
        return
    session.poller.run(
        lambda: leaving_warning(connection),
        lambda warning: _ask(session, verb, leave, warning),
        lambda _: _ask(session, verb, leave, ""),
        urgent=True,
    )


def _ask(session: DriveSession, verb: str, leave: Callable[[], None], warning: str) -> None:
    host, staged = session.host, session.data.staged
    busy = isinstance(host.top, _LeaveQuestion) or (isinstance(host.top, View) and host.top.writing)
    if host.session is not session or busy:
        return

    def discard() -> None:
        staged.discard()
        leave()

    reasons, answers = [warning] if warning else [], [Answer("y", verb, leave)]
    if staged.edits:
        consequence = "You can stage them again next time."
        if not staged.store_again():
            consequence = "The state folder cannot be written, so they would be lost."
        reasons.append(f"Not applied: {counted(len(staged.edits), 'staged edit')}. {consequence}")
        answers.append(Answer("d", f"Discard and {verb.lower()}", discard))
        answers.append(Answer("a", "Review", lambda: review_staged(session)))
    if not reasons:
        leave()
        return
    if session.run_keys.started:
        reasons.append("The motor that you started here will be stopped.")
    text = "\n\n".join(reasons)
    host.show(_LeaveQuestion(host, f"{verb}?", text, answers, tone="warning", otherwise="Stay"))


def close_target(session: DriveSession, then: Callable[[], None] = lambda: None) -> None:
    """Back to the start screen, with the port free for something else."""
    host = session.host

    def closed(exit_message: str) -> None:
        host.session = None
        host.close_all()
        then()
        if exit_message:
            show_message(host, "Closed", exit_message)

    def close() -> None:
        host.show(Waiting(host, "Closing…", session.data.target.label))
        host.run_in_background(session.poller.close, closed, lambda error: closed(str(error)))

    ask_to_leave(session, "Close", close)
