"""Keeping an open drive in hand while the doctor watches its LEDs."""

from collections.abc import Callable

from keypad_tui.panel.runner import Runner


def between_samples(runner: Runner, stopped: Callable[[], bool]) -> Callable[[], None]:
    """On a slow line the screen's polls would hide a blink, so only armed run keys get them."""
    serve = runner.progress(lambda *_: None, stopped)

    def between() -> None:
        if runner.run_keys.armed or runner.closing or stopped():
            serve(0, 1)
        else:
            runner.worker.run_urgent()

    return between
