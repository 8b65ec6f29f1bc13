"""A Wine prefix, and the two ways to put the tool into it: the zip and the wheel."""

import fcntl
import os
import shutil
import socket
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

from tests.support.cli import Run
from tests.support.guard import sitecustomize as guard
from tests.wine import libraries
from tools.windows_zip.common import ROOT
from tools.windows_zip.runtime import whole_python
from tools.windows_zip.wheels import BUILD_TOOLS, WHEELHOUSE

# Only a failing test waits this long.
WAIT_SECONDS = 60
_SWITCHED_OFF = "mscoree,mshtml,wbemprox,winedbg.exe,winemenubuilder.exe"
_NOT_INHERITED = ("PYTHON", "PIP_", "COLOR", "COLUMNS", "DISPLAY", "LINES", "NO_COLOR", "TERM")


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


def built_zip():
    found = list(ROOT.glob("dist/keypad-tui-*-windows.zip"))
    assert len(found) == 1, "Run make windows-zip first."
    return found[0]


def bring_loopback_up():
    """It starts down in a new network namespace."""
    get_flags, set_flags, up = 0x8913, 0x8914, 1
    with socket.socket() as handle:
        answer = fcntl.ioctl(handle, get_flags, struct.pack("16sH22x", b"lo", 0))
        _, flags = struct.unpack("16sH22x", answer)
        if not flags & up:
            fcntl.ioctl(handle, set_flags, struct.pack("16sH22x", b"lo", flags | up))


class Wine:
    def __init__(self, prefix):
        if not shutil.which("wine"):
            sys.exit("These tests need Wine. On Debian, install the packages wine and wine64.")
        bring_loopback_up()
        self.prefix = prefix
        prefix.mkdir()
        # A server that stays saves a second at each start. It ends by itself, should we crash.
        self._administer("wineserver", "--persistent=120")
        self._administer("wine", "winecfg", "-v", "win10")
        # Whoever runs the tests may have a real drive on one of these.
        for port in prefix.glob("dosdevices/com*"):
            port.unlink()

    def _administer(self, *command):
        # Not pipes: Wine's services would hold them open.
        silent = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        subprocess.run(command, env=self.environment(), check=True, timeout=300, **silent)

    def close(self):
        self._administer("wineserver", "--kill")
        self._administer("wineserver", "--wait")
        shutil.rmtree(self.prefix)

    def environment(self, **variables):
        kept = {name: v for name, v in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        for name in kept.keys() & {"KEYPAD_HOME", guard.LOG_VARIABLE}:
            kept[name] = windows_path(kept[name])
        wine = {
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": f"{_SWITCHED_OFF}=;ucrtbase=n,b",
            "LC_ALL": "C.UTF-8",
        }
        return kept | wine | variables

    def run(self, program, *arguments, timeout=WAIT_SECONDS, **variables):
        """Through pipes, since Python will not start under Wine with a Unix file as its output."""
        done = subprocess.run(
            ["wine", program, *map(str, arguments)],
            env=self.environment(**variables),
            input=b"",
            capture_output=True,
            timeout=timeout,
        )
        texts = (data.decode(errors="replace") for data in (done.stdout, done.stderr))
        return Run(done.returncode, *(text.replace("\r\n", "\n") for text in texts))

    def unzip(self, folder):
        """Returns the launcher."""
        with zipfile.ZipFile(built_zip()) as archive:
            archive.extractall(folder)
        return folder / "keypad-tui" / "keypad.exe"

    def install_wheel(self, folder):
        """With pip for Windows, into the zip's Python without the zip's packages."""
        folder.mkdir(exist_ok=True)
        with zipfile.ZipFile(built_zip()) as archive:
            for name in map(Path, archive.namelist()):
                if name.parent.name == "python" and name.suffix in (".exe", ".dll", ".pyd", ".zip"):
                    (folder / name.name).write_bytes(archive.read(name.as_posix()))
        [pip] = BUILD_TOOLS.glob("pip-*.whl")
        offline = ("--no-index", "--no-compile", "--find-links", windows_path(WHEELHOUSE))
        install = (windows_path(pip / "pip"), "install", *offline, "keypad-tui")
        run = self.run(folder / "python.exe", *install, timeout=300)
        assert run.code == 0, run.text
        add_workarounds(folder)
        return folder / "Scripts" / "keypad.exe"


def add_workarounds(python_folder):
    # Windows has this C runtime built in. Wine's own makes no signal of Ctrl+Break.
    shutil.copy(whole_python() / "ucrtbase.dll", python_folder)
    site = python_folder / "Lib" / "site-packages"
    site.mkdir(parents=True, exist_ok=True)
    shutil.copy(guard.__file__, site)
    shutil.copy(Path(__file__).with_name("workarounds.py"), site / "wine_workarounds.py")
    (site / "wine_workarounds.pth").write_text("import wine_workarounds\n")
    for search_path in python_folder.glob("*._pth"):
        search_path.write_text(search_path.read_text() + "import site\n")


def pytest_beside(launcher):
    """The command for pytest in the Python that the wheel went into, and the variable it needs."""
    python = launcher.parents[1] / "python.exe"
    return [python, "-m", "pytest", "-p", "no:cacheprovider"], {
        "PYTHONPATH": windows_path(libraries.FOLDER)
    }
