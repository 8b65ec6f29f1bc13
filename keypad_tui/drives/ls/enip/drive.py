"""An iS7 over EtherNet/IP, where state and trips come from the card's own objects."""

from keypad_tui.drives.drive import Identity, Status
from keypad_tui.drives.ls import is7
from keypad_tui.drives.ls.card_detection import detect_card
from keypad_tui.drives.ls.enip.link import Is7EnipLink
from keypad_tui.drives.ls.fault_codes import fault_codes
from keypad_tui.drives.ls.model import MODEL, MODEL_ADDRESS
from keypad_tui.drives.trips import Trip, known_trips
from keypad_tui.links.enip import objects
from keypad_tui.links.link import Link
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Evidence, Port

_MOVING = (objects.ENABLED, objects.STOPPING, objects.FAULT_STOP)
_TRIPPED = (objects.FAULT_STOP, objects.TRIPPED)


class Is7OverEnip(is7.Is7):
    link: Is7EnipLink

    def read_identity(self) -> Identity:
        self.link.identify()
        # Size and firmware are in no CIP object. Without the Modbus port they are unknown, or
        # as they were when this same card last had the port.
        memory, key = self.link.traffic.memory, f"drive behind {self.link.identity}"
        if self.link.modbus:
            memory[key] = super().read_identity()
        identity: Identity = memory.get(key, Identity(MODEL))
        return identity

    def status(self) -> Status | None:
        state = self.link.number_if_given(objects.DRIVE_STATE)
        if state is None:
            return super().status()
        moving = state in _MOVING
        return Status(moving, moving and bool(self.link.number(objects.REVERSE)), state in _TRIPPED)

    def trips(self) -> list[Trip]:
        """The trip words name each trip; the fault code gives one, and not always by name."""
        trips = super().trips()
        if any(not trip.warning for trip in trips):
            return trips
        code = self.link.number(objects.FAULT_CODE)
        # CIP lets a card keep the last fault's code after a reset.
        if not code or self.link.number(objects.FAULTED) == 0:
            return trips
        faults = fault_codes("enip")
        named = (trip for trip in known_trips(self.profile) if trip.name == faults.name(code))
        vague = Trip(
            faults.describe(code),
            Condition(),
            warning=False,
            cause="The card's fault code does not say which trip it is.",
            check="Read the name on the drive's own keypad.",
            evidence=Evidence.MANUAL,
        )
        return [next(named, vague), *trips]


def connect(link: Link, model: str, card: str | None) -> Is7OverEnip:
    """The link has checked the Identity object already, and 0h0300 if it can reach that."""
    drive = Is7OverEnip(link, load_profile(model), Identity(MODEL), Port.CARD)
    drive.identity = drive.read_identity()
    known = (drive.profile.by_address[MODEL_ADDRESS + index].code for index in range(4))
    drive.facts |= drive.read(known).words
    detect_card(drive, card)
    if drive.words.run and link.out_of_reach(drive.words.run.address):
        drive.no_run_keys = "the run command needs the card's Modbus TCP port"
    return drive
