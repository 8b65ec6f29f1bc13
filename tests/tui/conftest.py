from contextlib import ExitStack, closing

import pytest
from textual._compositor import Compositor
from textual.css.stylesheet import Stylesheet

from tests.support.projects import write_project
from tests.support.user import User

_parse_rules = Stylesheet._parse_rules
_parsed = {}


def _parse_rules_once(stylesheet, *source, **options):
    """Each app would parse the same styles again."""
    key = (source, *options.items(), *stylesheet._variables.items())
    if key not in _parsed:
        _parsed[key] = _parse_rules(stylesheet, *source, **options)
    return _parsed[key]


@pytest.fixture
def tui(served, tmp_path, monkeypatch):
    """tui("sim://is7") opens the app in an empty folder, and gives its User once all is read.

    It takes `size`, and the fields of Settings. With `wait=False`, or with no target, it returns
    at the first frame. Opening another ends the one before, and the last ends before `served`.
    """
    monkeypatch.chdir(tmp_path)
    # The screen stands still between a test's calls, which must not pass for a frozen terminal.
    monkeypatch.setattr("keypad_tui.panel.run_keys._SCREEN_TIMEOUT", 600)
    monkeypatch.setattr("keypad_tui.panel.run_keys._START_TIMEOUT", 600)
    monkeypatch.setattr("keypad_tui.panel.poller._LATE_AFTER", 600)
    # Frames for a terminal that is not there would only take time.
    monkeypatch.setattr(Compositor, "render_update", lambda *_, **__: None)
    monkeypatch.setattr(Stylesheet, "_parse_rules", _parse_rules_once)
    with ExitStack() as running:

        def start(target=None, *, wait=True, **options):
            running.close()
            user = running.enter_context(User(target, **options))
            return user.wait_loaded() if target and wait else user

        yield start


@pytest.fixture
def terminal(served, tmp_path, monkeypatch):
    """terminal("open", "pump.toml") runs that command for real. Keywords set its environment."""
    pytest.importorskip("termios")
    from tests.support.terminal import Terminal

    monkeypatch.chdir(tmp_path)
    with ExitStack() as running:
        yield lambda *arguments, **options: running.enter_context(
            closing(Terminal(*arguments, **options))
        )


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path / "pump.toml", "rapienet", {"DRV-03": 5.0}, name="Pump 3")
