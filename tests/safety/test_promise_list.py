"""promises.toml covers the safety page, and names only tests that use a whole command or screen."""

import ast
import re
import tomllib
from functools import cache
from pathlib import Path

from tests.docs.pages import ROOT

PROMISES = tomllib.loads(Path(__file__).with_name("promises.toml").read_text("utf-8"))
# The fixtures and helpers that start the command or the screen.
FRONTS = {"keypad", "tui", "terminal", "KEYPAD", "Terminal"}


@cache
def names_used(file):
    """For each function of a test file, the names and fixtures that it uses."""
    path = ROOT / "tests" / file
    module = ast.parse(path.read_text("utf-8") if path.exists() else "")
    return {
        function.name: {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}
        | {argument.arg for argument in function.args.args}
        for function in module.body
        if isinstance(function, ast.FunctionDef)
    }


def uses_a_front(file, function):
    used = names_used(file).get(function, set())
    return bool(used & FRONTS) or any(uses_a_front(file, name) for name in used - {function})


def test_each_promise_of_the_safety_page_is_listed():
    page = (ROOT / "docs/safety.md").read_text("utf-8")
    items = re.findall(r"^(?:-|\d+\.) (?:\*\*(.+?)\*\*)?", page, re.MULTILINE)
    assert items == list(PROMISES["safety.md"])


def test_each_listed_page_exists():
    assert [page for page in PROMISES if not (ROOT / "docs" / page).exists()] == []


def test_each_promise_has_tests_that_exist_and_use_the_command_or_the_screen():
    for promises in PROMISES.values():
        for promise, tests in promises.items():
            assert tests, promise
            assert [test for test in tests if not uses_a_front(*test.split("::"))] == [], promise


def test_a_test_that_is_gone_or_starts_no_front_does_not_count():
    assert not uses_a_front("safety/test_gone.py", "test_gone")
    assert not uses_a_front("safety/test_plans.py", "test_gone")
    assert not uses_a_front("safety/test_promise_list.py", "test_each_listed_page_exists")
