"""Serving STOP and the run keys while the doctor watches its LEDs."""

from collections.abc import Callable

from keypad_tui.panel.poller import Poller


def between_samples(poller: Poller, stopped: Callable[[], bool]) -> Callable[[], None]:
    """On a slow line the screen's polls would hide a blink, so only armed run keys get them."""
    serve = poller.progress(lambda *_: None, stopped)

    def between() -> None:
        if poller.run_keys.armed or poller.closing or stopped():
            serve(0, 1)
        else:
            poller.worker.run_urgent()

    return between
