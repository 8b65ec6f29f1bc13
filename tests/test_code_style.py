"""Habits that the linters do not check, found in the package's syntax trees."""

import ast
from functools import cache
from pathlib import Path

import pytest

import keypad_tui
from keypad_tui.links.address import SCHEMES

PACKAGE = Path(keypad_tui.__file__).parent
# These make or serve the links, so they know each one by name.
KNOW_THE_LINKS = ("links/", "sim/servers/", "drives/identify.py")


@cache
def nodes():
    return [
        (path.relative_to(PACKAGE).as_posix(), node)
        for path in sorted(PACKAGE.rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call | ast.Compare | ast.BinOp)
    ]


def names_in(node):
    return {getattr(each, "id", None) or getattr(each, "attr", "") for each in ast.walk(node)}


def checks_a_target_class(node):
    return (
        isinstance(node, ast.Call)
        and getattr(node.func, "id", "") == "isinstance"
        and bool(names_in(node.args[1]) & {"Target", "ProjectTarget", "Connection", "Snapshot"})
    )


def compares_a_scheme(node):
    if not isinstance(node, ast.Compare) or "scheme" not in names_in(node):
        return False
    return any(isinstance(each, ast.Constant) and each.value in SCHEMES for each in ast.walk(node))


def multiplies_by_a_condition(node):
    return (
        isinstance(node, ast.BinOp)
        and isinstance(node.op, ast.Mult)
        and any(
            isinstance(side, ast.Compare) or ast.unparse(side).startswith(("bool(", "not "))
            for side in (node.left, node.right)
        )
    )


@pytest.mark.parametrize(
    ("habit", "example", "allowed"),
    [
        (checks_a_target_class, "isinstance(target, Connection)", ()),
        (compares_a_scheme, 'address.scheme in ("rtu", "tcp")', KNOW_THE_LINKS),
        (multiplies_by_a_condition, '"s" * (count != 1)', ()),
    ],
)
def test_the_package_is_free_of(habit, example, allowed):
    """Ask the target, or the traits in `address.kind`. Write a condition as an `if`."""
    assert habit(ast.parse(example, mode="eval").body)
    found = [
        f"{file}:{node.lineno}"
        for file, node in nodes()
        if not file.startswith(allowed) and habit(node)
    ]
    assert not found
