"""The first moments on an open target: its keypad, its warnings, and edits left from last time."""

from collections.abc import Callable
from functools import partial

from keypad_tui.jobs.target.target import Target
from keypad_tui.model.advice import joined
from keypad_tui.model.errors import Exit
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.panel import memory
from keypad_tui.panel.panel import Mode
from keypad_tui.tui.actions.commands import MainScreen
from keypad_tui.tui.actions.edits import short_list
from keypad_tui.tui.screens.common.dialogs import Answer, Question
from keypad_tui.tui.screens.review.screen import review_finish, review_undo
from keypad_tui.tui.session import DriveSession, Host


def start_session(
    host: Host,
    target: Target,
    warnings: list[str],
    then: Callable[[DriveSession], None] | None = None,
) -> None:
    session = host.session = DriveSession(host, target)
    host.outcome = Exit.OK
    if not target.live:
        session.panel.switch(Mode.PAR)
    host.close_all()
    host.show(MainScreen(session))
    session.remember()
    session.check_pending()
    if then:
        then(session)
    _offer_kept_edits(session)
    if warnings:
        answers = []
        if target.profile.card == UNKNOWN_CARD:
            answers.append(Answer("c", "Name the card", partial(host.perform, "name_card")))
        if unfinished := session.data.pending.journal_id:
            answers.append(Answer("a", "Finish it", partial(review_finish, session, unfinished)))
            answers.append(Answer("u", "Undo it", partial(review_undo, session, unfinished)))
        text = joined("\n\n", warnings)
        host.show(
            Question(host, "Before you start", text, answers, tone="warning", otherwise="Close")
        )
    if host.on_keypad:
        host.keys.resume()
    else:
        host.keys.clear()  # they were typed for the keypad, and not for this question


def _offer_kept_edits(session: DriveSession) -> None:
    staged, target = session.data.staged, session.data.target
    made_for = memory.edits_made_for(target.reopening_name)
    # Staged before the question, so that no way of closing it can lose them.
    staged.add(memory.kept_edits(target.reopening_name))
    if not staged.edits:
        return
    parts = [
        "These edits were staged here last time, and not applied:",
        short_list([f"{edit.name} = {edit.value}" for edit in staged.edits]),
    ]
    if made_for not in ("", target.description):
        parts.append(f"They were for another drive: {made_for}. This is {target.description}.")
    answers = [Answer("y", "Keep them", lambda: None), Answer("d", "Discard", staged.discard)]
    host, text = session.host, "\n\n".join(parts)
    host.show(Question(host, "Edits from last time", text, answers, otherwise="Close"))
