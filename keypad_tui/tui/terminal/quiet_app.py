"""An app that leaves the report of a crash to whoever ran it."""

from textual.app import App


class QuietApp(App[None], inherit_bindings=False):
    def _fatal_error(self) -> None:
        # Textual would print every local variable. The launcher reports it in a sentence.
        self._close_messages_no_wait()

    @property
    def bug(self) -> Exception | None:
        return self._exception
