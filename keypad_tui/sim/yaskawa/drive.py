"""A simulated Yaskawa F7, G7 or GPD515/G5.

`ram` is what a read gives, written or not. `in_force` is what the drive goes by: a written
parameter gets there only with ENTER or ACCEPT.
"""

import time
from collections.abc import Mapping

from keypad_tui.drives.cyclic_layout import Slot
from keypad_tui.drives.terminals.sources import run_source
from keypad_tui.drives.trips import known_trips, trip_codes
from keypad_tui.drives.yaskawa.drive import FAULT, RUNNING, serial_reset_word
from keypad_tui.drives.yaskawa.si_p1 import FAULT_RESET
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Access, Parameter, Port
from keypad_tui.model.profile.profile import NO_CARD
from keypad_tui.model.spelling import match_key, suggestion
from keypad_tui.model.values.state import State
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.motor import Motor
from keypad_tui.sim.options import SimOptions

# Made-up values for what a real drive takes from its size and region.
_SAMPLE = {
    "A1-02": 2, "E1-01": 400, "E1-05": 4000, "E1-08": 220, "E1-10": 40, "E2-01": 1330,
    "E2-02": 130, "E2-03": 400, "o2-04": 0x26, "U1-13": 1280, "U1-14": 1032,
}  # fmt: skip
_EXCEPTIONS = {Reason.ABSENT: 0x02, Reason.RANGE: 0x21, Reason.PROTECTED: 0x22, Reason.BUSY: 0x24}
_UNDERVOLTAGE_EXCEPTION = 0x23
_LAST_REGISTER = 0x07FF
_ZERO_SPEED, _REVERSE, _AT_SPEED, _READY, _ALARM = 0x02, 0x04, 0x10, 0x20, 0x40
_RUN_COMMAND, _FREQUENCY_COMMAND, _OPE_NUMBER = "0h0001", "0h0002", "0h0012"
_TERMINALS, _OPTION_CARD = 1, 3
_ALARM_ONLY = 3
_SERIAL_SILENCE = 2.0
# The monitors that U2-03 and the codes after it hold from the moment of a fault.
_TRACED = (1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 13)


class SimulatedYaskawa(SimulatedDrive):
    def __init__(self, model: str, options: SimOptions) -> None:
        super().__init__(load_profile(model, options.card or "si-p1", user_overlay=False), options)
        self.modbus_functions = (0x03, 0x08, 0x10) if model == "g5" else (0x03, 0x06, 0x08, 0x10)
        self.saves = 0
        self.accepts = 0
        self.in_force: dict[str, int] = {}
        self.motor = Motor()
        self._commanded = options.running == "yes"
        self._tripped = False
        self._reverse = False
        self._wired_direction: int | None = 0
        self._serial_heard_at: float | None = None
        self.ram.update(dict.fromkeys(self.profile.parameters, 0) | _SAMPLE)
        self.factory = {
            code: _SAMPLE.get(code, self.state.default(code) or 0) for code in self.profile.settings
        }
        self.preset(self.factory)
        if self._commanded:
            self.preset({"d1-01": 3000})
            self.terminals.set_all("S1:on,A1:50")
            self.motor.hertz = self.motor.target = 30.0
        self.advance()

    @property
    def running(self) -> bool:
        return self._commanded or bool(self.motor.hertz)

    def set_running(self, running: bool) -> None:
        with self.lock:
            self._stop_at_once(tripped=self._tripped)
            self.terminals.command_forward(run=running)
            self._commanded, self._reverse = running, False
            self.advance()

    @property
    def waiting(self) -> dict[str, int]:
        """The written values that are not in force."""
        with self.lock:
            return {c: self.ram[c] for c in self.factory if self.ram[c] != self.in_force[c]}

    def preset(self, words: Mapping[str, int]) -> None:
        with self.lock:
            super().preset(words)
            self.in_force.update(words)
            self._check_settings()

    def modbus_offset(self, port: Port) -> int:
        return 0

    def modbus_exception(self, reason: Reason, port: Port) -> int:
        if port is Port.CARD and reason is Reason.BUSY:
            return _EXCEPTIONS[Reason.PROTECTED]
        if port is Port.SERIAL and reason is Reason.PROTECTED and self._undervoltage:
            return _UNDERVOLTAGE_EXCEPTION
        return _EXCEPTIONS[reason]

    @property
    def _undervoltage(self) -> bool:
        return self.profile.parameters["U2-01"].choices.get(self.ram["U2-01"]) == "UV1"

    def heard(self, port: Port) -> None:
        now = time.monotonic()
        if self._serial_heard_at and now - self._serial_heard_at > _SERIAL_SILENCE:
            self._serial_heard_at = None
            if self.running and self.profile.conditions["watches_serial"].holds(self.in_force.get):
                self.trip("CE")
        if port is Port.SERIAL:
            self._serial_heard_at = now
        self.advance()

    def read_word(self, address: int) -> int:
        parameter = self.profile.by_address.get(address)
        if parameter and parameter.code not in self._steps:
            return self.ram[parameter.code]
        if self.options.unused == "zero" and 0 <= address <= _LAST_REGISTER:
            return 0
        raise Refusal(Reason.ABSENT)

    @property
    def _steps(self) -> tuple[str, str]:
        return self.profile.roles["save"], self.profile.roles["activate"]

    def write_word(self, address: int, word: int, port: Port) -> None:
        parameter = self.profile.by_address.get(address)
        if parameter is None:
            raise Refusal(Reason.ABSENT)
        if parameter.access is Access.COMMAND:
            self._command(parameter.code, word, port)
            return
        if self._undervoltage:
            raise Refusal(Reason.PROTECTED)
        if parameter.access is Access.ACTION:
            self._act(parameter, word)
        else:
            self.check_setting(parameter, word)
            self.ram[parameter.code] = word

    def take_cyclic_word(self, slot: Slot, word: int) -> None:
        if slot.key == "command":
            self._command(_RUN_COMMAND, word, Port.CARD)
        elif slot.key == "reference" and self.in_force["b1-01"] == _OPTION_CARD:
            self._command(_FREQUENCY_COMMAND, word, Port.CARD)
        self.advance()

    def reach_speed(self) -> None:
        self.motor.hertz = self.motor.target

    def _command(self, code: str, word: int, port: Port) -> None:
        """Of the serial port's word only bit 0 and the reset are played, as the manuals agree
        on no other."""
        reset = FAULT_RESET if port is Port.CARD else serial_reset_word(self.profile)
        if code == _RUN_COMMAND and word & ~self.ram[code] & reset:
            self.ram.update(dict.fromkeys((*trip_codes(self.profile), "U2-01"), 0))
            self._tripped = False
            self._check_settings()
        self.ram[code] = word
        in_command = self.profile.conditions[f"commanded_by_{port}"].holds(self.in_force.get)
        if code == _RUN_COMMAND and in_command:
            self._reverse = port is Port.CARD and word & 3 == 2
            asked = bool(word & 1) or self._reverse
            self._commanded = asked and not (self._tripped or self.ram[_OPE_NUMBER])

    def _act(self, parameter: Parameter, word: int) -> None:
        enter, accept = self._steps
        if not self.state.allows(parameter, word):
            raise Refusal(Reason.RANGE)
        if parameter.code == accept:
            self._take_buffer()
            self.accepts += 1
        elif self.running or (parameter.code == enter and self.options.refuse == "save"):
            raise Refusal(Reason.PROTECTED)
        elif parameter.code == enter:
            self._take_buffer()
            self.stored.update({code: self.ram[code] for code in self.factory})
            self.saves += 1
        else:
            self.ram[parameter.code] = word

    def _take_buffer(self) -> None:
        initialise = self.profile.roles["initialise"]
        if self.ram[initialise]:
            self.ram.update({**self.factory, initialise: 0})
        self.in_force.update(self.waiting)
        self._check_settings()

    def _check_settings(self) -> None:
        words = self.in_force
        no_card = self.profile.card == NO_CARD
        errors = {
            5: no_card and words["b1-01"] == _OPTION_CARD,
            6: no_card and words["b1-02"] == _OPTION_CARD,
            10: not words["E1-04"] >= words["E1-06"] > words["E1-07"] >= words["E1-09"],
        }
        self.ram[_OPE_NUMBER] = next((number for number, found in errors.items() if found), 0)

    def trip(self, name: str) -> None:
        """By the whole name, or by the letters that the drive's keypad shows."""
        trips = known_trips(self.profile)
        named = {key: trip for trip in trips for key in (trip.name, trip.name.split()[0])}
        trip = next(
            (each for key, each in named.items() if match_key(key) == match_key(name)), None
        )
        if trip is None:
            raise BadInput(f'There is no trip "{name}".{suggestion(name, named) or " Try OC."}')
        test = trip.when.lines[0][0]
        with self.lock:
            if test.comparison == "&":
                self.ram[test.span] |= test.words[0]
            else:
                self.ram[test.span] = test.words[0] if test.comparison == "=" else 1
            if not trip.warning:
                self._record_fault(trip.name.split()[0])
                self._stop_at_once(tripped=True)

    def _record_fault(self, letters: str) -> None:
        ram = self.ram
        numbers = {name: word for word, name in self.profile.parameters["U2-01"].choices.items()}
        if letters not in numbers:
            return
        for place, monitor in enumerate(_TRACED, 3):
            ram[f"U2-{place:02d}"] = ram[f"U1-{monitor:02d}"]
        for older in (8, 7, 6, 4, 3, 2):
            ram[f"U3-0{older}"] = ram[f"U3-0{older - 1}"]
        ram["U2-01"] = ram["U2-02"] = ram["U3-01"] = numbers[letters]
        ram["U3-05"] = ram["U1-13"]

    def _stop_at_once(self, *, tripped: bool) -> None:
        self._commanded, self._tripped = False, tripped
        self.motor.hertz = self.motor.target = 0.0
        self.advance()

    def power_cycle(self) -> None:
        with self.lock:
            volatile = (_RUN_COMMAND, _FREQUENCY_COMMAND, self.profile.roles["initialise"])
            self.ram.update(dict.fromkeys((*volatile, *trip_codes(self.profile)), 0))
            super().power_cycle()
            self.in_force.update(self.stored)
            self._check_settings()
            self._serial_heard_at = None
            self._stop_at_once(tripped=False)

    def _setting(self, code: str) -> float:
        state = State(self.profile, self.in_force)
        return float(state.number(self.profile.parameters[code], self.in_force[code]))

    def _steps_per_hertz(self, top: float) -> float:
        unit = self.in_force["o1-03"]
        if unit >= 40:
            return (unit % 10_000 or 1) / top
        return 100 if unit == 0 else 10_000 / top if unit == 1 else 120 / unit

    def _follow_inputs(self) -> None:
        """Only a change starts the motor, so it stays stopped after a power cycle."""
        if self.terminals.idle and not self._wired_direction:
            return
        wanted = run_source(State(self.profile, self.in_force), self.terminals.inputs()).direction
        if wanted not in (None, self._wired_direction):
            self._commanded = bool(wanted) and not (self._tripped or self.ram[_OPE_NUMBER])
            self._reverse = wanted == -1
        self._wired_direction = wanted

    def _watch_plc(self) -> None:
        """Every action that stops the motor is played as a coast."""
        if self.plc.take_loss() is not None:
            words = self.in_force
            uses_card = _OPTION_CARD in (words["b1-01"], words["b1-02"])
            if uses_card and words.get("F6-01", words.get("F9-06")) != _ALARM_ONLY:
                self.trip("BUS")

    def advance(self) -> None:
        self._follow_inputs()
        self._watch_plc()
        motor, top = self.motor, self._setting("E1-04") or 60
        speeding_up, slowing_down = (max(self._setting(c), 0.01) for c in ("C1-01", "C1-02"))
        motor.advance(top / speeding_up, top / slowing_down)
        per_hertz = self._steps_per_hertz(top)
        over_link = self.in_force["b1-01"] in (2, _OPTION_CARD)
        reference = self.ram[_FREQUENCY_COMMAND] if over_link else self.in_force["d1-01"]
        if self.in_force["b1-01"] == _TERMINALS:
            reference = round(self.ram["U1-15"] / 1000 * top * per_hertz)
        speed = min(reference / per_hertz, top) if self._commanded else 0.0
        motor.target = -speed if self._reverse else speed
        hertz = abs(motor.hertz)
        base = self._setting("E1-06") or 60
        load = motor.load(base, speeding_up)
        current = load * self.in_force["E2-01"]
        voltage = self.in_force["E1-05"] * min(hertz / base, 1)
        monitors = {
            "U1-01": reference,
            "U1-02": hertz * per_hertz,
            "U1-03": current,
            "U1-04": self.in_force["A1-02"],
            "U1-05": hertz * per_hertz,
            "U1-06": voltage,
            "U1-07": 565 - 12 * load,
            "U1-08": 1.732 * 0.8 * voltage * current / 100_000,
            "U1-09": max(load - 0.3, 0) * 1400,
        }
        self.ram.update({code: min(round(value), 0xFFFF) for code, value in monitors.items()})
        self.ram["U1-12"] = self.ram["0h0010"] = self._status_word()

    def _status_word(self) -> int:
        flags = {
            RUNNING: self.running,
            _ZERO_SPEED: not self.motor.hertz,
            _REVERSE: self.motor.hertz < 0,
            _AT_SPEED: self.running and self.motor.hertz == self.motor.target,
            _READY: not (self._tripped or self.ram[_OPE_NUMBER]),
            _ALARM: self.ram["0h0019"],
            FAULT: self._tripped,
        }
        return sum(bit for bit, is_set in flags.items() if is_set)


def build(model: str, options: SimOptions) -> SimulatedYaskawa:
    return SimulatedYaskawa(model, options)
