"""What can do harm stands first in a review, and Enter does not pass it."""

from keypad_tui.tui.terminal import key_gate

SETTINGS = ("DRV-03=5", "DRV-06=4", "ADV-10=1", "PRT-08=1", "PRT-12=1", "IN-68=FX", "COM-23=4")


def test_a_backup_of_another_size_shows_the_dangers_and_first_changes_on_one_page(
    tui, served, keypad, tmp_path, monkeypatch
):
    _, small = served("tcp", card="rapienet", size=7.5, timeout=5)
    assert keypad("set", small, *SETTINGS, "--yes").code == 0
    assert keypad("backup", small, tmp_path / "small.toml").code == 0
    monkeypatch.setattr(key_gate, "REPEAT_SECONDS", 0)
    user = tui("sim://is7?card=rapienet&size=15")
    user.press("w").wait_for("Restore from which file?").enter("small.toml")
    user.wait_for("y Apply", pane="hints")
    page = ["DANGER", "from a 7.5 kW drive", "can start the motor", "lost command", "DRV-03"]
    rows = [user.place_of(phrase)[1] for phrase in page]
    assert rows == sorted(rows) and not user.sees("moves to")
    assert not user.press("enter").catch_up().drive.writes
    assert user.sees("Enter does not write this plan")


def test_showing_all_changes_keeps_the_danger_in_view(tui, tmp_path):
    steps = "".join(f"BAS-{code} = 7\n" for code in range(50, 65))
    (tmp_path / "steps.toml").write_text(
        'format = 1\n[drive]\nmodel = "is7"\ncard = "rapienet"\nsize = "15 kW"\n'
        f"[parameters]\nCOM-23 = 4\nCOM-25 = 2\n{steps}"
    )
    user = tui("sim://is7").press("w").wait_for("Restore from which file?").enter("steps.toml")
    user.wait_for("v shows all").press("v").wait_gone("v shows all").catch_up()
    assert user.sees("from a 15 kW drive")
