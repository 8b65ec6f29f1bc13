import pytest

from keypad_tui.cli.console import Console
from tests.links.profibus.conftest import bench  # noqa: F401
from tests.tui.conftest import tui  # noqa: F401


@pytest.fixture
def card(served):
    """A simulated iS7 behind its Ethernet card, and its DRIVE."""
    return served("tcp", timeout=5)


@pytest.fixture
def at_the_question(monkeypatch):
    """at_the_question(action) does that while a command asks, and answers yes.

    It takes one action for each question. Any later question gets a no.
    """

    def install(*actions):
        waiting = list(actions)

        def confirm(*_):
            if not waiting:
                return False
            waiting.pop(0)()
            return True

        monkeypatch.setattr(Console, "confirm", confirm)

    return install
