import pytest

from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.panel.keys import Key
from keypad_tui.panel.lcd import lcd_lines
from keypad_tui.panel.panel import Panel
from keypad_tui.panel.target_data import TargetData
from tests.support.projects import write_project


class Keypad(Panel):
    def keys(self, names):
        """Such as "mode down enter 7.5 enter". A word that names no key is typed."""
        request = None
        for name in names.split():
            request = self.press(Key(name)) if name in set(Key) else self.type(name)
        return request

    def edit(self, code, names):
        self.go_to(code)
        return self.keys(f"enter {names} enter")

    @property
    def lcd(self):
        return [" ".join(line.text.split()) for line in lcd_lines(self)]


@pytest.fixture
def panel(tmp_path):
    """panel("canopen", "DRV-03=5") is the keypad on a project with that card and those values."""

    def start(card="rapienet", settings=None, model="is7"):
        path = write_project(tmp_path / "drive.toml", card, settings, model)
        return Keypad(TargetData(ProjectTarget(path)), armed=lambda: False)

    return start
