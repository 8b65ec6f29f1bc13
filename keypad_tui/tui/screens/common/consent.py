"""The question before a connection that has an effect on the drive by itself."""

from collections.abc import Callable

from keypad_tui.jobs.target.consent import QUESTION, consent_warning
from keypad_tui.model.errors import BadInput
from keypad_tui.tui.session import Host


def with_consent(host: Host, name: str, connect: Callable[[], None]) -> None:
    """The dialogs are imported only if one is needed, which keeps the first frame quick."""
    try:
        warning = consent_warning(name)
    except BadInput as error:
        from keypad_tui.tui.screens.common.dialogs import show_failure

        show_failure(host, error)
        return
    if warning and not host.settings.yes:
        from keypad_tui.tui.screens.common.dialogs import Answer, Question

        answers = [Answer("y", "Connect", connect)]
        host.show(Question(host, QUESTION, warning, answers, tone="warning"))
    else:
        connect()
