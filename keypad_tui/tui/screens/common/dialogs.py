"""Questions, messages and progress, each in a box over the page."""

from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar, Literal, NamedTuple, TypeVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Input, ProgressBar

from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.screens.common.view import View
from keypad_tui.tui.session import DriveSession, Host
from keypad_tui.tui.widgets.controls import KeyButton, TextInput
from keypad_tui.tui.widgets.text import BAD, TextBlock, plain, plain_line

T = TypeVar("T")
Tone = Literal["plain", "warning", "danger"]
Progress = Callable[[int, int], None]

# The columns inside a box, and those of a button's padding and margin.
_ROW_WIDTH, _AROUND_A_LABEL = 68, 5


class Answer(NamedTuple):
    key: str
    label: str
    action: Callable[[], object]


class Dialog(View, ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel", show=False)]
    cancel_label = "Cancel"

    def __init__(self, host: Host, title: str, text: str | Text, tone: Tone = "plain") -> None:
        super().__init__()
        self.host = host
        self.closed = False
        self.text = TextBlock(text)
        self._box = Vertical(id="box", classes=f"-{tone}")
        self._box.border_title = plain_line(title)
        self._stop = KeyButton("STOP", "space", "error")
        self._stop.display = False

    def compose(self) -> ComposeResult:
        buttons = [self._stop, *self.compose_buttons()]
        if self.cancel_label:
            buttons.append(KeyButton(self.cancel_label, "escape", id="cancel"))
        with self._box:
            yield from self.compose_body()
            if sum(len(str(each.label)) + _AROUND_A_LABEL for each in buttons) > _ROW_WIDTH:
                yield buttons.pop(0)  # STOP gets its own line, so that no answer is cut off
            yield HorizontalGroup(*buttons, classes="buttons")

    def compose_body(self) -> ComposeResult:
        yield VerticalScroll(self.text, id="text")

    def compose_buttons(self) -> Iterator[KeyButton]:
        yield from ()

    def update_view(self) -> None:
        # The box covers the keypad, and a user with a mouse must still be able to stop.
        session = self.host.session
        self._stop.display = bool(session and session.run_keys.may_stop)

    def action_cancel(self) -> None:
        self.close()

    def close(self) -> None:
        self.closed = True
        self._box.display = False
        self.host.close(self)


class Question(Dialog):
    """Only an answer's own key acts. Enter does not, so a key held down cannot say yes."""

    def __init__(
        self,
        host: Host,
        title: str,
        text: str | Text,
        answers: Sequence[Answer],
        *,
        tone: Tone = "plain",
        otherwise: str = "Cancel",
    ) -> None:
        super().__init__(host, title, text, tone)
        self.answers = answers
        self.cancel_label = otherwise

    def compose_buttons(self) -> Iterator[KeyButton]:
        for number, answer in enumerate(self.answers):
            yield KeyButton(answer.label, answer.key, "default" if number else "primary")

    def on_key(self, event: events.Key) -> None:
        answer = next((each for each in self.answers if each.key == event.key), None)
        if answer or event.key == "n" or (event.key == "enter" and not self.answers):
            event.stop()
            self.close()
        if answer:
            answer.action()


def show_message(host: Host, title: str, text: str | Text, tone: Tone = "plain") -> None:
    host.show(Question(host, title, text, (), tone=tone, otherwise="Close"))


def show_failure(host: Host, error: KeypadError) -> None:
    show_message(host, "That did not work", str(error), "danger")


class Prompt(Dialog):
    """Asks for a text. If `accept` raises a KeypadError, the prompt stays and shows it."""

    AUTO_FOCUS = "Input"

    def __init__(
        self,
        host: Host,
        title: str,
        text: str,
        accept: Callable[[str], object],
        default: str = "",
        tone: Tone = "plain",
    ) -> None:
        super().__init__(host, title, text, tone)
        self._accept = accept
        self._input = TextInput(default)
        self._error = TextBlock(id="error")

    def compose_body(self) -> ComposeResult:
        yield from super().compose_body()
        yield self._input
        yield self._error

    def compose_buttons(self) -> Iterator[KeyButton]:
        yield KeyButton("OK", "enter", "primary")

    def on_input_changed(self) -> None:
        self._error.show_or_hide("")

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if not event.value.strip():
            return
        try:
            self._accept(event.value.strip())
        except KeypadError as error:
            self._error.show_or_hide(plain(str(error), BAD))
            self._input.select_all()
        else:
            self.close()


class Waiting(Dialog):
    """Shown during a short job that cannot be stopped."""

    cancel_label = ""

    def action_cancel(self) -> None:
        pass


class ProgressDialog(Dialog):
    """Esc asks the job to stop, and the job's end closes the box."""

    def __init__(self, host: Host, title: str, text: str) -> None:
        super().__init__(host, title, text)
        self.stop_asked = False
        self._done, self._total = 0, 1
        self._bar = ProgressBar(total=1, show_eta=False)

    def compose_body(self) -> ComposeResult:
        yield from super().compose_body()
        yield self._bar

    def advance(self, done: int, total: int) -> None:
        self._done, self._total = done, total

    def update_view(self) -> None:
        super().update_view()
        self._bar.update(progress=self._done, total=self._total)

    def action_cancel(self) -> None:
        self.stop_asked = True
        self.text.show("Stopping…")


def run_with_progress(
    session: DriveSession,
    title: str,
    text: str,
    job: Callable[[Progress, Callable[[], bool]], T],
    done: Callable[[T], object],
) -> None:
    """Run a long job on the open link. It gets a progress callback, and a test for Esc."""
    dialog = ProgressDialog(session.host, title, text)
    session.host.show(dialog)

    def stopped() -> bool:
        return dialog.stop_asked

    def finished(outcome: T) -> None:
        dialog.close()
        done(outcome)

    def failed(error: KeypadError) -> None:
        dialog.close()
        if not dialog.stop_asked:
            show_failure(session.host, error)

    progress = session.poller.progress(dialog.advance, stopped)
    session.poller.run(lambda: job(progress, stopped), finished, failed)
