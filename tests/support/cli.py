"""Running the keypad command."""

import json
import sys
from typing import NamedTuple

from click.testing import CliRunner

from keypad_tui.cli.main import keypad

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


def run_keypad(*arguments):
    """A traceback fails the test, since no user may see one."""
    result = CliRunner().invoke(keypad, list(map(str, arguments)), catch_exceptions=False)
    return Run(result.exit_code, result.stdout, result.stderr)
