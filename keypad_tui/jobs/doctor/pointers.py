"""Cyclic words that point nowhere, at the same word twice, or at one that cannot be written,
and lists that lack a word which the drive waits for."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from keypad_tui.drives.cyclic import Direction, Message, Pointers, cyclic_data
from keypad_tui.jobs.doctor.finding import Finding, read_finding
from keypad_tui.model.codes import counted, listing
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.parameter import Access, Evidence
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.edits import Edit
from keypad_tui.model.values.state import State
from keypad_tui.model.values.wording import fill

_FAULTS = {
    "unset": "left unset",
    "twice": "given twice",
    "read-only": "set to a read-only address",
}


def check_pointers(state: State) -> Iterator[Finding]:
    """A message that the master may yet choose is checked too."""
    for message in cyclic_data(state.profile).messages:
        pointers = message.pointers
        if pointers and pointers.placed and state.holds(message.when) is not False:
            yield from _check(state, message, pointers)
            if message.direction is Direction.TO_DRIVE and not message.words:
                yield from _missing_words(state, message, pointers)


class NeededWord(NamedTuple):
    """A word that the PLC must send while `when` holds. Any of the addresses will do."""

    when: Condition
    addresses: tuple[int, ...]
    finding: Finding


@cache
def needed_words(profile: Profile) -> tuple[NeededWord, ...]:
    file = load_table(profile.folder, "needed_words")
    needed = []
    for table in file.tables("word"):
        when, addresses = table.condition("when"), tuple(table.items("addresses", int))
        needed.append(NeededWord(when, addresses, read_finding(table, table.need("id", str))))
        table.finish()
    file.finish()
    return tuple(needed)


def _missing_words(state: State, message: Message, pointers: Pointers) -> Iterator[Finding]:
    """Only a note while the master may choose another message."""
    listed = [state.word(code) for code in pointers.in_use(state)]
    if None in listed or (pointers.counted_by and state.word(pointers.counted_by) is None):
        return
    for when, addresses, finding in needed_words(state.profile):
        if state.holds(when) and not any(address in listed for address in addresses):
            yield finding._replace(
                cause=f"{message.title_in(state)}: {fill(finding.cause, state)}",
                note=not state.holds(message.when),
            )


def _check(state: State, message: Message, pointers: Pointers) -> Iterator[Finding]:
    addresses = {
        code: word for code in pointers.in_use(state) if (word := state.word(code)) is not None
    }
    # A message of fixed size need not be full.
    while not pointers.counted_by and len(addresses) > 1 and list(addresses.values())[-1] == 0:
        addresses.popitem()
    faults = _faults(state, message.direction, addresses)
    edits, fix = _fix(pointers, addresses, list(faults))
    receives = message.direction is Direction.TO_DRIVE
    for fault, words in _FAULTS.items():
        if codes := [code for code in faults if faults[code] == fault]:
            yield Finding(
                id=f"cyclic-{message.direction}-{fault}",
                title=f"A cyclic word {'from' if receives else 'to'} the PLC is {words}",
                cause=f"{message.title_in(state)}: {_cause(fault, codes, addresses)}.",
                fix=fix,
                evidence=Evidence.PARTIAL,
                edits=edits,
            )


def _faults(state: State, direction: Direction, addresses: Mapping[str, int]) -> dict[str, str]:
    faults, seen = {}, set()
    for code, address in addresses.items():
        target = state.profile.by_address.get(address)
        if address == 0:
            faults[code] = "unset"
        elif address in seen:
            faults[code] = "twice"
        elif direction is Direction.TO_DRIVE and target and target.access is Access.READ_ONLY:
            faults[code] = "read-only"
        seen.add(address)
    return faults


def _cause(fault: str, codes: list[str], addresses: Mapping[str, int]) -> str:
    if fault == "unset":
        return f"there is no address in {listing(codes)}"
    places = {
        addresses[code]: [other for other in addresses if addresses[other] == addresses[code]]
        for code in codes
    }
    what = ", which the PLC cannot write," if fault == "read-only" else ""
    return "; ".join(
        f"0x{address:04X}{what} is in {' and '.join(holders)}"
        for address, holders in places.items()
    )


def _fix(
    pointers: Pointers, addresses: Mapping[str, int], faulty: list[str]
) -> tuple[tuple[Edit, ...], str]:
    """Good words never move, since the PLC's program finds them by their place."""
    fix = "Give each place the address that the PLC's program expects there"
    spare = [address for address in pointers.spare if address not in addresses.values()]
    if len(spare) >= len(faulty):
        edits = tuple(Edit(code, f"0x{a:04X}") for code, a in zip(faulty, spare, strict=False))
        return edits, f"{fix}, or fill it with a monitor, which keeps the message's size."
    kept = len(addresses) - len(faulty)
    if not kept or list(addresses)[kept:] != faulty:
        return (), f"{fix}."
    if not pointers.counted_by:
        return tuple(Edit(code, "0x0000") for code in faulty), f"{fix}, or clear it."
    shorter = Edit(pointers.counted_by, str(kept + pointers.count_offset))
    return (shorter,), (
        f"{fix}, or cut the message to {counted(kept, 'word')}. "
        "The PLC then connects only once its configuration has that size too."
    )
