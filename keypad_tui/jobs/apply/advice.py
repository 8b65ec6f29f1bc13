"""What the user should do about whatever an apply has left undone."""

from collections.abc import Iterator

from keypad_tui.jobs.apply.result import Result
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.codes import listing
from keypad_tui.model.values.tuning import unwritten_tuning


def left_to_do(result: Result) -> list[str]:
    return [*_writes_left(result), *_cleared_by_update(result), *_tuning_left(result)]


def _cleared_by_update(result: Result) -> list[str]:
    """The card's own settings are written after Comm Update, which may yet be run by hand."""
    profile = result.plan.before.profile
    codes = [r.key for r in result.writes if r.key in profile.card_objects and r.outcome.good]
    restarted = any(row.key == "reconnect" and row.outcome is Outcome.DONE for row in result.rows)
    if restarted or not (codes and result.plan.update):
        return []
    return [
        f"{profile.steps['update'].label} on the keypad may clear {listing(codes)}. "
        "Read them afterwards, and set them again."
    ]


def _tuning_left(result: Result) -> list[str]:
    """The plan has spoken already of codes that it knew it could not write."""
    plan = result.plan
    if not plan.from_file:
        return []
    tried = {row.key for row in result.writes}
    unwritten = {row.key for row in result.writes if row.outcome is Outcome.REFUSED}
    unwritten |= {each.code for each in plan.skipped if each.code in plan.later} - tried
    return [advice.message for advice in unwritten_tuning(plan.after, unwritten)]


def _writes_left(result: Result) -> list[str]:
    if result.half_written:
        return list(_finish_or_undo(result))
    if result.writes and not result.changed:
        refused = [r for r in result.writes if r.outcome is Outcome.REFUSED and not r.passable]
        if any(row.key in result.plan.before.profile.card_objects for row in refused):
            return [
                "The drive is as it was. Check the value in the card's manual. The card may take "
                "it only while the node is Pre-operational."
            ]
        if refused:
            return [
                "The drive is as it was. On its keypad, check that the code takes this value, that "
                "editing is not locked, and that the motor is stopped. Then try again."
            ]
        return []
    return list(_steps_left(result))


def _finish_or_undo(result: Result) -> Iterator[str]:
    """No step is advised here: a save or a Comm Update would keep half a plan."""
    if any(row.ignored and not row.passable for row in result.writes):
        yield (
            "The drive may take the value later. If it does not, check on its keypad that the "
            "code takes this value, and that editing is not locked."
        )
    proven = any(row.outcome is Outcome.DONE for row in result.writes)
    state = f"The drive {'holds only' if proven else 'may hold'} part of the plan."
    released = any(row.outcome is not Outcome.NOT_SENT for row in result.rows if not row.change)
    steps = result.plan.before.profile.steps
    if "activate" in steps and not released:
        step = steps["save" if result.plan.save else "activate"]
        state += f" {step.label} was not sent, so those values are neither active nor saved."
    if result.plan.undoes:
        yield Message(f"{state} Fix the cause, then finish it with ", Advice.FINISH, ".")
    else:
        yield Message(
            f"{state} Fix the cause, then finish it with ",
            Advice.FINISH,
            ", or take it back with ",
            Advice.UNDO,
            ".",
        )


def _steps_left(result: Result) -> Iterator[str]:
    steps = result.plan.before.profile.steps
    for row in result.rows:
        if row.key in ("reconnect", "verify") and row.outcome is Outcome.UNKNOWN:
            moved = result.plan.new_address
            yield Message(
                "Wait a moment, then check the values ",
                Advice.READ_VALUES.of(link=moved or result.link),
                ". This computer may first need new link settings." if moved else ".",
            )
        if row.key == "reconnect" and _update_was_taken(result):
            if row.outcome is Outcome.REFUSED:
                yield steps["update"].by_hand
            elif row.unchecked:
                yield Message("If the card has not restarted: ", steps["update"].by_hand)
        step = row.key.removesuffix(" again")
        if step in steps and not row.outcome.good:
            verdict = "failed: the values are not saved" if step == "save" else "was not done"
            if row.outcome is Outcome.NOT_SENT:
                verdict = verdict.replace("failed", "was not sent")
            elif row.outcome is Outcome.UNKNOWN:
                verdict = "may not have run"
            advice = Message(f"{row.label} {verdict}. ")
            if step == "save" and row.outcome is Outcome.REFUSED and result.plan.was_running:
                advice += Message("Stop the motor first, then save with ", Advice.SAVE, ". ")
            elif step == "save" and row.outcome is Outcome.NOT_SENT:
                advice += Message("Send it with ", Advice.FINISH, ". ")
            yield advice + steps[step].by_hand
            if step == "update" and row.outcome is Outcome.REFUSED:
                yield from _after_the_keypad(result)


def _update_was_taken(result: Result) -> bool:
    return any(row.key == "update" and row.outcome.good for row in result.rows)


def _after_the_keypad(result: Result) -> Iterator[str]:
    if moved := result.awaited_link:
        yield f"After that the drive answers at {moved}."
    elif result.writes:
        yield Message(
            "This link cannot show that the card took its settings. When you have pressed the "
            "keys, say so with ",
            Advice.SETTLE_ENTRY.of(id=result.journal_id.rpartition("-")[2]),
            ".",
        )
    else:
        yield "This link cannot show that the card took its settings."
