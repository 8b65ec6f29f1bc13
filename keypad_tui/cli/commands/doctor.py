import os
from pathlib import Path

import click

from keypad_tui.cli.completion.words import complete_targets
from keypad_tui.cli.diagnosis import (
    advice_lines,
    ask_leds,
    can_ask,
    diagnosis_lines,
    quick_option,
    show_entries,
)
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.plant.summary import run_on_folder
from keypad_tui.cli.session import Session
from keypad_tui.jobs.doctor.examine import examine
from keypad_tui.jobs.doctor.finding import Diagnosis
from keypad_tui.jobs.doctor.leds import card_leds, parse_leds
from keypad_tui.jobs.doctor.silence import diagnose_silence, expected_profile, leds_can_tell
from keypad_tui.jobs.plant.reading import examine_drive
from keypad_tui.jobs.plant.reports import diagnosed
from keypad_tui.links.address import is_drive, parse_drive
from keypad_tui.model.errors import BadInput, Exit, LinkError


@click.command("doctor")
@click.argument("target", shell_complete=complete_targets)
@click.option(
    "--led",
    "answers",
    metavar="LED=STATE",
    multiple=True,
    help="What one of the card's LEDs shows, such as ERR=slow. Repeat it for each.",
)
@quick_option
@drive_job
def command(session: Session, target: str, answers: tuple[str, ...], quick: bool) -> Exit:
    """Find why a drive does not communicate, or does not run.

    TARGET is a DRIVE, a project, or a folder of projects. Nothing is written. The exit code is
    1 on findings, 0 on notes alone, and 3 where a drive does not answer.

    \b
    Example:
      keypad doctor sim://is7 --quick  # exits 1, as it has findings
    """
    if not is_drive(target) and os.path.isdir(target):  # noqa: PTH112  # Path would raise on a very long name
        if answers:
            raise BadInput("--led applies to one card. Give that drive in place of the folder.")
        return run_on_folder(
            session,
            Path(target),
            lambda drive, options, stopped: examine_drive(
                drive, options, sample=not quick, stopped=stopped
            ),
            lambda found: diagnosed(found)._replace(lines=diagnosis_lines(found)),
        )
    console = session.console
    try:
        with session.target(target) as opened:
            diagnosis = examine(opened, parse_leds(opened.profile, answers), sample=not quick)
    except LinkError as error:
        diagnosis = _no_answer(session, target, error, answers)
        show_entries(console, diagnosis)
    else:
        show_entries(console, diagnosis)
        console.show(f"{diagnosis.summary}.", "red" if diagnosis.findings else "green")
        if opened.file and opened.file.project.link:
            console.say(f"Only the file was checked. Its drive is {opened.file.project.link}.")
    console.document(diagnosis.as_json())
    return diagnosis.exit_code


def _no_answer(
    session: Session, drive: str, error: LinkError, answers: tuple[str, ...]
) -> Diagnosis:
    console, card, address = session.console, session.options.card, parse_drive(drive)
    profile = expected_profile(address, card)
    seen = parse_leds(profile, answers)
    reason, *advice = advice_lines(diagnose_silence(address, error, card))
    console.show(reason, "red")
    console.show("\n".join(["", *advice, ""]))
    leds = card_leds(profile).leds
    if leds and not seen and leds_can_tell(error):
        if can_ask(console):
            seen = ask_leds(console, leds)
        else:
            console.show("The card's LEDs can help to find the cause. Say what they show:")
            for led in leds:
                console.show(f"    --led {led.choices}")
    return diagnose_silence(address, error, card, seen)
