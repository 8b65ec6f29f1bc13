"""The handler that Windows calls, on a thread of its own, when the console closes."""

import threading

from keypad_tui.tui.terminal.window_close import handle_console_event, on_window_close

CTRL_C, CTRL_BREAK, CLOSE = 0, 1, 2


def test_the_handler_acts_from_the_inside_out_and_returns_only_after_the_work(monkeypatch):
    monkeypatch.setattr("keypad_tui.tui.terminal.window_close._TIMEOUT", 60)
    order, told = [], threading.Event()
    windows = threading.Thread(target=handle_console_event, args=[CLOSE])
    with on_window_close(told.set):
        with on_window_close(lambda: order.append(told.is_set())):
            windows.start()
            assert told.wait(30)
        windows.join(0.05)
        assert windows.is_alive()
    windows.join(30)
    assert not windows.is_alive()
    assert order == [False]


def test_ctrl_c_and_ctrl_break_are_left_to_python():
    told = threading.Event()
    with on_window_close(told.set):
        assert not handle_console_event(CTRL_C)
        assert not handle_console_event(CTRL_BREAK)
    assert not handle_console_event(CLOSE)
    assert not told.is_set()
