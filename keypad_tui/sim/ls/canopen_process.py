"""The objects that the simulated CANopen card's PDOs carry."""

from keypad_tui.drives.cyclic import cyclic_data
from keypad_tui.drives.cyclic_layout import Slot, slots_of
from keypad_tui.drives.ls.canopen.cyclic import (
    ACTUAL_VELOCITY,
    CYCLIC_OBJECTS,
    PARA_CONTROL,
    TARGET_VELOCITY,
)
from keypad_tui.links.canopen.objects import CONTROLWORD, STATUSWORD, ObjectAddress
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.ls.card_signs import run_signs
from keypad_tui.sim.ls.drive import SimulatedIs7
from keypad_tui.sim.ls.state_machines import CiaState

_NAMES = {entry: name for name, entry in CYCLIC_OBJECTS.items()}
_FAULT, _FAULT_REACTION = 0x08, 0x0F
_MOTOR_SPEED = 0x0312


class ProcessObjects:
    def __init__(self, drive: SimulatedIs7) -> None:
        self.drive = drive

    def takes(self, entry: ObjectAddress) -> bool:
        writable = entry in (CONTROLWORD, TARGET_VELOCITY) or entry.number in PARA_CONTROL
        return writable and entry in _NAMES

    def write(self, entry: ObjectAddress, word: int) -> None:
        with self.drive.lock:
            self.drive.advance()
            self.drive.take_cyclic_word(self._slot(entry), word)

    def read(self, entry: ObjectAddress) -> int:
        drive = self.drive
        with drive.lock:
            (speed,) = drive.read(_MOTOR_SPEED, 1, Port.CARD)
            if entry == STATUSWORD:
                return self._statusword()
            if entry == ACTUAL_VELOCITY:
                return -speed & 0xFFFF if run_signs(drive).reverse else speed
            slot = self._slot(entry)
            if slot.pointer:
                return drive.read_word(slot.address) if slot.address else 0
            return drive.process_data.words.get(slot.key, 0)

    def _slot(self, entry: ObjectAddress) -> Slot:
        name, state = _NAMES[entry], self.drive.card_state
        slots = (s for each in cyclic_data(state.profile).messages for s in slots_of(state, each))
        return next(slot for slot in slots if name == (slot.card_object or slot.key))

    def _statusword(self) -> int:
        signs, state = run_signs(self.drive), self.drive.process_data.cia402.state
        bits = int(state)
        if signs.tripped:
            bits = _FAULT_REACTION if signs.moving else _FAULT
        elif signs.moving and state is CiaState.DISABLED:
            bits = CiaState.ENABLED  # another source runs the motor
        return bits | signs.warning << 7 | signs.at_speed << 10
