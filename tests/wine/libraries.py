"""Fetches pytest and its kin for Windows. The tests cannot, since they have no network."""

import re
import tomllib

from tools.windows_zip.common import BUILD, ROOT, UV, run
from tools.windows_zip.wheels import FOR_WINDOWS

FOLDER = BUILD / "test-libraries"
# The linters are no part of a test, and the tests of the two peers need POSIX.
_NOT_NEEDED = re.compile(r"(cpppo|import-linter|mypy|pyprofibus|ruff|types-\w+|uv)\b")

if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [
        each for each in project["optional-dependencies"]["dev"] if not _NOT_NEEDED.match(each)
    ]
    run(*UV, "pip", "install", *FOR_WINDOWS, "--target", FOLDER, *wanted)
