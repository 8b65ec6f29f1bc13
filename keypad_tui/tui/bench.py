"""One open target, with its keypad and its worker, and the ways to put a job on that worker."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.pending import pending_work
from keypad_tui.jobs.target.target import Target
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.problems import Level
from keypad_tui.panel import memory
from keypad_tui.panel.desk import Desk
from keypad_tui.panel.keys import Key
from keypad_tui.panel.panel import Panel
from keypad_tui.panel.runner import Runner
from keypad_tui.tui.dialogs import Busy, failure
from keypad_tui.tui.keypad_screen import KeypadScreen
from keypad_tui.tui.motor_flow import stop_or_reset

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

T = TypeVar("T")


class Bench:
    def __init__(self, shell: "KeypadApp", target: Target) -> None:
        self.shell: KeypadApp = shell
        self.desk = Desk(target)
        self.panel: Panel = Panel(self.desk)
        self.runner = Runner(self.desk, shell.post, shell.crashed, self.warn)
        self.keypad = KeypadScreen(self)

    def remember(self) -> None:
        """For the start screen's list. The demo is there anyway."""
        if self.desk.kind != "SIMULATED":
            memory.remember_target(self.desk.name)

    def check_pending(self) -> None:
        """The journal answers at once, and the drive's own words then correct it."""
        if connection := self.desk.connection:
            self.desk.pending = pending_work(connection, read=False)
            take = partial(setattr, self.desk, "pending")
            self.runner.run(partial(pending_work, connection), take, self.complain)

    def press_stop(self) -> None:
        if self.shell.on_keypad:
            self.keypad.press(Key.STOP)
        else:
            stop_or_reset(self)

    def warn(self, text: str) -> None:
        self.panel.tell(text, Level.WARNING)

    def complain(self, error: KeypadError) -> None:
        self.panel.tell(str(error), Level.ERROR)

    def work(
        self, title: str, text: str, job: Callable[[Progress], T], done: Callable[[T], None]
    ) -> None:
        """Run a long job behind a progress box."""
        self.work_until_stopped(title, text, lambda progress, _: job(progress), done)

    def work_until_stopped(
        self,
        title: str,
        text: str,
        job: Callable[[Progress, Callable[[], bool]], T],
        done: Callable[[T], None],
    ) -> None:
        """For a job that also waits between its reads, and must heed Esc there too."""
        busy = Busy(title, text)
        self.shell.show(busy)
        progress = self.runner.progress(busy.advance, lambda: busy.stop_asked)

        def finished(outcome: T) -> None:
            busy.leave()
            done(outcome)

        def failed(error: KeypadError) -> None:
            busy.leave()
            if not busy.stop_asked:
                self.shell.show(failure(error))

        self.runner.run(lambda: job(progress, lambda: busy.stop_asked), finished, failed)
