"""A save that a running drive refused is offered again when the drive has stopped."""

from functools import partial

from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.tui.screens.common.dialogs import Answer, Question
from keypad_tui.tui.screens.review.screen import review_step
from keypad_tui.tui.session import DriveSession


def offer_refused_save(session: DriveSession) -> None:
    """Once for each stop. It waits until the user is at the keypad, and is not editing."""
    data, host = session.data, session.host
    if not (data.save_is_due and host.on_keypad) or session.panel.editor:
        return
    data.ran_with_refused_save = False
    save = partial(review_step, session, "Save", PlanOptions(force_save=True))
    text = (
        "The drive refused to save while the motor ran, and the motor has now stopped. "
        "Without a save, the changes are lost at power-off."
    )
    answers = [Answer("s", "Review the save", save)]
    host.show(Question(host, "Save now?", text, answers, tone="warning", otherwise="Later"))
