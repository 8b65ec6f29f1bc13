"""Beside the keypad: help for the selected code, and the staged changes."""

from keypad_tui.model.values.display import compound_text, value_text
from keypad_tui.model.values.edits import Edit
from keypad_tui.panel.desk import Desk
from keypad_tui.panel.explain import explain
from keypad_tui.panel.panel import Panel
from keypad_tui.tui.text import (
    BAD,
    FAINT,
    LEVELS,
    PLAIN,
    STAGED,
    STRONG,
    Line,
    Span,
    fit,
    rule,
    wrap,
)


def draw_help(panel: Panel, width: int, height: int) -> list[Line]:
    """A message takes the place of the help until the next key."""
    desk = panel.desk
    title, paragraphs = explain(panel)
    style = PLAIN
    if notice := panel.notice:
        title, paragraphs, style = notice.level.capitalize(), [notice.message], LEVELS[notice.level]
    elif desk.link_error:
        title, style = "Link lost", BAD
        paragraphs = [f"Values marked ! are stale. {desk.link_error}"]
    lines = [rule(title, width, style or STRONG)]
    blocks = [wrap(paragraph, width, style) for paragraph in paragraphs]
    for index, block in enumerate(blocks):
        # Half a sentence is of no use, and a short paragraph after it may still fit.
        if index == 0 or len(lines) + len(block) <= height:
            lines += block
    if sum(map(len, blocks)) >= height:
        more = " F1 more ─"
        lines[0] = [*rule(title, width - len(more), style or STRONG), Span(more, FAINT)]
    return lines


def draw_staged(desk: Desk, width: int, height: int) -> list[Line]:
    edits = desk.staging.edits
    if not edits:
        hint = "Nothing is written until you review it."
        return [rule("No staged changes", width, FAINT), *wrap(hint, width, FAINT)]
    lines = [rule(f"{len(edits)} staged (a: review)", width, f"{STRONG} {STAGED}")]
    room = height - 1 if len(edits) < height else height - 2
    if earlier := max(len(edits) - room, 0):
        lines.append([Span(f"… and {earlier} earlier", FAINT)])
    return lines + [
        [Span(fit(_describe(desk, edit, width), width), STAGED)] for edit in edits[earlier:]
    ]


def _describe(desk: Desk, edit: Edit, width: int) -> str:
    profile, name = desk.profile, edit.name
    old, new = None, str(edit.value)
    if compound := profile.compounds.get(name):
        old = compound_text(desk.current, compound)
    elif name in desk.staged:
        parameter, word = profile.parameter(name), desk.current.words.get(name)
        old = None if word is None else value_text(desk.current, parameter, word)
        new = value_text(desk.after, parameter, desk.staged[name])
    full = f"{name} {old} → {new}"
    return full if old and len(full) <= width else f"{name} → {new}"
