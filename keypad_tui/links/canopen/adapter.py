"""A CAN adapter, through python-can. It has no thread: frames are read by whoever waits."""

import contextlib
import logging
import time
from collections.abc import Iterator
from typing import NamedTuple

import can

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.canopen.options import bus_arguments
from keypad_tui.links.canopen.slcan import SlcanBus
from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import PortError

# With no handler at all, Python would print the libraries' warnings over the screen.
for _library in ("can", "canopen"):
    logging.getLogger(_library).addHandler(logging.NullHandler())

_QUEUE_PAUSE = 0.01


class Frame(NamedTuple):
    can_id: int
    data: bytes

    def __bytes__(self) -> bytes:
        """As the trace shows it: two bytes of id, then the data."""
        return self.can_id.to_bytes(2) + self.data


class Adapter:
    def __init__(self, address: DriveAddress, traffic: Traffic) -> None:
        arguments = bus_arguments(address)
        self.name = address.option("channel")
        self.timeout = address.timeout
        self.traffic = traffic
        self.damaged = 0  # error frames, and lines from the adapter that made no sense
        self._closed = False
        interface = address.target.lower()
        try:
            self._bus = (
                SlcanBus(**arguments)
                if interface == "slcan"
                else can.Bus(interface=interface, ignore_config=True, **arguments)
            )
        except PortError:
            raise
        except Exception as error:  # each vendor's driver fails in its own way
            raise PortError(
                f"Cannot open the CAN adapter {self.name} ({address.target}): "
                f"{error.__cause__ or error}. Check its name, its driver and the options."
            ) from None

    def send(self, frame: Frame, meaning: str) -> None:
        message = can.Message(arbitration_id=frame.can_id, is_extended_id=False, data=frame.data)
        self.traffic.sent(bytes(frame), meaning)
        give_up = time.monotonic() + self.timeout
        while True:
            try:
                return self._bus.send(message, self.timeout)
            except can.CanError as error:
                if isinstance(self._bus, SlcanBus) or self._closed:
                    raise self._lost() from None
                if time.monotonic() > give_up:
                    raise PortError(
                        f"The CAN adapter {self.name} cannot send: {error}. Check that it is up, "
                        "then the bit rate, the wiring and the two terminators."
                    ) from None
            except Exception:
                raise self._lost() from None
            # The adapter's queue is full, so the frame has not left.
            time.sleep(_QUEUE_PAUSE)

    def frames(self, seconds: float) -> Iterator[Frame]:
        """Each frame that arrives in this time."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            if frame := self._usable(self._receive(left)):
                yield frame

    def backlog(self) -> Iterator[Frame]:
        """The frames that have arrived already. A busy bus cannot make this last for ever."""
        deadline = time.monotonic() + self.timeout
        while time.monotonic() < deadline and (message := self._receive(0)) is not None:
            if frame := self._usable(message):
                yield frame

    def _receive(self, seconds: float) -> can.Message | None:
        try:
            return self._bus.recv(seconds)
        except Exception as error:
            if not isinstance(error, ValueError | IndexError) or self._closed:
                raise self._lost() from None
            # A line from a serial adapter made no sense.
            return can.Message(is_error_frame=True)

    def _usable(self, message: can.Message | None) -> Frame | None:
        if message is None or message.is_remote_frame:
            return None
        if message.is_error_frame or len(message.data) != message.dlc:
            self.damaged += 1
            self.traffic.note("<", bytes(message.data), "damaged frame, dropped")
            return None
        if message.is_extended_id:
            return None
        return Frame(message.arbitration_id, bytes(message.data))

    def _lost(self) -> PortError:
        self.close()
        return PortError(f"The CAN adapter {self.name} went away. Plug it in and connect again.")

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        with contextlib.suppress(Exception):
            self._bus.shutdown()
