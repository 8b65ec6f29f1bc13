"""What old terminals and slow links send."""

import pytest

from tests.support.motors import READY_TO_RUN

pytest.importorskip("termios")

from tests.support.terminal import DOWN, ENTER, ESC, UP

# The last two end in "m", MODE, and hold "f" and "r", FWD and REV.
SEQUENCES = (b"\x1b[A", b"\x1bOB", b"\x1b[<0;12;5m", b"\x1b[M fr")


def send_split(screen, sequence):
    screen.send(sequence[:1]).wait_until(lambda: screen.input_is_taken).read_for(0.3)
    screen.send(sequence[1:]).wait_until(lambda: screen.input_is_taken)


def test_bytes_that_are_not_utf8_leave_the_app_alive_and_the_edits_staged(terminal, project):
    screen = terminal("open", project).wait_for("OFFLINE")
    screen.send("/DRV-03", ENTER, ENTER, "7.5", ENTER).wait_for("1 staged")
    screen.send(b"\xb0").wait_until(lambda: screen.input_is_taken)
    screen.send(bytes.fromhex("1B 5B 4D 23 90 23")).wait_until(lambda: screen.input_is_taken)
    screen.send(DOWN, ENTER, "9", ENTER).wait_for("2 staged")
    screen.send("a").wait_for("Write 2 values").send("y").wait_for("Done")
    assert "DRV-03 = 7.5" in project.read_text()
    assert "DRV-04 = 9.0" in project.read_text()


def test_the_rest_of_a_split_sequence_writes_nothing_and_starts_nothing(terminal, served):
    drive, link = served("tcp", timeout=10)
    drive.preset(READY_TO_RUN)
    screen = terminal("open", link).wait_for("link ok")
    screen.send("k").wait_for("Arm the run keys?").send("y").wait_for("ARMED")
    for sequence in SEQUENCES:
        screen.send("/DRV-03", ENTER).wait_for("PAR →DRV", "Acc Time 20.0 s")
        send_split(screen, sequence)
    # A review is made on the worker, so its plan comes after any command that those keys gave.
    screen.send("a").wait_for("Nothing to change")
    assert not drive.writes


def test_keys_as_tmux_and_putty_send_them(terminal, project):
    screen = terminal("open", project, TERM="screen").wait_for("OFFLINE")
    screen.send("\t").wait_for("CNF ").send("\t\t").wait_for("PAR →DRV")
    screen.send("\x1bOC").wait_for("PAR →BAS")
    screen.send("\x1bOD", "\x1b[4~").wait_for("PAR →DRV").wait_until(
        lambda: not screen.sees("Jump Code"), "End"
    )
    screen.send("\x1b[1~").wait_for("00 Jump Code")
    screen.send("\x1b[11~").wait_for("Help: DRV-00")
    screen.send(ESC).wait_for("PAR →DRV")
    screen.send("3", ENTER, ENTER, "789\x7f\x08", UP, ENTER).wait_for("*7.1 s")
    screen.send("\x1b[3~").wait_for("No staged changes")


def test_a_paste_fills_a_field_and_is_no_keys_anywhere_else(terminal, project):
    before = project.read_text()
    screen = terminal("open", project).wait_for("OFFLINE")
    screen.send("/DRV-03", ENTER, ENTER, "\x1b[200~7.5\x1b[201~", ENTER).wait_for("*7.5 s")
    screen.send("a").wait_for("Write 1 value")
    screen.send("\x1b[200~yes\r\x1b[201~", "n").wait_for("1 staged")
    screen.send("q").wait_for("Quit?").send("y")
    assert screen.wait_exit() == 0
    assert project.read_text() == before
