"""Runs the ordinary tests on Python for Windows, under Wine. Its arguments go to pytest."""

import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.wine.wine import Wine, pytest_beside
from tools.windows_zip.common import ROOT


def main():
    with tempfile.TemporaryDirectory() as folder, closing(Wine(Path(folder, "prefix"))) as wine:
        words, variables = pytest_beside(wine.install_wheel(wine.prefix / "drive_c" / "Python"))
        command, environment = ["wine", *words, *sys.argv[1:]], wine.environment(**variables)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(command, cwd=ROOT, env=environment, **pipes) as pytest:
            while output := pytest.stdout.read1():
                sys.stdout.buffer.write(output)
                sys.stdout.flush()
        return pytest.returncode


sys.exit(main())
