"""Whether a drive will take the end of our requests for a lost command."""

from keypad_tui.drives.drive import Drive
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.parameter import Port


def leaving_warning(connection: Connection) -> str:
    """Why closing this link may trip the drive. Empty where it will not, or nothing can tell."""
    if not watches_this_link(connection.drive):
        return ""
    profile = connection.profile
    action = profile.parameter(profile.roles["lost_command_action"]).label
    return (
        "The drive watches this link. Unless a controller is talking to it too, it will react to "
        f"a lost command ({action}) a few seconds after this tool leaves."
    )


def watches_this_link(drive: Drive) -> bool:
    if (watching := _condition(drive)) is None:
        return False
    # The last line is the reaction itself, which is mostly off; that saves the other reads.
    parts = (watching._replace(lines=(line,)) for line in reversed(watching.lines))
    try:
        return all(part.holds(drive.read(part.codes).words.get) for part in parts)
    except KeypadError:
        return False


def _condition(drive: Drive) -> Condition | None:
    conditions = drive.profile.conditions
    # An overlay can say this apart from what the drive watches.
    if by_overlay := conditions.get(f"trips_on_leaving_{drive.port}"):
        return by_overlay
    if drive.port is Port.SERIAL:
        return None if drive.serial_watch.is_off else conditions.get("watches_serial")
    # For a card only Modbus TCP silence counts. Over other protocols it watches the PLC, not us.
    return conditions.get("watches_card") if drive.link.uses_modbus_tcp else None
