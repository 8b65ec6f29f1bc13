"""keypad.exe: the launcher that pip gives every command, with a relative path to Python.

A batch file would not do. From PowerShell it would lose all that follows the & of a DRIVE, such as
the station, and after Ctrl+C it would ask a question of its own.
"""

import io
import tomllib
import zipfile
from pathlib import Path

from tools.windows_zip.common import ROOT

_SHEBANG = b"#!<launcher_dir>\\python\\python.exe\r\n"


def write_launcher(distlib_wheel: Path, target: Path) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    module, function = project["scripts"][target.stem].split(":")
    source = f"import sys\nfrom {module} import {function}\nsys.exit({function}())\n"
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", source)
    with zipfile.ZipFile(distlib_wheel) as wheel:
        target.write_bytes(wheel.read("distlib/t64.exe") + _SHEBANG + script.getvalue())
