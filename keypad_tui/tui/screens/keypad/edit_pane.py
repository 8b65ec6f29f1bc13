"""Beside the keypad while a value is edited: a field to type in, and the list of choices."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import HorizontalGroup, Vertical
from textual.widgets import OptionList

from keypad_tui.model.profile.choice_help import choice_help
from keypad_tui.model.values.evidence import choice_evidence
from keypad_tui.panel.editors import Editor, FieldEditor, IpEditor, ListEditor, Option
from keypad_tui.panel.lcd import option_marks
from keypad_tui.panel.target_data import TargetData
from keypad_tui.tui.widgets.controls import KeyButton, TextInput
from keypad_tui.tui.widgets.text import FAINT, plain_line

_MARKS = {"D": "default", "C": "current"}


class EditPane(Vertical):
    DEFAULT_CSS = """
    EditPane {
        height: 1fr; padding: 0 1;
        border: round $primary; border-title-color: $primary; border-title-style: bold;
    }
    EditPane.-field { height: 5; }
    EditPane OptionList { height: 1fr; background: transparent; }
    EditPane OptionList { text-wrap: nowrap; text-overflow: ellipsis; }
    EditPane .buttons { dock: bottom; }
    """

    def __init__(self) -> None:
        super().__init__(id="edit")
        self.input = TextInput(id="value")
        self.input.select_on_focus = False  # a digit that opened the edit must not be replaced
        self._choices = OptionList(compact=True)
        self._choices.can_focus = False
        self._editor: Editor | None = None
        self._options: list[Option] = []

    def compose(self) -> ComposeResult:
        yield self.input
        yield self._choices
        with HorizontalGroup(classes="buttons"):
            yield KeyButton("OK", "enter", "primary")
            yield KeyButton("Cancel", "escape")

    def show(self, data: TargetData, editor: Editor) -> None:
        if editor is not self._editor:
            self._editor, self._options = editor, []
            title = (
                editor.compound.title if isinstance(editor, IpEditor) else editor.parameter.label
            )
            self.border_title = plain_line(title)
            self._choices.clear_options()
            self.set_class(isinstance(editor, FieldEditor), "-field")
            self.input.show(editor.typed)
        if isinstance(editor, FieldEditor):
            self.input.placeholder = f"{''.join(editor.shown()).strip()}   (type a new value)"
        elif isinstance(editor, ListEditor):
            self.input.placeholder = "Choose, or type to narrow the list"
            if editor.options != self._options:
                self._options = list(editor.options)
                self._choices.set_options(_prompt(data, editor, each) for each in editor.options)
            self._choices.highlighted = editor.index if editor.options else None


def _prompt(data: TargetData, editor: ListEditor, option: Option) -> Text:
    marks = ", ".join(_MARKS[mark] for mark in option_marks(data, editor, option.word))
    label, parameter = option.label, editor.parameter
    about = choice_help(data.profile, parameter, option.word)
    if marks:
        about = f"({marks}) {about}"
    if option.word in parameter.choices:
        label = label.ljust(max(map(len, parameter.choices.values())) + len(parameter.unit) + 1)
        about = f"{choice_evidence(data.profile, parameter, option.word).mark:1} {about}"
    return Text.assemble(plain_line(f"{option.number:>4}  {label} "), plain_line(about, FAINT))
