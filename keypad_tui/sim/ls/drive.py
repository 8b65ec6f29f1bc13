"""A simulated LS Electric iS7."""

from keypad_tui.drives.ls.card_detection import SLOT_NUMBERS
from keypad_tui.drives.ls.is7 import MEMORY_CONTROL, size_word
from keypad_tui.drives.ls.model import MODEL_CODE
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Access, Parameter, Port
from keypad_tui.model.profile.profile import NO_CARD
from keypad_tui.model.values.link_settings import link_codes
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.ls.leds import forced_patterns, led_word
from keypad_tui.sim.ls.running import Running
from keypad_tui.sim.options import SimOptions

# Made-up values for what a real drive takes from its motor table.
_SAMPLE_MOTOR = {
    "DRV-14": 7, "BAS-11": 4, "BAS-12": 40, "BAS-13": 152, "BAS-14": 49, "BAS-16": 88,
    "BAS-19": 380, "M2-06": 7, "M2-10": 4,
}  # fmt: skip
_PROFIBUS_STATE = {"COM-10": 101, "COM-11": 2, "COM-12": 1}
_EXCEPTIONS = {Reason.ABSENT: 0x02, Reason.RANGE: 0x03, Reason.BUSY: 0x06}
_AREAS = (range(0x0000, 0x0100), range(0x0300, 0x0400), range(0x1100, 0x1D00))
_SLOTS = ("CNF-30", "CNF-31", "CNF-32")
_FIRST_SMART_INSTANCE = 4


class SimulatedIs7(SimulatedDrive):
    def __init__(self, model: str, options: SimOptions) -> None:
        super().__init__(
            load_profile(model, options.card or "rapienet", user_overlay=False), options
        )
        self.saves = 0
        self.updates = 0
        self.ram.update(self._identity())
        self.factory = self._factory_settings()
        self.ram.update(dict.fromkeys(self.profile.parameters, 0) | self.factory | self._identity())
        self.preset(self.factory)
        self.motion = Running(self.state, self.ram)
        self._follow_instances()
        if options.running == "yes":
            self.preset({"DRV-01": 3000})
            self.motion.direction, self.motion.motor.hertz = 1, 30.0
            self.motion.motor.target = 30.0
        self.motion.advance()

    def _identity(self) -> dict[str, int]:
        size = size_word(f"{self.options.size} kW")
        if not size:
            raise BadInput(f'"size={self.options.size}" is not valid. Give kilowatts, such as 7.5.')
        parameters, card = self.profile.parameters, self.profile.card
        firmware = parse_value(self.state, parameters["CNF-10"], self.options.firmware)
        version = parse_value(self.state, parameters["COM-06"], self.options.card_version)
        return {
            "0h0002": 1,
            "0h0003": firmware,
            "0h0300": MODEL_CODE,
            "0h0301": size,
            "0h0302": 0x0431,
            "0h0E0B": (firmware >> 8) * 100 + (firmware & 0xFF) if firmware & 0xFF < 100 else 0,
            "CNF-10": firmware,
            # A card that has no profile takes a number that names none.
            "CNF-30": 0 if card == NO_CARD else SLOT_NUMBERS.get(card, 12),
            "COM-06": 0 if card == NO_CARD else version,
            **(_PROFIBUS_STATE if card == "profibus" else {}),
        }

    def _factory_settings(self) -> dict[str, int]:
        words = {}
        for code in self.profile.settings:
            parameter = self.profile.parameters[code]
            default = self.state.default(code)
            words[code] = _SAMPLE_MOTOR.get(code, parameter.minimum) if default is None else default
        return words

    @property
    def running(self) -> bool:
        return self.motion.active

    def set_running(self, running: bool) -> None:
        with self.lock:
            if running:
                self.motion.direction = 1
            else:
                self.motion.stop_dead()
            self.motion.advance()

    def heard(self, port: Port) -> None:
        self.motion.heard(port)

    def trip(self, name: str) -> None:
        with self.lock:
            self.motion.trip(name)

    def modbus_offset(self, port: Port) -> int:
        return int(self.options.offset or (-1 if port is Port.SERIAL else 0))

    def modbus_exception(self, reason: Reason, port: Port) -> int:
        return _EXCEPTIONS.get(reason, 0x14 if port is Port.SERIAL else 0x20)

    def _present(self, address: int) -> Parameter | None:
        parameter = self.profile.by_address.get(address)
        if parameter is None or parameter.hidden:
            return None
        if self.options.hidden == "absent" and not self.state.shown(parameter):
            return None
        return parameter

    def read_word(self, address: int) -> int:
        parameter = self._present(address)
        if parameter is None:
            named = address in self.profile.by_address and self.options.hidden == "absent"
            if self.options.unused == "zero" and not named and any(address in a for a in _AREAS):
                return 0
            raise Refusal(Reason.ABSENT)
        if parameter.code in _SLOTS and self.options.slots == "no":
            raise Refusal(Reason.ABSENT)
        return led_word(self) if parameter.code == "COM-09" else self.ram[parameter.code]

    def write_word(self, address: int, word: int, port: Port) -> None:
        parameter = self._present(address)
        if parameter is None:
            raise Refusal(Reason.ABSENT)
        if parameter.access is Access.COMMAND:
            self._command(parameter.code, word, port)
        elif parameter.access is Access.ACTION:
            self._act(parameter, word)
        else:
            self.check_setting(parameter, word)
            self.ram[parameter.code] = word
            if self.options.serial == "at-once":
                self.active |= {c: self.ram[c] for c in link_codes(self.profile, Port.SERIAL)}

    def _command(self, code: str, word: int, port: Port) -> None:
        self.ram["0h0005" if code == "0h0380" else code] = self.ram[code] = word
        if code == "0h0006":
            direction = {0b010: 1, 0b100: -1}.get(word & 0b111, 0)
            self.motion.command(port, direction, reset=bool(word & 0x08))
        elif code == "0h0382":
            direction = (word & 1) * (1 if word & 2 else -1)
            self.motion.command(port, direction, reset=bool(word & 0x04))

    def _act(self, parameter: Parameter, word: int) -> None:
        code = parameter.code
        if not self.state.allows(parameter, word):
            raise Refusal(Reason.RANGE)
        on_edge = word and not self.ram[code]
        if on_edge and code == "CNF-48":
            self.save()
        elif on_edge and code == "CNF-40":
            self._initialise(parameter.choices[word])
        elif word and code == "COM-94":
            self.comm_update()
        if parameter.address in MEMORY_CONTROL:
            self.ram[code] = word

    def save(self) -> None:
        if self.running or self.options.refuse == "save":
            raise Refusal(Reason.PROTECTED)
        self.stored.update({code: self.ram[code] for code in self.stored})
        self.saves += 1

    def comm_update(self) -> None:
        if self.running or self.options.refuse == "update":
            raise Refusal(Reason.PROTECTED)
        self.active.update({code: self.ram[code] for code in self.card_codes()})
        self._follow_instances()
        self.updates += 1
        self.restart_card()

    def _follow_instances(self) -> None:
        for count, instance in (("COM-30", "COM-23"), ("COM-50", "COM-24")):
            if self.profile.parameters[count].access is Access.READ_ONLY:
                words = self.active[instance] - _FIRST_SMART_INSTANCE + 1
                self.ram[count] = words if words > 0 else self.state.default(count) or 0

    def _initialise(self, choice: str) -> None:
        if self.running or self.motion.tripped:
            raise Refusal(Reason.PROTECTED)
        group = self.profile.groups.get(choice)
        fresh = {c: word for c, word in self.factory.items() if not group or c in group.codes}
        self.ram.update(fresh)
        self.stored.update(fresh)

    def power_cycle(self) -> None:
        with self.lock:
            self.motion.stop_dead()
            self.motion.clear_trips()
            for code, parameter in self.profile.parameters.items():
                if parameter.access in (Access.ACTION, Access.COMMAND):
                    self.ram[code] = 0
            super().power_cycle()


def build(model: str, options: SimOptions) -> SimulatedIs7:
    drive = SimulatedIs7(model, options)
    forced_patterns(drive)  # refuses a bad leds option now, and not in a server's thread
    return drive
