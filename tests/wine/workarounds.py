"""Runs inside each Windows Python that the tests start, and makes up for Wine's own faults.

None of this is in the wheel or in the zip.
"""

import _winapi
import ctypes
import os
import sys

ERROR_TIMEOUT = 1460


def fix_what_pyserial_loads():
    def find(library, name, find_really=ctypes.WinDLL.__getitem__):
        if name == "CM_MapCrToWin32Err":  # The port list loads it, and Wine 8 lacks it.
            return lambda code, default: default
        function = find_really(library, name)
        if name == "GetOverlappedResult":
            # On Windows a serial read that times out succeeds with no bytes. Under Wine it fails.
            function.errcheck = lambda ok, *_: ok or ctypes.GetLastError() == ERROR_TIMEOUT
        return function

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


fix_what_pyserial_loads()
del _winapi.CopyFile2  # Wine 8 crashes in it, and shutil does without.
if "WINE_TEST_CONSOLE" in os.environ:
    connect_the_console(int(os.environ["WINE_TEST_CONSOLE"]))
# A test's own stand-in for what Wine cannot stage, such as a failing USB driver.
exec(os.environ.get("WINE_TEST_SETUP", ""), {})
