"""What every simulated drive has: words in RAM, words in storage, and words that its ports use."""

import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Mapping
from enum import Enum, auto
from importlib import import_module

from keypad_tui.drives.cyclic_layout import Slot
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.parameter import Access, Parameter, Port
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.link_settings import link_codes, link_options
from keypad_tui.model.values.state import State
from keypad_tui.sim.faults import Fault, Faults
from keypad_tui.sim.options import SimOptions
from keypad_tui.sim.plc import PretendPlc
from keypad_tui.sim.setup import load_setup
from keypad_tui.sim.terminals import Terminals

# For a model whose profile has no code for them.
_USUAL_SERIAL = {"id": "1", "baud": "9600"}


class Reason(Enum):
    ABSENT = auto()
    RANGE = auto()
    PROTECTED = auto()
    BUSY = auto()


class Refusal(Exception):
    """Each server turns this into its bus's own error code."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


class SimulatedDrive(ABC):
    """Safe to use from several threads. Addresses are the manual's."""

    modbus_functions: tuple[int, ...] = (0x03, 0x04, 0x06, 0x10)

    def __init__(self, profile: Profile, options: SimOptions) -> None:
        self.profile = profile
        self.options = options
        self.setup = load_setup(profile.folder)
        self.roles = {**profile.roles, **self.setup.roles}
        self.faults = Faults()
        self.lock = threading.RLock()
        self.ram: dict[str, int] = {}
        self.stored: dict[str, int] = {}
        self.active: dict[str, int] = {}  # what the card and the serial port go by
        self.state = State(profile, self.ram)
        self.terminals = Terminals(self.state, self.ram, self.setup.monitors)
        self.plc = PretendPlc(self)
        self.writes: deque[tuple[int, int]] = deque(maxlen=10_000)  # refused ones too
        self.on_restart: list[Callable[[], None]] = []
        self.card_back_at = 0.0
        self.card_restarts = 0
        self.power_cycles = 0
        self._card_codes = [c for c in profile.settings if profile.parameters[c].needs_update]
        self._link_codes = {port: link_codes(profile, port) for port in Port}
        self._lagging: dict[int, tuple[int, float]] = {}  # the word that reads give, and until when

    @abstractmethod
    def read_word(self, address: int) -> int:
        """Raises Refusal."""

    @abstractmethod
    def write_word(self, address: int, word: int, port: Port) -> None:
        """Raises Refusal."""

    @abstractmethod
    def modbus_exception(self, reason: Reason, port: Port) -> int: ...

    @abstractmethod
    def trip(self, name: str) -> None:
        """Raise the trip of this name. Raises BadInput if there is none."""

    @abstractmethod
    def set_running(self, running: bool) -> None:
        """Start the motor as its terminals would, or stop it at once."""

    @property
    @abstractmethod
    def running(self) -> bool: ...

    @abstractmethod
    def advance(self) -> None:
        """Bring the motor and the monitors up to this moment."""

    @abstractmethod
    def take_cyclic_word(self, slot: Slot, word: int) -> None:
        """The card has this word from its PLC. Raises Refusal."""

    @abstractmethod
    def reach_speed(self) -> None:
        """Skip the rest of the ramp."""

    def set_terminal(self, name: str, value: str) -> None:
        """Such as ("P1", "on") or ("I1", "12"). Raises BadInput."""
        with self.lock:
            self.advance()
            self.terminals.set(name, value)
            self.advance()

    def step_terminal(self, name: str, steps: int | None = None) -> None:
        with self.lock:
            self.advance()
            self.terminals.step(name, steps)
            self.advance()

    def word(self, role: str) -> int:
        """The word in RAM that has this role, or 0 on a drive that has none."""
        return self.ram.get(self.roles.get(role, ""), 0)

    def holds(self, name: str) -> bool:
        """Whether the condition of this name holds. One that the drive lacks does not."""
        condition = self.setup.conditions.get(name) or self.profile.conditions.get(name)
        return condition is not None and bool(self.state.holds(condition))

    def by_role(self, **words: int) -> dict[str, int]:
        """The words by code, for those of the roles that the drive has."""
        return {self.roles[role]: word for role, word in words.items() if role in self.roles}

    def modbus_offset(self, port: Port) -> int:
        return int(self.options.offset or 0)

    def request_arrives(self, drawn: set[Fault]) -> bool:
        """Play the faults that strike before the drive acts, and the drive's own delay."""
        if Fault.POWER_CYCLE in drawn:
            self.power_cycle()
        if drawn & {Fault.DROP, Fault.POWER_CYCLE}:
            return False
        if self.options.delay:
            time.sleep(self.options.delay)
        return True

    def heard(self, port: Port) -> None:  # noqa: B027  # only some families have a watchdog
        """A request has arrived on this port."""

    def read(self, address: int, count: int, port: Port) -> list[int]:
        with self.lock:
            self.heard(port)
            self.plc.cycle()
            word_at = self._shown_word if self._lagging else self.read_word
            return [word_at(each) for each in range(address, address + count)]

    def _shown_word(self, address: int) -> int:
        word = self.read_word(address)
        old, until = self._lagging.get(address, (word, 0.0))
        return old if time.monotonic() < until else word

    def write(self, address: int, word: int, port: Port) -> None:
        with self.lock:
            self.heard(port)
            self.plc.cycle()
            self.writes.append((address, word))
            parameter = self.profile.by_address.get(address)
            lags = self.options.lag and parameter and parameter.access is Access.SETTING
            old = self._shown_word(address) if lags else None
            self.write_word(address, word, port)
            if old is not None:
                self._lagging[address] = old, time.monotonic() + self.options.lag

    def preset(self, words: Mapping[str, int]) -> None:
        """Give the drive these values, as if it had come with them."""
        with self.lock:
            for memory in (self.ram, self.stored, self.active):
                memory.update(words)

    def power_cycle(self) -> None:
        with self.lock:
            self.power_cycles += 1
            self._lagging.clear()
            self.ram.update(self.stored)
            # The card keeps its own settings, and shows those after power-on.
            self.ram.update({code: self.active[code] for code in self.card_codes()})
            self.active.update(self.ram)
            self.restart_card()

    def update_at_keypad(self) -> None:
        """Somebody runs Comm Update on the drive's own keypad. Raises BadInput."""
        raise BadInput(f"The {self.profile.title} has no Comm Update.")

    def card_codes(self) -> list[str]:
        return list(self._card_codes)

    @property
    def card_state(self) -> State:
        """The words as the card knows them. It keeps its own settings until Comm Update."""
        return self.state.changed({code: self.active[code] for code in self._card_codes})

    def restart_card(self) -> None:
        self.card_restarts += 1
        self.card_back_at = time.monotonic() + self.options.restart
        for listener in list(self.on_restart):
            listener()

    @property
    def card_is_restarting(self) -> bool:
        return time.monotonic() < self.card_back_at

    @property
    def takes_cyclic_data(self) -> bool:
        return not self.card_is_restarting

    def answers_as(self, port: Port) -> dict[str, str]:
        """The DRIVE options in force on a port, such as id, baud or host."""
        with self.lock:
            options = link_options(State(self.profile, self.active), self._link_codes[port])
        return _USUAL_SERIAL | options if port is Port.SERIAL else options

    def check_setting(self, parameter: Parameter, word: int) -> None:
        if parameter.access is not Access.SETTING or (parameter.stop_only and self.running):
            raise Refusal(Reason.PROTECTED)
        if parameter.locked_when_hidden and not self.state.shown(parameter):
            raise Refusal(Reason.PROTECTED)
        if not self.state.allows(parameter, word):
            raise Refusal(Reason.RANGE)


def simulate(model: str = "is7", **options: str) -> SimulatedDrive:
    """The family's module has a function `build`."""
    found = find_model(model)
    family = import_module(f"keypad_tui.sim.{found.maker}.drive")
    drive: SimulatedDrive = family.build(found.name, SimOptions.parse(options))
    if drive.options.trip:
        drive.trip(drive.options.trip)
    # They act at the first request, so that the settings given meanwhile count.
    drive.terminals.set_all(drive.options.terminals)
    if drive.options.plc not in ("", "off"):
        drive.plc.start_with_drive(drive.options.plc)
    return drive
