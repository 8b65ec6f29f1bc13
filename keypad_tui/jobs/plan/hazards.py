"""What a plan may do to a live drive beyond its values: start it, trip it, or cut the link."""

from collections.abc import Iterator
from dataclasses import replace

from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.codes import listing
from keypad_tui.model.problems import Level, Problem, danger
from keypad_tui.model.profile.parameter import Parameter, Port
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.model.values.link_settings import link_codes, link_options


def with_hazards(plan: Plan, connection: Connection) -> Plan:
    if plan.empty or plan.blocked:
        return plan
    plan = _with_motor_state(plan, connection)
    plan = _with_link_changes(plan, connection)
    return plan.with_problems(
        *_motor_starts(plan),
        *_waiting_address(plan, connection),
        *_steps_out_of_reach(plan, connection),
        *_overwritten(plan, connection),
        *_lost_command(plan, connection),
        *_unknown_card(plan),
    )


def _to_be_written(plan: Plan) -> list[Parameter]:
    """The changes, and the codes that are absent now but that the changes should reveal."""
    before, after = plan.before, plan.after
    expected = [before.profile.parameter(code) for code in plan.later if code not in before.words]
    revealed = [p for p in expected if after.shown(p) and not before.shown(p)]
    return [*(change.parameter for change in plan.changes), *revealed]


def _warning(message: str, code: str = "") -> Problem:
    return Problem(Level.WARNING, message, code)


def _motor_starts(plan: Plan) -> Iterator[Problem]:
    """One danger for them all. Several reasons would fill the page, so they become notes."""
    starting = [parameter for parameter in _to_be_written(plan) if parameter.starts_motor]
    if not starting:
        return
    reasons: dict[str, list[str]] = {}
    for parameter in starting:
        reasons.setdefault(parameter.starts_motor, []).append(parameter.code)
    first = starting[0]
    if len(reasons) == 1:
        cause = _can_start(reasons[first.starts_motor], first.starts_motor)
        yield danger(f"{cause} Stay away from the motor.", first.code)
        return
    listed = listing(plan.before.profile.in_keypad_order(each.code for each in starting))
    yield danger(f"{listed} can start the motor. Stay away from it.", first.code)
    for reason, codes in reasons.items():
        yield Problem(Level.NOTE, _can_start(codes, reason), codes[0])


def _can_start(codes: list[str], reason: str) -> str:
    return f"{listing(codes)} can start the motor: {reason}."


def _unknown_card(plan: Plan) -> Iterator[Problem]:
    if plan.before.profile.card == UNKNOWN_CARD and plan.update:
        yield _warning(
            Message(
                "The card is unknown, so its settings are not checked. Name it ",
                Advice.NAME_CARD,
                ".",
            )
        )


def _with_motor_state(plan: Plan, connection: Connection) -> Plan:
    status = connection.drive.status()
    if status is None:
        message = "The drive does not say whether it is running. Make sure that it is stopped."
        return plan.with_problems(_warning(message))
    if not status.running:
        return plan
    plan = replace(plan, was_running=True, refusals=[*plan.refusals, *_needs_a_stop(plan)])
    return plan.with_problems(*_while_running(plan, connection))


def _needs_a_stop(plan: Plan) -> Iterator[str]:
    if stop_only := [p.code for p in _to_be_written(plan) if p.stop_only]:
        yield (
            f"The drive is running, and {listing(stop_only)} can change only while it is stopped. "
            "Stop the motor first."
        )
    if plan.update:
        label = plan.before.profile.steps["update"].label
        yield f"The drive is running, and {label} restarts its card. Stop the motor first."


def _while_running(plan: Plan, connection: Connection) -> Iterator[Problem]:
    kind = danger if plan.changes else _warning
    if plan.save and not connection.drive.writes_act_at_once:
        yield kind(
            Message(
                "The drive is running, and may refuse "
                f"{connection.profile.steps['save'].label}: the values would then be neither "
                "active nor saved. Stop the motor first, or ",
                Advice.SKIP_SAVE,
                " to make them active now.",
            )
        )
    elif plan.save:
        yield kind("The drive is running: the changes act at once, and it may refuse the save.")
    elif plan.changes:
        yield danger("The drive is running: the changes act at once.")


def _with_link_changes(plan: Plan, connection: Connection) -> Plan:
    drive = connection.drive
    plan = replace(plan, link_codes=link_codes(drive.profile, drive.port, plan.words))
    for code in plan.link_codes:
        parameter = drive.profile.parameter(code)
        if parameter.link and parameter.link.cuts:
            message = (
                f"{parameter.label} would cut off the port that this link uses. "
                "Change it on the drive's keypad, or through a fieldbus card."
            )
            plan = plan.with_problems(Problem(Level.ERROR, message, code))
    if plan.new_address:  # an unfinished apply was taking the drive there
        return plan
    old, new = (link_options(state, plan.link_codes) for state in (plan.before, plan.after))
    followed = {}
    for option, value in new.items():
        in_use = drive.link.option_in_use(option)
        if value in (old.get(option), in_use):
            continue
        reason = drive.link.cannot_follow(option, value)
        if reason := reason or _hidden_path(option, in_use, old, value):
            message = f"This link cannot follow the drive to {option} {value}: {reason}."
            plan = plan.with_problems(_warning(message))
        else:
            followed[option] = value
    return replace(plan, new_address=drive.link.moved(followed)) if followed else plan


def _waiting_address(plan: Plan, connection: Connection) -> Iterator[Problem]:
    """Comm Update also hands over an address that was written before this plan."""
    drive = connection.drive
    if not plan.update or plan.new_address or drive.port is not Port.CARD:
        return
    codes = [
        code
        for code in link_codes(drive.profile, Port.CARD)
        if drive.profile.parameter(code).unique
    ]
    if any(code in plan.words for code in codes):
        return
    held = link_options(connection.state(connection.read(codes).words), codes)
    for option, value in held.items():
        if (in_use := drive.link.option_in_use(option)) not in ("", value):
            yield _warning(
                f"After Comm Update the card answers at {option} {value}, but this link uses "
                f"{in_use}. Unless that is a tunnel or a gateway, connect there afterwards.",
            )


def _hidden_path(option: str, in_use: str, old: dict[str, str], new: str) -> str:
    """Through a tunnel or a gateway, the drive's new IP would be some other machine here."""
    if option != "host":
        return ""
    if in_use != old.get(option):
        return f"{in_use} is not the drive's own address, so adjust the tunnel or gateway"
    if in_use.startswith("127.") and not new.startswith("127."):
        return "a drive on a loopback address is simulated or tunnelled, so it is not followed"
    return ""


def _steps_out_of_reach(plan: Plan, connection: Connection) -> Iterator[Problem]:
    profile = connection.profile
    for name in (step for step in plan.steps if step in profile.roles):
        address = profile.parameter(profile.roles[name]).address
        if address is not None and (reason := connection.drive.link.out_of_reach(address)):
            step = profile.steps[name]
            yield _warning(
                Message(f"This link cannot reach the step {step.label}: {reason}. ", step.by_hand)
            )


def _overwritten(plan: Plan, connection: Connection) -> Iterator[Problem]:
    for parameter in _to_be_written(plan):
        address = parameter.address
        if address is not None and (reason := connection.drive.link.overwrites(address)):
            message = f"{parameter.label} may not last: {reason}. Set it over RS-485."
            yield _warning(message, parameter.code)
    codes = connection.set_by_connecting if plan.save else []
    if unplanned := [code for code in codes if code not in plan.words]:
        yield _warning(
            f"The save also stores {listing(unplanned)}, which this connection may have changed. "
            "If the PLC uses the vendor telegram, check them over RS-485 afterwards."
        )


def _lost_command(plan: Plan, connection: Connection) -> Iterator[Problem]:
    profile = connection.profile
    ports = []
    for port in Port:
        watching = profile.conditions.get(f"watches_{port}")
        if watching is None:
            continue
        touched = any(code in plan.words for code in watching.codes)
        restarts = plan.update and port is Port.CARD
        if not (touched or restarts):
            continue
        unread = [code for code in watching.codes if code not in plan.after.words]
        after = plan.after.changed(connection.read(unread).words)
        if after.holds(watching):
            ports.append(port)
    if ports:
        action = profile.parameter(profile.roles["lost_command_action"]).label
        restarts = plan.update and Port.CARD in ports
        cause = "when Comm Update restarts the card, or" if restarts else "as soon as"
        yield danger(
            f"The drive watches its {' and '.join(ports)} link, so it can trip on a lost command "
            f"({action}) {cause} no controller talks to it."
        )
