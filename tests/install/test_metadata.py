"""pyproject.toml agrees with the code."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import keypad_tui

ROOT = Path(__file__).parents[2]
IMPORT = re.compile(r"^ *(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?: as \w+)?$)", re.M)
DEPENDENCIES = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"][
    "dependencies"
]


def imported_packages():
    for path in (ROOT / "keypad_tui").rglob("*.py"):
        for pair in IMPORT.findall(path.read_text("utf-8")):
            yield "".join(pair)


def test_the_dependencies_are_exactly_what_is_imported():
    outside = set(imported_packages()) - sys.stdlib_module_names - {"keypad_tui"}
    distributions = packages_distributions()
    imported = {distributions[name][0].lower().replace("_", "-") for name in outside}
    assert imported == {re.match(r"[\w-]+", each)[0] for each in DEPENDENCIES}


def test_each_dependency_has_a_lower_bound():
    assert [each for each in DEPENDENCIES if not re.search("[>=]=", each)] == []


def test_version(keypad):
    assert keypad("--version").stdout == f"keypad, version {keypad_tui.__version__}\n"
