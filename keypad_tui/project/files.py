"""Text files in and out: the one place that decodes, and a save that cannot leave half a file."""

import codecs
import contextlib
import os
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.errors import BadInput

SIZE_LIMIT = 2_000_000
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class TextFile(NamedTuple):
    path: Path
    text: str  # with plain newlines
    stored: bytes
    mark: bytes = b""
    encoding: str = "utf-8"
    newline: str = "\n"


def read_text(path: Path) -> TextFile:
    try:
        with path.open("rb") as file:
            stored = file.read(SIZE_LIMIT + 1)
    except OSError as error:
        raise BadInput(f"Cannot read {path}: {error.strerror}. Check the file's name.") from None
    if len(stored) > SIZE_LIMIT:
        raise BadInput(f"{path} is over 2 MB, far more than a project. Check the file's name.")
    mark, encoding = next((m for m in _MARKS if stored.startswith(m[0])), (b"", "utf-8"))
    try:
        text = stored[len(mark) :].decode(encoding)
    except UnicodeError:
        raise BadInput(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    newline = "\r\n" if "\r\n" in text else "\n"
    return TextFile(path, text.replace("\r\n", "\n"), stored, mark, encoding, newline)


def replace_text(file: TextFile, text: str) -> None:
    """Save in the form that the file was read in, unless it has changed on disk since."""
    if read_text(file.path).stored != file.stored:
        raise BadInput(
            f"{file.path} changed on disk after it was opened, so it was left as it is. "
            "Open it again and repeat the edit."
        )
    write_atomically(file.path, file.mark + text.replace("\n", file.newline).encode(file.encoding))


def refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise BadInput(f"{path} exists already. Choose another name, or replace it with --force.")


def write_atomically(path: Path, data: bytes) -> None:
    """After a crash or on a full disk, the old file is still whole."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name}.{os.urandom(4).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise BadInput(
            f"Cannot save {path}: {error.strerror}. Nothing was changed; "
            "check the folder, its permissions and the free space."
        ) from None
    sync_folder(target.parent)


def sync_folder(folder: Path) -> None:
    """Make a new name survive a power cut, on systems that let a folder be synced."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
