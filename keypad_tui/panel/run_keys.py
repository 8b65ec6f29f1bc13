"""FWD, REV and STOP: when they may be armed, and the stop that must follow each start."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from keypad_tui.drives.drive import Command, Status
from keypad_tui.jobs.plan.plan import Change
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import KeypadError, LinkError, Refused
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.edits import Edit, resolve
from keypad_tui.model.values.state import State
from keypad_tui.panel.presence import presence
from keypad_tui.panel.target_data import TargetData
from keypad_tui.panel.temporary_settings import TemporarySettings

_STOP_ATTEMPTS = 3
# How old the terminal's last answer may be while the keys are armed.
_SCREEN_TIMEOUT = 3.0
_FIRST_ANSWER_POLL = 0.04
# A start that comes later than this after its key would surprise whoever pressed it.
_START_TIMEOUT = 2.0


class Readiness(NamedTuple):
    state: State  # the few words that were read for it
    changes: list[Change]  # what a test run must set first
    running: bool  # known only where a setting must change


class Start(NamedTuple):
    command: Command
    pressed_at: float


class RunKeys:
    """Methods that talk to the drive run on the worker's thread.

    `on_silence` is called from another thread, and must get `check_terminal` onto the worker's.
    """

    def __init__(self, data: TargetData, on_silence: Callable[[], None]) -> None:
        self.data = data
        self._on_silence = on_silence
        self.armed = False
        self.started = False  # the motor may be running on our command
        self.stopping = False  # our STOP was acknowledged, and the motor still turns
        self.stop_unanswered = False
        self.wanted: Start | None = None  # the last run key, until a stop overrules it
        self.exit_message = ""
        self.temporary = TemporarySettings()
        self._commanded_at = 0.0
        self._seen_running = self._armed_at_loss = False

    @property
    def _connection(self) -> Connection:
        assert self.data.connection
        return self.data.connection

    @property
    def may_stop(self) -> bool:
        return self.armed or self.started

    def why_unavailable(self) -> str:
        """Why no setting would let this target's run keys be armed. Empty where one would."""
        connection = self.data.connection
        if connection is None:
            return "A project has no motor. Connect to a drive to run one."
        if connection.read_only:
            return Message("The drive is open read-only. ", Advice.OPEN_WRITABLE, " to run it.")
        if reason := connection.drive.no_run_keys:
            return f"The run keys are off for this drive: {reason}. Use its own keypad."
        if not connection.address.kind.supervised:
            return (
                "The run keys work only over Modbus and LS INV 485. On this link the drive would "
                "not notice if this tool failed."
            )
        return ""

    def _needs(self) -> dict[str, Condition]:
        conditions, port = self.data.profile.conditions, self._connection.drive.port
        return {
            port: conditions[f"commanded_by_{port}"],
            "lost_command": conditions["stops_on_lost_command"],
        }

    def _needed_codes(self) -> list[str]:
        return [code for need in self._needs().values() for code in need.codes]

    @property
    def watched_codes(self) -> list[str]:
        return self._needed_codes() if self.armed else []

    def readiness(self) -> Readiness:
        """Judged by what the drive holds now. Staged edits are ignored here.

        It takes few requests, so that the question is up before a quick user answers it.
        """
        traits, connection = self.data.traits, self._connection
        state = self._read_needs(traits.speed_source, traits.setpoint)
        unmet = [name for name, need in self._needs().items() if not state.holds(need)]
        other_speed = state.holds(traits.speed_from_setpoint) is False
        status = connection.drive.status() if unmet or other_speed else None
        running = bool(status and status.running)
        if other_speed and not running:
            unmet.append("speed")
        edits = [Edit(*fix) for name in unmet for fix in traits.run_fixes[name].items()]
        words = resolve(state, edits).words
        after = state.changed(words)
        changes = [Change.between(state, after, c) for c in state.profile.in_keypad_order(words)]
        for change in changes:
            if running and change.parameter.stop_only:
                raise Refused(
                    f"Not armed: {_setting(state, change.code)}, and that can change only while "
                    "the motor is stopped. Stop it where it was started, and press k again."
                )
        return Readiness(state, changes, running)

    def _read_needs(self, *others: str) -> State:
        return self._connection.state(self._connection.read([*self._needed_codes(), *others]).words)

    def refuse_lost_link(self) -> None:
        # Nothing polls a lost link, so nothing would keep it alive or end the arming.
        if error := self.data.values.link_error:
            raise Refused(Message("Not armed, because the link is lost. ", error))

    def arm(self, changes: Sequence[Change] = ()) -> None:
        """`changes` are those that the user has agreed to."""
        if self.armed:
            return
        self.refuse_lost_link()
        try:
            self._await_terminal()
            if changes:
                self.temporary.write_agreed(self._connection, changes)
            state = self._read_needs()
            for need in self._needs().values():
                if not state.holds(need):
                    raise Refused(f"Not armed: {_setting(state, need.codes[0])}. Press k again.")
        except KeypadError:
            self._end_arming()
            raise
        self.armed = True

    def _await_terminal(self) -> None:
        presence.watch(_SCREEN_TIMEOUT, self._on_silence)
        while presence.watching and not presence.answered.wait(_FIRST_ANSWER_POLL):
            if presence.silent:
                raise Refused(
                    "Not armed: this terminal does not answer, so the tool could not notice if "
                    "it hangs. Try again, or use Windows Terminal, PuTTY or xterm."
                )
            self._connection.drive.status()  # the keep-alive must go on meanwhile

    def set_speed(self, word: int) -> None:
        if not self.armed:
            raise Refused("The run keys are not armed, so the speed was not changed.")
        self.temporary.write(self._connection, {self.data.traits.setpoint: word})

    def _end_arming(self) -> None:
        self.armed = False
        presence.stop_watching()

    def start(self, start: Start) -> None:
        """One that a later key has overruled is dropped, so that STOP never queues behind it."""
        if start is not self.wanted:
            return
        if not self.armed or presence.silent:
            raise Refused("The run keys are not armed, so nothing was sent.")
        if time.monotonic() > start.pressed_at + _START_TIMEOUT:
            raise Refused(
                "The link or the computer was busy for too long, so the run command was not sent. "
                "Press the key again."
            )
        self.stopping = self.stop_unanswered = False
        # Set first: a command whose reply is lost may have started the motor.
        self.started, self._seen_running, self._commanded_at = True, False, time.monotonic()
        try:
            self._connection.drive.command(start.command)
        except LinkError:
            with suppress(KeypadError):
                self.stop()
            raise

    def stop(self) -> None:
        """The one write that is repeated after silence, since stopping twice does no harm."""
        for attempts_left in reversed(range(_STOP_ATTEMPTS)):
            try:
                self._connection.drive.command(Command.STOP)
                break
            except KeypadError as error:
                self.stop_unanswered = True
                if not attempts_left:
                    raise LinkError(
                        Message(
                            "STOP was not acknowledged: ",
                            str(error),
                            " Stop the motor at the drive.",
                        )
                    ) from None
                # The next try may first ask who is there, which must not take three timeouts.
                self._connection.traffic.hurry()
        self.started, self.stopping, self.stop_unanswered = False, True, False

    def disarm(self) -> str:
        self._end_arming()
        return f"Disarmed. {self._stop_ours()}".strip()

    def check(self, status: Status | None, words: Mapping[str, int], *, polled_at: float) -> str:
        """After each poll: is it still safe to stay armed? If not, disarms and says why."""
        if status and status.running:
            self._seen_running = polled_at > self._commanded_at
        elif status and self._seen_running and polled_at > self._commanded_at:
            # Somebody else stopped it, and the next start is not ours to stop. After a trip,
            # though, the drive may restart by itself on our command.
            self.started &= status.tripped
        self.stopping &= bool(status and status.running)
        self.stop_unanswered &= not status or status.running
        if not self.armed:
            return ""
        unmet = [need.codes[0] for need in self._needs().values() if not need.holds(words.get)]
        if unmet:
            return self._disarm_because(_setting(self._connection.state(words), unmet[0]))
        return self.check_terminal()

    def check_terminal(self) -> str:
        """A frozen terminal could not send STOP, and our polling would hide that from the drive."""
        frozen = self.armed and presence.silent
        return self._disarm_because("the terminal stopped answering") if frozen else ""

    def _disarm_because(self, reason: str) -> str:
        self._end_arming()
        return f"Disarmed, because {reason}. {self._stop_ours()}".strip()

    def lose_link(self) -> None:
        self._armed_at_loss |= self.armed
        self._end_arming()

    def after_reconnect(self) -> str:
        news = [
            "Disarmed, because the link was lost." if self._armed_at_loss else "",
            self._stop_ours(),
        ]
        self._armed_at_loss = False
        return " ".join(filter(None, news))

    def _stop_ours(self) -> str:
        if not self.started:
            return ""
        self.stop()
        return "The drive acknowledged STOP for the motor that this tool started."

    def leave(self) -> None:
        """A motor that somebody else started is left running."""
        self._end_arming()
        try:
            self.exit_message = self._stop_ours()
        except KeypadError as error:
            self.exit_message = str(error)
        self.exit_message = f"{self.exit_message} {self.temporary.reminder}".strip()


def _setting(state: State, code: str) -> str:
    parameter, word = state.profile.parameters[code], state.word(code)
    text = "not known" if word is None else value_text(state, parameter, word)
    return f"{parameter.label} is {text}"
