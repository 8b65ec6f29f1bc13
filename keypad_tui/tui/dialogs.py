"""Questions, messages and progress, each in a box of its own."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.field import Field
from keypad_tui.tui.page import Hints, Page, ScrollPage
from keypad_tui.tui.text import (
    ACCENT,
    BAD,
    FAINT,
    STRONG,
    Line,
    Span,
    fit,
    key_hints,
    progress_bar,
    width_of,
    wrap,
)

_BOX_WIDTH = 72


class Answer(NamedTuple):
    key: str
    label: str
    action: Callable[[], None]


class Dialog(Page):
    cut_mark = "…"

    def __init__(self, title: str, text: str, style: str = ACCENT) -> None:
        super().__init__()
        self.heading = title
        self.text = text
        self.frame_style = style
        self.top = 0

    def extra(self, width: int) -> list[Line]:
        return []

    def foot(self, width: int) -> Line:
        """The keys are in the box."""
        return []

    def draw(self, width: int, height: int) -> list[Line]:
        inner = min(width, _BOX_WIDTH) - 4
        ending = [*self.extra(inner), [], key_hints(self.hints(), inner)]
        text = wrap(self.text, inner)
        room = max(height - len(ending) - 3, 1)
        if len(text) > room:
            shown = max(room - 1, 1)
            self.top = max(min(self.top, len(text) - shown), 0)
            more = [Span(self.cut_mark, FAINT)]
            text = [*text[self.top : self.top + shown], more][:room]
        title = fit(f" {self.heading} ", min(len(self.heading) + 2, inner))
        edge = self.frame_style
        box = [
            [
                Span("╭─", edge),
                Span(title, STRONG),
                Span("─" * (inner + 1 - len(title)) + "╮", edge),
            ]
        ]
        for line in [[], *text, *ending]:
            box.append(
                [Span("│ ", edge), *line, Span(" " * (inner - width_of(line))), Span(" │", edge)]
            )
        box.append([Span("╰" + "─" * (inner + 2) + "╯", edge)])
        margin = Span(" " * ((width - inner - 4) // 2))
        return [[]] * max((height - len(box)) // 3, 0) + [[margin, *line] for line in box]


class Question(Dialog):
    """Only an answer's own key acts. Enter does not, so a key held down cannot say yes."""

    cut_mark = "↑↓ for the rest"

    def __init__(
        self,
        title: str,
        text: str,
        answers: Sequence[Answer],
        *,
        style: str = ACCENT,
        otherwise: str = "Cancel",
    ) -> None:
        super().__init__(title, text, style)
        self.answers = answers
        self.otherwise = otherwise

    def hints(self) -> Hints:
        return [*((answer.key, answer.label) for answer in self.answers), ("Esc", self.otherwise)]

    def pressed(self, key: str, character: str) -> None:
        self.top += {"up": -1, "down": 1}.get(key, 0)
        answer = next((each for each in self.answers if each.key == character), None)
        if answer or key == "escape" or character == "n" or (key == "enter" and not self.answers):
            self.leave()
        if answer:
            answer.action()


def message(title: str, text: str, style: str = ACCENT) -> Question:
    return Question(title, text, (), style=style, otherwise="Close")


def failure(error: KeypadError) -> Question:
    return message("That did not work", str(error), BAD)


class Prompt(Dialog):
    """Asks for a text. If `accept` raises a KeypadError, the prompt stays and shows it."""

    def __init__(
        self,
        title: str,
        text: str,
        accept: Callable[[str], None],
        default: str = "",
        style: str = ACCENT,
    ) -> None:
        super().__init__(title, text, style)
        self.field = Field(default)
        self.accept = accept
        self.complete: Callable[[str], str] | None = None
        self.error = ""

    def extra(self, width: int) -> list[Line]:
        error = wrap(self.error, width, BAD)[:6] if self.error else []
        return [[], [Span("> ", ACCENT), *self.field.line(width - 2)], *error]

    def hints(self) -> Hints:
        return [("Enter", "OK"), *[("Tab", "Complete")] * bool(self.complete), ("Esc", "Cancel")]

    def pasted(self, text: str) -> None:
        self.field.insert(text)

    def pressed(self, key: str, character: str) -> None:
        self.error = ""
        if key == "escape":
            self.leave()
        elif key == "tab" and self.complete:
            self.field.text, self.field.fresh = self.complete(self.field.text), False
        elif key == "enter" and self.field.text.strip():
            try:
                self.accept(self.field.text.strip())
            except KeypadError as error:
                self.error = str(error)
            else:
                self.leave()
        else:
            self.field.take(key, character)


class Waiting(Dialog):
    """Shown while a job runs that cannot be stopped. Esc gives up waiting for it."""

    def __init__(self, title: str, text: str, *, can_leave: bool = True) -> None:
        super().__init__(f"{title}…", text)
        self.can_leave = can_leave

    def hints(self) -> Hints:
        return [("Esc", "Cancel")] * self.can_leave

    def pressed(self, key: str, character: str) -> None:
        if key == "escape" and self.can_leave:
            self.leave()


class Busy(Dialog):
    """Shown while a job runs. Esc asks the job to stop, and the job's end closes the box."""

    def __init__(self, title: str, text: str) -> None:
        super().__init__(title, text)
        self.stop_asked = False
        self._count: tuple[int, int] | None = None

    def advance(self, done: int, total: int) -> None:
        self._count = done, total

    def extra(self, width: int) -> list[Line]:
        return [[], progress_bar(*self._count, width - 14) if self._count else [Span("…")]]

    def hints(self) -> Hints:
        return [("Esc", "Stopping…" if self.stop_asked else "Stop")]

    def pressed(self, key: str, character: str) -> None:
        self.stop_asked |= key == "escape"


class TextPage(ScrollPage):
    """A page to read. `lines` gets the width."""

    def __init__(self, title: str, lines: Callable[[int], list[Line]]) -> None:
        super().__init__()
        self.heading = title
        self._lines = lines

    def content(self, width: int) -> list[Line]:
        return self._lines(width)

    def hints(self) -> Hints:
        return [("↑↓", "Scroll"), ("Esc", "Back")]
