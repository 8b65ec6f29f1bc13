"""The tool on Python for Windows, under Wine. `make test-windows` runs these tests."""

from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import pytest

from tests.wine.console import Console
from tests.wine.wine import Wine, add_workarounds


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker has the wheel and the other the zip, so that each is installed only once."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group("wheel" if "from_wheel" in item.name else "zip"))


@pytest.fixture(scope="session")
def wine(tmp_path_factory):
    with closing(Wine(tmp_path_factory.mktemp("wine") / "prefix")) as wine:
        yield wine


@pytest.fixture(scope="session")
def from_zip(wine):
    launcher = wine.unzip(wine.prefix / "drive_c" / "USB stick (2)" / "인버터 설정")
    untouched = wine.run(launcher, "--version")
    assert untouched.stdout.startswith("keypad, version "), untouched.text
    add_workarounds(launcher.parent / "python")
    return launcher


@pytest.fixture(scope="session")
def from_wheel(wine):
    return wine.install_wheel(wine.prefix / "drive_c" / "Python")


@pytest.fixture
def launcher(request):
    """From the zip, unless the test is parametrized otherwise."""
    return request.getfixturevalue(getattr(request, "param", "from_zip"))


@pytest.fixture
def keypad(wine, launcher, tmp_path, monkeypatch):
    """Runs keypad.exe in an empty folder, and checks its exit code."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0, **variables):
        done = wine.run(launcher, *arguments, **variables)
        assert done.code == code and "Traceback" not in done.text, done.text
        return done

    return run


@pytest.fixture
def console(wine, launcher, served, tmp_path, monkeypatch):
    """Starts keypad.exe in a console. It ends before `served` does."""
    monkeypatch.chdir(tmp_path)
    with ExitStack() as running:
        yield lambda *arguments, **variables: running.enter_context(
            closing(Console(wine, launcher, *arguments, **variables))
        )


@pytest.fixture
def plug_in(wine):
    """plug_in(path) makes that pseudo-terminal COM13."""
    port = wine.prefix / "dosdevices" / "com13"
    yield port.symlink_to
    port.unlink(missing_ok=True)


@pytest.fixture
def drive_on_com13(served, plug_in):
    drive, link = served("rtu")
    plug_in(urlsplit(link).path)
    return drive
