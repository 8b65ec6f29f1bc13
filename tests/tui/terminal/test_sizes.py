"""Textual's cache of widget sizes."""

import asyncio

from textual.widgets import Static

from keypad_tui.tui.terminal.base_app import TerminalApp


def test_a_text_that_changes_again_after_a_layout_is_shown_whole():
    async def height_after_two_changes():
        app, text = TerminalApp(), Static()
        async with app.run_test() as pilot:
            await app.mount(text)
            await pilot.pause()
            text.update("one")
            app.screen._clear_arrangement_cache()
            app.screen._refresh_layout()
            text.update("one\ntwo\nthree")
            await pilot.pause()
            await pilot.pause()
            return text.size.height

    assert asyncio.run(height_after_two_changes()) == 3
