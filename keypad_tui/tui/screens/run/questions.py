"""What the user agrees to when a test run begins and ends."""

import os
import time
from collections.abc import Iterable

from rich.text import Text
from textual import events

from keypad_tui.jobs.plan.plan import Change
from keypad_tui.jobs.wiring import wiring_of
from keypad_tui.panel.run_keys import Readiness
from keypad_tui.panel.speed import limit_remark
from keypad_tui.panel.target_data import TargetData
from keypad_tui.panel.temporary_settings import WayBack
from keypad_tui.tui.screens.common.dialogs import Question
from keypad_tui.tui.widgets.text import ACCENT, BAD, CAUTION, STRONG, lines, plain

_MULTIPLEXERS = {"TMUX": "tmux", "STY": "screen"}


class GuardedQuestion(Question):
    """A y that was typed before it came up, or is held down, is no yes."""

    _shown_at = float("inf")

    def on_mount(self) -> None:
        self._shown_at = time.monotonic()

    def on_key(self, event: events.Key) -> None:
        if event.key == "y" and not self.host.keys.answers(self._shown_at):
            self._box.border_subtitle = "Read this first, then press y"
            event.stop()
            event.prevent_default()


def _rows(changes: Iterable[Change]) -> list[Text]:
    return [
        plain(f"  {each.parameter.label:22} {each.old_text} → {each.new_text}", ACCENT)
        for each in changes
    ]


def arming_text(data: TargetData, readiness: Readiness) -> Text:
    changes = readiness.changes
    after = data.values.current.changed({change.code: change.new for change in changes})
    speed = wiring_of(after).speed
    if speed.codes == (data.traits.setpoint,) and speed.frequency:
        remark = limit_remark(data, speed.frequency[1])
        at = f"The set frequency is {speed.frequency_text(after)}. {remark}".strip()
    else:
        detail = f" ({speed.detail})" if speed.detail else ""
        at = f"Speed from: {speed.name}{detail}. The speed keys do not set that."
    parts = [plain(f"FWD and REV will turn the motor. {at}", STRONG)]
    if changes:
        parts += [plain("The test sets these, and does not save them:"), *_rows(changes)]
        parts += [plain("When you disarm or quit, you can put them back.")]
    dangers = []
    if any(change.parameter.starts_motor for change in changes):
        dangers.append(
            "A run command that is already on this link starts the motor at once. A stop that is "
            "wired to a run input does not work during the test."
        )
    if changes and readiness.running:
        dangers.append("The motor is running, and will stop if this link is lost.")
    dangers += [
        f"Inside {name}, the tool cannot see a frozen SSH link, and the motor would run on."
        for variable, name in _MULTIPLEXERS.items()
        if os.environ.get(variable)
    ][:1]
    parts += [plain(danger, CAUTION) for danger in dangers]
    clear = "Keep everybody clear of the machine. Space stops it, but that is no emergency stop."
    return lines([*parts, plain(clear)])


def put_back_text(way: WayBack, *, running: bool) -> Text:
    parts = [plain(f"DANGER: {danger} Stay away from the motor.\n", BAD) for danger in way.dangers]
    parts += [plain("The test run changed these. Put back, they become:"), *_rows(way.changes)]
    if way.caution:
        parts.append(plain(way.caution, CAUTION))
    if running:
        parts.append(plain("They are written when the motor has stopped."))
    return lines(
        [*parts, plain("If you leave them, they last until power-off. A save would keep them.")]
    )
