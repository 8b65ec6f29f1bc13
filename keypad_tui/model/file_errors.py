"""Why a file cannot be read or saved, and what to do about it."""

import errno
import os
import re
import sys
from pathlib import Path, PureWindowsPath

from keypad_tui.model.errors import BadInput

WINDOWS = sys.platform == "win32"

_DEVICE = re.compile(r"CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_SHARING_ERRORS = (32, 33)  # ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION
_FIXES = {
    errno.ENOSPC: "Free some space, or choose another disk.",
    errno.EDQUOT: "Free some space, or choose another disk.",
    errno.EROFS: "Choose a disk that can be written to.",
    errno.EACCES: "Check the permissions of the file and its folder.",
    errno.EPERM: "Check the permissions of the file and its folder.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
}


def refuse_windows_name(path: Path) -> None:
    """Windows would open a device or a hidden stream for such a name, or change the name."""
    if not WINDOWS:
        return
    whole = PureWindowsPath(path)
    for name in whole.parts[1:] if whole.anchor else whole.parts:
        if _DEVICE.fullmatch(stem := name.partition(".")[0].rstrip()):
            cause = f"Windows keeps the name {stem.upper()} for a device, whatever its extension"
        elif sign := _FORBIDDEN.search(name):
            cause = f"Windows does not allow {sign[0]} in a name"
        elif name != ".." and name.endswith((".", " ")):
            cause = "Windows does not allow a name that ends in a dot or a space"
        else:
            continue
        raise BadInput(f"Cannot use {path}: {cause}. Choose another name.")


def file_in_place_of_folder(folder: Path) -> Path | None:
    """Windows reports such a folder as merely missing."""
    return next((each for each in (folder, *folder.parents) if os.path.isfile(each)), None)  # noqa: PTH113  # Path may raise


def explain(error: OSError | ValueError, path: Path) -> str:
    """The cause and the next step, to follow "Cannot read FILE: " or "Cannot save FILE: "."""
    if held_by_another_program(error, path):
        return "another program has it open. Close it there, and try again."
    if file := file_in_place_of_folder(path.parent):
        return f"{file} is a file, and not a folder. Move it, or choose another folder."
    cause = getattr(error, "strerror", None) or str(error)
    return f"{cause}. {_FIXES.get(getattr(error, 'errno', 0), 'Check the name.')}"


def held_by_another_program(error: Exception, path: Path) -> bool:
    return getattr(error, "winerror", None) in _SHARING_ERRORS or (
        WINDOWS and isinstance(error, PermissionError) and _is_locked(path)
    )


def _is_locked(path: Path) -> bool:
    """Python gives "permission denied" for a file in use too, so Windows is asked again."""
    if sys.platform == "win32":
        import _winapi

        try:
            # Sharing nothing fails if anyone has the file open.
            _winapi.CloseHandle(
                _winapi.CreateFile(
                    str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0
                )
            )
        except OSError as error:
            return error.winerror in _SHARING_ERRORS
    return False
