"""A project that was made with no card, on a drive that has one."""

from keypad_tui.model.codes import listing
from keypad_tui.model.errors import WrongDrive
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.parameter import Access
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.edits import Edit, Wanted
from keypad_tui.project.project import Project


def without_card_codes(
    project: Project, wanted: Wanted, fitted: Profile
) -> tuple[list[Edit], Problem]:
    """A card gives some codes a meaning of its own, which the project's author cannot have meant.

    A backup names every code, so there such a code counts as set only if it was changed.
    """
    made_with = project.profile
    codes = [code for code in wanted.edits if fitted.parameter(code) != made_with.parameter(code)]
    chosen = [
        code
        for code in codes
        if not project.is_backup
        or (
            fitted.parameter(code).access is Access.SETTING
            and wanted.words[code] not in (0, made_with.parameter(code).default)
        )
    ]
    if chosen:
        raise WrongDrive(
            f"{project.path} is for a drive with no card, and sets {listing(chosen)}. This "
            f"drive's card ({fitted.card_title}) may give those codes another meaning. Nothing "
            "was written. Take them out of the file, or name the drive's card in it."
        )
    remark = f"The project is for a drive with no card. This drive's card is {fitted.card_title}."
    if codes:
        remark += f" The card's codes stay as they are: {listing(codes)}."
    edits = [edit for code, edit in wanted.edits.items() if code not in codes]
    return edits if codes else list(project.edits), Problem(Level.NOTE, remark)
