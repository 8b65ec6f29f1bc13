"""A CAN adapter, through python-can. It has no thread: frames are read by whoever waits."""

import contextlib
import logging
import time
from collections.abc import Iterator
from typing import NamedTuple

import can

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.canopen import adapter_errors
from keypad_tui.links.canopen.options import bus_arguments, why_no_rate
from keypad_tui.links.canopen.slcan import SlcanBus
from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import PortError

# With no handler at all, Python would print the libraries' warnings over the screen.
for _library in ("can", "canopen"):
    logging.getLogger(_library).addHandler(logging.NullHandler())

_QUEUE_PAUSE = 0.01
_SHORTEST_WAIT = 0.001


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
        self.overruns = 0  # times that the adapter lost frames
        self._interface = interface = address.target.lower()
        self._closed = False
        self._why_closed = "is closed. Connect again."
        try:
            self._bus = (
                SlcanBus(**arguments)
                if interface == "slcan"
                else can.Bus(interface=interface, ignore_config=True, **arguments)
            )
        except PortError:
            raise
        except Exception as error:  # each vendor's driver fails in its own way
            raise self._not_opened(error, address.option("bitrate")) from None
        _avoid_endless_waits(self._bus)

    def _not_opened(self, error: Exception, bitrate: str) -> PortError:
        if isinstance(error, ValueError) and "bit timing" in str(error):
            return PortError(
                f"The CAN adapter {self.name} ({self._interface}) cannot run at {bitrate} bit/s. "
                "Use another adapter, or change the drive's rate over another link."
            )
        if self._interface == "slcan" and "://" in self.name:
            return PortError(
                f"Cannot open the CAN adapter {self.name}: {adapter_errors.in_words(error)}. "
                "Check the serial server, and that no other client holds it."
            )
        cause = adapter_errors.lasting_cause(error, self.name)
        if cause not in ("", adapter_errors.WENT_AWAY):
            return PortError(f"The CAN adapter {self.name} {cause}")
        return PortError(
            f"Cannot open the CAN adapter {self.name} ({self._interface}): "
            f"{adapter_errors.in_words(error)}. Check its name, its driver and the options."
        )

    def why_no_rate(self, bitrate: int) -> str:
        """Why this adapter cannot be set to a rate. Empty where it can."""
        return why_no_rate(self._interface, bitrate, self._bus)

    def send(self, frame: Frame, meaning: str) -> None:
        message = can.Message(arbitration_id=frame.can_id, is_extended_id=False, data=frame.data)
        self.traffic.sent(bytes(frame), meaning)
        give_up = time.perf_counter() + self.timeout
        while not self._closed:
            try:
                return self._bus.send(message, self.timeout)
            except can.CanError as error:
                if self._interface == "slcan" or adapter_errors.lasting_cause(error, self.name):
                    raise self._failed(error) from None
                if time.perf_counter() > give_up:
                    raise PortError(
                        f"The CAN adapter {self.name} cannot send: {error}. Check that it is up, "
                        "then the bit rate, the wiring and the two terminators."
                    ) from None
            except Exception as error:
                raise self._failed(error) from None
            # The adapter's queue is full, so the frame has not left.
            time.sleep(_QUEUE_PAUSE)
        raise self._give_up(self._why_closed)

    def frames(self, seconds: float) -> Iterator[Frame]:
        """Each frame that arrives in this time."""
        deadline = time.perf_counter() + seconds
        while (left := deadline - time.perf_counter()) > 0:
            if frame := self._usable(self._receive(left)):
                yield frame

    def backlog(self) -> Iterator[Frame]:
        """The frames that have arrived already. A busy bus cannot make this last for ever."""
        deadline = time.perf_counter() + self.timeout
        while time.perf_counter() < deadline and (message := self._receive(0)) is not None:
            if frame := self._usable(message):
                yield frame

    def _receive(self, seconds: float) -> can.Message | None:
        if self._closed:
            raise self._give_up(self._why_closed)
        try:
            message = self._bus.recv(seconds and max(seconds, _SHORTEST_WAIT))
        except (ValueError, IndexError):
            # A line from a serial adapter made no sense.
            return can.Message(is_error_frame=True)
        except Exception as error:
            if not adapter_errors.is_overrun(error):
                raise self._failed(error) from None
            # On a busy bus this happens whenever we have had nothing to ask for a while.
            self.overruns += 1
            return can.Message(is_error_frame=True)
        if message is not None and adapter_errors.reports_bus_off(message, self._interface):
            raise self._give_up(adapter_errors.BUS_OFF)
        return message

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

    def _failed(self, error: Exception) -> PortError:
        if self._interface == "slcan" and "://" in self.name:
            return self._give_up(
                f"lost its connection: {adapter_errors.in_words(error)}. Check the serial "
                "server, and that no other client holds it."
            )
        if self._interface == "slcan":
            return self._give_up(adapter_errors.WENT_AWAY)
        return self._give_up(
            adapter_errors.lasting_cause(error, self.name)
            or f"has failed: {adapter_errors.in_words(error)}. Check that it is plugged in, and "
            "connect again."
        )

    def _give_up(self, cause: str) -> PortError:
        self.close()
        self._why_closed = cause
        return PortError(f"The CAN adapter {self.name} {cause}")

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        with contextlib.suppress(Exception):
            self._bus.shutdown()


def _avoid_endless_waits(bus: can.BusABC) -> None:
    """gs_usb and others round a wait to whole milliseconds, and take 0 as "for ever". It is not
    enough to ask for more, because `recv` passes on whatever is left of a wait."""
    receive = bus._recv_internal

    def with_shortest_wait(timeout: float | None) -> tuple[can.Message | None, bool]:
        return receive(timeout and max(timeout, _SHORTEST_WAIT))

    bus._recv_internal = with_shortest_wait  # type: ignore[method-assign]
