"""How a target is named in what the screen remembers."""

from pathlib import Path

from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.target.target import Target


def reopening_name(target: Target) -> str:
    """The TARGET that opens this from any folder, in a later run."""
    if not isinstance(target, Connection):
        return str(Path(target.label).absolute())
    # A simulated drive starts afresh, at its first address.
    return str(target.first_address) if target.simulation else target.label


def description(target: Target) -> str:
    """One port reaches one drive after another. This tells them apart, as far as a bus can."""
    size = target.drive.identity.size if isinstance(target, Connection) else ""
    profile = target.profile
    return ", ".join(filter(None, (profile.title, size, f"card {profile.card_title}")))
