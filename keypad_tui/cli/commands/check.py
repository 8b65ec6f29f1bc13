import os
from pathlib import Path

import click

from keypad_tui.cli.console import Console
from keypad_tui.cli.options import job
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import Exit
from keypad_tui.model.problems import Level, errors_in
from keypad_tui.project.opening import open_project


@click.command("check")
@click.argument("file", metavar="FILE|FOLDER", type=click.Path(path_type=Path))
@job
def command(console: Console, file: Path) -> Exit:
    """Validate a project or a list: every problem, with its line.

    In a FOLDER of projects it also finds duplicate IPs, nodes and stations.

    \b
    Example:
      keypad check pump3.toml
    """
    if os.path.isdir(file):  # noqa: PTH112  # Path would raise on a very long name
        from keypad_tui.cli.plant.commands import check_folder

        return check_folder(console, file)
    problems = open_project(file).check()
    errors = len(errors_in(problems))
    warnings = sum(problem.level is Level.WARNING for problem in problems)
    console.problems(problems, as_result=True)
    console.show(f"{file}: {counted(errors, 'error')}, {counted(warnings, 'warning')}.")
    console.document({"ok": not errors, "problems": [problem.as_json() for problem in problems]})
    return Exit.BAD_INPUT if errors else Exit.OK
