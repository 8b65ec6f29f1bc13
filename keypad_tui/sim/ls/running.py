"""The moving half of a simulated iS7: commands, ramps, trips and the words that show them."""

import time
from collections.abc import Mapping

from keypad_tui.drives.trips import known_trips
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.spelling import squeeze, suggestion
from keypad_tui.model.values.state import State
from keypad_tui.sim.motor import Motor

TRIP_WORDS = ("0h0330", "0h0331", "0h0332", "0h0333")
_WARNINGS = "0h0334"
_LOST_COMMAND_TRIP, _LOST_COMMAND_WARNING = 0x0004, 0x0008
_OVERCURRENT_TRIP = 0x0400
_OVERCURRENT = 3.0
# The Ethernet card's silence limit. For the built-in port, PRT-13 alone is assumed.
_SILENCE = {Port.CARD: 5.0, Port.SERIAL: 0.0}
_LINK_SOURCES = (6, 8)


class Running:
    def __init__(self, state: State, ram: dict[str, int]) -> None:
        self.state = state
        self.ram = ram
        self.motor = Motor()
        self.direction = 0
        self._heard_at: dict[Port, float] = {}
        self._resetting = False
        self._at_rest: Mapping[str, int] = {}

    @property
    def active(self) -> bool:
        return bool(self.direction or self.motor.hertz)

    @property
    def tripped(self) -> bool:
        return any(self.ram[code] for code in TRIP_WORDS)

    def heard(self, port: Port) -> None:
        self.advance()
        self._heard_at[port] = time.monotonic()
        self.ram[_WARNINGS] &= ~_LOST_COMMAND_WARNING

    def command(self, port: Port, direction: int, *, reset: bool) -> None:
        """A port that is not the command source is acknowledged and ignored, but for reset."""
        if reset and not self._resetting:
            self.clear_trips()
        self._resetting = reset
        if self._holds(f"commanded_by_{port}") and not self.tripped:
            self.direction = direction
        self.advance()

    def clear_trips(self) -> None:
        self.ram.update(dict.fromkeys((*TRIP_WORDS, _WARNINGS), 0))

    def stop_dead(self) -> None:
        self.direction = 0
        self.motor.hertz = self.motor.target = 0.0

    def trip(self, name: str) -> None:
        trips = {squeeze(trip.name): trip for trip in known_trips(self.state.profile)}
        if (trip := trips.get(squeeze(name))) is None:
            hint = suggestion(name, [trip.name for trip in trips.values()])
            raise BadInput(f'There is no trip "{name}".{hint or " Try Over Load."}')
        test = trip.when.lines[0][0]
        self.ram[test.span] |= test.words[0]
        if not trip.warning:
            self.stop_dead()
        self.advance()

    def advance(self) -> None:
        if not self.active:
            # Most requests meet a stopped motor, whose monitors need no working out again.
            self.motor.target = 0.0
            self.motor.advance(0, 0)
            self._at_rest = self._at_rest or self._monitors(0.0)
            self.ram.update({**self._at_rest, **self._status_words()})
            return
        self._watch_ports()
        top = self._number("DRV-20")
        ramps = [max(self._number(code), 0.01) for code in ("DRV-03", "DRV-04")]
        self.motor.advance(top / ramps[0], top / ramps[1])
        reference = self.ram["0h0005" if self.ram["DRV-07"] in _LINK_SOURCES else "DRV-01"] / 100
        self.motor.target = self.direction * min(reference, top)
        load = self.motor.load(self._number("DRV-18") or 60, ramps[0])
        if load > _OVERCURRENT:
            self.ram["0h0330"] |= _OVERCURRENT_TRIP
            self.stop_dead()
            load = 0.0
        self.ram.update(self._monitors(load))

    def _watch_ports(self) -> None:
        for port, heard_at in list(self._heard_at.items()):
            timeout = _SILENCE[port] + self._number("PRT-13")
            silent = time.monotonic() - heard_at > timeout
            if not (silent and self.active and self._holds(f"watches_{port}")):
                continue
            del self._heard_at[port]
            if self._holds("stops_on_lost_command"):
                self.ram["0h0332"] |= _LOST_COMMAND_TRIP
                self.stop_dead()
            else:
                self.ram[_WARNINGS] |= _LOST_COMMAND_WARNING

    def _holds(self, condition: str) -> bool:
        return bool(self.state.holds(self.state.profile.conditions[condition]))

    def _number(self, code: str) -> float:
        return float(self.state.number(self.state.profile.parameters[code], self.ram[code]))

    def _monitors(self, load: float) -> Mapping[str, int]:
        motor = self.motor
        hertz = abs(motor.hertz)
        amps = load * self._number("BAS-13")
        volts = 400 * min(hertz / (self._number("DRV-18") or 60), 1)
        values = {
            ("0h0009", "0h0310"): amps * 10,
            ("0h000A", "0h0311"): hertz * 100,
            ("0h000B", "0h0314"): volts,
            ("0h000C", "0h0315"): 565 - 12 * load,
            ("0h000D", "0h0316"): 1.732 * volts * amps * 0.8 / 100,
            ("0h0015", "0h0312"): 120 * hertz / max(self.ram["BAS-11"], 2),
            ("0h0317",): max(load - 0.3, 0) * 1400,
            ("0h032D",): 31 + 14 * load,
        }
        words = {code: min(round(v), 0x7FFF) for codes, v in values.items() for code in codes}
        return words | self._status_words()

    def _status_words(self) -> dict[str, int]:
        motor = self.motor
        reverse = (motor.hertz or self.direction) < 0
        steady = self.active and not (motor.accelerating or motor.decelerating)
        run_status = (
            not self.active,
            self.active and not reverse,
            self.active and reverse,
            self.tripped,
            motor.accelerating,
            motor.decelerating,
            steady,
        )
        health = 8 if self.tripped else 4 if self.ram[_WARNINGS] else 0
        phase = 3 if steady else 2 if motor.accelerating else 4 if motor.decelerating else 0
        classes = {0: ("0h0330", "0h0331"), 3: ("0h0332",), 10: ("0h0333",)}
        return {
            "0h000E": sum(flag << bit for bit, flag in enumerate(run_status)),
            "0h000F": sum(any(map(self.ram.get, cs)) << bit for bit, cs in classes.items()),
            "0h0305": health << 12 | phase << 4 | (1 + reverse) * self.active,
        }
