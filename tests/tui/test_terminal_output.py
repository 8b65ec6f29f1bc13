"""What the screen costs over SSH, and what it needs of a terminal."""

import re

import pytest

pytest.importorskip("termios")

from tests.support.terminal import DOWN, END, ENTER, ESC, HOME, LEFT, PAGE_DOWN, RIGHT, UP

BUDGET = 2000
LIT = {"brightbrown", "brightyellow", "ffff00"}


def bytes_for(screen, key):
    """All that a key causes, until the drawn key is dark again."""
    start = len(screen.output)
    screen.send(key).wait_until(lambda: len(screen.output) > start, f"an answer to {key!r}")
    screen.wait_until(
        lambda: not screen.read_for(0.05) and not any(cell.bg in LIT for cell in screen.cells),
        "the screen to rest",
    )
    return len(screen.output) - start


def go(screen, keys, phrase):
    screen.send(keys).wait_for(phrase)
    while screen.read_for(0.25):
        pass


MOVES = {
    "on the keypad": [
        ("", "MON", [DOWN, UP]),
        ("m", "PAR →DRV", [DOWN, DOWN, DOWN, PAGE_DOWN, UP, UP, DOWN, END, DOWN, UP, HOME]),
        ("/COM-31\r", "PAR →COM", [DOWN, PAGE_DOWN, PAGE_DOWN, HOME, END]),
        ("/PRT-12\r", "PAR →PRT", [DOWN, PAGE_DOWN, RIGHT, RIGHT, RIGHT, LEFT]),
    ],
    "in an editor": [
        ("/DRV-03\r\r", "D:20.0", [LEFT, UP, RIGHT]),
        ("\r/COM-10\r\r", "D:192.168", [RIGHT, UP]),
        ("\r/DRV-06\r\r", "Field Bus", [DOWN, UP, END]),
        ("\r/COM-31\r\r", "Choices", [DOWN, PAGE_DOWN, PAGE_DOWN, END, HOME]),
    ],
    "in a text": [("/DRV-03\r?", "Help:", [DOWN, DOWN, DOWN, UP, END, UP, HOME])],
    "in a list": [
        (":", "Commands", [DOWN, END, HOME]),
        ("guided\reasy\r", "Motor power", [DOWN, DOWN, END]),
        ("\x1b/freq", "Cmd Frequency", [DOWN, PAGE_DOWN, PAGE_DOWN, DOWN, DOWN, END, HOME]),
    ],
}


@pytest.mark.parametrize("where", MOVES)
def test_a_cursor_move_writes_at_most_2000_bytes(terminal, project, where):
    screen = terminal("open", project).wait_for("OFFLINE")
    costs = []
    for keys, phrase, moves in MOVES[where]:
        go(screen, keys, phrase)
        costs += [(phrase, move, bytes_for(screen, move)) for move in moves]
    assert [cost for cost in costs if cost[-1] > BUDGET] == []


def test_an_offline_screen_at_rest_writes_nothing(terminal, project):
    screen = terminal("open", project).wait_for("OFFLINE")
    go(screen, "m", "PAR →DRV")
    bytes_for(screen, DOWN)
    # Longer than any of the app's timers.
    assert screen.read_for(2.5) == b""


def tour(screen):
    """Through each kind of page. Gives the attributes of the selected row, and of another."""
    screen.wait_for("link ok").send("/DRV-03", ENTER).wait_for("Acc Time 20.0 s")
    screen.send(ENTER, "7.5", ENTER).wait_for("*7.5 s", "1 staged")
    looks = [screen.cell_at(label) for label in ("03 Acc Time", "04 Dec Time")]
    screen.send("t").wait_for("samples kept").send("q?").wait_for("Help:")
    screen.send("qa").wait_for("Write 1 value").send("y").wait_for("Done")
    screen.send("qk").wait_for("Not armed").send(ESC).wait_for("No staged changes")
    assert screen.send("q").wait_exit() == 0
    return looks


def colours_in(output):
    """The numbers of every SGR code that sets a colour. 38 and 48 stand for the larger sets."""
    codes = {
        int(n or 0) for found in re.findall(rb"\x1b\[([0-9;]*)m", output) for n in found.split(b";")
    }
    return codes & {*range(30, 39), *range(40, 49), *range(90, 98), *range(100, 108)}


def test_an_old_terminal_gets_only_its_16_colours_and_with_ascii_only_ascii(terminal):
    screen = terminal("open", "sim://is7", "--ascii", TERM="xterm")
    selected, other = tour(screen)
    assert screen.output.isascii()
    assert colours_in(screen.output) and not colours_in(screen.output) & {38, 48}
    assert selected.fg != selected.bg and other.fg != other.bg
    assert selected.reverse and not other.reverse


def test_with_no_color_there_is_none_and_the_cursor_still_shows(terminal):
    screen = terminal("open", "sim://is7", NO_COLOR="1")
    selected, other = tour(screen)
    assert not colours_in(screen.output)
    assert selected.reverse and not other.reverse
