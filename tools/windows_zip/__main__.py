"""python -m tools.windows_zip writes dist/keypad-tui-VERSION-windows.zip."""

import shutil
import sys
from pathlib import Path

from tools.windows_zip import runtime, wheels
from tools.windows_zip.common import BUILD, PYTHON_NAME, ROOT
from tools.windows_zip.launcher import write_launcher
from tools.windows_zip.licences import component_of, write_licences

_MOST_MEGABYTES = 25
# Their bytecode would only take room.
_NEVER_IMPORTED = r"pygments/(lexers|styles|formatters)/[a-z]|pygments/lexers/_\w+_builtins"


def build_folder(folder: Path, shipped: list[Path]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    python = folder / "python"
    components = runtime.copy_python(python)
    wheels.install(shipped, python / "packages")
    runtime.compile_modules(python / "packages", "-x", _NEVER_IMPORTED)
    # With this file Python ignores the registry, the environment and every other Python.
    (python / f"{PYTHON_NAME}._pth").write_text(f"{PYTHON_NAME}.zip\n.\npackages\n", "ascii")

    [distlib] = wheels.BUILD_TOOLS.glob("distlib-*.whl")
    write_launcher(distlib, folder / "keypad.exe")
    components += [component_of(wheel) for wheel in [*shipped, distlib]]
    write_licences(components, folder / "licences")
    readme = Path(__file__).with_name("README.txt").read_text("ascii")
    (folder / "README.txt").write_text(readme, "ascii", newline="\r\n")


def main() -> None:
    shipped = wheels.collect_wheels()
    [own_wheel] = wheels.WHEELHOUSE.glob("keypad_tui-*.whl")
    folder = BUILD / "keypad-tui"
    build_folder(folder, shipped)

    for earlier in ROOT.glob("dist/keypad-tui-*-windows.zip"):
        earlier.unlink()
    name = ROOT / "dist" / f"keypad-tui-{component_of(own_wheel).version}-windows"
    archive = Path(shutil.make_archive(str(name), "zip", folder.parent, folder.name))
    megabytes = archive.stat().st_size / 1e6
    print(f"{archive.relative_to(ROOT)}: {megabytes:.1f} MB")
    if megabytes > _MOST_MEGABYTES:
        sys.exit(f"That is more than the limit of {_MOST_MEGABYTES} MB.")


main()
