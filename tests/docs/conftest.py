import os

import pytest
import serial

from keypad_tui.cli.console import Console
from keypad_tui.jobs.target.connection import OpenOptions, open_target
from tests.docs.reader import Reader


@pytest.fixture
def reader(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Console, "confirm", lambda *_: True)
    for command in ("demo", "open"):
        monkeypatch.setattr(f"keypad_tui.cli.commands.{command}.run_screen", _open_without_screen)

    # Whoever runs the tests may have a real drive on /dev/ttyUSB0.
    def open_pseudo_terminal(port, really_open=serial.Serial.open):
        if not os.path.realpath(port.port).startswith(("/dev/pts/", "/dev/ttys")):
            pytest.fail(f"an example would open {port.port}")
        really_open(port)

    monkeypatch.setattr(serial.Serial, "open", open_pseudo_terminal)
    with Reader() as reader:
        yield reader


def _open_without_screen(target, *, card=None, **_):
    open_target(target, OpenOptions(card, consent=lambda _: True)).close()
