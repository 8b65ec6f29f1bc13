"""Opening a target, with what the user should hear before anything else."""

from contextlib import suppress

from keypad_tui.jobs.plan.unfinished import moved_notices, unfinished_notices
from keypad_tui.jobs.target.connection import Connection, OpenOptions, open_target
from keypad_tui.jobs.target.target import Target
from keypad_tui.model.errors import BadInput, LinkError
from keypad_tui.model.profile.profile import UNKNOWN_CARD


def open_and_greet(name: str, options: OpenOptions) -> tuple[Target, list[str]]:
    """The target and its warnings. A link error says where an unfinished apply may have left it."""
    try:
        target = open_target(name, options)
    except LinkError as error:
        if notices := moved_notices(name) or _moved_by_last_apply(name):
            raise type(error)("\n".join([str(error), *notices])) from None
        raise
    try:
        return target, _warnings(target) if isinstance(target, Connection) else []
    except BaseException:
        target.close()
        raise


def _moved_by_last_apply(name: str) -> list[str]:
    from keypad_tui.jobs.undo import moved_to

    with suppress(BadInput):  # an unreadable journal must not hide the link's own error
        if moved := moved_to(name):
            return [f"The last apply there gave the drive a new address. Try {moved}"]
    return []


def _warnings(connection: Connection) -> list[str]:
    warnings = unfinished_notices(connection)
    doubt = connection.drive.card_doubt
    if doubt and connection.profile.card == UNKNOWN_CARD:
        warnings.append(f"The card is unknown, as {doubt}. Name it with --card.")
    elif doubt:
        warnings.append(f"The card is taken as {connection.profile.card_title}, but {doubt}.")
    return warnings
