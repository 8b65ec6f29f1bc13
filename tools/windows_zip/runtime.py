"""A small Python for Windows, made from conda-forge's build."""

import json
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from tools.windows_zip.common import BUILD, PYTHON_NAME, PYTHON_VERSION, run
from tools.windows_zip.licences import Component

# Windows 10 and later have the C runtime (ucrtbase.dll) built in.
_BINARIES = (
    "python.exe",
    "python3*.dll",
    "vcruntime140.dll",
    "vcruntime140_1.dll",
    "zlib.dll",
    "Library/bin/ffi-*.dll",
    "Library/bin/libbz2.dll",
    "Library/bin/libcrypto-*.dll",
    "Library/bin/libexpat.dll",
    "Library/bin/liblzma.dll",
    "Library/bin/libssl-*.dll",
    "Library/bin/sqlite3.dll",
    "DLLs/*.pyd",
)
_UNUSED_BINARIES = ("_ctypes_test", "_msi", "_test", "_tkinter", "xxlimited")
_UNUSED_PACKAGES = (
    *("__pycache__", "ensurepip", "idlelib", "lib2to3", "msilib", "pydoc_data"),
    *("site-packages", "test", "tkinter", "turtle.py", "turtledemo", "venv"),
)


def whole_python() -> Path:
    return _environment("python", "--platform", "win-64")


def copy_python(folder: Path) -> list[Component]:
    """Returns the conda packages that the files came from."""
    source = whole_python()
    binaries = list(_binaries(source))
    folder.mkdir(parents=True)
    for path in binaries:
        shutil.copy(path, folder)
    _zip_standard_library(source / "Lib", folder / f"{PYTHON_NAME}.zip")
    return list(_owners(source, binaries))


def compile_modules(folder: Path, *options: str) -> None:
    """A write-protected USB stick cannot keep bytecode, and unzipping changes the files' times.
    So the bytecode is made here, and is checked by its hash."""
    compiler = _environment("compiler") / "bin" / "python"
    options += ("-q", "-f", "-j", "0", "--invalidation-mode", "checked-hash", "-s", str(folder))
    run(compiler, "-I", "-W", "ignore", "-m", "compileall", *options, folder)


def _environment(name: str, *options: str) -> Path:
    folder = BUILD / f"{name}-{PYTHON_VERSION}"
    if not (folder / ".complete").exists():
        if not shutil.which("micromamba"):
            sys.exit("The build takes Python for Windows with micromamba. See docs/install.md.")
        shutil.rmtree(folder, ignore_errors=True)
        channel = ("--override-channels", "--channel", "conda-forge")
        create = ("micromamba", "create", "--quiet", "--yes", "--no-pyc", "--prefix", folder)
        run(*create, *channel, *options, f"python={PYTHON_VERSION}")
        (folder / ".complete").touch()
    return folder


def _binaries(source: Path) -> Iterator[Path]:
    for pattern in _BINARIES:
        found = sorted(source.glob(pattern))
        if not found:
            sys.exit(f"conda-forge's Python no longer has {pattern}. Update {__file__}.")
        yield from (path for path in found if not path.name.startswith(_UNUSED_BINARIES))


def _zip_standard_library(source: Path, target: Path) -> None:
    """One file unzips much faster than 500, above all to a USB stick."""
    with tempfile.TemporaryDirectory() as temporary, zipfile.ZipFile(target, "w") as archive:
        library = Path(temporary, "Lib")
        shutil.copytree(source, library, ignore=shutil.ignore_patterns(*_UNUSED_PACKAGES))
        compile_modules(library, "-b", "-o", "2")
        for path in sorted(library.rglob("*.pyc")):
            archive.write(path, path.relative_to(library))


def _owners(source: Path, files: list[Path]) -> Iterator[Component]:
    names = {path.relative_to(source).as_posix() for path in files}
    for record in sorted(source.glob("conda-meta/*.json")):
        package = json.loads(record.read_text("utf-8"))
        if names.intersection(package["files"]):
            folder = Path(package["extracted_package_dir"], "info", "licenses")
            texts = {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
            yield Component(package["name"], package["version"], package["license"], texts)
