"""The moving half of a simulated LS drive: commands, ramps, trips and the words that show them."""

import time
from collections.abc import Callable, Mapping

from keypad_tui.drives.terminals.sources import run_source, speed_source
from keypad_tui.drives.terminals.states import active_with_role
from keypad_tui.drives.terminals.table import Role
from keypad_tui.drives.trips import Trip, known_trips
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.spelling import squeeze, suggestion
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.motor import Motor

# The roles of the trip words, by their bit in the trip class word.
_TRIP_CLASSES = {
    0: ("latched_trips_1", "latched_trips_2"),
    3: ("level_trips",),
    10: ("hardware_trips",),
}
_TRIP_ROLES = [role for roles in _TRIP_CLASSES.values() for role in roles]
_LOST_COMMAND_TRIP, _LOST_COMMAND_WARNING = 0x0004, 0x0008
_OVERCURRENT_TRIP = 0x0400
_OVERCURRENT = 3.0
# The Ethernet card's silence limit. For the built-in port, PRT-13 alone is assumed.
_SILENCE = {Port.CARD: 5.0, Port.SERIAL: 0.0}


class Running:
    def __init__(self, drive: SimulatedDrive) -> None:
        self.drive = drive
        self.state = drive.state
        self.ram = drive.ram
        self.motor = Motor()
        self.direction = 0
        self._heard_at: dict[Port, float] = {}
        # For a card that does not go by silence: since when it has lacked its master, if it does.
        self.card_lost_since: Callable[[], float | None] | None = None
        self._resetting = False
        self._inputs_were_active = False
        self._reset_input = False
        self._blocked_by: set[str] = set()
        self._wired_direction: int | None = None
        self._at_rest: Mapping[str, int] = {}

    @property
    def active(self) -> bool:
        return bool(self.direction or self.motor.hertz)

    @property
    def tripped(self) -> bool:
        return any(map(self.drive.word, _TRIP_ROLES))

    def heard(self, port: Port) -> None:
        self.advance()
        if port is Port.CARD and self.card_lost_since:
            return
        self._heard_at[port] = time.monotonic()
        if not self._card_is_lost():
            self.end_lost_warning()

    def end_lost_warning(self) -> None:
        warnings = self.drive.word("warnings") & ~_LOST_COMMAND_WARNING
        self.ram.update(self.drive.by_role(warnings=warnings))

    def command(self, port: Port, direction: int, *, reset: bool) -> None:
        """A port that is not the command source is acknowledged and ignored, but for reset."""
        if reset and not self._resetting:
            self.clear_trips()
        self._resetting = reset
        if self.drive.holds(f"commanded_by_{port}") and not self.tripped:
            self.direction = direction
        self.advance()

    def clear_trips(self) -> None:
        self.ram.update(self.drive.by_role(**dict.fromkeys(_TRIP_ROLES, 0), warnings=0))

    def stop_at_once(self) -> None:
        self.direction = 0
        self.motor.hertz = self.motor.target = 0.0

    def trip(self, name: str) -> None:
        self._raise_trip(name)
        self.advance()

    def _find_trip(self, name: str) -> Trip:
        trips = {squeeze(trip.name): trip for trip in known_trips(self.state.profile)}
        if (trip := trips.get(squeeze(name))) is None:
            hint = suggestion(name, [trip.name for trip in trips.values()])
            raise BadInput(f'There is no trip "{name}".{hint or " Try Over Load."}')
        return trip

    def _raise_trip(self, name: str) -> None:
        trip = self._find_trip(name)
        test = trip.when.lines[0][0]
        self.ram[test.span] |= test.words[0]
        if not trip.warning:
            self.stop_at_once()

    def _follow_inputs(self) -> None:
        terminals = self.drive.terminals
        if terminals.idle and not self._inputs_were_active:
            return
        self._inputs_were_active = not terminals.idle
        inputs = terminals.inputs()
        resetting = bool(active_with_role(inputs, Role.RESET))
        if resetting and not self._reset_input:
            self.clear_trips()
        self._reset_input = resetting
        blocked_by = {each.function for each in active_with_role(inputs, Role.BLOCK)}
        for name in self._blocked_by - blocked_by:
            test = self._find_trip(name).when.lines[0][0]
            self.ram[test.span] &= ~test.words[0]
            self._wired_direction = None  # so a run input that is still active starts the motor
        self._blocked_by = blocked_by
        for terminal in active_with_role(inputs, Role.BLOCK, Role.TRIP):
            self._raise_trip(terminal.function)
        # Only a change starts the motor, so it stays stopped after a reset or a power cycle.
        wanted = run_source(self.state, inputs).direction
        if wanted not in (None, self._wired_direction) and not self.tripped:
            self.direction = wanted or 0
        self._wired_direction = wanted

    def _reference(self) -> float:
        source = speed_source(self.state, self.drive.terminals.inputs())
        if source.frequency:
            code, word = source.frequency
            return float(self.state.number(self.state.profile.parameter(code), word))
        return self._number("link_setpoint" if self.drive.holds("speed_from_link") else "setpoint")

    def _show_outputs(self) -> None:
        steady = self.active and not (self.motor.accelerating or self.motor.decelerating)
        tripped = self.tripped
        self.drive.terminals.show_outputs(
            {
                "Run": self.active,
                "Stop": not self.active,
                "Steady": steady,
                "FDT-1": steady,
                "Trip": tripped,
                "Ready": not tripped,
            }
        )

    def advance(self) -> None:
        self._follow_inputs()
        if self._card_is_lost():
            self._lose_command()
        self._move()
        self._show_outputs()

    def _move(self) -> None:
        if not self.active:
            # Most requests meet a stopped motor, whose monitors need no working out again.
            self.motor.target = 0.0
            self.motor.advance(0, 0)
            self._at_rest = self._at_rest or self._monitors(0.0)
            self.ram.update({**self._at_rest, **self._status_words()})
            return
        self._watch_ports()
        top = self._number("max_frequency") or 60
        ramps = [max(self._number(role), 0.01) for role in ("acc_time", "dec_time")]
        self.motor.advance(top / ramps[0], top / ramps[1])
        self.motor.target = self.direction * min(self._reference(), top)
        load = self.motor.load(self._number("base_frequency") or 60, ramps[0])
        if load > _OVERCURRENT:
            self._set_bits("latched_trips_1", _OVERCURRENT_TRIP)
            self.stop_at_once()
            load = 0.0
        self.ram.update(self._monitors(load))

    def _watch_ports(self) -> None:
        for port, heard_at in list(self._heard_at.items()):
            timeout = _SILENCE[port] + self._number("lost_command_time")
            silent = time.monotonic() - heard_at > timeout
            if not (silent and self.active and self.drive.holds(f"watches_{port}")):
                continue
            del self._heard_at[port]
            self._lose_command()

    def _card_is_lost(self) -> bool:
        since = self.card_lost_since() if self.card_lost_since else None
        if since is None or time.monotonic() - since <= self._number("lost_command_time"):
            return False
        return self.drive.holds("watches_card")

    def _lose_command(self) -> None:
        if self.drive.holds("stops_on_lost_command"):
            self._set_bits("level_trips", _LOST_COMMAND_TRIP)
            self.stop_at_once()
        else:
            self._set_bits("warnings", _LOST_COMMAND_WARNING)

    def _set_bits(self, role: str, bits: int) -> None:
        self.ram.update(self.drive.by_role(**{role: self.drive.word(role) | bits}))

    def _number(self, role: str) -> float:
        parameter = self.state.profile.parameters.get(self.drive.roles.get(role, ""))
        return float(self.state.number(parameter, self.ram[parameter.code])) if parameter else 0.0

    def _monitors(self, load: float) -> Mapping[str, int]:
        motor = self.motor
        hertz = abs(motor.hertz)
        amps = load * self._number("rated_current")
        volts = 400 * min(hertz / (self._number("base_frequency") or 60), 1)
        values = {
            "current": amps * 10,
            "frequency": hertz * 100,
            "voltage": volts,
            "dc_link": 565 - 12 * load,
            "power": 1.732 * volts * amps * 0.8 / 100,
            "speed": 120 * hertz / max(self.drive.word("poles"), 2),
            "torque": max(load - 0.3, 0) * 1400,
            "temperature": 31 + 14 * load,
        }
        words = {
            code: min(round(v), 0x7FFF)
            for name, v in values.items()
            for code in self.drive.setup.monitors.get(name, ())
        }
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
        health = 8 if self.tripped else 4 if self.drive.word("warnings") else 0
        phase = 3 if steady else 2 if motor.accelerating else 4 if motor.decelerating else 0
        classes = (bit for bit, roles in _TRIP_CLASSES.items() if any(map(self.drive.word, roles)))
        direction = 2 if reverse else 1
        return self.drive.by_role(
            run_status=sum(flag << bit for bit, flag in enumerate(run_status)),
            trip_class=sum(1 << bit for bit in classes),
            drive_state=health << 12 | phase << 4 | (direction if self.active else 0),
        )
