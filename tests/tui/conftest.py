from contextlib import ExitStack

import pytest

from tests.support.user import User


@pytest.fixture
def tui(served, tmp_path, monkeypatch):
    """tui("sim://is7") opens the app in an empty folder, and gives its User once all is read.

    It takes `size`, and the fields of Settings. With `wait=False`, or with no target, it returns
    at the first frame. Opening another ends the one before, and the last ends before `served`.
    """
    monkeypatch.chdir(tmp_path)
    with ExitStack() as running:

        def start(target=None, *, wait=True, **options):
            running.close()
            user = running.enter_context(User(target, **options))
            return user.wait_loaded() if target and wait else user

        yield start
