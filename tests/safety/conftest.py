import pytest

from keypad_tui.cli.console import Console
from tests.tui.conftest import tui  # noqa: F401


@pytest.fixture
def card(served):
    """A simulated iS7 behind its Ethernet card, and its DRIVE."""
    return served("tcp", timeout=5)


@pytest.fixture
def at_the_question(monkeypatch):
    """at_the_question(action) does that while a command asks. Only the first answer is yes."""

    def install(action):
        waiting = [action]

        def confirm(*_):
            if not waiting:
                return False
            waiting.pop()()
            return True

        monkeypatch.setattr(Console, "confirm", confirm)

    return install
