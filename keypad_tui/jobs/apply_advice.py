"""Naming the keypad step for whatever an apply has left undone."""

from keypad_tui.jobs.result import Outcome, Result


def left_to_do(result: Result) -> list[str]:
    advice = []
    rows, steps = result.rows, result.plan.before.profile.steps
    touched = any(w.outcome in (Outcome.DONE, Outcome.UNKNOWN) for w in result.writes)
    halted = not all(write.passable for write in result.writes)
    if halted and touched:
        proven = any(write.outcome is Outcome.DONE for write in result.writes)
        advice.append(
            f"The drive {'holds only' if proven else 'may hold'} part of the plan. "
            "Mend the cause and apply again, or take it back with keypad undo."
        )
    elif any(w.outcome is Outcome.REFUSED and not w.passable for w in result.writes):
        advice.append(
            "The drive is as it was. On its keypad, check that the code takes this value, that "
            "editing is not locked, and that the motor is stopped."
        )
    for row in rows:
        if row.key in ("reconnect", "verify") and row.outcome is Outcome.UNKNOWN and not halted:
            moved = result.plan.new_address
            advice.append(
                f"Wait a moment, then check the values with keypad get at {moved or result.link}."
                + (" This computer may first need its own link set to suit." if moved else "")
            )
        step = row.key.removesuffix(" again")
        if step in steps and not row.outcome.good and (touched or not result.plan.changes):
            verdict = "failed: the values are not saved" if step == "save" else "was not done"
            if row.outcome is Outcome.NOT_SENT:
                verdict = verdict.replace("failed", "was not sent")
            elif row.outcome is Outcome.UNKNOWN:
                verdict = "may not have run"
            advice.append(f"{row.label} {verdict}. {steps[step].by_hand}")
    return advice
