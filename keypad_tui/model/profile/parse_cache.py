"""Parsed profile files, kept on disk, since parsing TOML is a quarter of a short command's time.

An entry is the file's own text, its data as JSON, and a checksum. One that is stale, damaged or
not reachable is passed over, so the cache can be deleted at any time. The data is checked as
strictly as when it comes from the file.
"""

import json
import os
import zlib
from contextlib import suppress
from decimal import Decimal
from typing import Any

from keypad_tui.model.folders import cache_folder
from keypad_tui.model.limits import read_bytes

_DECIMAL = "\0decimal"
_CHECKSUM_SIZE = 4


def recall(name: str, source: bytes) -> dict[str, Any] | None:
    """The data that was kept for exactly this text."""
    with suppress(OSError, ValueError, ArithmeticError, RuntimeError):
        entry = read_bytes(cache_folder() / name)
        body, checksum = entry[:-_CHECKSUM_SIZE], entry[-_CHECKSUM_SIZE:]
        kept_source, _, text = body.rpartition(b"\0")
        if kept_source == source and checksum == _checksum(body):
            data: dict[str, Any] = json.loads(text, object_hook=_decode_decimal)
            return data
    return None


def keep(name: str, source: bytes, data: dict[str, Any]) -> None:
    # RuntimeError is an account with no home folder.
    with suppress(OSError, ValueError, TypeError, RuntimeError):
        body = source + b"\0" + json.dumps(data, default=_marked).encode()
        folder = cache_folder()
        folder.mkdir(parents=True, exist_ok=True)
        temporary = folder / f"{name}.{os.urandom(4).hex()}.tmp"
        try:
            temporary.write_bytes(body + _checksum(body))
            temporary.replace(folder / name)
        finally:
            temporary.unlink(missing_ok=True)


def _checksum(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(_CHECKSUM_SIZE)


def _marked(value: object) -> dict[str, str]:
    if not isinstance(value, Decimal):
        raise TypeError(value)
    return {_DECIMAL: str(value)}


def _decode_decimal(table: dict[str, Any]) -> object:
    return Decimal(table[_DECIMAL]) if _DECIMAL in table else table
