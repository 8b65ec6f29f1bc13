"""What to try when a drive does not answer, from a family's tables/silence.toml."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from keypad_tui.jobs.doctor.finding import Diagnosis, Finding, read_finding
from keypad_tui.jobs.doctor.leds import led_findings
from keypad_tui.links.address import DriveAddress
from keypad_tui.model.advice import edited
from keypad_tui.model.errors import (
    CardNotReady,
    Garbled,
    LineInUse,
    LinkError,
    PortError,
    SilentUnit,
    UnsupportedModel,
    WrongDrive,
)
from keypad_tui.model.profile.catalogue import USUAL_MODEL, find_model, load_table
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile

_FAILURES = {
    PortError: "port",
    Garbled: "garbled",
    LineInUse: "in-use",
    UnsupportedModel: "sibling",
    WrongDrive: "stranger",
    SilentUnit: "gateway",
    CardNotReady: "unwilling",
}
# An intact answer proves the link to that device, so only the steps that name these remain.
_ANSWERED = ("sibling", "stranger", "gateway", "unwilling")


class Step(NamedTuple):
    links: list[str]
    first_after: list[str]  # failures that make this the likeliest cause
    only_after: list[str]
    finding: Finding


class _Advice(NamedTuple):
    cards: Mapping[str, str]  # the card that a kind of link must go through
    steps: list[Step]


@cache
def _load(folder: Path) -> _Advice:
    file = load_table(folder, "silence")
    advice = _Advice(file.mapping("cards", str), [])
    for table in file.tables("step"):
        advice.steps.append(
            Step(
                links=table.items("links", str),
                first_after=table.items("first_after", str),
                only_after=table.items("only_after", str),
                finding=read_finding(table, table.need("id", str)),
            )
        )
        table.finish()
    file.finish()
    return advice


def expected_profile(address: DriveAddress, card: str | None = None) -> Profile:
    """The drive that should be at an address. Its card decides which LEDs to ask about."""
    model = find_model(address.option("model") or USUAL_MODEL)
    implied = _load(model.folder).cards.get(address.scheme, UNKNOWN_CARD)
    return load_profile(model.name, card or implied)


def diagnose_silence(
    address: DriveAddress,
    error: LinkError,
    card: str | None = None,
    leds: Mapping[str, str] | None = None,
) -> Diagnosis:
    """`leds` holds what the user sees on the card of `expected_profile`."""
    profile = expected_profile(address, card)
    failure = next((n for kind, n in _FAILURES.items() if isinstance(error, kind)), "silence")
    steps = [
        step
        for step in _load(profile.folder).steps
        if address.scheme in step.links and failure in (step.only_after or [failure])
    ]
    likely = [step for step in steps if failure in (*step.first_after, *step.only_after)]
    others = [] if failure in _ANSWERED else [step for step in steps if step not in likely]
    return Diagnosis(
        str(address),
        profile,
        entries=list(led_findings(profile, leds or {})),
        leds=dict(leds or {}),
        error=str(error),
        answered=isinstance(error, WrongDrive | CardNotReady),
        advice=[_for_address(step.finding, address) for step in likely + others],
    )


def leds_can_tell(error: LinkError) -> bool:
    """Not where the link ends at another device than the card that was expected."""
    return not isinstance(error, WrongDrive | SilentUnit)


def _for_address(finding: Finding, address: DriveAddress) -> Finding:
    """Fill in the DRIVE's options, such as {baud}. {host} is also a serial port's name."""

    def option(match: re.Match[str]) -> str:
        return str(address.port) if match[1] == "port" else address.option(match[1])

    def fill(text: str) -> str:
        return re.sub(r"\{(\w+)\}", option, text)

    cause, fix = fill(finding.cause), edited(finding.fix, fill)
    return finding._replace(cause=cause, fix=fix)
