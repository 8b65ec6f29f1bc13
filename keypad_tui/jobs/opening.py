"""Opening a target, with what the user should hear before anything else."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from keypad_tui.jobs.plan.unfinished import moved_notices, unfinished_notices
from keypad_tui.jobs.target.connection import Connection, OpenOptions, open_target
from keypad_tui.jobs.target.target import Target
from keypad_tui.model.advice import Advice, Message, joined
from keypad_tui.model.errors import BadInput, LinkError
from keypad_tui.model.profile.profile import UNKNOWN_CARD


def open_with_warnings(name: str, options: OpenOptions) -> tuple[Target, list[str]]:
    """The target and its warnings."""
    with noting_moves(name):
        target = open_target(name, options)
    try:
        return target, opening_warnings(target.connection) if target.connection else []
    except BaseException:
        target.close()
        raise


@contextmanager
def noting_moves(name: str) -> Iterator[None]:
    """Around the opening of a drive. A link error then says where an apply may have left it."""
    try:
        yield
    except LinkError as error:
        if notices := moved_notices(name) or _moved_by_last_apply(name):
            raise type(error)(joined("\n", [str(error), *notices])) from None
        raise


def _moved_by_last_apply(name: str) -> list[str]:
    from keypad_tui.jobs.undo import moved_to

    with suppress(BadInput):  # an unreadable journal must not hide the link's own error
        if moved := moved_to(name):
            return [f"The last apply there gave the drive a new address. Try {moved}"]
    return []


def opening_warnings(connection: Connection, *, doubt_card: bool = True) -> list[str]:
    warnings = unfinished_notices(connection)
    doubt = doubt_card and connection.drive.card_doubt
    if doubt and connection.profile.card == UNKNOWN_CARD:
        warnings.append(
            Message(f"The card is unknown, as {doubt}. Name it ", Advice.NAME_CARD, ".")
        )
    elif doubt:
        warnings.append(f"The card is assumed to be {connection.profile.card_title}, but {doubt}.")
    return warnings
