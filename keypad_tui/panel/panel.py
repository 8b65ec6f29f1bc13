"""The keypad's state: its mode, group and code, and what each key does there."""

from collections.abc import Callable, Iterator
from enum import StrEnum
from typing import NamedTuple

from keypad_tui.drives.trips import Trip
from keypad_tui.model.advice import joined
from keypad_tui.model.codes import make_code, split_code
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Level, Problem, errors_in
from keypad_tui.model.profile.parameter import Access, Parameter
from keypad_tui.model.profile.profile import Group
from keypad_tui.model.values.consequences import adjustments
from keypad_tui.model.values.edits import Edit, edited_codes
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.model.values.validation import hidden_reason, value_problems
from keypad_tui.panel.editors import Editor, editor_for
from keypad_tui.panel.keys import Key, moved
from keypad_tui.panel.rows import Row, cannot_edit, code_row, jump_parameter, trip_row
from keypad_tui.panel.staging import merged, problems_of
from keypad_tui.panel.target_data import TargetData


class Mode(StrEnum):
    MON = "MON"
    PAR = "PAR"
    USER = "U&M"
    TRP = "TRP"
    CNF = "CNF"


class Request(NamedTuple):
    """A job that a key asks for, and that takes more than the keypad's own screen."""

    job: str
    word: int = 0


class Panel:
    def __init__(self, data: TargetData, armed: Callable[[], bool]) -> None:
        self.data = data
        self._armed = armed
        self.mode = Mode.MON
        self.editor: Editor | None = None
        self.notice: Problem | None = None  # shown until the next key
        self._groups: dict[Mode, str] = {}
        self._cursors: dict[tuple[Mode, str], str] = {}
        self._revealed_code = ""  # a hidden code that the user asked for
        self._trips_shown: list[Trip] | None = None

    def modes(self) -> list[Mode]:
        """As on the keypad, MODE skips what is empty."""
        empty = {
            Mode.USER: not self.data.settings.user_codes,
            Mode.TRP: not self.data.trip_history.seen,
            Mode.CNF: all(g.mode != Mode.CNF for g in self.data.profile.groups.values()),
        }
        return [mode for mode in Mode if mode is self.mode or not empty.get(mode)]

    def groups(self) -> list[Group]:
        return list(self._listed_groups())

    def _listed_groups(self) -> Iterator[Group]:
        """Those with a code to show, or else the first. Most callers need only one."""
        groups = [group for group in self.data.profile.groups.values() if group.mode == self.mode]
        found = False
        for group in groups:
            if group.name == self._groups.get(self.mode) or any(map(self._listed, group.codes)):
                found = True
                yield group
        if not found:
            yield from groups[:1]

    @property
    def group(self) -> Group | None:
        if self.mode not in (Mode.PAR, Mode.CNF):
            return None
        name = self._groups.get(self.mode)
        return self.data.profile.groups[name] if name else next(self._listed_groups())

    def _listed(self, code: str) -> bool:
        data = self.data
        if code == self._revealed_code or code in data.staged.words:
            return True
        if data.settings.changed_only and self.mode is Mode.PAR:
            word, default = data.staged.after.word(code), data.staged.after.default(code)
            if word == default or None in (word, default):
                return False
        return data.staged.after.shown(data.profile.parameters[code])

    def entries(self) -> list[str]:
        """The codes of the list on screen. In TRP mode, the trips' places."""
        if self.mode is Mode.MON:
            return self.data.monitors
        if self.mode is Mode.USER:
            return self.data.settings.user_codes
        if (group := self.group) is None:
            return [str(index) for index in range(len(self.data.trip_history.seen))]
        return [*self._jump_code(group), *filter(self._listed, group.codes)]

    def _jump_code(self, group: Group) -> list[str]:
        code = make_code(group.name, 0)
        numbered = group.base is not None or group.mode == Mode.CNF
        return [code] if numbered and code not in group.codes else []

    @property
    def _place(self) -> tuple[Mode, str]:
        return self.mode, group.name if (group := self.group) else ""

    @property
    def index(self) -> int:
        entries, cursor = self.entries(), self._cursors.get(self._place, "")
        if cursor in entries:
            return entries.index(cursor)
        # The selected code has just been hidden, so its neighbour takes over.
        return max(sum(code < cursor for code in entries) - 1, 0) if self.group else 0

    def parameter(self, code: str) -> Parameter:
        known = self.data.profile.parameters.get(code)
        return known or jump_parameter(self.data.profile.groups[split_code(code)[0]])

    @property
    def selected(self) -> Parameter | None:
        if self.editor:
            return self.editor.parameter
        entries = self.entries()
        return (
            self.parameter(entries[self.index]) if entries and self.mode is not Mode.TRP else None
        )

    def row(self, entry: str) -> Row:
        if self.mode is Mode.TRP:
            return trip_row(self.data, int(entry), self.data.trip_history.seen[int(entry)])
        return code_row(self.data, self.parameter(entry), whole_code=self.group is None)

    def select(self, entry: str) -> None:
        self._cursors[self._place] = entry

    def switch(self, mode: Mode, group: str = "") -> None:
        self.mode, self.editor, self._revealed_code = mode, None, ""
        if group:
            self._groups[mode] = group

    def go_to(self, code: str) -> None:
        """Show a code, even one that the keypad hides."""
        if group := self.data.profile.groups.get(code.rpartition("-")[0]):
            self.switch(Mode(group.mode), group.name)
            self._revealed_code = code
        else:
            self.switch(Mode.MON)
        self.select(code)

    def follow_trips(self) -> None:
        """As on the keypad, a new trip brings up TRP mode. An edit in progress comes first."""
        if self.data.values.status is None or self.editor:
            return
        trips = [trip for trip in self.data.values.trips if not trip.warning]
        if self._trips_shown is not None and any(t not in self._trips_shown for t in trips):
            self.switch(Mode.TRP)
            self.select("0")
        self._trips_shown = trips

    def tell(self, message: str, level: Level = Level.NOTE) -> None:
        self.notice = Problem(level, message)

    def type(self, text: str) -> None:
        self.notice = None
        group = self.group
        if self.editor is None and group and text.isdecimal() and self._jump_code(group):
            self.editor = editor_for(self.data.staged.after, jump_parameter(group))
        elif self.editor is None and self.sets_speed and text.isdecimal():
            self._edit(self.data.profile.parameters[self.data.traits.setpoint])
        if self.editor:
            self.editor.type(text)

    @property
    def sets_speed(self) -> bool:
        """In a test run, the set frequency in MON mode acts at once, and is not staged."""
        return self.mode is Mode.MON and self._armed()

    def _acts_at_once(self, parameter: Parameter) -> bool:
        return self.sets_speed and parameter.code == self.data.traits.setpoint

    def _edit(self, parameter: Parameter) -> None:
        """A test run's speed starts from the drive's value, or Enter would send a staged one."""
        state = (
            self.data.values.current if self._acts_at_once(parameter) else self.data.staged.after
        )
        self.editor = editor_for(state, parameter)

    def press(self, key: Key) -> Request | None:
        self.notice = None
        if self.editor and key is Key.ENTER:
            return self._commit(self.editor)
        if self.editor and key is Key.ESC:
            self.editor = None
        elif key is Key.MODE:
            modes = self.modes()
            self.switch(modes[(modes.index(self.mode) + 1) % len(modes)])
        elif self.editor:
            self.editor.press(key)
        elif key is Key.ENTER:
            return self._open()
        elif key is Key.MULTI:
            self._toggle_user_code()
        else:
            self._navigate(key)
        return None

    def _navigate(self, key: Key) -> None:
        entries, group = self.entries(), self.group
        if key is Key.ESC and self.index == 0:
            self.switch(Mode.MON)
        elif key in (Key.LEFT, Key.RIGHT) and group:
            names = [each.name for each in self.groups()]
            step = 1 if key is Key.RIGHT else -1
            self.switch(self.mode, names[(names.index(group.name) + step) % len(names)])
        elif entries:
            index = 0 if key is Key.ESC else moved(self.index, len(entries), key)
            if index is not None:
                self.select(entries[index])

    def _toggle_user_code(self) -> None:
        data, parameter = self.data, self.selected
        if parameter is None or parameter.code not in data.profile.parameters:
            self.tell("MULTI adds the selected code to your own list, U&M. Select a code first.")
        elif parameter.code in data.settings.user_codes:
            data.settings.set_user_codes(
                [code for code in data.settings.user_codes if code != parameter.code]
            )
            self.tell(f"{parameter.label} was removed from your list, U&M.")
        else:
            data.settings.set_user_codes([*data.settings.user_codes, parameter.code])
            self.tell(f"{parameter.label} is in your list, U&M. Press MODE to see it.")

    def _open(self) -> Request | None:
        data, parameter = self.data, self.selected
        if self.mode is Mode.TRP:
            return Request("reset")
        if parameter is None:
            return None
        if parameter.code == data.profile.roles.get("frequency") and data.traits.setpoint:
            parameter = data.profile.parameters[data.traits.setpoint]
        unread = (
            data.target.live and parameter.code not in data.values.words.keys() | data.values.absent
        )
        if reason := cannot_edit(data, parameter):
            self.tell(f"{parameter.label}: {reason} {parameter.help}", Level.WARNING)
        elif unread and parameter.access is Access.SETTING:
            self.tell(
                f"{parameter.label} has not been read yet. Wait for its value.", Level.WARNING
            )
        else:
            self._edit(parameter)
        return None

    def _commit(self, editor: Editor) -> Request | None:
        parameter, edit = editor.parameter, editor.edit()
        speed = self._acts_at_once(parameter)
        if parameter.access is Access.SETTING and not speed:
            return self._stage(edit)
        try:
            word = parse_value(editor.state, parameter, edit.value)
            for problem in value_problems(editor.state, parameter, word):
                raise BadInput(problem.message)
        except BadInput as error:
            self._refuse(str(error))
            return None
        self.editor = None
        if speed:
            return Request("set_speed", word)
        if parameter.code in self.data.settings.words:
            self.data.settings.change({parameter.code: word})
        elif job := self.data.traits.jobs.get(parameter.code):
            return Request(job, word) if word else None
        else:
            self._jump(word)
        return None

    def _refuse(self, message: str) -> None:
        self.tell(message, Level.ERROR)
        if self.editor:
            # The next digit starts a new value.
            self._edit(self.editor.parameter)

    def _stage(self, edit: Edit) -> Request | None:
        data = self.data
        codes = {edit.name, *edited_codes(data.profile, [edit])}
        trial = merged(data.values.current, data.staged.edits, [edit])
        problems = [p for p in problems_of(data.values.current, trial) if p.code in codes]
        if errors := errors_in(problems):
            self._refuse(errors[0].message)
            return None
        offered = adjustments(data.staged.after, data.staged.words)
        data.staged.add([edit])
        self.editor = None
        if problems:
            self.tell(joined(" ", [problem.message for problem in problems]), problems[0].level)
        offer = adjustments(data.staged.after, data.staged.words)
        return Request("adjust") if offer and offer != offered else None

    def _jump(self, number: int) -> None:
        assert self.group
        code = make_code(self.group.name, number)
        entries = self.entries()
        self.select(next((each for each in entries if each >= code), entries[-1]))
        if code in entries:
            return
        parameter = self.data.profile.parameters.get(code)
        if parameter is None:
            self.tell(f"The profile has no {code}, so this is the nearest code.")
        elif self.data.staged.after.shown(parameter):
            self.go_to(code)
        else:
            reason = hidden_reason(self.data.profile, parameter)
            self.tell(f"{parameter.label} is hidden: {reason}. This is the nearest code.")
