"""Install into clean environments outside the checkout, and do the main job in each.

    python -m tests.install.clean_install [--source wheel|git] [--installer pip|uv]

It needs the package index, so pytest does not run it. The git source is the last commit.
"""

import argparse
import contextlib
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from tests.install.first_frame import show_and_quit

ROOT = Path(__file__).resolve().parents[2]
UV = [sys.executable, "-m", "uv", "--quiet"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{command} exited {done.returncode}\n{done.stdout}{done.stderr}"
    return done.stdout


def build_wheel(folder):
    """By way of the source archive, so that one is proved too."""
    run(*UV, "build", "--python", sys.executable, "--out-dir", folder, ROOT)
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name.removeprefix("keypad_tui/") for name in archive.namelist()}
    sources = [
        path.relative_to(ROOT).as_posix().removeprefix("keypad_tui/")
        for path in [*ROOT.glob("keypad_tui/**/*.*"), *ROOT.glob("profiles/**/*.toml")]
        if path.suffix != ".pyc"
    ]
    assert not (missing := sorted(set(sources) - shipped)), f"the wheel lacks {missing}"
    return wheel


def install_with_pip(source, folder):
    run(sys.executable, "-m", "venv", folder / "venv")
    run(folder / "venv/bin/python", "-m", "pip", "install", source)
    return folder / "venv/bin/keypad"


def install_with_uv(source, folder):
    places = {"UV_TOOL_DIR": str(folder / "tools"), "UV_TOOL_BIN_DIR": str(folder / "bin")}
    run(*UV, "tool", "install", "--python", sys.executable, source, env=os.environ | places)
    return folder / "bin/keypad"


INSTALLERS = {"pip": install_with_pip, "uv": install_with_uv}
SOURCES = {"wheel": build_wheel, "git": lambda _: f"git+{ROOT.as_uri()}"}


def do_the_main_job(keypad):
    assert run(keypad, "--version").startswith("keypad, version ")
    run(keypad, "new", "pump.toml", "--card", "rapienet")
    run(keypad, "set", "pump.toml", "DRV-04=6", "DRV-06=Field Bus", "--yes")
    run(keypad, "check", "pump.toml")
    with subprocess.Popen(
        [keypad, "sim"], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as simulator:
        try:
            drive = simulator.stdout.readline().decode().strip() + "&timeout=10"
            run(keypad, "set", drive, "DRV-03=5", "--yes")
            run(keypad, "apply", "pump.toml", drive, "--yes")
            read = json.loads(run(keypad, "get", drive, "DRV-03", "DRV-04", "DRV-06", "--json"))
        finally:
            simulator.terminate()
    assert [each["value"] for each in read.values()] == [5, 6, "Field Bus"], read
    run(keypad, "set", "sim://f7", "C1-01=5", "--yes")
    run(keypad, "report", "pump.toml", "--output", "pump.html")
    assert "<style>" in Path("pump.html").read_text("utf-8")
    show_and_quit([keypad, "demo"], "MON")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--source", choices=SOURCES, action="append")
    parser.add_argument("--installer", choices=INSTALLERS, action="append")
    chosen = parser.parse_args()
    # The checkout must not stand in for what the install lacks.
    os.environ.pop("PYTHONPATH", None)
    for source, installer in itertools.product(
        chosen.source or SOURCES, chosen.installer or INSTALLERS
    ):
        start = time.monotonic()
        with tempfile.TemporaryDirectory() as name, contextlib.chdir(name):
            folder = Path(name)
            os.environ["KEYPAD_HOME"] = str(folder / "home")
            do_the_main_job(INSTALLERS[installer](SOURCES[source](folder), folder))
        print(f"{source} with {installer}: works ({time.monotonic() - start:.0f} s)")


if __name__ == "__main__":
    main()
