"""Adapters that misbehave as python-can's drivers report it, and slcan behind a serial server."""

import errno
import os
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from types import ModuleType, SimpleNamespace

import can
import pytest
import serial
import serial.rfc2217
from can.interfaces.virtual import VirtualBus

from keypad_tui.links.address import parse_drive
from keypad_tui.links.canopen.adapter import Adapter
from keypad_tui.links.canopen.scan import find_stations
from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import Garbled, PortError
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.ls.canopen import CanopenCard
from keypad_tui.sim.servers.slcan import SlcanAdapter

GS_USB = "canopen://gs_usb?channel=0&id=1&bitrate={}&timeout=0.2"
READ_ACC = "40 10 40 03 00 00 00 00"


@pytest.fixture
def gs_usb(monkeypatch):
    """python-can's own gs_usb interface, over a stand-in for the USB library below it."""
    card = CanopenCard(simulate(card="canopen"))
    replies = []

    def send(frame):
        if frame.can_id == 0x601:
            replies.append((0x581, card.answer(bytes(frame.data))))

    def read(frame, timeout_ms):
        device.waits.append(timeout_ms)
        if not replies:
            # It returns early, so that every remainder of a wait is asked for.
            return False
        frame.arbitration_id, frame.data = replies.pop(0)
        frame.is_error_frame = frame.arbitration_id == 0x40
        return True

    def nothing(**_):
        pass

    def new_frame():
        flags = dict.fromkeys(("is_extended_id", "is_remote_frame", "is_error_frame"), False)
        return SimpleNamespace(timestamp=0, can_dlc=8, echo_id=0, **flags)

    device = SimpleNamespace(
        device_capability=SimpleNamespace(fclk_can=48_000_000),
        waits=[],
        replies=replies,
        send=send,
        read=read,
        **dict.fromkeys(("set_timing", "start", "stop"), nothing),
        set_bitrate=lambda rate: None,
    )
    contents = {
        "usb": {},
        "gs_usb": {},
        "gs_usb.constants": dict.fromkeys(("CAN_EFF_FLAG", "CAN_ERR_FLAG", "CAN_RTR_FLAG"), 0)
        | {"CAN_MAX_DLC": 8},
        "gs_usb.gs_usb": {"GsUsb": SimpleNamespace(scan=lambda: [device])},
        "gs_usb.gs_usb_frame": {"GS_USB_NONE_ECHO_ID": 0, "GsUsbFrame": new_frame},
    }
    for name, names in contents.items():
        monkeypatch.setitem(sys.modules, name, ModuleType(name))
        vars(sys.modules[name]).update(names)
    monkeypatch.delitem(sys.modules, "can.interfaces.gs_usb", raising=False)
    import_module("can.interfaces.gs_usb")
    yield device
    del sys.modules["can.interfaces.gs_usb"]


def test_a_scan_never_asks_gs_usb_for_the_wait_that_does_not_end(gs_usb):
    traffic = Traffic()
    address = parse_drive(GS_USB.format(500000))
    assert not list(find_stations(address, traffic, range(2, 20), lambda: traffic.requests > 5))
    assert min(gs_usb.waits) >= 1


def test_a_plan_warns_of_a_rate_that_the_adapter_lacks(gs_usb, keypad):
    link = GS_USB.format(1000000)
    assert "adapter cannot run at 20000 bit/s" in keypad("set", link, "COM-10=20 kbit/s").text
    assert "cannot" not in keypad("set", link, "COM-10=250 kbit/s").text


@pytest.mark.parametrize("link", [GS_USB.format(20000), "canopen://kvaser?channel=0&bitrate=20000"])
def test_a_rate_that_the_adapter_lacks_is_named(gs_usb, keypad, link):
    run = keypad("info", link)
    assert (run.code, "cannot run at 20000 bit/s" in run.stderr) == (3, True)


def test_an_error_frame_that_says_bus_off_is_named(gs_usb, keypad):
    gs_usb.replies.append((0x40, bytes(8)))
    assert "(bus-off)" in keypad("info", GS_USB.format(500000)).stderr


def failing(monkeypatch, method, errors):
    """Our own adapter raises each of these in turn. The node's is left alone."""
    real, ours = getattr(VirtualBus, method), threading.current_thread()

    def call(bus, *arguments):
        if threading.current_thread() is ours and (error := next(errors, None)):
            raise error
        return real(bus, *arguments)

    monkeypatch.setattr(VirtualBus, method, call)


def socketcan_error(number):
    error = can.CanOperationError(f"Failed: {os.strerror(number)}", number)
    error.__cause__ = OSError(number, os.strerror(number))
    return error


@pytest.mark.parametrize("method", ["recv", "send"])
@pytest.mark.parametrize(
    ("error", "words"),
    [
        (socketcan_error(errno.ENETDOWN), "is down. Bring it up"),
        (socketcan_error(errno.ENODEV), "was disconnected"),
        (can.CanOperationError("Bus error: the CAN controller is in bus-off state"), "(bus-off)"),
        (RuntimeError("The handle is invalid"), "has failed: The handle is invalid"),
    ],
)
def test_the_cause_of_an_adapters_failure_is_named(node, keypad, monkeypatch, method, error, words):
    failing(monkeypatch, method, iter([error]))
    run = keypad("info", node.drive)
    assert (run.code, words in run.stderr) == (3, True)


def test_an_overrun_while_we_were_idle_costs_nothing(node, opened, monkeypatch):
    node.script[READ_ACC] = ["4B 10 40 03 C8 00 00 00"]
    link = opened(node.drive)
    failing(monkeypatch, "recv", iter([can.CanOperationError("Receive queue was read too late")]))
    assert link.read(0x1103, 1) == [200]


def test_overruns_that_lose_every_reply_are_named(node, opened, monkeypatch):
    link = opened(node.drive)
    link.channel.adapter.timeout = 0.02
    overrun = can.CanOperationError("The CAN controller was read too late")
    failing(monkeypatch, "recv", iter(lambda: overrun, None))
    with pytest.raises(Garbled, match="overrun"):
        link.read(0x1103, 1)


@pytest.fixture
def serial_server(stack):
    """A simulated adapter on a loopback port. pyserial's own server speaks RFC 2217."""

    def start(scheme, greeting=b"", *, taken=False):
        adapter = SlcanAdapter([CanopenCard(simulate(card="canopen"))])
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))

        def serve():
            with suppress(OSError), listener.accept()[0] as client:
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                writer = SimpleNamespace(write=client.sendall)
                telnet = scheme == "rfc2217" and serial.rfc2217.PortManager(
                    serial.serial_for_url("loop://"), writer
                )
                client.sendall(greeting)
                while not taken and (data := client.recv(4096)):
                    adapter.feed(b"".join(telnet.filter(data)) if telnet else data, client.sendall)

        threading.Thread(target=serve, daemon=True).start()
        channel = f"{scheme}://127.0.0.1:{listener.getsockname()[1]}"
        return f"canopen://slcan?channel={channel}&sleep_after_open=0&timeout=5"

    return start


@pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")  # in pyserial
@pytest.mark.parametrize("scheme", ["rfc2217", "socket"])
def test_slcan_works_through_a_serial_server_that_greets(serial_server, opened, scheme):
    assert opened(serial_server(scheme, b"Welcome\r\ntype help")).read(0x1103, 1) == [200]


def test_a_serial_server_that_hangs_up_is_not_an_adapter_that_was_pulled(serial_server, opened):
    with pytest.raises(PortError, match="other client"):
        opened(serial_server("socket", taken=True))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who holds a port")
def test_the_program_that_holds_an_slcan_port_is_named(bench, keypad, stack):
    _, server, link = bench("canopen")
    with os.fdopen(os.open(server.terminal.name, os.O_RDONLY | os.O_NOCTTY)) as port:
        holder = stack.enter_context(subprocess.Popen(["sleep", "60"], stdin=port))
    stack.callback(holder.kill)
    run = keypad("info", link)
    assert (run.code, f"sleep (process {holder.pid})" in run.stderr) == (3, True)
    assert not server.adapter.is_open


@pytest.mark.skipif(sys.platform != "linux", reason="TIOCGEXCL is Linux's")
def test_an_slcan_port_is_locked_while_we_have_it(bench, stack):
    import fcntl

    _, server, link = bench("canopen")
    port = os.open(server.terminal.name, os.O_RDONLY | os.O_NOCTTY)
    stack.callback(os.close, port)

    def locked():
        return any(fcntl.ioctl(port, 0x80045440, bytes(4)))

    adapter = Adapter(parse_drive(link), Traffic())
    assert locked()
    adapter.close()
    assert not locked()
