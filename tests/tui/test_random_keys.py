"""Any keys at all: no exception, and no write but those of a review that was confirmed.

KEYPAD_RANDOM_SEEDS=50 makes a longer run.
"""

import os
import random

import pytest

from keypad_tui.jobs.target import connection
from keypad_tui.model.errors import LinkError
from keypad_tui.model.profile.parameter import Access
from keypad_tui.tui.actions import catalogue
from keypad_tui.tui.screens.review.screen import ReviewScreen
from keypad_tui.tui.terminal import key_gate
from tests.support.motors import READY_TO_RUN, RUN_COMMANDS
from tests.support.user import SIM

pytestmark = pytest.mark.slow

SEEDS = range(int(os.environ.get("KEYPAD_RANDOM_SEEDS", "1")))
STEPS = 60
# With no dot, slash or tilde, no typed name is a host or leaves the test's folder.
KEYS = [
    *"aaayyymxuUgcvtkibfrsln+-e?:0123456789,[é ",
    *["enter"] * 10,
    *["escape"] * 8,
    *["up", "down", "down", "left", "right"] * 2,
    *["home", "end", "pageup", "pagedown", "tab", "backspace", "delete", "ctrl+u", "f1"],
]
SIZES = [(80, 24), (80, 24), (120, 36), (40, 10), (12, 4)]


@pytest.fixture(autouse=True)
def stay_on_this_target(monkeypatch):
    """The start screen would offer this computer's own ports, and the file picker its folders."""
    monkeypatch.setattr("textual_fspicker.parts.DirectoryNavigation.is_root", True)

    def refuse(*_):
        raise LinkError("No other drive is there.")

    for name in ("close", "quit", "apply_to_drive", "open_again", "name_card"):
        monkeypatch.setitem(catalogue.BY_ID, name, catalogue.BY_ID[name]._replace(run=id))
    monkeypatch.setattr(connection, "open_link", refuse)
    monkeypatch.setattr(key_gate, "REPEAT_SECONDS", 0)


def press_all_but_yes_at_a_review(user, chance):
    """Chance alone seldom gets as far as a plan that can be applied."""
    code = "DRV-04" if "DRV-04" in user.app.session.data.profile.parameters else "C1-02"
    user.edit(code, "9").press("a").wait_for("Write 1 value")
    keys = sorted(set(KEYS) - {"y", "enter", "escape", "n", "s"})
    user.press(*chance.sample(keys, len(keys))).catch_up()


def act(user, chance):
    """One move. Returns the plan, if the move said yes to one."""
    app, roll = user.app, chance.random()
    if roll < 0.12 and app.on_keypad and not app.session.panel.editor:
        profile = app.session.data.profile
        code = chance.choice([*profile.settings, *list(app.session.data.traits.jobs) * 10])
        user.go_to(code).press("enter", chance.choice(["up", "down", "1"]), "enter")
    elif roll < 0.2 and app.on_keypad and app.session.data.staged.edits:
        user.press("escape", "a").catch_up()
    elif roll > 0.98:
        user.resize(*chance.choice(SIZES))
    elif (key := "click" if roll > 0.93 else chance.choice(KEYS)) in ("y", "enter", "click"):
        screen = user.catch_up().app.screen
        review = screen.review if isinstance(screen, ReviewScreen) else None
        plan = review.plan if review and review.ready else None
        if key == "click":
            user.click((chance.randrange(app.size.width), chance.randrange(app.size.height)))
        else:
            user.press(key)
        user.wait_until(lambda: not (review and review.applying))
        return plan
    else:
        user.press(key)
    return None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("target", [SIM, "sim://is7?card=canopen&restart=0", "sim://f7"])
def test_on_a_drive(tui, target, seed):
    user, chance = tui(target), random.Random(f"{target}{seed}")
    drive, may_command = user.drive, False
    if target == SIM:
        drive.preset(READY_TO_RUN)
    press_all_but_yes_at_a_review(user, chance)
    assert not drive.writes
    for _ in range(STEPS):
        may_command |= user.app.session.poller.run_keys.armed
        may_command |= user.sees("Reset the trip?")
        plan = act(user, chance)
        written = {drive.writes.popleft()[0] for _ in range(len(drive.writes))}
        if plan:
            known = filter(None, map(drive.profile.by_address.get, written))
            settings = {each.code for each in known if each.access is Access.SETTING}
            assert settings <= {change.code for change in plan.changes}
        else:
            assert written <= set(RUN_COMMANDS if may_command else ()), user.text
    user.catch_up()
    assert may_command or not drive.writes


@pytest.mark.parametrize("seed", SEEDS)
def test_on_a_project(tui, project, keypad, seed):
    user, chance = tui(project), random.Random(seed)
    before = project.read_bytes()
    press_all_but_yes_at_a_review(user, chance)
    assert project.read_bytes() == before
    for _ in range(STEPS):
        before = project.read_bytes()
        assert act(user, chance) or project.read_bytes() == before
    user.close()
    assert keypad("check", project).code == 0
