"""Factory settings, with a backup first. This is the only job that triggers that action."""

import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.apply.apply import refuse_read_only
from keypad_tui.jobs.backup import back_up
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.advice import Message
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import BadInput, KeypadError, LinkError, Refused
from keypad_tui.model.folders import state_folder


def backup_path() -> Path:
    return state_folder() / "backups" / f"before-initialise-{datetime.now():%Y%m%d-%H%M%S}.toml"


def initialise(connection: Connection, choice: int, path: Path, progress: Progress) -> str:
    """Returns what is known of the outcome. An error means that nothing was sent, or refused."""
    refuse_read_only(connection)
    profile = connection.profile
    code = profile.roles["initialise"]
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"Cannot make {path.parent}: {error.strerror}. Nothing was sent.") from None
    backup = back_up(connection, path, progress=progress)
    if not backup.complete or backup.unreachable:
        raise Refused(
            "The backup does not hold the whole drive, so it was not initialised. "
            f"Use a link that reaches every code. {backup.note}"
        )
    status = connection.drive.status()
    if status is None or status.running or status.tripped:
        raise Refused(f"The drive is {status or 'in an unknown state'}. Stop and reset it first.")
    try:
        connection.drive.act(code, choice)
    except Refused as refusal:
        raise Refused(f"Not initialised: {refusal}. Use {code} on the drive's keypad.") from None
    except LinkError as error:
        return Message(
            "Whether the drive was initialised is unknown: ", str(error), f" The backup is {path}."
        )
    group = profile.groups.get(profile.parameters[code].choices.get(choice, ""))
    codes = [c for c in (group.codes if group else profile.settings) if c in backup.words]
    time.sleep(connection.address.timeout / 2)
    with suppress(KeypadError):
        words = connection.read(codes, progress).words
        moved = [c for c in codes if c in words and words[c] != backup.words[c]]
        what = f"{listing(moved)} changed" if moved else "no value changed"
        return f"The drive acknowledged it. Read back, {what}. The backup is {path}."
    return f"The drive acknowledged it, but could not be read back. The backup is {path}."
