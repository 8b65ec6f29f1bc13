"""Our stylesheet saves time, and changes nothing that is drawn."""

from textual.css.stylesheet import Stylesheet

from keypad_tui.tui.terminal import base_app
from keypad_tui.tui.widgets.keypad import Keypad


def frames(user):
    steps = [("enter", "down"), ("escape", "g"), ("enter",), ("down", "down"), ("escape",)]
    user.go_to("DRV-06").resize(120, 36)
    return [[list(strip.simplify()) for strip in user.press(*keys).strips] for keys in steps]


def test_it_draws_what_textuals_own_draws(tui, project, monkeypatch):
    monkeypatch.setenv("COLORTERM", "truecolor")
    # A pressed key is lit for a moment, so two runs could differ by their timing alone.
    monkeypatch.setattr(Keypad, "light", lambda *_: None)
    ours = frames(tui(project))
    monkeypatch.setattr(base_app, "CachingStylesheet", Stylesheet)
    assert frames(tui(project)) == ours
    bold = [part.text.strip() for line in ours[3] for part in line if part.style.bold]
    assert "Motor current" in bold and "Motor power" not in bold
