"""A screen that draws itself from state which others change."""

from textual.screen import Screen

from keypad_tui.tui.session import Host


class View(Screen[None], inherit_bindings=False):
    """Jobs and key handlers only change state, and may do so before or after the widgets exist.

    The app then calls `update_view`, which puts that state into the widgets.
    """

    host: Host

    @property
    def writing(self) -> bool:
        """While it writes to a drive, Ctrl+C stops the writing and does not quit."""
        return False

    def update_view(self) -> None:
        """Runs after every key and poll, so it must be cheap where nothing has changed."""

    def stop_writing(self) -> None:
        """Stop after the step that is under way."""

    def on_screen_resume(self) -> None:
        self.host.update_views()

    def on_resize(self) -> None:
        self.host.update_views()
