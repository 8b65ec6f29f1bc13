"""What the screen costs over SSH, and what it needs of a terminal."""

import re
from statistics import mean

import pytest

pytest.importorskip("termios")

from tests.support.terminal import DOWN, ENTER, ESC, UP

MEAN_BUDGET = 1000
LIT = {"brown", "ffd75f"}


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


def test_a_cursor_key_writes_a_mean_of_at_most_1000_bytes(terminal, project):
    screen = terminal("open", project, COLORTERM="truecolor").wait_for("OFFLINE")
    go(screen, "", "PAR →DRV")
    costs = [bytes_for(screen, key) for key in [DOWN] * 14 + [UP] * 6]
    assert mean(costs) <= MEAN_BUDGET, costs
    # Only changed cells are sent, so the terminal must now hold what a whole frame would give it.
    text, cells = screen.text, [(cell.data, cell.bg) for cell in screen.cells]
    assert bytes_for(screen, "\x0c") > 2 * MEAN_BUDGET
    assert (screen.text, [(cell.data, cell.bg) for cell in screen.cells]) == (text, cells)


def test_a_screen_at_rest_writes_nothing(terminal):
    screen = terminal("open", "sim://is7").wait_for("link ok", "Stopped")
    go(screen, "/DRV-03\r", "Acc Time 20.0 s")
    go(screen, "\r7", "D:20.0")
    # Longer than any of the app's timers.
    assert screen.read_for(2.5) == b""


def tour(screen):
    """Through each kind of page. Gives the attributes of the selected row, and of another."""
    screen.wait_for("link ok").send("/DRV-03", ENTER).wait_for("Acc Time 20.0 s")
    screen.send(ENTER, "7.5", ENTER).wait_for("*7.5 s", "1 staged")
    looks = [screen.cell_at(label) for label in ("03 Acc Time", "04 Dec Time")]
    screen.send("?").wait_for("Help:")
    screen.send("qa").wait_for("Write 1 value").send("y").wait_for("Done")
    screen.send("q/").wait_for("Find a code").send(ESC).wait_until(
        lambda: not screen.sees("Find a code")
    )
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
