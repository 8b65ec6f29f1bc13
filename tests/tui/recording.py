"""Records the README's tour from the real `keypad demo` as a GIF. Run it as `make recording`.

pyte plays the terminal, and Pillow draws its cells. Each frame lasts as long as this script says,
so a slow computer does not make a slow recording.
"""

import sys
import tempfile
from contextlib import closing
from functools import cache
from pathlib import Path

from PIL import Image, ImageColor, ImageDraw, ImageFont

from keypad_tui.tui.widgets.theme import KEYPAD_THEME
from tests.support.terminal import ENTER, Terminal

FILE = Path(__file__).resolve().parents[2] / "screenshots" / "tour.gif"
COLUMNS, LINES = 100, 28
FONT_SIZE, CELL_WIDTH, CELL_HEIGHT, MARGIN = 15, 9, 18, 9
CAPTION_HEIGHT = 40
MOST_BYTES = 1_000_000
# Longer than the app shows a key of the keypad as pressed.
SETTLE_SECONDS = 0.6
# The app reads all values in the background, and shows no sign when it has them.
LOADING_SECONDS = 12


@cache
def font(bold):
    try:
        return ImageFont.truetype(f"DejaVuSansMono{'-Bold' if bold else ''}.ttf", FONT_SIZE)
    except OSError:
        sys.exit("Install the font DejaVu Sans Mono. On Debian it is in fonts-dejavu-core.")


def colour(name, default):
    """pyte gives six hex digits for a colour that has no name."""
    return ImageColor.getrgb(default if name == "default" else f"#{name}")


@cache
def draw_cell(cell):
    """Each cell is its own picture, so that lines and blocks end exactly at its edges."""
    ink, paper = colour(cell.fg, KEYPAD_THEME.foreground), colour(cell.bg, KEYPAD_THEME.background)
    if cell.reverse:
        ink, paper = paper, ink
    image = Image.new("RGB", (CELL_WIDTH, CELL_HEIGHT), paper)
    pen = ImageDraw.Draw(image)
    pen.text((0, 0), cell.data, ink, font(cell.bold and cell.data.isascii()))
    if cell.underscore:
        pen.line((0, CELL_HEIGHT - 2, CELL_WIDTH, CELL_HEIGHT - 2), ink)
    return image


def draw_frame(cells, caption, key):
    width, bottom = COLUMNS * CELL_WIDTH + 2 * MARGIN, LINES * CELL_HEIGHT + 2 * MARGIN
    image = Image.new("RGB", (width, bottom + CAPTION_HEIGHT), KEYPAD_THEME.background)
    for index, cell in enumerate(cells):
        line, column = divmod(index, COLUMNS)
        image.paste(draw_cell(cell), (MARGIN + column * CELL_WIDTH, MARGIN + line * CELL_HEIGHT))
    pen, middle = ImageDraw.Draw(image), bottom + CAPTION_HEIGHT // 2
    pen.rectangle((0, bottom, *image.size), "black")
    pen.text((2 * MARGIN, middle), caption, "white", font(True), anchor="lm")
    pen.text((width - 2 * MARGIN, middle), key, KEYPAD_THEME.warning, font(True), anchor="rm")
    return image


class Recording:
    def __init__(self, terminal):
        self.terminal = terminal
        self.caption = self.key = ""
        self.frames, self.milliseconds = [], []

    def hold(self, seconds):
        self.frames.append(draw_frame(self.terminal.cells, self.caption, self.key))
        self.milliseconds.append(round(seconds * 1000))

    def show(self, *phrases, seconds):
        self.terminal.wait_for(*phrases).read_for(SETTLE_SECONDS)
        self.hold(seconds)

    def press(self, key, *phrases, seconds=1.0):
        self.key = f"Key: {'Enter' if key == ENTER else key}"
        self.terminal.send(key)
        self.show(*phrases, seconds=seconds)

    def type(self, text):
        for count, letter in enumerate(text, 1):
            self.key = f"Type: {text[:count]}"
            self.terminal.send(letter)
            self.show(seconds=1.0 if count == len(text) else 0.12)

    def watch(self, key, last_phrase, seconds):
        """Presses a key, and keeps each new screen until the phrase shows."""
        self.key, seen = f"Key: {key}", {self.terminal.text}

        def finished():
            # The app may be half way through a repaint.
            if self.terminal.read_for(0.03):
                return False
            if self.terminal.text not in seen:
                seen.add(self.terminal.text)
                self.hold(0.3)
            return self.terminal.sees(last_phrase)

        self.terminal.send(key).wait_until(finished, last_phrase)
        self.key = ""
        self.show(seconds=seconds)

    def save(self, path):
        # With one palette for all frames, the file holds only what changes between them.
        width, height = self.frames[0].size
        tops = range(0, height * len(self.frames), height)
        sheet = Image.new("RGB", (width, tops.stop))
        for top, frame in zip(tops, self.frames, strict=True):
            sheet.paste(frame, (0, top))
        sheet = sheet.quantize(255)
        first, *rest = (sheet.crop((0, top, width, top + height)) for top in tops)
        first.save(path, save_all=True, append_images=rest, duration=self.milliseconds, loop=0)


def play_tour(tour):
    tour.caption = "keypad demo: a simulated iS7"
    tour.terminal.wait_for("MON", "0.00").read_for(LOADING_SECONDS)
    tour.hold(2.5)

    tour.caption = "1. Change the card's IP address"
    tour.press("/")
    tour.type("ip")
    tour.press(ENTER, "COM-10", seconds=1.5)
    tour.press(ENTER)
    tour.type("192.168.1.105")
    tour.press(ENTER, seconds=2)

    tour.caption = "2. Hand the run command to a PLC. Nothing is written yet"
    tour.press("/")
    tour.type("cmd source")
    tour.press(ENTER, "DRV-06")
    tour.press(ENTER, "Field Bus", seconds=1.5)
    tour.type("field")
    tour.press(ENTER, seconds=2)

    tour.caption = "3. Read the plan and its warnings"
    tour.press("a", "y Apply", seconds=5)
    tour.caption = "4. Apply: write, read back, save, and find the drive at its new address"
    tour.watch("y", "Undo", seconds=6)


def main():
    size = (COLUMNS, LINES)
    with (
        tempfile.TemporaryDirectory() as home,
        closing(Terminal("demo", size=size, KEYPAD_HOME=home, COLORTERM="truecolor")) as terminal,
    ):
        tour = Recording(terminal)
        play_tour(tour)
    tour.save(FILE)
    size = FILE.stat().st_size
    print(f"{FILE.name}: {sum(tour.milliseconds) / 1000:.0f} s, {size // 1000} kB")
    if size > MOST_BYTES:
        sys.exit("That is too large for the top of the README. Shorten the tour.")


if __name__ == "__main__":
    main()
