import threading

import pytest

from keypad_tui.jobs.doctor import sampling


@pytest.fixture
def no_led_watch(monkeypatch):
    """LEDs take seconds to watch, so here the doctor gives up at once and asks for a look."""
    monkeypatch.setattr(sampling, "MOST_SECONDS", 0)


@pytest.fixture
def plant(tmp_path):
    """plant("a", link, "DRV-03 = 5") writes plant/a.toml."""
    folder = tmp_path / "plant"
    folder.mkdir()

    def write(file, link, *settings, name=""):
        head = ["format = 1", "[drive]", 'model = "is7"', f'link = "{link}"']
        if name:
            head.append(f'name = "{name}"')
        text = "\n".join([*head, "[parameters]", *settings, ""])
        (folder / f"{file}.toml").write_text(text, encoding="utf-8")

    return write


@pytest.fixture
def hold_writes():
    """Makes a drive sit on a write. Gives the events "it has one" and "let it go on"."""
    arrived, release = threading.Event(), threading.Event()

    def hold(drive):
        write = drive.write

        def held(*arguments):
            arrived.set()
            release.wait(30)
            write(*arguments)

        drive.write = held
        return arrived, release

    yield hold
    release.set()
