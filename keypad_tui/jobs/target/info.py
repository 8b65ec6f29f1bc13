"""A drive's identity and state."""

from typing import NamedTuple

from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.values.display import bare_text


class Info(NamedTuple):
    link: str
    protocol: str
    address_offset: int
    model: str
    model_name: str
    size: str | None
    firmware: str | None
    card: str
    card_name: str
    card_version: str | None
    card_doubt: str | None
    slots: list[str]
    state: str
    running: bool | None
    trips: list[str]
    warnings: list[str]
    details: dict[str, str]

    @property
    def rows(self) -> dict[str, str]:
        """For people, by label. What is not known is left out."""
        offset = f", address offset {self.address_offset}" if self.address_offset else ""
        version = f", version {self.card_version}" if self.card_version else ""
        rows = {
            "Link": f"{self.link} ({self.protocol}{offset})",
            "Model": self.model_name,
            "Size": self.size,
            "Firmware": self.firmware,
            "Card": self.card_name + version,
            "Slots": ", ".join(self.slots),
            "State": self.state,
            "Trips": ", ".join(self.trips),
            "Warnings": ", ".join(self.warnings),
            **self.details,
        }
        return {label: text for label, text in rows.items() if text}


def read_info(connection: Connection) -> Info:
    drive, profile = connection.drive, connection.profile
    state = connection.state({})

    def fact(code: str) -> str | None:
        word = connection.facts.get(code)
        return None if word is None else bare_text(state, profile.parameters[code], word)

    version = profile.roles.get("card_version", "")
    slots = [profile.roles.get(f"slot_{number}", "") for number in (1, 2, 3)]
    status, trips = drive.status(), drive.trips()
    return Info(
        link=connection.label,
        protocol=connection.address.kind.title,
        address_offset=drive.link.offset,
        model=profile.model,
        model_name=profile.title,
        size=drive.identity.size or None,
        firmware=drive.firmware() or None,
        card=profile.card,
        card_name=profile.card_title,
        card_version=fact(version) if connection.facts.get(version) else None,
        card_doubt=drive.card_doubt or None,
        slots=[text for text in map(fact, slots) if text],
        state=str(status or "unknown"),
        running=status.running if status else None,
        trips=[trip.name for trip in trips if not trip.warning],
        warnings=[trip.name for trip in trips if trip.warning],
        details=drive.link.details(),
    )
