"""Textual's driver for the Windows console, reading through our parser."""

from ctypes import byref, wintypes
from threading import Thread

from textual import events
from textual.drivers import win32
from textual.drivers.windows_driver import WindowsDriver
from textual.geometry import Size

from keypad_tui.tui.terminal.console_keys import ConsoleKeys
from keypad_tui.tui.terminal.driver import ParsingDriver

_KEY_EVENT, _SIZE_EVENT = 0x0001, 0x0004
_MOST_RECORDS = 1024


class ConsoleDriver(ParsingDriver, WindowsDriver):
    def start_application_mode(self) -> None:
        # Textual starts an input thread of its own. With this set, it ends before it reads.
        self.exit_event.set()
        super().start_application_mode()
        if self._event_thread:
            self._event_thread.join()
        self.exit_event.clear()
        self._keys = ConsoleKeys()
        self._records = (win32.INPUT_RECORD * _MOST_RECORDS)()
        self._event_thread = Thread(target=self._read_until_exit, name="textual-input")
        self._event_thread.start()

    def _read_until_exit(self) -> None:
        try:
            self.run_input_thread()
        except Exception as bug:
            # A screen that takes no keys must end, which stops a motor that it started.
            self._app.call_later(self._app._handle_exception, bug)

    def read_input(self, timeout: float) -> bytes | None:
        console = wintypes.HANDLE(win32.GetStdHandle(win32.STD_INPUT_HANDLE))
        if win32.KERNEL32.WaitForSingleObject(console, int(timeout * 1000)) == win32.WAIT_TIMEOUT:
            return b""
        count = wintypes.DWORD()
        read = win32.KERNEL32.ReadConsoleInputW
        if not read(console, byref(self._records), _MOST_RECORDS, byref(count)):
            return None
        presses = []
        for record in self._records[: count.value]:
            if record.EventType == _KEY_EVENT and (key := record.Event.KeyEvent).bKeyDown:
                presses.append((key.uChar.UnicodeChar, key.dwControlKeyState))
            elif record.EventType == _SIZE_EVENT:
                cells = record.Event.WindowBufferSizeEvent.dwSize
                size = Size(cells.X, cells.Y)
                self.send_message(events.Resize(size, size))
        return self._keys.as_bytes(presses)
