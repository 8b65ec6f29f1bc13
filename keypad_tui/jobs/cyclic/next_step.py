"""The bus's state, and what the PLC must send next for the motor to run."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from keypad_tui.drives.drive import Status
from keypad_tui.drives.live_words import BusState, Commands, live_words
from keypad_tui.jobs.cyclic.exchange import Seen, SeenState, SeenWord
from keypad_tui.model.codes import listing
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.state import State


class Situation(NamedTuple):
    state: State
    status: Status | None
    trips: list[str]
    tripped: bool  # the drive may say so and name no trip
    to_drive: Sequence[SeenWord]
    to_plc: Sequence[SeenWord]

    @property
    def running(self) -> bool:
        return bool(self.status and self.status.running)

    @property
    def runs_from_card(self) -> bool:
        return self.running and bool(self.state.holds(live_words(self.state.profile).run_from_card))

    @property
    def turning(self) -> bool:
        return self.running and self.state.word(self.state.profile.roles.get("frequency", "")) != 0

    @property
    def status_word(self) -> SeenWord | None:
        return next((word for word in self.to_plc if word.live.standard), None)

    @property
    def read_state(self) -> BusState | None:
        word = self.status_word
        if word is None or word.raw is None:
            return None
        return next((each for each in word.live.states if word.raw & each.mask == each.value), None)


def bus_state(now: Situation) -> SeenState | None:
    """None where the words follow no standard with states."""
    if (word := now.status_word) is None:
        return None
    live = word.live
    if word.raw is not None:
        name = now.read_state.name if now.read_state else f"no state of {live.standard}"
        return SeenState(live.standard, name, Seen.READ)
    if now.tripped:
        return SeenState(live.standard, live.when_tripped, Seen.DERIVED)
    # A motor that another source runs says nothing of the card's state.
    if now.runs_from_card:
        return SeenState(live.standard, live.when_running, Seen.DERIVED)
    return SeenState(live.standard, "", Seen.NO)


def next_steps(now: Situation) -> list[str]:
    table = live_words(now.state.profile)
    control = next((word for word in now.to_drive if word.live.command), None)
    speed = next((word for word in now.to_drive if word.live.speed), None)
    steps = [
        *_wrong_source(now.state, table.run_from_card, "commands are"),
        *_wrong_source(now.state, table.speed_from_card, "speed is"),
    ]
    run_counts = now.state.holds(table.run_from_card) is not False
    speed_counts = now.state.holds(table.speed_from_card) is not False
    if now.turning and run_counts and not now.tripped:
        return [_while_turning(control), *steps]
    if control and control.live.command:
        steps += _command_steps(now, control, control.live.command)
    else:
        steps.append(f"No word from the PLC carries a run command. {table.run_hint}".rstrip())
    if speed is None:
        if speed_counts:
            steps.append(f"No word from the PLC carries a speed. {table.speed_hint}".rstrip())
    elif speed_counts and not speed.value:
        steps.append(f"Send a speed other than zero in {_place(speed)}.")
    return steps or [
        "Nothing is missing in these words. If the motor does not turn, run the doctor."
    ]


def _while_turning(control: SeenWord | None) -> str:
    if control is None or (commands := control.live.command) is None:
        return "Nothing: the motor runs."
    place, sent = _place(control), _sent(control)
    how_to_stop = f"{_hex(commands.stop)} in {place} stops it. {control.live.about_stop}".rstrip()
    if control.seen is not Seen.READ or commands.asks_to_run(sent):
        return f"Nothing: the motor runs. {how_to_stop}"
    if sent & commands.mask == commands.stop:
        return f"The motor still turns after the stop command in {place}."
    return f"The motor turns with no run command in {place}. {how_to_stop}"


def _sent(control: SeenWord) -> int:
    return sum(1 << bit.number for bit in control.bits if bit.on)


def _wrong_source(state: State, from_card: Condition, what: str) -> Iterator[str]:
    if state.holds(from_card) is not False:
        return
    test = from_card.lines[0][0]
    parameter = state.profile.parameter(test.codes[0])
    wanted = value_text(state, parameter, test.words[0])
    yield f"Set {parameter.code} to {wanted}, or the PLC's {what} ignored."


def _command_steps(now: Situation, control: SeenWord, commands: Commands) -> Iterator[str]:
    place, state = _place(control), now.read_state
    start = ", then ".join(map(_hex, commands.start))
    asked = control.seen is Seen.READ and commands.asks_to_run(_sent(control))
    if now.tripped:
        yield (
            f"Remove the cause of {listing(now.trips) if now.trips else 'the trip'}. Then send "
            f"{_hex(commands.stop)}, and {_hex(commands.reset)} in {place} to reset it."
        )
    elif state and state.send is not None:
        yield f"Send {_hex(state.send)} ({state.called}) in {place}."
    elif state and state.name == (now.status_word and now.status_word.live.when_running):
        if not asked:
            yield f"Send {_hex(commands.start[-1])} in {place}, to release the ramp and the speed."
    elif asked and not now.running:
        yield (
            f"The run command is there, but the motor is stopped. Send {_hex(commands.stop)} "
            f"in {place}, and then the run command again."
        )
    elif not now.runs_from_card:
        reverse = "" if commands.reverse is None else f" For reverse, {_hex(commands.reverse)}."
        yield f"Send {start} in {place}.{reverse}"


def _place(word: SeenWord) -> str:
    return f"word {word.position}" if word.position else word.address or word.word.name


def _hex(word: int) -> str:
    return f"0x{word:04X}"
