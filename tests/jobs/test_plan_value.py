"""A plan cannot change once it is made, and it puts its dangers first."""

import copy
import json
import operator

import pytest

import keypad_tui

CARD = "sim://is7?card=rapienet"
ATTEMPTS = [
    lambda plan: setattr(plan, "save", False),
    lambda plan: plan.changes.pop(),
    lambda plan: operator.iadd(plan.problems, plan.problems),
    lambda plan: operator.setitem(plan.changes, slice(None), []),
    lambda plan: plan.skipped.append(None),
    lambda plan: plan.refusals.append("no"),
    lambda plan: plan.link_codes.clear(),
    lambda plan: plan.raw.add("DRV-03"),
    lambda plan: plan.later.update({"DRV-04": 1}),
    lambda plan: operator.setitem(plan.before.words, "DRV-03", 1),
    lambda plan: setattr(plan.before, "words", {}),
    lambda plan: plan.new_address.given.clear(),
]


def test_nothing_changes_a_plan_between_its_review_and_its_apply():
    with keypad_tui.open("sim://is7") as drive:
        plan = keypad_tui.plan(drive, {"DRV-03": 5, "COM-01": 9})
        reviewed = json.dumps(plan.as_json())
        for attempt in ATTEMPTS:
            with pytest.raises(AttributeError):
                attempt(plan)
        plan.words["DRV-03"] = 1
        plan.as_json()["refusals"].append("no")
        result = keypad_tui.apply(drive, plan)
        assert result.ok and result.plan is plan and json.dumps(plan.as_json()) == reviewed
        assert keypad_tui.read(drive, "DRV-03")["DRV-03"].raw == 50


def test_the_parts_of_a_plan_still_serve_as_lists_and_tuples():
    with keypad_tui.open(CARD) as drive:
        plan = keypad_tui.plan(drive, {"DRV-03": 5, "DRV-06": 4})
        assert keypad_tui.plan(drive, {"DRV-03": 20}).changes == []
    first, second = plan.changes
    assert plan.changes[:1] + plan.changes[1:] == [first, second] == copy.copy(plan.changes)
    assert operator.add(plan.changes, [first]) == [first, second, first]
    assert (plan.later, plan.raw, plan.refusals) == ({}, set(), [])
    level, _, code, _, _ = plan.problems[-1]
    assert (level, code, plan.problems[-1].danger) == ("warning", "DRV-06", True)


def test_a_plan_is_not_applied_to_another_drive_at_the_same_address():
    with keypad_tui.open(CARD) as drive:
        plan = keypad_tui.plan(drive, {"DRV-03": 5})
        drive.drive.identity = drive.drive.identity._replace(size="75 kW")
        with pytest.raises(keypad_tui.StalePlan, match="Another drive"):
            keypad_tui.apply(drive, plan)
        assert keypad_tui.read(drive, "DRV-03")["DRV-03"].raw == 200


def test_a_command_shows_dangers_then_changes_then_warnings_then_notes(capsys):
    from keypad_tui.cli.console import Console
    from keypad_tui.cli.review import show_plan
    from keypad_tui.jobs.plan.text import plan_question

    values = {"DRV-06": 4, "ADV-10": 1, "PRT-12": 1, "COM-01": 9, "DRV-20": 50}
    with keypad_tui.open(CARD) as drive:
        plan = keypad_tui.plan(drive, values)
    show_plan(Console(as_json=True), plan)
    shown = capsys.readouterr().err
    kinds = [line.split(" ")[0] for line in shown.splitlines()]
    order = ["Plan", "DANGER:", "", "Warning:", "Note:"]
    assert kinds == sorted(kinds, key=order.index) and set(kinds) == set(order)
    assert "DANGER: DRV-06, ADV-10 can start the motor. Stay away from it." in shown
    assert "Note: ADV-10 can start the motor: with Yes" in shown and "moves to" not in shown
    dangers = [each for each in plan.as_json()["problems"] if each["danger"]]
    assert [each["level"] for each in dangers] == ["warning", "warning"]
    assert "lost command" in dangers[1]["message"]
    assert plan_question(plan) == "Read the 2 dangers and the warning. Apply this plan?"
