"""A pretend PLC, which sends a simulated card the cyclic words that its settings call for."""

import time
from enum import StrEnum
from typing import TYPE_CHECKING

from keypad_tui.drives.cyclic import Direction, cyclic_data
from keypad_tui.drives.cyclic_layout import Slot, slots_of
from keypad_tui.drives.live_words import FULL_SHARE, Commands, SpeedUnit, live_words
from keypad_tui.model.errors import BadInput

if TYPE_CHECKING:
    from keypad_tui.sim.drive import SimulatedDrive

_HERTZ = 30


class Order(StrEnum):
    OFF = "off"
    STOP = "stop"
    FORWARD = "forward"
    REVERSE = "reverse"
    RESET = "reset"


class PretendPlc:
    """It has no thread. It runs a cycle whenever somebody looks at the drive."""

    def __init__(self, drive: "SimulatedDrive") -> None:
        self.drive = drive
        self.order = Order.OFF
        self.sent: list[int] = []  # in the last cycle
        self._missed_at: float | None = None
        self._order_is_new = False
        self._was_there_first = False

    @property
    def on(self) -> bool:
        return self.order is not Order.OFF

    @property
    def is_missed(self) -> bool:
        return self._missed_at is not None

    def start_with_drive(self, order: str) -> None:
        """As on a machine that was set up for its PLC. It acts at the first request, so that the
        settings given meanwhile count."""
        self._take_order(order)
        self._preset()
        self._was_there_first = True

    def set_up_drive(self) -> None:
        """As if somebody had set the drive up for its PLC. Raises BadInput."""
        with self.drive.lock:
            self.drive.advance()
            if self.drive.running:
                raise BadInput("The motor runs. Stop it before the drive is set up for the PLC.")
            self._take_order(Order.STOP)
            self._preset()
            self.cycle()

    def _preset(self) -> None:
        table = live_words(self.drive.profile)
        tests = [
            line[0] for each in (table.run_from_card, table.speed_from_card) for line in each.lines
        ]
        self.drive.preset({test.codes[0]: test.words[0] for test in tests})
        self.drive.preset(self.drive.setup.plc_words.get(self.drive.profile.card, {}))

    def switch(self, order: str) -> None:
        """Raises BadInput."""
        with self.drive.lock:
            self.drive.advance()
            self.cycle()
            was_on = self.on
            self._take_order(order)
            wait = self.drive.setup.plc_waits.get(self.drive.profile.card)
            if was_on and not self.on and wait is not None:
                self._missed_at = time.monotonic() + wait / 1000
            self.cycle()

    def take_loss(self, delay: float = 0.0) -> float | None:
        """The moment `delay` after the card began to miss it. Given once, when that has passed."""
        if self._missed_at is None or time.monotonic() <= self._missed_at + delay:
            return None
        due, self._missed_at = self._missed_at + delay, None
        return due

    def _take_order(self, order: str) -> None:
        if order not in list(Order):
            raise BadInput(f'The pretend PLC cannot do "{order}". Give {", ".join(Order)}.')
        if order != Order.OFF and not cyclic_data(self.drive.profile).messages:
            raise BadInput("The pretend PLC needs a fieldbus card. Simulate a drive that has one.")
        self.order, self._order_is_new, self.sent = Order(order), True, []
        if self.on:
            self._missed_at = None

    def cycle(self) -> None:
        drive = self.drive
        if not self.on or not drive.takes_cyclic_data:
            return
        slots = self._slots()
        sequences = [self._words_for(slot) for slot in slots]
        self.sent = [words[-1] if words else 0 for words in sequences]
        table = live_words(drive.profile)
        # The speed goes first, so that a start finds it there.
        in_turn = sorted(
            zip(slots, sequences, strict=True), key=lambda pair: not table.word(pair[0].key).speed
        )
        for slot, words in in_turn:
            for word in words if self._order_is_new else words[-1:]:
                drive.take_cyclic_word(slot, word)
        self._order_is_new = False
        if self._was_there_first:
            self._was_there_first = False
            drive.reach_speed()

    def _slots(self) -> list[Slot]:
        state = self.drive.card_state
        for message in cyclic_data(state.profile).messages:
            if message.direction is Direction.TO_DRIVE and state.holds(message.when):
                return slots_of(state, message)
        return []

    def _words_for(self, slot: Slot) -> tuple[int, ...]:
        """None for a word that is neither a command nor a speed, which it leaves alone."""
        live = live_words(self.drive.profile).word(slot.key)
        if live.command:
            return self._commands(live.command)
        return (self._speed(live.speed),) if live.speed else ()

    def _commands(self, commands: Commands) -> tuple[int, ...]:
        if self.order is Order.STOP:
            return (commands.stop,)
        if self.order is Order.RESET:
            return commands.stop, commands.reset, commands.stop
        if self.order is Order.REVERSE and commands.reverse is not None:
            return (*commands.start[:-1], commands.reverse)
        if self.order is Order.REVERSE and not self._speed_has_sign():
            return (commands.stop,)
        return commands.start

    def _speed_has_sign(self) -> bool:
        table = live_words(self.drive.profile)
        return any((unit := table.word(slot.key).speed) and unit.signed for slot in self._slots())

    def _speed(self, unit: SpeedUnit) -> int:
        if unit is SpeedUnit.HERTZ:
            return 100 * _HERTZ
        if unit is SpeedUnit.SHARE:
            steps = min(
                FULL_SHARE * 100 * _HERTZ // max(self.drive.word("max_frequency"), 1), 0x7FFF
            )
        else:
            steps = 120 * _HERTZ // max(self.drive.word("poles"), 2)
        return -steps & 0xFFFF if unit.signed and self.order is Order.REVERSE else steps
