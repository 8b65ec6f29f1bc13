"""Where the user's own files live. KEYPAD_HOME moves all of them to one folder."""

import os
from pathlib import Path

APP = "keypad-tui"


def state_folder() -> Path:
    """Journal, recent targets and rescued edits."""
    if home := os.environ.get("KEYPAD_HOME"):
        return Path(home, "state")
    import platformdirs

    return platformdirs.user_state_path(APP, appauthor=False)


def config_folder() -> Path:
    """The user's profile overlays."""
    if home := os.environ.get("KEYPAD_HOME"):
        return Path(home, "config")
    import platformdirs

    return platformdirs.user_config_path(APP, appauthor=False)


def cache_folder() -> Path:
    """What only saves time, and may be deleted."""
    if home := os.environ.get("KEYPAD_HOME"):
        return Path(home, "cache")
    import platformdirs

    return platformdirs.user_cache_path(APP, appauthor=False)
