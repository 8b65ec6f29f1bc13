"""The profiles and the journal, and the start screen that leads to them."""

from pathlib import Path

from rich.console import Console

from keypad_tui.model.profile.catalogue import user_overlay_path
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.panel import memory
from keypad_tui.tui.widgets.details import wrapped_table

SIM = "sim://is7?restart=0.05"


def test_the_start_screen_shows_every_choice_under_eight_recent_ones(tui, monkeypatch):
    monkeypatch.setattr("keypad_tui.tui.screens.start.screen.serial_ports", list)
    for number in range(8):
        memory.remember_target(f"rtu://COM{number}")
    user = tui().wait_for("COM0", "COM7", "Demo", "Scan…", "Plant…", "Journal", "Profiles")
    assert not user.app.screen.query_one("OptionList").max_scroll_y


def test_a_profile_is_exported_corrected_imported_and_browsed(tui):
    user = tui().press("end", "enter").wait_for("Yaskawa F7")
    user.snapshot("profiles", hide=[r" +\d+ +\d+ +\d+", r"(?<=Parameters  )\d+"])
    user.press("down", "e", "enter")
    user.wait_for("Wrote").press("escape")
    assert "C1-01" in Path("f7.csv").read_text(encoding="utf-8-sig")

    Path("fix.csv").write_text("code,name\nZZ-01,x\n")
    user.press("i").enter("fix.csv").wait_for("line 2", "Nothing was imported")
    Path("fix.csv").write_text("code,name\nC1-01,[b]Ramp up\n")
    user.press("r").wait_for("→ [b]Ramp up", "y Keep them").snapshot("profile_import")
    assert not user_overlay_path("f7").exists()
    user.press("y").wait_for("Saved to").press("escape").wait_for("Your overlay wins")
    assert load_profile("f7").parameters["C1-01"].name == "[b]Ramp up"

    user.press("enter", "enter").wait_for("Type to find").snapshot("parameter_browser")
    user.enter("C1-01").wait_for("[b]Ramp up", "Address")
    user.press("escape", "escape", "x", "y").wait_for("The overlay is kept as")
    assert not user_overlay_path("f7").exists()


def test_verify_lists_a_word_that_the_profile_cannot_hold(tui):
    user = tui(SIM)
    user.drive.preset({"DRV-06": 99})
    user.command("verify").wait_for("1 difference", "DRV-06 Cmd Source", "one of its choices")
    assert not user.drive.writes


def test_the_journal_undoes_the_selected_apply_and_not_the_last(tui):
    user = tui(SIM)
    user.edit("DRV-03", "5").apply().press("escape").edit("DRV-04", "6").apply().press("escape")
    user.command("journal").wait_for("DRV-03", "DRV-04")
    user.snapshot("journal", hide=[r"(?<=│ (Id|By)  )[^│]*", r"(?<=╭─ The )[^╮]*"])
    user.press("down", "enter")
    user.wait_for("Acc Time 20.0 s → 5.0 s done").press("escape", "u").confirm().press("escape")
    user.wait_for("taken back by")
    assert (user.drive.stored["DRV-03"], user.drive.stored["DRV-04"]) == (200, 60)

    user = tui().press("end", "up", "enter").wait_for("DRV-04 on sim://is7").press("u")
    assert user.sees("Journal of all drives") and not user.sees("Undo", "hints")


def test_a_table_that_is_too_wide_wraps_and_loses_nothing():
    link = "canopen://slcan?channel=/dev/serial/by-id/usb-adapter&id=5"
    rendered = Console(width=40).render_lines(wrapped_table([("펌" * 20, link)]))
    lines = [segment.text for line in rendered for segment in line]
    assert "".join(lines).count("펌") == 20
    assert "".join(lines).replace("펌", "").replace(" ", "") == link


def test_an_unfinished_apply_is_settled_from_the_journal(tui, served, keypad):
    _, link = served("tcp", refuse="save", timeout=5)
    assert keypad("set", link, "DRV-03=5", "--yes").code == 4
    user = tui().press("end", "up", "enter").wait_for("incomplete, not settled")
    user.press("s", "y").wait_for("incomplete").wait_gone("not settled")
    assert not keypad("log", "--json").json[0]["unfinished"]
