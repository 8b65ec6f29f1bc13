"""A diagnosis on the terminal, and asking what a card's LEDs show."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator

import click

from keypad_tui.cli.console import Console
from keypad_tui.jobs.doctor.finding import ADVICE_HEADING, Diagnosis, Finding
from keypad_tui.jobs.doctor.leds import Led

_INDENT = "    "
_WIDEST = 100

quick_option = click.option(
    "--quick", is_flag=True, help="Skip the check of the card's LEDs, which takes some seconds."
)


def advice_lines(diagnosis: Diagnosis) -> Iterator[str]:
    if diagnosis.error:
        yield diagnosis.error
    if diagnosis.advice:
        yield ADVICE_HEADING
    for number, step in enumerate(diagnosis.advice, start=1):
        yield f"{number:2}. {step.evidence.marked(step.title)}"
        yield from _wrapped(f"{step.cause} {step.fix}")


def entry_lines(diagnosis: Diagnosis, finding: Finding) -> Iterator[str]:
    yield finding.heading
    yield from _wrapped(finding.cause)
    yield from _wrapped(finding.fix)
    # Never wrapped, so that it can be copied.
    if command := diagnosis.command(finding):
        yield f"{_INDENT}$ {command}"


def diagnosis_lines(diagnosis: Diagnosis) -> list[str]:
    return [
        *advice_lines(diagnosis),
        *(
            line
            for entry in diagnosis.findings_then_notes
            for line in entry_lines(diagnosis, entry)
        ),
        *(f"Warning: {warning}" for warning in diagnosis.warnings),
    ]


def show_entries(console: Console, diagnosis: Diagnosis) -> None:
    for entry in diagnosis.findings_then_notes:
        heading, *rest = entry_lines(diagnosis, entry)
        console.show(heading, "cyan" if entry.note else "yellow")
        console.show("\n".join([*rest, ""]))
    for line in diagnosis.footnotes:
        console.show(line)


def _wrapped(text: str) -> list[str]:
    width = max(min(shutil.get_terminal_size((_WIDEST, 0)).columns - 3, _WIDEST), 40)
    return textwrap.wrap(
        text,
        width,
        initial_indent=_INDENT,
        subsequent_indent=_INDENT,
        break_on_hyphens=False,
        break_long_words=False,
    )


def can_ask(console: Console) -> bool:
    return not (console.yes or console.as_json) and bool(sys.stdin) and sys.stdin.isatty()


def ask_leds(console: Console, leds: Iterable[Led]) -> dict[str, str]:
    """Enter skips an LED. Ctrl+C or the end of input skips the rest."""
    seen = {}
    try:
        for led in leds:
            console.say(f"What does the {led.name} LED show?")
            names = {str(number): name for number, name in enumerate(led.states, start=1)}
            for number, name in names.items():
                console.say(f"  {number}  {led.states[name].looks}")
            if answer := _pick(list(names)):
                seen[led.name] = names[answer]
    except (KeyboardInterrupt, EOFError, OSError, ValueError):
        console.say("")
    return seen


def _pick(numbers: list[str]) -> str:
    while True:
        click.echo(f"1 to {numbers[-1]}, or Enter to skip: ", nl=False, err=True)
        if not (line := sys.stdin.readline()):
            raise EOFError
        if line.strip() in ("", *numbers):
            return line.strip()
