"""The real program on a pseudo-terminal, judged by the words that reach the drive."""

import pytest
from hypothesis import Phase, given, settings

from keypad_tui.tui.terminal.parser import ESCAPE_WAIT, STATUS_REQUEST
from tests.support.motors import READY_TO_RUN, is_stopping, run_commands
from tests.support.sequences import SAMPLES, sequences

pytestmark = pytest.mark.posix
REQUEST = STATUS_REQUEST.encode()


@pytest.fixture
def connected(terminal, served):
    drive, link = served("tcp", timeout=10)
    drive.preset(READY_TO_RUN)
    return drive, terminal("open", link).wait_for("link ok")


def ask_to_arm(screen):
    return screen.send("k").wait_for("Arm the run keys?").send("y")


def send_in_parts(screen, *parts, gap=0.0):
    for part in parts:
        screen.send(part)
        while not screen.input_is_taken:
            screen.read_for(0.001)
        screen.read_for(gap)


def test_no_sequence_whole_or_split_puts_a_run_word_on_the_wire(connected):
    drive, screen = connected
    ask_to_arm(screen).wait_for("ARMED")

    def send_every_way(sequence):
        send_in_parts(screen, sequence)
        for cut in range(1, min(len(sequence), 24)):
            send_in_parts(screen, sequence[:cut], sequence[cut:])

    @settings(max_examples=60, derandomize=True, deadline=None, phases=[Phase.generate])
    @given(sequences)
    def send_generated(sequence):
        send_every_way(sequence)

    send_generated()
    for sequence in SAMPLES:
        send_every_way(sequence)
    for sequence in (b"\x1b[1;24r", b"\x1b]lfr\x07", b"\x1b[M fr", b"\x1bOr"):
        send_in_parts(screen, sequence[:1], sequence[1:], gap=2 * ESCAPE_WAIT)

    # Keys act in order, so the help proves that all was handled. A run key that had to wait
    # behind them on a busy computer would be dropped.
    screen.send("?").wait_for("Help:").send("\x1b").wait_until(
        lambda: not screen.sees("Help:"), "no help"
    )
    assert not drive.motion.direction

    # A plain letter could have acted.
    screen.send("f").wait_for("RUNNING")
    assert drive.motion.direction == 1
    forward = run_commands(drive)[-1]
    screen.send(" ").wait_until(lambda: is_stopping(drive), "a stop")
    stop = run_commands(drive)[-1]
    assert [word for word in run_commands(drive) if word != stop] == [forward]


def test_a_terminal_that_takes_output_and_stops_answering_stops_the_motor(connected):
    drive, screen = connected
    assert REQUEST not in screen.output
    ask_to_arm(screen).wait_for("ARMED").send("f").wait_for("RUNNING")
    screen.answers = False
    screen.wait_until(lambda: is_stopping(drive), "a stop")
    screen.wait_for("Disarmed, because the terminal")

    # It never answers again, so it cannot start the motor again.
    sent = run_commands(drive)
    ask_to_arm(screen).wait_for("does not answer")
    asked = screen.output.count(REQUEST)
    screen.send("f").wait_for("not armed").read_for(0.6)
    assert run_commands(drive) == sent
    assert screen.output.count(REQUEST) == asked
