import click

from keypad_tui.cli.completion.words import complete_assignments, complete_targets
from keypad_tui.cli.options import drive_job, no_save_option, wait_option
from keypad_tui.cli.review import review_and_apply
from keypad_tui.cli.session import Session
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.model.errors import Exit
from keypad_tui.model.values.edits import parse_assignment


@click.command("set")
@click.argument("target", shell_complete=complete_targets)
@click.argument(
    "assignments",
    metavar="CODE=VALUE...",
    nargs=-1,
    required=True,
    shell_complete=complete_assignments,
)
@click.option("--raw", is_flag=True, help="Write raw 16-bit values. Only the drive checks them.")
@no_save_option
@wait_option
@drive_job
def command(
    session: Session,
    target: str,
    assignments: tuple[str, ...],
    raw: bool,
    no_save: bool,
    wait: float | None,
) -> Exit:
    """Change parameters on a drive or in a project.

    \b
    Example:
      keypad set sim://is7 DRV-03=5 DRV-06="Field Bus" ip=192.168.1.105
    """
    edits = [parse_assignment(text, raw=raw) for text in assignments]
    options = PlanOptions(save=not no_save)
    with session.target(target) as opened:
        return review_and_apply(
            session.console, opened, lambda: make_plan(opened, edits, options), wait
        )
