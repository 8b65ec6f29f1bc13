"""Runs inside each Windows Python that the tests start, and makes up for Wine's own faults.

None of this is in the wheel or in the zip.
"""

import ctypes
import os
import sys

ERROR_TIMEOUT = 1460


def let_serial_reads_time_out():
    """On Windows a read that times out succeeds with no bytes. Under Wine it fails."""
    from serial import win32

    def result(*arguments, wait=win32.GetOverlappedResult):
        return wait(*arguments) or win32.GetLastError() == ERROR_TIMEOUT

    win32.GetOverlappedResult = result


def supply_a_missing_function():
    """pyserial's port list loads CM_MapCrToWin32Err, which Wine 8 lacks."""

    def find(library, name, find_really=ctypes.WinDLL.__getitem__):
        if name == "CM_MapCrToWin32Err":
            return lambda code, default: default
        return find_really(library, name)

    ctypes.WinDLL.__getitem__ = find


def connect_the_console(port):
    """Wine's console knows no escape sequences, and has no window to close.

    So the screen's output goes to the test, which sends back keys and control events. Those enter
    by the ways that Windows uses: the console's input buffer, and a new thread.
    """
    import _thread
    import json
    import socket
    import struct

    kernel = ctypes.WinDLL("kernelbase")
    kernel.GetStdHandle.restype = ctypes.c_void_p
    keyboard = ctypes.c_void_p(kernel.GetStdHandle(-10))
    test = socket.create_connection(("127.0.0.1", port))

    class Output:
        def __getattr__(self, name, console=sys.__stdout__):
            return getattr(console, name)

        def write(self, text):
            test.sendall(text.encode())

    def type_keys(text):
        # A KEY_EVENT with its key down, as a terminal in virtual terminal mode sends it.
        records = b"".join(struct.pack("HiHHHHI", 1, 1, 1, 0, 0, ord(key), 0) for key in text)
        kernel.WriteConsoleInputW(keyboard, records, len(text), ctypes.byref(ctypes.c_ulong()))

    def control_event(event):
        kernel.CtrlRoutine(ctypes.c_void_p(event))
        if event == 2:  # Once the handlers of a closing window return, Windows ends the process.
            kernel.TerminateProcess(ctypes.c_void_p(-1), 1)

    def obey():
        for order in map(json.loads, test.makefile()):
            if isinstance(order, str):
                type_keys(order)
            else:
                _thread.start_new_thread(control_event, (order,))

    sys.__stdout__ = Output()
    _thread.start_new_thread(obey, ())


let_serial_reads_time_out()
supply_a_missing_function()
if "WINE_TEST_CONSOLE" in os.environ:
    connect_the_console(int(os.environ["WINE_TEST_CONSOLE"]))
# A test's own stand-in for what Wine cannot stage, such as a failing USB driver.
exec(os.environ.get("WINE_TEST_SETUP", ""), {})
