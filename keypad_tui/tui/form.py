"""Labelled values, one to a line, and a last line that goes on."""

from collections.abc import Sequence
from typing import NamedTuple

from keypad_tui.model.errors import BadInput, KeypadError
from keypad_tui.model.spelling import squeeze
from keypad_tui.tui.field import Field
from keypad_tui.tui.page import Hints, ListPage
from keypad_tui.tui.text import BAD, FAINT, PLAIN, SELECTED, STAGED, STRONG, Line, Span, fit, wrap

_LABEL_WIDTH = 24
_HELP_LINES = 4


class Entry(NamedTuple):
    key: str
    label: str
    value: str
    about: str = ""
    choices: Sequence[str] = ()  # Left and Right step through these
    choice: str = ""  # the one in force, where `value` says more than that
    remark: str = ""
    changed: bool = False

    def pick(self, typed: str) -> str:
        """The choice that is typed in full, or else the only one that starts so."""
        key = squeeze(typed)
        fitting = [c for c in self.choices if squeeze(c) == key] or [
            c for c in self.choices if squeeze(c).startswith(key)
        ]
        if len(fitting) != 1:
            raise BadInput(f'"{typed}" is not a choice. Give one of: {", ".join(self.choices)}.')
        return fitting[0]


class Form(ListPage):
    intro = ""
    submit_label = ""

    def __init__(self) -> None:
        super().__init__()
        self.field: Field | None = None  # while the user types
        self.error = ""

    def entries(self) -> list[Entry]:
        raise NotImplementedError

    def put(self, entry: Entry, value: str) -> None:
        """Raises KeypadError for a value that will not do."""
        raise NotImplementedError

    def submit(self) -> None:
        """Raises KeypadError if the form cannot go on."""
        raise NotImplementedError

    def about_submit(self) -> str:
        return ""

    def count(self) -> int:
        return len(self.entries()) + 1

    @property
    def entry(self) -> Entry | None:
        entries = self.entries()
        return entries[self.index] if self.index < len(entries) else None

    def content(self, width: int) -> list[Line]:
        lines = [*wrap(self.intro, width), []]
        self.lead = len(lines)
        entries = self.entries()
        for index, entry in enumerate(entries):
            lines.append(self._line(entry, width, selected=index == self.index))
        on_last = self.index == len(entries)
        button = Span(f"[ {self.submit_label} ]", SELECTED if on_last else STRONG)
        return [*lines, [Span(("▶" if on_last else "").ljust(_LABEL_WIDTH + 2)), button]]

    def _line(self, entry: Entry, width: int, *, selected: bool) -> Line:
        remark = f" {entry.remark}" if entry.remark else ""
        room = max(min(width - _LABEL_WIDTH - 2 - len(remark), 34 if remark else width), 8)
        label = Span(
            f"{'▶' if selected else ' '} {fit(entry.label, _LABEL_WIDTH)}",
            STRONG if selected else PLAIN,
        )
        if selected and self.field:
            return [label, *self.field.line(width - _LABEL_WIDTH - 2)]
        text = ("*" if entry.changed else "") + entry.value
        text = f"◀ {text} ▶" if selected and entry.choices else text
        style = SELECTED if selected else STAGED if entry.changed else PLAIN
        return [label, Span(fit(text, room), style), Span(remark, FAINT)]

    def pinned(self, width: int) -> list[Line]:
        about = entry.about if (entry := self.entry) else self.about_submit()
        lines = wrap(self.error, width, BAD) if self.error else wrap(about, width)
        return [*lines, *[[]] * _HELP_LINES][:_HELP_LINES]

    def hints(self) -> Hints:
        if self.field:
            return [("Enter", "Take it"), ("Esc", "Keep the old value")]
        if (entry := self.entry) is None:
            return [("Enter", self.submit_label), ("↑↓", "Move"), ("Esc", "Back")]
        choose = [("←→", "Choose")] if entry.choices else []
        return [
            ("Type", "a value"),
            *choose,
            ("Enter", "Next"),
            ("End", "Last line"),
            ("Esc", "Back"),
        ]

    def chosen(self) -> None:
        if self.entry:
            self.select(self.index + 1)
        else:
            self.submit()

    def clicked(self, x: int, y: int) -> None:
        try:
            self._take_typed()
            super().clicked(x, y)
        except KeypadError as error:
            self.error = str(error)

    def pasted(self, text: str) -> None:
        if self.entry:
            self.field = self.field or Field()
            self.field.insert(text)

    def pressed(self, key: str, character: str) -> None:
        self.error = ""
        try:
            self._handle(key, character)
        except KeypadError as error:
            self.error = str(error)
            if self.field:
                self.field.fresh = True

    def _handle(self, key: str, character: str) -> None:
        entry = self.entry
        if entry and not self.field and key in ("left", "right") and entry.choices:
            choices, current = list(entry.choices), entry.choice or entry.value
            index = (
                choices.index(current) + (1 if key == "right" else -1) if current in choices else 0
            )
            self.put(entry, choices[index % len(choices)])
        elif entry and (character or key in ("backspace", "ctrl+u", "right")):
            self.field = self.field or Field(entry.choice or entry.value)
            self.field.take(key, character)
        elif self.field and key == "escape":
            self.field = None
        else:
            self._take_typed()
            super().pressed({"tab": "down", "shift+tab": "up"}.get(key, key), "")

    def _take_typed(self) -> None:
        if self.field and (entry := self.entry):
            self.put(entry, self.field.text.strip())
        self.field = None
