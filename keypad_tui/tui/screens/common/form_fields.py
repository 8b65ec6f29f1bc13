"""One labelled line of a form: an Input, or a Select that typing turns into an Input."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup
from textual.message import Message
from textual.widgets import Input, Select

from keypad_tui.model.errors import BadInput
from keypad_tui.model.spelling import match_key
from keypad_tui.tui.widgets.controls import TextInput
from keypad_tui.tui.widgets.text import FAINT, TextBlock, plain_line


class Field(NamedTuple):
    key: str
    label: str
    value: str
    about: str = ""
    choices: Sequence[str] = ()  # a value that is not among them can still be typed
    remark: str = ""
    changed: bool = False

    def pick(self, typed: str) -> str:
        """The choice that is typed in full, or else the only one that starts so."""
        key = match_key(typed)
        fitting = [c for c in self.choices if match_key(c) == key] or [
            c for c in self.choices if match_key(c).startswith(key)
        ]
        if len(fitting) != 1:
            raise BadInput(f'"{typed}" is not a choice. Give one of: {", ".join(self.choices)}.')
        return fitting[0]


def left_empty(label: str) -> BadInput:
    return BadInput(f'"{label}" is empty. Fill it in.')


class _Choice(Select[str], inherit_bindings=False):
    """Enter and the up and down arrows are left to the form."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("space,f4", "show_overlay", "List")]


class FieldRow(HorizontalGroup):
    DEFAULT_CSS = """
    FieldRow .label { width: 25; height: 1; text-wrap: nowrap; text-overflow: ellipsis; }
    /* Textual restyles the label only if a rule for the row itself asks about the focus. */
    FieldRow:focus-within { background: transparent; }
    FieldRow:focus-within .label { color: $primary; text-style: bold; }
    FieldRow Input, FieldRow Select { width: 3fr; max-width: 60; }
    FieldRow .remark { width: 1fr; min-width: 16; height: 1; padding-left: 1; text-wrap: nowrap; }
    FieldRow Select:focus SelectCurrent { background: $block-cursor-background; }
    FieldRow Select:focus SelectCurrent Static#label {
        color: $block-cursor-foreground; text-style: $block-cursor-text-style;
    }
    """

    class Chosen(Message):
        """A choice was picked from the list, or stepped to."""

        def __init__(self, row: "FieldRow", value: str) -> None:
            super().__init__()
            self.row, self.value = row, value

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.typed = False  # the input holds text that the form has not taken yet
        self._label = TextBlock(classes="label")
        self._input = TextInput(field.value)
        self._remark = TextBlock(classes="remark")
        self._options = self._wanted_options(whole=False)
        self._select = None
        if field.choices:
            options = [(plain_line(each), each) for each in self._options]
            self._select = _Choice(options, allow_blank=False, value=field.value, compact=True)
            self._input.display = False

    def compose(self) -> ComposeResult:
        yield self._label
        if self._select:
            yield self._select
        yield self._input
        yield self._remark

    def on_mount(self) -> None:
        self.show(self.field)

    def _wanted_options(self, *, whole: bool) -> list[str]:
        """Some lists hold hundreds of addresses, so only the focused row gets its whole list."""
        return list(dict.fromkeys([*(self.field.choices if whole else ()), self.field.value]))

    def show(self, field: Field) -> None:
        self.field = field
        self._label.show(plain_line(f"{'*' if field.changed else ' '} {field.label}"))
        self._remark.show(plain_line(field.remark, FAINT))
        if not self.typed and self._input.value != field.value:
            self._input.show(field.value)
            self._input.select_all()
        if (select := self._select) and select.is_mounted:
            options = self._wanted_options(whole=self.has_focus_within)
            with select.prevent(Select.Changed):
                if options != self._options:
                    self._options = options
                    select.set_options((plain_line(each), each) for each in options)
                select.value = field.value

    @property
    def text(self) -> str:
        return self._input.value.strip()

    def take_focus(self) -> None:
        self.screen.set_focus(self._select if self._select and not self.typed else self._input)
        self._input.select_all()

    def stop_typing(self) -> None:
        had_focus, self.typed = self.has_focus_within, False
        if self._select:
            self._select.display = True
            if had_focus:
                self.screen.set_focus(self._select)
            self._input.display = False
        self.show(self.field)

    def _start_typing(self, text: str) -> None:
        assert self._select
        self.typed = self._input.display = True
        self._input.select_on_focus = False
        self.screen.set_focus(self._input)
        self._select.display = False
        self._input.show(text)
        self._input.action_end()

    def on_key(self, event: events.Key) -> None:
        if not (self._select and self._select.has_focus):
            return
        if event.key in ("left", "right"):
            choices, step = list(self.field.choices), 1 if event.key == "right" else -1
            index = choices.index(self.field.value) + step if self.field.value in choices else 0
            self.post_message(self.Chosen(self, choices[index % len(choices)]))
        elif event.is_printable and event.character and event.key != "space":
            self._start_typing(event.character)
        else:
            return
        event.stop()

    def on_click(self, event: events.Click) -> None:
        if isinstance(event.widget, TextBlock):
            self.take_focus()

    def on_paste(self, event: events.Paste) -> None:
        if self._select and self._select.has_focus:
            self._start_typing("".join(filter(str.isprintable, event.text)))

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input.has_focus and event.input.value != self.field.value:
            self.typed = True

    def on_select_changed(self, event: Select.Changed) -> None:
        if isinstance(event.value, str) and event.value == event.select.value != self.field.value:
            self.post_message(self.Chosen(self, event.value))
