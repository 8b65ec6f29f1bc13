"""Text files in and out: the one place that decodes, and a save that cannot leave half a file."""

import contextlib
import errno
import os
import re
import stat
import sys
from collections import Counter, defaultdict, deque
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import BadInput, ChangedOnDisk
from keypad_tui.model.file_errors import explain, refuse_windows_name
from keypad_tui.model.limits import read_bytes
from keypad_tui.project.encodings import detect_encoding

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers")
_LINE_END = re.compile(r"(\r\r\n|\r\n|\r|\n)")


class TextFile(NamedTuple):
    path: Path
    text: str  # with plain newlines
    stored: bytes
    mark: bytes = b""
    encoding: str = "utf-8"

    @property
    def in_code_page(self) -> bool:
        return not self.encoding.startswith("utf")


class FileInTheWay(BadInput):
    """A new file would replace one that exists."""


def read_text(path: Path, code_page: str = "") -> TextFile:
    """`code_page` is the encoding of a file that has no byte-order mark, in place of detection."""
    return decode(path, read_stored(path), code_page)


def read_stored(path: Path) -> bytes:
    refuse_windows_name(path)
    try:
        return read_bytes(path)
    except (OSError, ValueError) as error:
        raise BadInput(f"Cannot read {path}: {explain(error, path)}") from None


def is_workbook(stored: bytes) -> bool:
    """A ZIP file, as xlsx is, or the container of an xls file or an encrypted one."""
    return stored.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def decode(path: Path, stored: bytes, code_page: str = "") -> TextFile:
    mark, encoding = detect_encoding(stored)
    encoding = code_page if code_page and not mark else encoding
    body = stored[len(mark) :]
    try:
        roughly = body.decode(encoding, "replace")
    except (LookupError, ValueError):
        raise BadInput(f'There is no encoding "{encoding}". Give one such as cp1252.') from None
    if "\0" in roughly.rstrip("\0"):
        raise BadInput(f"{path} is not a text file. Check its name, or save it as plain text.")
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError as error:
        line = body[: error.start].decode(encoding, "replace").count("\n") + 1
        guessed = encoding == "cp1252" and not code_page
        tried = "UTF-8, Windows-1252 or CP949" if guessed else encoding.upper()
        raise BadInput(f"{path}, line {line}: This is not {tried}. Save it as UTF-8.") from None
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return TextFile(path, text, stored, mark, encoding)


def replace_text(file: TextFile, text: str) -> None:
    """Save in the form that the file was read in, unless it has changed on disk since."""
    data = file.mark + _encoded(_with_line_ends(file, text), file.encoding)
    if not file.path.exists() or read_stored(file.path) != file.stored:
        raise changed_on_disk(file.path)
    write_atomically(file.path, data)


def changed_on_disk(path: Path | str) -> ChangedOnDisk:
    return ChangedOnDisk(
        f"{path} changed on disk after it was opened, so nothing was saved. "
        "Open it again and repeat the edit."
    )


def _with_line_ends(file: TextFile, text: str) -> str:
    """Each line keeps the end that it had, and a new line gets the file's usual one."""
    pieces = _LINE_END.split(file.stored[len(file.mark) :].decode(file.encoding))
    ends: defaultdict[str, deque[str]] = defaultdict(deque)
    for line, end in zip(pieces[0::2], pieces[1::2], strict=False):
        ends[line].append(end)
    usual = Counter(pieces[1::2] or ["\n"]).most_common(1)[0][0]
    *lines, last = text.split("\n")
    return "".join(line + (ends[line].popleft() if ends[line] else usual) for line in lines) + last


def _encoded(text: str, encoding: str) -> bytes:
    """What a code page lacks becomes a TOML escape."""
    lacking = {ord(c): f"\\U{ord(c):08X}" for c in set(text) if not c.encode(encoding, "ignore")}
    return text.translate(lacking).encode(encoding)


def refuse_existing(path: Path) -> None:
    refuse_windows_name(path)
    if os.path.lexists(path):
        raise FileInTheWay(Message(f"{path} exists already. ", Advice.REPLACE_FILE, "."))


def refuse_missing_folder(path: Path) -> None:
    """For use before long work, whose result would have nowhere to go."""
    refuse_windows_name(path)
    if not os.path.isdir(path.parent):  # noqa: PTH112  # Path would raise on a very long name
        raise BadInput(f"Cannot save {path}: there is no folder {path.parent}. Make it first.")


def write_atomically(path: Path, data: bytes) -> None:
    """After a crash or on a full disk, the old file is still whole."""
    refuse_windows_name(path)
    try:
        _swap_in(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        raise BadInput(f"Cannot save {path}: {explain(error, path)} Nothing was changed.") from None


def _swap_in(target: Path, data: bytes) -> None:
    old = target.stat() if os.path.lexists(target) else None
    # A rename would replace a device or a write-protected file without complaint.
    if old and not stat.S_ISREG(old.st_mode):
        raise OSError(errno.EINVAL, "it is not a plain file")
    if old and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is write-protected")
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            if old:
                _copy_access(target, old, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
    sync_folder(target.parent)


def _copy_access(target: Path, old: os.stat_result, new: Path) -> None:
    """As far as allowed: only root gives a file away, and a USB stick knows no permissions."""
    import shutil

    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(new, owner, group)
    with contextlib.suppress(OSError):
        shutil.copystat(target, new)
        os.utime(new)


def sync_folder(folder: Path) -> None:
    """Make a new name survive a power cut, on systems that let a folder be synced."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
