"""The moving half of a simulated LS drive: commands, ramps, trips and the words that show them."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from keypad_tui.drives.terminals.sources import run_source, speed_source
from keypad_tui.drives.terminals.states import active_with_role
from keypad_tui.drives.terminals.table import Role
from keypad_tui.drives.trips import Trip, known_trips
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.spelling import match_key, suggestion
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
_MODBUS_TCP_SILENCE = 5.0


class Running:
    def __init__(self, drive: SimulatedDrive) -> None:
        self.drive = drive
        self.state = drive.state
        self.ram = drive.ram
        self.motor = Motor()
        self.direction = 0
        # How long each port allows silence before PRT-13 starts. A card with a rule of its own
        # changes this. For the built-in port, PRT-13 alone is assumed.
        self.silence_limits = {Port.CARD: _MODBUS_TCP_SILENCE, Port.SERIAL: 0.0}
        self._lost_at: dict[Port, float] = {}
        self._lost_hertz: float | None = None  # the speed while a lost command only warns
        self._watching_card = True
        self._plc_is_lost = False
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
    def _steady(self) -> bool:
        return self.active and not (self.motor.accelerating or self.motor.decelerating)

    @property
    def tripped(self) -> bool:
        return any(map(self.drive.word, _TRIP_ROLES))

    def heard(self, port: Port) -> None:
        self.advance()
        if port is Port.CARD and (self.card_lost_since or not self._watching_card):
            return
        self._lost_at[port] = time.monotonic() + self.silence_limits[port]
        if self.drive.word("warnings") and self._ends_lost_warning(port):
            self.end_lost_warning()

    def _ends_lost_warning(self, port: Port) -> bool:
        still_lost = self._plc_is_lost or self._card_is_lost()
        return self.drive.holds(f"watches_{port}") and not still_lost

    @contextmanager
    def unwatched(self) -> Iterator[None]:
        """Around requests that the card does not take for a master's commands."""
        with self.drive.lock:
            self._watching_card = False
            try:
                yield
            finally:
                self._watching_card = True

    def master_left(self) -> None:
        """The card knows that its master is gone, so PRT-13 starts now at the latest."""
        if Port.CARD in self._lost_at:
            self._lost_at[Port.CARD] = min(self._lost_at[Port.CARD], time.monotonic())

    def end_lost_warning(self) -> None:
        self._lost_hertz = None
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
        self._lost_hertz, self._plc_is_lost = None, False
        self.ram.update(self.drive.by_role(**dict.fromkeys(_TRIP_ROLES, 0), warnings=0))

    def stop_at_once(self) -> None:
        self.direction = 0
        self.motor.hertz = self.motor.target = 0.0

    def trip(self, name: str) -> None:
        self._raise_trip(name)
        self.advance()

    def _find_trip(self, name: str) -> Trip:
        trips = {match_key(trip.name): trip for trip in known_trips(self.state.profile)}
        if (trip := trips.get(match_key(name))) is None:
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
        if self._lost_hertz is not None:
            return self._lost_hertz
        source = speed_source(self.state, self.drive.terminals.inputs())
        if source.frequency:
            code, word = source.frequency
            return float(self.state.number(self.state.profile.parameter(code), word))
        return self._number("link_setpoint" if self.drive.holds("speed_from_link") else "setpoint")

    def _show_outputs(self) -> None:
        tripped = self.tripped
        self.drive.terminals.show_outputs(
            {
                "Run": self.active,
                "Stop": not self.active,
                "Steady": self._steady,
                "FDT-1": self._steady,
                "Trip": tripped,
                "Ready": not tripped,
            }
        )

    def advance(self) -> None:
        self._follow_inputs()
        self._watch_plc()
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
        self._turn()
        self.motor.target = self.direction * min(self._reference(), top)
        load = self.motor.load(self._number("base_frequency") or 60, self._number("acc_time"))
        if load > _OVERCURRENT:
            self._set_bits("latched_trips_1", _OVERCURRENT_TRIP)
            self.stop_at_once()
            load = 0.0
        self.ram.update(self._monitors(load))

    def _turn(self, until: float | None = None) -> None:
        top = self._number("max_frequency") or 60
        slowing = "trip_dec_time" if self.tripped else "dec_time"
        up, down = (top / max(self._number(role), 0.01) for role in ("acc_time", slowing))
        self.motor.advance(up, down, until)

    def _watch_plc(self) -> None:
        """Each protocol has its own rule, so requests from a client do not stand in for the PLC."""
        plc = self.drive.plc
        if plc.on:
            self._lost_at.pop(Port.CARD, None)
            if self._plc_is_lost:
                self._plc_is_lost = False
                self.end_lost_warning()
        elif plc.is_missed:
            due = plc.take_loss(self._number("lost_command_time"))
            if due is not None and self.drive.holds("watches_card"):
                self._plc_is_lost = True
                self._lose_command(due)

    def _watch_ports(self) -> None:
        for port, lost_at in list(self._lost_at.items()):
            due = lost_at + self._number("lost_command_time")
            if time.monotonic() > due and self.drive.holds(f"watches_{port}"):
                del self._lost_at[port]
                self._lose_command(due)

    def _card_is_lost(self) -> bool:
        since = self.card_lost_since() if self.card_lost_since else None
        if since is None or time.monotonic() - since <= self._number("lost_command_time"):
            return False
        return self.drive.holds("watches_card")

    def _lose_command(self, at: float | None = None) -> None:
        """The motor moves only when asked, so it is first brought up to that past moment."""
        self._turn(at)
        if not self.drive.holds("stops_on_lost_command"):
            self._set_bits("warnings", _LOST_COMMAND_WARNING)
            if self.drive.holds("holds_output_on_lost_command") and self._lost_hertz is None:
                self._lost_hertz = abs(self.motor.hertz)
            elif self.drive.holds("presets_on_lost_command"):
                self._lost_hertz = self._number("lost_preset")
            if self._lost_hertz is not None:
                self.motor.target = self.direction * self._lost_hertz
            return
        self._set_bits("level_trips", _LOST_COMMAND_TRIP)
        self.direction, self.motor.target = 0, 0.0
        if not self.drive.holds("ramps_on_lost_command"):
            self.stop_at_once()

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
        steady = self._steady
        run_status = (
            not self.active,
            self.active and not reverse,
            self.active and reverse,
            self.tripped,
            motor.accelerating,
            motor.decelerating,
            steady,
        )
        commanded = {
            11: self.direction > 0,
            12: self.direction < 0,
            13: self.drive.holds("commanded_by_card") or self.drive.holds("commanded_by_serial"),
            14: self.drive.holds("speed_from_link"),
        }
        health = 8 if self.tripped else 4 if self.drive.word("warnings") else 0
        phase = 3 if steady else 2 if motor.accelerating else 4 if motor.decelerating else 0
        classes = (bit for bit, roles in _TRIP_CLASSES.items() if any(map(self.drive.word, roles)))
        direction = 2 if reverse else 1
        return self.drive.by_role(
            run_status=sum(
                flag << bit for bit, flag in [*enumerate(run_status), *commanded.items()]
            ),
            trip_class=sum(1 << bit for bit in classes),
            drive_state=health << 12 | phase << 4 | (direction if self.active else 0),
        )
