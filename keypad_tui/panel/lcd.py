"""The panel as the seven lines of its display."""

from keypad_tui.model.profile.parameter import Kind
from keypad_tui.model.values.display import compound_text, range_text, value_text
from keypad_tui.panel.display import HEIGHT, WIDTH, LcdLine
from keypad_tui.panel.editors import DigitEditor, Editor, FieldEditor, IpEditor, ListEditor
from keypad_tui.panel.panel import Mode, Panel
from keypad_tui.panel.rows import Row, code_row
from keypad_tui.panel.target_data import TargetData

_CODES_PER_SCREEN = 3
_CHOICES_PER_SCREEN = 5


def lcd_lines(panel: Panel) -> list[LcdLine]:
    if isinstance(panel.editor, ListEditor):
        body = _choices(panel.data, panel.editor)
    elif isinstance(panel.editor, FieldEditor):
        body = _field(panel.data, panel.editor)
    else:
        body = _list(panel)
    lines = [_line(*_status_bar(panel)), *body]
    return lines + [_line("")] * (HEIGHT - len(lines))


def _line(left: str, right: str = "", *, inverted: bool = False) -> LcdLine:
    room = WIDTH - len(right)
    text = (left if len(left) < room or not right else left[: max(room - 2, 0)] + "… ").ljust(room)
    return LcdLine((text + right)[:WIDTH], range(WIDTH if inverted else 0))


def _status_bar(panel: Panel) -> tuple[str, str]:
    data, group = panel.data, panel.group
    middle = f"→{group.name}" if group and panel.mode is Mode.PAR else ""
    if panel.mode is Mode.MON:
        words = {code: data.values.current.word(code) for code in data.traits.source_letters}
        middle = "/".join(
            "?" if word is None else data.traits.source_letters[code][word : word + 1] or "?"
            for code, word in words.items()
        )
    code = data.settings.status_bar_code
    row = code_row(data, data.profile.parameter(code)) if code else None
    value = "" if row is None else "stale" if row.stale else row.value.replace(" ", "")
    return f"{panel.mode} {middle:<4} U {_run_state(data)}", value if len(value) <= 12 else "--"


def _run_state(data: TargetData) -> str:
    if data.values.status is None or data.values.stale():
        return "---"
    if data.values.status.tripped:
        return "TRP"
    if not data.values.status.running:
        return "WAN" if data.values.trips else "STP"
    return "REV" if data.values.status.reverse else "FWD"


def _list(panel: Panel) -> list[LcdLine]:
    entries, index = panel.entries(), panel.index
    if not entries:
        return [
            _line(""),
            _line(
                "No trips seen".center(WIDTH)
                if panel.mode is Mode.TRP
                else "No codes".center(WIDTH)
            ),
        ]
    first = index - index % _CODES_PER_SCREEN
    lines = []
    for place, entry in enumerate(entries[first : first + _CODES_PER_SCREEN], start=first):
        row = panel.row(entry)
        title = row.name if panel.mode is Mode.MON else f"{row.number} {row.name}"
        lines.append(_line(title, inverted=place == index))
        lines.append(_line(*_second_line(row), inverted=place == index))
    return lines


def _second_line(row: Row) -> tuple[str, str]:
    value = row.shown_value
    meaning = "   (stale)" if row.stale else f"   {row.meaning}"
    return meaning if len(meaning) + len(value) < WIDTH else "", value


def _title(editor: Editor) -> LcdLine:
    if isinstance(editor, IpEditor):
        return _line(editor.compound.title)
    return _line(f"{editor.parameter.code} {editor.parameter.name}")


def _field(data: TargetData, editor: FieldEditor) -> list[LcdLine]:
    parameter, state = editor.parameter, editor.state
    before, cursor, after = editor.shown()
    start = max((WIDTH - len(before + cursor + after)) // 2, 0) + len(before)
    value = LcdLine(
        (before.rjust(start) + cursor + after).ljust(WIDTH)[:WIDTH],
        range(start, start + len(cursor)),
    )
    if isinstance(editor, IpEditor):
        default = ".".join(str(state.default(code)) for code in editor.compound.codes)
        stored = compound_text(data.values.current, editor.compound) or "--"
        return [
            _title(editor),
            _line(""),
            value,
            _line(""),
            _line(f"D:{default}"),
            _line(f"C:{stored}"),
        ]
    limits = range_text(state, parameter, " ~ ")
    if isinstance(editor, DigitEditor) and editor.place < len(parameter.bits):
        limits = f"bit {editor.place}: {parameter.bits[editor.place]}"
    words = {"D": state.default(parameter.code), "C": data.values.current.word(parameter.code)}
    default, stored = (
        ""
        if word is None
        else f"{mark}:{value_text(state if mark == 'D' else data.values.current, parameter, word)}"
        for mark, word in words.items()
    )
    return [
        _title(editor),
        _line(parameter.meaning),
        value,
        _line(""),
        _line(limits.center(WIDTH)),
        _line(default, stored),
    ]


def option_marks(data: TargetData, editor: ListEditor, word: int) -> str:
    code = editor.parameter.code
    words = {"D": editor.state.default(code), "C": data.values.current.word(code)}
    return "".join(mark for mark, marked in words.items() if marked == word)


def _choices(data: TargetData, editor: ListEditor) -> list[LcdLine]:
    room = _CHOICES_PER_SCREEN - bool(editor.typed)
    first = editor.index - editor.index % room
    lines = [_title(editor)]
    width = 4 if editor.parameter.kind is Kind.ADDRESS else 2
    for place, option in enumerate(editor.options[first : first + room], start=first):
        marks = option_marks(data, editor, option.word)
        lines.append(
            _line(f"{option.number:>{width}} {option.label}", marks, inverted=place == editor.index)
        )
    if editor.typed:
        lines += [_line("")] * (room + 1 - len(lines))
        lines.append(
            LcdLine(
                _line(f"> {editor.typed}").text, range(len(editor.typed) + 2, len(editor.typed) + 3)
            )
        )
    return lines
