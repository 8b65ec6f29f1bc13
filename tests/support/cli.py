"""Running the keypad command."""

import json
import sys
from typing import NamedTuple

from click.testing import CliRunner

from keypad_tui.cli.main import keypad
from keypad_tui.model.folders import state_folder

# For tests that need a real process: signals, terminals, imports.
KEYPAD = [sys.executable, "-m", "keypad_tui"]


class Run(NamedTuple):
    code: int
    stdout: str
    stderr: str

    @property
    def text(self):
        return self.stdout + self.stderr

    @property
    def json(self):
        return json.loads(self.stdout)

    @property
    def steps(self):
        return {step["step"]: step["outcome"] for step in self.json["steps"]}


def run_keypad(*arguments, bug=False):
    """A fault in the tool fails the test, unless the test has planted one."""
    result = CliRunner().invoke(keypad, list(map(str, arguments)), catch_exceptions=False)
    if not bug and "a fault in this tool" in result.output:
        raise AssertionError((state_folder() / "last-crash.txt").read_text("utf-8"))
    return Run(result.exit_code, result.stdout, result.stderr)
