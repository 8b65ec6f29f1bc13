"""Opening a target: consent where connecting has an effect, the wait, and what to hear first."""

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.drives.opening import takeover_warning
from keypad_tui.links.address import is_drive, parse_drive
from keypad_tui.model.errors import BadInput, Exit, KeypadError, LinkError
from keypad_tui.tui.dialogs import Answer, Question, Waiting, failure
from keypad_tui.tui.paths import as_path
from keypad_tui.tui.text import BAD, STAGED

if TYPE_CHECKING:
    from keypad_tui.jobs.target.target import Target
    from keypad_tui.tui.app import KeypadApp
    from keypad_tui.tui.arrival import Then


def open_first(shell: "KeypadApp", target: "Target | str") -> None:
    """The target on the command line. Until something opens, the exit code says that it did not."""
    if isinstance(target, str):
        shell.outcome = Exit.NO_LINK
        open_named(shell, target, card=shell.settings.card)
    else:
        from keypad_tui.tui.arrival import arrive

        arrive(shell, target, [])


def open_named(
    shell: "KeypadApp",
    name: str,
    *,
    read_only: bool = False,
    card: str | None = None,
    then: "Then" = None,
) -> None:
    """Nothing else may be open. `then` runs once the keypad is up.

    A card is named for one drive. For the next that is opened, it would be a guess.
    """
    if not is_drive(name) and os.path.isdir(as_path(name)):  # noqa: PTH112  # Path may raise
        from keypad_tui.tui.tools.plant_screen import open_plant

        open_plant(shell, name)
        return
    try:
        warning = takeover_warning(parse_drive(name)) if is_drive(name) else ""
    except BadInput as error:
        shell.show(failure(error))
        return
    connect = partial(_open, shell, name, read_only or shell.settings.read_only, card, then)
    with_consent(shell, warning, connect)


def with_consent(shell: "KeypadApp", warning: str, connect: Callable[[], None]) -> None:
    """`warning` is what connecting does to the drive, if anything."""
    if warning and not shell.settings.yes:
        shell.show(Question("Connect?", warning, [Answer("y", "Connect", connect)], style=STAGED))
    else:
        connect()


def _open(shell: "KeypadApp", name: str, read_only: bool, card: str | None, then: "Then") -> None:
    waiting = Waiting("Opening", name)
    shell.show(waiting)

    def job() -> "tuple[Target, list[str]]":
        # Imported here, behind the first frame.
        from keypad_tui.jobs.arrival import open_and_greet
        from keypad_tui.jobs.target.connection import OpenOptions

        options = OpenOptions(card, read_only, consent=lambda _: True)
        return open_and_greet(name if is_drive(name) else str(as_path(name)), options)

    def done(opened: "tuple[Target, list[str]]") -> None:
        from keypad_tui.tui.arrival import arrive

        if waiting.gone:
            opened[0].close()
        else:
            arrive(shell, *opened, then)

    def failed(error: KeypadError) -> None:
        if waiting.gone:
            return
        waiting.leave()
        if shell.outcome:
            shell.outcome = error.exit_code
        retry = partial(open_named, shell, name, read_only=read_only, card=card, then=then)
        answers = [Answer("r", "Try again", retry)]
        if isinstance(error, LinkError):
            answers.append(Answer("d", "Doctor", partial(_show_doctor, shell, name, error, retry)))
        title = "No link" if isinstance(error, LinkError) else "It cannot be opened"
        shell.show(Question(title, str(error), answers, style=BAD, otherwise="Back"))

    shell.aside(job, done, failed)


def _show_doctor(
    shell: "KeypadApp", name: str, error: LinkError, retry: Callable[[], None]
) -> None:
    from keypad_tui.tui.tools.silence_screen import show_silence

    show_silence(shell, name, error, retry)
