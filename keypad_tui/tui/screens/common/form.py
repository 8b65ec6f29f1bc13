"""A page of labelled values, and a button that goes on."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup, VerticalScroll
from textual.widget import AwaitMount
from textual.widgets import Button, Select

from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.screens.common.form_fields import Field, FieldRow
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.text import BAD, TextBlock, plain, plain_line


class Form(Page):
    """A form says what its `fields` are now, so that one answer can add or remove others."""

    DEFAULT_CSS = """
    Form #intro { margin-bottom: 1; }
    Form #fields { height: 1fr; }
    Form #about { height: 4; border-top: solid $border-blurred; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "move(1)", "Next"),
        Binding("down,tab", "move(1)", show=False, priority=True),
        Binding("up,shift+tab", "move(-1)", show=False, priority=True),
        Binding("pagedown", "move(99)", "To the button", key_display="PgDn", priority=True),
        Binding("pageup", "move(-99)", show=False, priority=True),
    ]
    AUTO_FOCUS = ""
    intro = ""
    submit_label = ""

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.error = ""
        self._rows: dict[str, FieldRow] = {}
        self._list = VerticalScroll(id="fields", can_focus=False)
        self._about = TextBlock(id="about")
        self._button = Button(plain_line(self.submit_label), "primary", id="submit", compact=True)
        self._button.active_effect_duration = 0

    def fields(self) -> list[Field]:
        raise NotImplementedError

    def put(self, field: Field, value: str) -> None:
        """Raises KeypadError for a value that will not do."""
        raise NotImplementedError

    def submit(self) -> None:
        """Raises KeypadError if the form cannot go on."""
        raise NotImplementedError

    def about_submit(self) -> str:
        return ""

    def compose_body(self) -> ComposeResult:
        self._rows = {field.key: FieldRow(field) for field in self.fields()}
        yield TextBlock(self.intro, id="intro")
        with self._list:
            yield from self._rows.values()
        yield HorizontalGroup(self._button, classes="buttons")
        yield self._about

    def on_mount(self) -> None:
        self._focus_place(0)

    @property
    def _focused_row(self) -> FieldRow | None:
        ancestors = self.focused.ancestors if self.focused else []
        return next((each for each in ancestors if isinstance(each, FieldRow)), None)

    def update_body(self) -> None:
        fields, old = self.fields(), self._rows
        self._rows = {}
        for field in fields:
            row = old.get(field.key)
            if row and bool(row.field.choices) == bool(field.choices):
                old.pop(field.key).show(field)
            else:
                row = FieldRow(field)
                before = list(self._rows.values())
                if before:
                    self._list.mount(row, after=before[-1])
                else:
                    self._list.mount(row, before=0)
            self._rows[field.key] = row
        for row in old.values():
            row.remove()
        row = self._focused_row
        about = row.field.about if row else self.about_submit()
        self._about.show(plain(self.error, BAD) if self.error else about)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        # An open list needs the arrows itself.
        focused = self.focused.ancestors_with_self if self.focused else []
        return action != "move" or not any(isinstance(w, Select) and w.expanded for w in focused)

    def on_descendant_focus(self) -> None:
        """A click on another line takes what was typed, as Enter does."""
        for row in list(self._rows.values()):
            if row is not self._focused_row and not self._take_typed(row):
                row.take_focus()
        self.update_view()

    def _put(self, row: FieldRow, value: str) -> bool:
        self.error = ""
        try:
            self.put(row.field, value)
        except KeypadError as error:
            self.error = str(error)
        return not self.error

    def _take_typed(self, row: FieldRow) -> bool:
        if row.typed and self._put(row, row.text):
            row.stop_typing()
        return not row.typed

    async def action_move(self, step: int) -> None:
        row = self._focused_row
        taken = row is None or self._take_typed(row)
        self.update_view()
        if row and not taken:
            row.take_focus()
            return
        rows = list(self._rows.values())
        place = max(rows.index(row) + step if row in rows else len(rows) + step, 0)
        if place < len(rows):
            await AwaitMount(self._list, [rows[place]])
        self._focus_place(place)

    def _focus_place(self, place: int) -> None:
        rows = list(self._rows.values())
        if place < len(rows):
            rows[place].take_focus()
        else:
            self.set_focus(self._button)

    async def on_input_submitted(self) -> None:
        await self.action_move(1)

    def on_field_row_chosen(self, event: FieldRow.Chosen) -> None:
        self._put(event.row, event.value)
        self.update_view()

    def on_button_pressed(self) -> None:
        if all(map(self._take_typed, list(self._rows.values()))):
            self.error = ""
            try:
                self.submit()
            except KeypadError as error:
                self.error = str(error)
        self.update_view()

    def action_back(self) -> None:
        if (row := self._focused_row) and row.typed:
            self.error = ""
            row.stop_typing()
            self.update_view()
        else:
            self.close()
