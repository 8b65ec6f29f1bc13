"""A simulated LS Electric drive. Its profile and tables say which code does what."""

import threading
from contextlib import suppress

from keypad_tui.drives.cyclic_layout import Slot
from keypad_tui.drives.live_words import SpeedUnit, live_words
from keypad_tui.drives.ls.card_detection import slot_codes
from keypad_tui.drives.ls.is7 import MEMORY_CONTROL, size_word
from keypad_tui.drives.ls.model import MODEL_ADDRESS
from keypad_tui.drives.ls.words import load_words
from keypad_tui.model.codes import register_code
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Access, Parameter, Port
from keypad_tui.model.profile.profile import NO_CARD
from keypad_tui.model.values.link_settings import link_codes
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.ls.leds import forced_patterns, led_word
from keypad_tui.sim.ls.process_data import ProcessData
from keypad_tui.sim.ls.running import Running
from keypad_tui.sim.options import SimOptions
from keypad_tui.sim.setup import load_setup

_EXCEPTIONS = {Reason.ABSENT: 0x02, Reason.RANGE: 0x03, Reason.BUSY: 0x06}
_UNNAMED_CARD = 12  # a slot number that no profile has
_FIRST_SMART_INSTANCE = 4


class SimulatedIs7(SimulatedDrive):
    def __init__(self, model: str, options: SimOptions) -> None:
        self.model = find_model(model)
        card = options.card or load_setup(self.model.folder).usual_card
        super().__init__(load_profile(model, card, user_overlay=False), options)
        self.words = load_words(self.model.folder)
        self._slots = slot_codes(self.profile)
        self.saves = 0
        self.updates = 0
        self.ram.update(self._identity())
        self.factory = self._factory_settings()
        self.ram.update(dict.fromkeys(self.profile.parameters, 0) | self.factory | self._identity())
        self.preset(self.factory)
        self.motion = Running(self)
        self.process_data = ProcessData(self)
        self._pointer_of = {code: each for each, code in live_words(self.profile).mirrors.items()}
        self._follow_instances()
        if options.running == "yes":
            self.preset(self.by_role(setpoint=3000))
            self.terminals.command_forward(run=True)
            self.motion.direction, self.motion.motor.hertz = 1, 30.0
            self.motion.motor.target = 30.0
        self.motion.advance()

    def _identity(self) -> dict[str, int]:
        size = size_word(f"{self.options.size} kW")
        if not size:
            raise BadInput(f'"size={self.options.size}" is not valid. Give kilowatts, such as 7.5.')
        card = self.profile.card
        firmware = self._version("firmware", self.options.firmware)
        version = self._version("card_version", self.options.card_version)
        slot = self.model.slot_numbers.get(card, _UNNAMED_CARD)
        words = {c: word for c, word in self.setup.words.items() if c not in self.profile.settings}
        for address, word in enumerate((self.model.code or 0, size), MODEL_ADDRESS):
            if address not in self.profile.by_address:
                raise BadInput(
                    f"The simulator needs {register_code(address)} in the profile of the "
                    f"{self.profile.title}. Add it as a read-only word."
                )
            words[self.profile.by_address[address].code] = word
        if self.words.version:
            major, minor = divmod(firmware, 0x100)
            words[self.words.version] = major * 100 + minor if minor < 100 else 0
        words |= self.by_role(firmware=firmware, second_firmware=firmware)
        if card != NO_CARD:
            words |= self.by_role(slot_1=slot, card_version=version)
        return {**words, **self.setup.card_words.get(card, {})}

    def _version(self, role: str, text: str) -> int:
        code = self.roles.get(role)
        return parse_value(self.state, self.profile.parameter(code), text) if code else 0

    def _factory_settings(self) -> dict[str, int]:
        words = {}
        for code in self.profile.settings:
            parameter = self.profile.parameters[code]
            default = self.state.default(code)
            sample = self.setup.words.get(code, parameter.minimum)
            words[code] = sample if default is None else default
        return words

    @property
    def running(self) -> bool:
        return self.motion.active

    def set_running(self, running: bool) -> None:
        with self.lock:
            self.terminals.command_forward(run=running)
            if running:
                self.motion.direction = 1
            else:
                self.motion.stop_at_once()
            self.motion.advance()

    def advance(self) -> None:
        self.motion.advance()

    @property
    def takes_cyclic_data(self) -> bool:
        lost_since = self.motion.card_lost_since
        return super().takes_cyclic_data and (lost_since is None or lost_since() is None)

    def take_cyclic_word(self, slot: Slot, word: int) -> None:
        if not slot.pointer:
            self.process_data.take(slot.key, word)
        elif slot.address:
            self.write_word(slot.address, word, Port.CARD)
        self.advance()

    def reach_speed(self) -> None:
        self.advance()
        self.motion.motor.hertz = self.motion.motor.target
        self.advance()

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
            in_area = any(address in area for area in self.setup.areas)
            if self.options.unused == "zero" and not named and in_area:
                return 0
            raise Refusal(Reason.ABSENT)
        if parameter.code in self._slots and self.options.slots == "no":
            raise Refusal(Reason.ABSENT)
        if parameter.code == self.roles.get(self.options.absent):
            raise Refusal(Reason.ABSENT)
        if parameter.code in self._pointer_of:
            target = self._mirrored_address(parameter)
            return self.read_word(target) if target else 0
        is_leds = parameter.code == self.roles.get("card_leds")
        return led_word(self) if is_leds else self.ram[parameter.code]

    def _mirrored_address(self, mirror: Parameter) -> int:
        """Where its pointer leads. 0 for an unused pointer, or one that leads to a mirror."""
        address = self.card_state.word(self._pointer_of[mirror.code]) or 0
        return 0 if register_code(address) in self._pointer_of else address

    def write_word(self, address: int, word: int, port: Port) -> None:
        parameter = self._present(address)
        if parameter is None:
            raise Refusal(Reason.ABSENT)
        if parameter.access is Access.COMMAND and parameter.code in self._pointer_of:
            if target := self._mirrored_address(parameter):
                self.write_word(target, word, port)
        elif parameter.access is Access.COMMAND:
            self._command(parameter, word, port)
        elif parameter.access is Access.ACTION:
            self._act(parameter, word)
        else:
            self.check_setting(parameter, word)
            if self.options.side_effects == "yes" and word != self.ram[parameter.code]:
                self._change_others(parameter.code, word)
            self.ram[parameter.code] = word
            if self.options.serial == "at-once":
                self.active |= {c: self.ram[c] for c in link_codes(self.profile, Port.SERIAL)}

    def _change_others(self, code: str, word: int) -> None:
        for other, step in self.setup.side_effects.get(code, {}).items():
            self.ram[other] = self.factory[other] + step * (word - self.factory[code])

    def _command(self, parameter: Parameter, word: int, port: Port) -> None:
        code, run = parameter.code, self.words.run
        self.ram[code] = word
        if code == self.roles.get("second_link_setpoint"):
            self.ram.update(self.by_role(link_setpoint=word))
        elif code == self.roles.get("rpm_link_setpoint"):
            self.process_data.take_speed(word, SpeedUnit.RPM)
        elif run and parameter.address == run.address:
            asked = word & (run.stop | run.forward | run.reverse)
            direction = {run.forward: 1, run.reverse: -1}.get(asked, 0)
            self.motion.command(port, direction, reset=bool(word & run.reset))
        elif code == self.roles.get("run_control"):
            direction = (word & 1) * (1 if word & 2 else -1)
            self.motion.command(port, direction, reset=bool(word & 0x04))

    def _act(self, parameter: Parameter, word: int) -> None:
        code = parameter.code
        if not self.state.allows(parameter, word):
            raise Refusal(Reason.RANGE)
        on_edge = word and not self.ram[code]
        if on_edge and code == self.roles.get("save"):
            self.save()
        elif on_edge and code == self.roles.get("initialise"):
            self._initialise(parameter.choices[word])
        elif word and code == self.roles.get("update"):
            self.comm_update()
        if parameter.address in MEMORY_CONTROL:
            self.ram[code] = word

    def save(self) -> None:
        if self.running or self.options.refuse == "save":
            raise Refusal(Reason.PROTECTED)
        self.stored.update({code: self.ram[code] for code in self.stored})
        self.saves += 1

    def comm_update(self) -> None:
        """As asked for over a link."""
        options = self.options
        if self.running:
            raise Refusal(Reason.PROTECTED)
        if "update" not in (options.refuse, options.ignore, options.absent):
            self._update_card()
            return
        if options.keypad_after:
            person = threading.Timer(options.keypad_after, self._try_keypad)
            person.daemon = True
            person.start()
        if options.absent:
            raise Refusal(Reason.ABSENT)
        if options.refuse == "update":
            raise Refusal(Reason.PROTECTED)

    def _try_keypad(self) -> None:
        with suppress(BadInput):
            self.update_at_keypad()

    def update_at_keypad(self) -> None:
        with self.lock:
            if self.profile.card == NO_CARD:
                raise BadInput("This drive has no card, so it has no Comm Update.")
            if self.running:
                raise BadInput("The drive takes no Comm Update while it runs. Stop the motor.")
            self._update_card()

    def _update_card(self) -> None:
        self.active.update({code: self.ram[code] for code in self.card_codes()})
        self._follow_instances()
        self.updates += 1
        self.restart_card()

    def _follow_instances(self) -> None:
        for kind in ("status", "control"):
            count = self.roles.get(f"{kind}_count", "")
            instance = self.roles.get(f"{kind}_instance", "")
            counter = self.profile.parameters.get(count)
            if counter and counter.access is Access.READ_ONLY and instance in self.active:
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
            self.motion.stop_at_once()
            self.motion.clear_trips()
            for code, parameter in self.profile.parameters.items():
                if parameter.access in (Access.ACTION, Access.COMMAND):
                    self.ram[code] = 0
            super().power_cycle()


def build(model: str, options: SimOptions) -> SimulatedIs7:
    drive = SimulatedIs7(model, options)
    forced_patterns(drive)  # refuses a bad leds option now, and not in a server's thread
    return drive
