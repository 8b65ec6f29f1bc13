"""The screen explains the highlighted choice, and says how well it is known."""


def test_the_help_follows_the_highlighted_choice(tui, project):
    user = tui(project).go_to("DRV-06").wait_for("Fx/Rx-1: Two-wire control", pane="help")
    user.press("enter", "down").wait_for("Fx/Rx-2: Run and direction", pane="help")
    assert user.sees("This choice is partly confirmed", "help")
    for row in ("2 Fx/Rx-2 ~ Run and", "4 Field Bus The network", "5 PLC ? The PLC"):
        assert user.sees(row, "edit")
    user.type("plc").wait_for("This choice is not confirmed by a manual", pane="help")
    user.press("enter").wait_for("*PLC Fx/Rx-1 ?", pane="table")


def test_find_knows_a_technicians_words(tui, project):
    user = tui(project).press("/").type("wire break").wait_for("PRT-12", "PRT-15")
    user.press("enter").wait_for("PRT-12 Lost Cmd Mode", pane="help")
