"""A terminal that cannot take UTF-8."""

import pytest
from rich.cells import cell_len

from keypad_tui.tui.terminal.plain_text import plain_text


def test_lines_and_arrows_have_stand_ins():
    assert plain_text("╭─┬━╮ │║ 20 → 7 ▲ Süd") == "+-+-+ || 20 > 7 ^ Sud"


def test_letters_stay_where_the_encoding_has_them():
    assert plain_text("│Süd 펌프", "latin-1") == "|Süd ____"
    assert plain_text("│펌프", "euc_kr") == "|펌프"


def test_no_symbol_becomes_a_question_mark_or_moves_what_follows():
    for code in [*range(0xA0, 0x250), *range(0x2190, 0x2900), 0xD38C, 0x1F4C1]:
        plain = plain_text(chr(code))
        assert plain.isascii() and "?" not in plain and len(plain) == cell_len(chr(code)), code


@pytest.mark.posix
@pytest.mark.parametrize("setting", [{"LC_ALL": "C"}, {"PYTHONIOENCODING": "latin-1"}])
def test_the_screen_falls_back_to_ascii_by_itself(terminal, project, setting):
    screen = terminal("open", project, PYTHONUTF8="", **setting).wait_for("OFFLINE")
    assert screen.output.isascii()
    assert screen.sees("-----") and not screen.sees("??") and not screen.sees("\\u")
