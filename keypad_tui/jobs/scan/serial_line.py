"""Scanning a serial line at any setting, in Modbus RTU and LS INV 485, or a serial server."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from keypad_tui.jobs.scan.found import GARBLED, Found, examine
from keypad_tui.jobs.scan.ranges import Counted, serial_passes, serial_settings
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Traffic
from keypad_tui.links.lsbus.link import require_lsbus, speaks_lsbus
from keypad_tui.links.lsbus.scan import LsBusSweep
from keypad_tui.links.modbus.scan import RtuSweep
from keypad_tui.links.stations.opening import open_stream
from keypad_tui.links.stations.sweep import Stopped
from keypad_tui.model.errors import PortError

# Asking every id twice would double the time of a long scan, and few lines mix the protocols.
_SHORT_SCAN = 32
_FIRST_LSBUS_IDS = 8


class _Pass(NamedTuple):
    scheme: str
    setting: int  # its place among the settings
    ids: Sequence[int]
    unlikely: bool = False  # left out once a Modbus station has answered


def _passes(address: DriveAddress, settings: int, ids: Sequence[int]) -> list[_Pass]:
    """An rtu scan tries LS INV 485 too, since the user may not know the drive's protocol."""
    if not address.kind.modbus:
        require_lsbus(address.option("model"))
    own = [_Pass(address.scheme, *each) for each in serial_passes(settings, ids)]
    if not (address.kind.modbus and address.kind.serial_port) or not speaks_lsbus(
        address.option("model")
    ):
        return own
    first = ids if len(ids) <= _SHORT_SCAN else ids[:_FIRST_LSBUS_IDS]
    passes = []
    for each in own:
        passes += [
            each,
            _Pass("lsbus", each.setting, [u for u in each.ids if u in first]),
            _Pass("lsbus", each.setting, [u for u in each.ids if u not in first], unlikely=True),
        ]
    return [each for each in passes if each.ids]


def scan_line(
    address: DriveAddress,
    ids: Sequence[int],
    traffic: Traffic,
    stopped: Stopped,
    counted: Counted,
    say: Callable[[str], None],
    *,
    all_settings: bool,
    all_settings_hint: str,
) -> Iterator[Found]:
    """The drives of one line share their settings, so the first setting that answers is kept."""
    settings = serial_settings(address)
    answering: set[int] = set()
    unusable: set[int] = set()
    seen: set[tuple[str, int]] = set()
    speaks_modbus = False
    passes = _passes(address, len(settings), ids)
    for turn, (scheme, index, some, unlikely) in enumerate(passes):
        setting = replace(settings[index], scheme=scheme)
        ruled_out = (answering and index not in answering) or (unlikely and speaks_modbus)
        if index in unusable or (ruled_out and not all_settings):
            continue
        if stopped():
            return
        try:
            stream = open_stream(setting)
        except PortError as error:
            if not (turn and str(error).startswith("Cannot set up")):
                raise
            unusable.add(index)
            say(f"The port does not take {_setting_text(setting)}, so that was not tried.")
            continue
        with closing(stream):
            sweep_type = RtuSweep if setting.kind.modbus else LsBusSweep
            sweep = sweep_type(stream, setting, traffic, stopped)
            if not turn:
                sweep.listen()
            # A drive that takes two frames alike is listed under the first.
            fresh = [unit for unit in some if (setting.option("baud"), unit) not in seen]
            for link in sweep.stations(counted(_label(address, setting), fresh)):
                found, _ = examine(link)
                if found.title != GARBLED:
                    answering.add(index)
                    seen.add((setting.option("baud"), link.unit))
                    speaks_modbus |= setting.kind.modbus
                yield found
    could_go_on = not (all_settings or stopped())
    if could_go_on and answering and len(settings) > 1:
        say(f"Other baud rates and frames were not searched. To search them, {all_settings_hint}.")
    if could_go_on and speaks_modbus and any(each.unlikely for each in passes):
        say(
            f"Only the first {_FIRST_LSBUS_IDS} ids were asked in LS INV 485. "
            f"To ask the others, {all_settings_hint}."
        )


def _label(asked: DriveAddress, setting: DriveAddress) -> str:
    protocol = "" if setting.kind is asked.kind else f", {setting.kind.title}"
    return _setting_text(setting) + protocol


def _setting_text(address: DriveAddress) -> str:
    if address.port:
        return address.line
    baud, parity, stop = map(address.option, ("baud", "parity", "stop"))
    return f"{baud} bit/s 8{parity.upper()}{stop}"
