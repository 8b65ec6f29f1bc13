"""A correction to Textual's cache of widget sizes.

A widget can change twice before it is idle, with a layout in between. Textual then keeps the size
that it had after the first change, so a longer text stays cut off.
"""

from textual.widget import Widget

_check_refresh = Widget._check_refresh


def _check_refresh_and_forget_size(self: Widget) -> None:
    if self._layout_required:
        self._layout_updates += 1  # a part of the cache's key
    _check_refresh(self)


def correct_size_cache() -> None:
    Widget._check_refresh = _check_refresh_and_forget_size  # type: ignore[method-assign]
