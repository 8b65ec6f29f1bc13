"""A test file that imports a POSIX module at its top would stop the whole suite on Windows."""

import pytest

from tests.wine.wine import pytest_beside
from tools.windows_zip.common import ROOT


@pytest.mark.parametrize("launcher", ["from_wheel"], indirect=True)
def test_the_suite_collects_on_windows(wine, launcher, monkeypatch):
    monkeypatch.chdir(ROOT)
    words, variables = pytest_beside(launcher)
    run = wine.run(*words, "--collect-only", "-qq", "--assert=plain", timeout=300, **variables)
    assert run.code == 0, run.text[-5000:]
    assert "test_file_names.py" in run.stdout
