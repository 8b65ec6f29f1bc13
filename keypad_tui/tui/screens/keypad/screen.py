"""The keypad screen. The Panel holds its state; this passes keys to it, and draws it."""

import time
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widgets import Input, OptionList

from keypad_tui.model.problems import Level
from keypad_tui.panel.dashboard import dashboard_codes, read_dashboard
from keypad_tui.panel.editors import FieldEditor, IpEditor, ListEditor
from keypad_tui.panel.explain import explain
from keypad_tui.panel.keys import Key
from keypad_tui.panel.lcd import lcd_lines
from keypad_tui.panel.panel import Mode
from keypad_tui.tui.screens.common.drive_page import DrivePage
from keypad_tui.tui.screens.keypad.code_table import code_columns, code_rows
from keypad_tui.tui.screens.keypad.dashboard import DashboardView
from keypad_tui.tui.screens.keypad.edit_pane import EditPane
from keypad_tui.tui.screens.keypad.run_plot import RunPlot
from keypad_tui.tui.screens.keypad.side_texts import current_notice, staged_text
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.controls import TabBar
from keypad_tui.tui.widgets.keypad import Keypad
from keypad_tui.tui.widgets.table import Table
from keypad_tui.tui.widgets.text import LEVEL_STYLES, TextBlock, lines, plain

_RUN_COMMANDS = {Key.FWD: "forward", Key.REV: "reverse", Key.STOP: "stop"}
_TYPING_PAUSE = 1.5
_SMALLEST = (80, 24)
_PLOT_FROM_HEIGHT = 38
_BRIEF_LINES = 6  # of a message under the dashboard at 80x24


class KeypadScreen(DrivePage, inherit_bindings=False):
    DEFAULT_CSS = """
    KeypadScreen #body { layout: horizontal; }
    KeypadScreen #left { width: auto; }
    KeypadScreen #staged { width: 30; height: 1fr; }
    KeypadScreen.-wide.-tall #staged { width: 36; }
    KeypadScreen #right { width: 1fr; }
    KeypadScreen.-wide #right { margin: 0 1; }
    KeypadScreen #help { height: 8; }
    KeypadScreen.-tall #help { height: 9; }
    KeypadScreen #help.-trip, KeypadScreen.-tall #help.-trip { height: 15; }
    KeypadScreen #help.-fills { height: 1fr; }
    KeypadScreen #help.-brief { height: auto; max-height: 8; }
    KeypadScreen #staged, KeypadScreen #help {
        border: round $border-blurred; padding: 0 1;
        border-title-color: $foreground; border-title-style: bold;
        border-subtitle-color: $primary;
    }
    KeypadScreen #staged.-some { border: round $warning; border-title-color: $warning; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "key('up')", show=False),
        Binding("down", "key('down')", show=False),
        Binding("left", "sideways('left')", show=False, priority=True),
        Binding("right", "sideways('right')", show=False, priority=True),
        Binding("pageup", "key('pageup')", show=False),
        Binding("pagedown", "key('pagedown')", show=False),
        Binding("home", "key('home')", show=False),
        Binding("end", "key('end')", show=False),
        Binding("enter", "key('enter')", show=False),
        Binding("escape", "key('escape')", show=False),
        Binding("m,tab", "key('mode')", show=False),
        Binding("x", "key('multi')", show=False),
        Binding("f", "key('fwd')", show=False),
        Binding("r", "key('rev')", show=False),
        Binding("space", "key('stop')", show=False),
    ]
    AUTO_FOCUS = ""

    def __init__(self, session: DriveSession) -> None:
        self.panel = session.panel
        super().__init__(session)
        self.keypad = Keypad(self.data.profile.title, lcd_lines(self.panel))
        self._staged = TextBlock(id="staged")
        self._dashboard = DashboardView(large_digits=not session.host.settings.ascii_only)
        groups = [g.name for g in self.data.profile.groups.values() if g.mode == Mode.PAR]
        self._groups = TabBar({name: name for name in groups}, "", id="groups")
        self._table = Table(id="table", focusable=False)
        self._run_plot = RunPlot(ascii_only=session.host.settings.ascii_only)
        self._edit = EditPane()
        self._help = TextBlock(id="help")
        self._typing_until = 0.0
        self._dashboard.display = self._groups.display = self._edit.display = False

    @property
    def current_tab(self) -> str:
        return self.panel.mode.value

    def compose_body(self) -> ComposeResult:
        yield Vertical(self.keypad, self._staged, id="left")
        with Vertical(id="right"):
            yield from (self._dashboard, self._groups, self._table, self._run_plot)
            yield from (self._edit, self._help)

    def update_body(self) -> None:
        panel, data, editor = self.panel, self.data, self.panel.editor
        self._follow_trips()
        tripped, armed = data.values.tripped, self.session.run_keys.armed
        self.keypad.show(lcd_lines(panel), armed=armed, tripped=tripped)
        width, height = self._staged.size
        self._staged.show(*staged_text(data, width or 26, height or 4, armed=armed))
        self._staged.set_class(bool(data.staged.edits), "-some")

        monitoring = panel.mode is Mode.MON and data.target.live and not editor
        self._dashboard.display = monitoring
        self._groups.display = panel.mode is Mode.PAR and not editor
        self._table.display, self._edit.display = not editor, bool(editor)
        if monitoring:
            board, running = read_dashboard(data), data.values.running
            self._dashboard.show(board, running=running, tripped=tripped, stale=data.values.stale())
        self._run_plot.follow(
            data, has_room=monitoring and self.app.size.height >= _PLOT_FROM_HEIGHT
        )
        if editor:
            self._edit.show(data, editor)
        else:
            self._update_table()
        if (focus := self._edit.input if editor else None) is not self.focused:
            self.set_focus(focus)
        self._update_help(monitoring=monitoring)
        if self.is_active:
            self._watch(monitoring=monitoring)

    def _follow_trips(self) -> None:
        panel, mode_before = self.panel, self.panel.mode
        panel.follow_trips()
        new_trip = panel.mode is Mode.TRP and mode_before is not Mode.TRP
        if new_trip and panel.notice and panel.notice.level is Level.NOTE:
            panel.notice = None  # it would cover the trip's cause

    def _update_table(self) -> None:
        panel, width = self.panel, self.app.size.width - self.keypad.outer_size.width
        if panel.mode is Mode.PAR and panel.group:
            self._groups.follow(panel.group.name, [group.name for group in panel.groups()])
        self._table.show(code_columns(panel, width), code_rows(panel, width), panel.index)

    def _update_help(self, *, monitoring: bool) -> None:
        notice, size = current_notice(self.panel), self.app.size
        if notice:
            text, title = plain(notice.message, LEVEL_STYLES[notice.level]), notice.level.title()
        elif size.width < _SMALLEST[0] or size.height < _SMALLEST[1]:
            text, title = plain("This screen needs 80x24."), "Cut off"
        else:
            title, paragraphs = explain(self.panel)
            text = lines(paragraphs)
        self._help.show(text, title)
        # The dashboard needs the room on a small screen.
        self._help.set_class(monitoring, "-brief")
        self._help.set_class(self.panel.mode is Mode.TRP, "-trip")
        self._help.set_class(isinstance(self.panel.editor, FieldEditor), "-fills")
        self._help.display = (
            title == "Cut off" or bool(notice) or not monitoring or self.has_class("-tall")
        )
        width = max(self._help.size.width, 20)
        room = _BRIEF_LINES if monitoring else self._help.size.height
        subtitle = "F1 more" if len(text.wrap(self.app.console, width)) > room > 0 else ""
        if (self._help.border_subtitle or "") != subtitle:
            self._help.border_subtitle = subtitle

    def _watch(self, *, monitoring: bool) -> None:
        """Tell the poller what is on screen, so that it reads that first."""
        panel, data = self.panel, self.data
        entries = [] if panel.mode is Mode.TRP else panel.entries()
        near_cursor = entries[max(panel.index - 2, 0) : panel.index + 3]
        in_view = dict.fromkeys([*entries[self._table.rows_in_view], *near_cursor])
        page = [code for code in in_view if code in data.profile.parameters]
        live = [data.settings.status_bar_code]
        if monitoring:
            board = dashboard_codes(data)
            live += [*page, *board.live]
            page += board.settings
        self.session.poller.watch(filter(None, live), [*page, *data.traits.source_letters])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        """Once something is typed, Left and Right move the text cursor."""
        editor = self.panel.editor
        if action == "sideways" and editor and editor.typed:
            return isinstance(editor, IpEditor) and "." not in editor.typed
        return True

    def action_sideways(self, name: str) -> None:
        self.press(Key(name))

    def action_key(self, name: str) -> None:
        self.press(Key(name))

    def on_key(self, event: events.Key) -> None:
        """Sees the keys that no field has taken, before their bindings act."""
        panel, character = self.panel, event.character if event.is_printable else ""
        typing, self._typing_until = time.monotonic() < self._typing_until, 0.0
        if not character:
            return
        if typing and self.session.run_keys.armed:
            # "free-run", meant for an edit that did not open, must not be FWD and then REV.
            self._typing_until = time.monotonic() + _TYPING_PAUSE
        elif character.isdecimal():
            panel.type(character)
        else:
            return
        event.stop()
        event.prevent_default()

    def press(self, key: Key) -> None:
        panel, editing = self.panel, bool(self.panel.editor)
        self.keypad.light(key)
        panel.notice = None
        if key in _RUN_COMMANDS:
            self.host.perform(_RUN_COMMANDS[key])
        elif request := panel.press(key):
            self.host.perform(request.job, request.word)
        elif key is Key.ENTER and not (editing or panel.editor):
            self._typing_until = time.monotonic() + _TYPING_PAUSE
        if panel.editor:
            self._edit.input.show(panel.editor.typed)

    def on_input_changed(self, event: Input.Changed) -> None:
        if editor := self.panel.editor:
            self.panel.notice = None
            editor.set_typed(event.value)

    def on_input_submitted(self) -> None:
        self.press(Key.ENTER)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if isinstance(editor := self.panel.editor, ListEditor):
            editor.index = event.option_index
            self.press(Key.ENTER)

    def on_keypad_pressed(self, event: Keypad.Pressed) -> None:
        self.press(event.key)

    def on_table_clicked(self, event: Table.Clicked) -> None:
        """A second click on a row edits it."""
        panel, entries = self.panel, self.panel.entries()
        if event.row == panel.index:
            self.press(Key.ENTER)
        elif event.row < len(entries):
            panel.notice = None
            panel.select(entries[event.row])

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        if event.bar is self._groups:
            self.panel.switch(Mode.PAR, event.name)

    def on_click(self, event: events.Click) -> None:
        if event.widget is self._staged and self.data.staged.edits:
            self.host.perform("review")
        elif event.widget is self._run_plot:
            self.host.perform("trend")
        # A double click on a row opens the editor, which moves the help under the pointer.
        elif event.widget is self._help and event.chain == 1:
            self.host.perform("help")
