"""The link through the iS7's CANopen card."""

from keypad_tui.drives.ls.canopen.cyclic import CYCLIC_OBJECTS
from keypad_tui.drives.ls.canopen.objects import entry_for, why_no_entry
from keypad_tui.drives.ls.fault_codes import fault_codes
from keypad_tui.drives.ls.model import MODEL, refuse_other_models
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.canopen.adapter import Adapter
from keypad_tui.links.canopen.bus_events import NMT_STATES
from keypad_tui.links.canopen.link import CanopenLink
from keypad_tui.links.canopen.objects import DEVICE_NAME, DEVICE_TYPE, OPERATIONAL, ObjectAddress
from keypad_tui.links.canopen.sdo import Value
from keypad_tui.links.canopen.terms import CardTerms
from keypad_tui.links.link import CyclicWord, Traffic
from keypad_tui.model.errors import Absent, Refused, WrongDrive
from keypad_tui.model.profile.loading import load_profile

_DRIVE_PROFILE = 402
_TERMS = CardTerms("COM-07", "COM-10", lambda code: fault_codes("canopen").describe(code))


class Is7CanopenLink(CanopenLink):
    card = "canopen"

    def check_identity(self) -> None:
        """Objects from 0x2000 up are each maker's own, so they mean nothing before this."""
        kind, name = self._identity_part(DEVICE_TYPE), self._identity_part(DEVICE_NAME)
        if kind and kind.number(2) == _DRIVE_PROFILE and name and MODEL in name.text.lower():
            return
        called = f'calls itself "{name.text}"' if name else "gives no name"
        typed = f"device type 0x{kind.number(4):08X}" if kind else "no device type"
        raise WrongDrive(
            f"Node {self.address.station} is not an iS7: it {called}, with {typed}. "
            "Nothing was written. Check the node id."
        )

    def _identity_part(self, entry: ObjectAddress) -> Value | None:
        try:
            return self._upload(entry)
        except Absent:
            return None
        except Refused as refusal:
            raise WrongDrive(
                f"Node {self.address.station} does not say what it is: {refusal}. "
                "Nothing was written. Check the node id, and try again."
            ) from None

    def _entry(self, address: int) -> ObjectAddress:
        if entry := entry_for(address):
            return entry
        raise Absent(why_no_entry(address))

    def _fits_a_byte(self, address: int) -> bool:
        """The manual gives the objects no type, so a code with a small range may be one byte."""
        parameter = load_profile(MODEL, self.card).by_address.get(address)
        return parameter is not None and not parameter.signed and parameter.maximum <= 0xFF

    def read_cyclic_word(self, name: str) -> CyclicWord | None:
        if (entry := CYCLIC_OBJECTS.get(name)) is None:
            return None
        value = self._upload(entry)
        return CyclicWord(value.number(2), f"0x{entry.number:04X}") if value.data[1:] else None

    def why_no_cyclic_data(self) -> str:
        state = self.channel.bus_events.nmt_state
        if state is None or state == OPERATIONAL:
            return ""
        return (
            f"Start node {self.address.station} with NMT. It is {NMT_STATES.get(state, state)}, "
            "so no PDO flows."
        )

    def out_of_reach(self, address: int) -> str:
        return why_no_entry(address)


def open_link(address: DriveAddress, traffic: Traffic) -> Is7CanopenLink:
    refuse_other_models(address)
    link = Is7CanopenLink(address, Adapter(address, traffic), _TERMS)
    try:
        link.check_identity()
    except BaseException:
        link.close()
        raise
    return link
