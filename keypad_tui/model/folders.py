"""Where the user's own files live. KEYPAD_HOME moves all of them to one folder."""

import os
from functools import lru_cache
from pathlib import Path

APP = "keypad-tui"


def state_folder() -> Path:
    """Journal, recent targets and rescued edits."""
    return _folder("state")


def config_folder() -> Path:
    """The user's profile overlays."""
    return _folder("config")


def cache_folder() -> Path:
    """What only saves time, and may be deleted."""
    return _folder("cache")


def _folder(kind: str) -> Path:
    if home := os.environ.get("KEYPAD_HOME"):
        return Path(home, kind)
    return _usual_folder(kind, os.environ.get(f"XDG_{kind.upper()}_HOME"), os.environ.get("HOME"))


@lru_cache(maxsize=8)  # each drive of a plant asks about fifty times
def _usual_folder(kind: str, *_variables: str | None) -> Path:
    import platformdirs

    finders = {
        "state": platformdirs.user_state_path,
        "config": platformdirs.user_config_path,
        "cache": platformdirs.user_cache_path,
    }
    return finders[kind](APP, appauthor=False)
