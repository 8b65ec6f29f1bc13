"""Somebody at the keypad screen: Textual's pilot, for plain synchronous tests."""

import asyncio
import os
import re
import time

from textual import events
from textual.keys import _character_to_key

from keypad_tui.tui.app import KeypadApp
from keypad_tui.tui.launch import _checked
from keypad_tui.tui.settings import Settings
from tests.support import snapshots

# Only a failing test waits this long.
WAIT_SECONDS = float(os.environ.get("KEYPAD_TEST_TIMEOUT", 30))
SIM = "sim://is7?restart=0.05"


def prose(text):
    """Without frames and line breaks, so that a phrase is found wherever it wraps."""
    return " ".join(re.sub("[─-╿▁-▏]", " ", text).split())


def _key(name):
    key = " " if name == "space" else name
    return events.Key(_character_to_key(key), key) if len(key) == 1 else events.Key(key, None)


def _text_of(strips):
    return "\n".join(strip.text.rstrip() for strip in strips)


def _pick(key, text):
    return [_key(key), events.Paste(text), _key("enter")]


class User:
    """The screen runs only during a call, so it holds still between two. Its worker runs on."""

    def __init__(self, target=None, size=(80, 24), **settings):
        settings = Settings(**settings)
        self.app = KeypadApp(_checked(target and str(target), settings), settings)
        self._loop = asyncio.Runner()
        self._session = self.app.run_test(size=size)
        self._pilot = self._loop.run(self._session.__aenter__())
        self._settle()

    def close(self):
        """Ends the app as the launcher does. Raises the exception that crashed it, if one did."""
        session, self._session = self._session, None
        if session is None:
            return
        try:
            self._loop.run(session.__aexit__(None, None, None))
        finally:
            if self.app.session:
                self.app.session.poller.close()
            self._loop.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _settle(self, seconds=0):
        """Until what was sent has been handled, and the screen on top has been laid out."""

        async def settle():
            deadline = time.monotonic() + WAIT_SECONDS
            await asyncio.sleep(seconds)
            while not self.has_quit:
                screen = self.app.screen
                if self.app.keys.idle:
                    await self._pilot.pause(0)
                    if self.has_quit or (screen is self.app.screen and self._laid_out()):
                        return
                assert time.monotonic() < deadline, f"{screen} was never drawn"
                await asyncio.sleep(0.002)

        self._loop.run(settle())
        if self.app.bug:
            self.close()

    def _laid_out(self):
        screen = self.app.screen
        nodes = [n for each in self._screens for n in each.walk_children(with_self=True)]
        busy = any(node.message_queue_size for node in (self.app, *nodes))
        busy = busy or screen._layout_required
        return screen.is_mounted and screen.size == self.app.size and not busy

    def _post(self, messages):
        async def post():
            for message in messages:
                self.app.post_message(message)

        self._loop.run(post())

    def _call(self, function):
        """On the screen's thread."""

        async def post():
            self.app.post(function)

        self._loop.run(post())
        self._settle()
        return self

    def send(self, *messages):
        self._post(messages)
        self._settle()
        return self

    def type_ahead(self, *keys):
        """Without waiting until the app has taken them."""
        self._post(map(_key, keys))

    def press(self, *keys):
        """Each key is one character, or one of Textual's names such as "enter" or "ctrl+p"."""
        return self.send(*map(_key, keys))

    def type(self, text):
        return self.press(*text)

    def enter(self, text):
        return self.press(*text, "enter")

    def paste(self, text):
        return self.send(events.Paste(text))

    def click(self, label, times=1):
        """Clicks the first place that shows this text, or an (x, y)."""
        x, y = self.place_of(label) if isinstance(label, str) else label
        kinds = (events.MouseDown, events.MouseUp)
        # Made at once, since their times tell a double click.
        made = [kind(None, x, y, 0, 0, 1, False, False, False) for kind in kinds * times]
        for start in range(0, len(made), 2):
            self.send(*made[start : start + 2])
        return self

    def resize(self, width, height):
        self._loop.run(self._pilot.resize_terminal(width, height))
        self._settle()
        return self._call(lambda: None)

    def snapshot(self, name, *, hide=()):
        """Compares the screen at both sizes with its file. `hide` has patterns of what varies."""
        first, screens = self.app.size, {}
        for size in snapshots.SIZES:
            self.resize(*size)
            if snapshots.updating():
                screens[size] = self.text
            else:
                self._wait_for_snapshot(name, size, hide)
        if screens:
            snapshots.write_snapshot(name, screens, hide)
        return self if first == self.app.size else self.resize(*first)

    def _wait_for_snapshot(self, name, size, hide):
        """A poll or a second layout may still be on its way."""
        deadline = time.monotonic() + WAIT_SECONDS
        while difference := snapshots.difference(name, size, self.text, hide):
            assert time.monotonic() < deadline, difference
            self._settle(0.1)

    @property
    def has_quit(self):
        return self.app._exit or not self.app.is_running

    @property
    def strips(self):
        """The screen's lines with their styles."""
        return self.app.frame

    @property
    def text(self):
        return _text_of(self.strips)

    def _prose_in(self, region, strips):
        rows = strips[region.y : region.bottom]
        return prose("\n".join(row.crop(region.x, region.right).text for row in rows))

    def _regions(self, selector):
        found = (each for screen in self._screens for each in screen.query(selector))
        return [each.region for each in found if each.region]

    @property
    def _screens(self):
        """The top one, and the page that shows behind it if it is a dialog."""
        return [self.app.screen, *reversed(self.app._background_screens)]

    def pane(self, name):
        """The prose of the widget with this id, such as header, hints, keypad, table or help."""
        return self._prose_in(self._regions(f"#{name}")[0], self.strips)

    def place_of(self, label):
        for y, line in enumerate(self.text.split("\n")):
            if label in line:
                return line.index(label), y
        raise AssertionError(f"{label!r} is not on the screen:\n{self.text}")

    def sees(self, phrase, pane=None):
        """Whether the terminal shows this. It may wrap over several lines of one widget."""
        return self._shows(self.strips, phrase, pane)

    def _shows(self, strips, phrase, pane):
        wanted = prose(phrase)
        if pane is None and wanted in prose(_text_of(strips)):
            return True
        regions = self._regions(f"#{pane}" if pane else "Static, Keypad")
        return any(wanted in self._prose_in(region, strips) for region in regions)

    def wait_until(self, condition, what="that"):
        deadline, pause = time.monotonic() + WAIT_SECONDS, 0.02
        while not condition():
            if time.monotonic() > deadline:
                screen = "(the app has quit)" if self.has_quit else self.text
                raise AssertionError(f"Waited in vain for {what}:\n{screen}")
            self._settle(pause)
            pause = min(1.5 * pause, 0.15)  # each look draws the whole screen
        return self

    def wait_for(self, *phrases, pane=None):
        def shown():
            strips = self.strips
            return all(self._shows(strips, phrase, pane) for phrase in phrases)

        return self.wait_until(shown, phrases)

    def wait_gone(self, phrase, pane=None):
        return self.wait_until(lambda: not self.sees(phrase, pane), f"the end of {phrase!r}")

    def wait_quit(self):
        return self.wait_until(lambda: self.has_quit, "the app to quit")

    def wait_loaded(self):
        """Until a target is open, and every value of it has reached the screen."""
        self.wait_until(lambda: self.app.session and self.app.session.poller.loaded, "all values")
        return self.catch_up()

    def catch_up(self):
        """Until the worker has done each job that it has now. For proving that nothing was sent."""
        done = []
        self.app.session.poller.run(lambda: None, done.append, done.append)
        self.wait_until(lambda: done, "the worker")
        self._settle()
        return self

    @property
    def drive(self):
        """The simulated drive behind sim://."""
        return self.app.session.data.connection.simulation.drive

    def go_to(self, code):
        """Where Find would lead, without the time that its dialog takes."""
        assert self.app.on_keypad, f"{self.app.screen} is in the way"
        return self._call(lambda: self.app.session.panel.go_to(code))

    def edit(self, code, value):
        """Selects a code, and types a new value for it."""
        return self.go_to(code).press("enter", *value, "enter")

    def fill(self, label, value):
        """Goes to the line of a form whose label starts so, and types a value there."""
        rows = self.app.screen.query("FieldRow")
        row = next(row for row in rows if row.field.label.strip().startswith(label))
        return self._call(row.take_focus).send(events.Paste(value), _key("enter"))

    def submit(self):
        """Presses a form's button."""
        return self.press("pagedown", "enter")

    def command(self, title):
        """Chooses from the palette."""
        return self.send(*_pick(":", title))

    def confirm(self):
        """Says yes to the review that is coming up, and waits for its result."""
        self.wait_for("y Apply", pane="hints")
        review = self.app.screen.review
        # Straight after another y, this one would pass for a key that is held down.
        self.press("home", "y").wait_until(lambda: review.result, "the result")
        return self.wait_gone("Applying…")

    def apply(self):
        """Reviews and applies the staged edits. The result stays on the screen."""
        return self.press("a").confirm()
