"""The tool's wheel, and the Windows wheels of all that pyproject.toml makes it depend on."""

import shutil
from pathlib import Path

from tools.windows_zip.common import BUILD, PIP, PYTHON_VERSION, ROOT, UV, run

WHEELHOUSE = BUILD / "wheelhouse"
# pip and distlib are not shipped: the tests install with the one, and the launcher is the other's.
BUILD_TOOLS = BUILD / "tools"

FOR_WINDOWS = ("--python-platform", "windows", "--python-version", PYTHON_VERSION)


def collect_wheels() -> list[Path]:
    for folder in (WHEELHOUSE, BUILD_TOOLS):
        shutil.rmtree(folder, ignore_errors=True)
    run(*UV, "build", "--wheel", "--out-dir", WHEELHOUSE, ROOT)
    download(resolve(), WHEELHOUSE)
    download(["distlib", "pip"], BUILD_TOOLS)
    return sorted(WHEELHOUSE.glob("*.whl"))


def resolve() -> list[str]:
    """uv does this, since pip would judge a marker such as sys_platform by this computer."""
    plain = ("--no-header", "--no-annotate")
    pins = run(*UV, "pip", "compile", *plain, *FOR_WINDOWS, ROOT / "pyproject.toml")
    return pins.split()


def download(requirements: list[str], folder: Path) -> None:
    target = ("--platform", "win_amd64", "--python-version", PYTHON_VERSION, "--only-binary=:all:")
    run(*PIP, "download", "--no-deps", *target, "--dest", folder, *requirements)


def install(wheels: list[Path], folder: Path) -> None:
    offline = ("--no-index", "--no-cache", "--link-mode", "copy")
    run(*UV, "pip", "install", *offline, *FOR_WINDOWS, "--target", folder, *wheels)
    # uv leaves Unix scripts, a lock, and the paths of the computer that built.
    shutil.rmtree(folder / "bin")
    for path in [folder / ".lock", *folder.glob("*.dist-info/direct_url.json")]:
        path.unlink(missing_ok=True)
