"""What a plan may do to a live drive beyond its values: start it, trip it, or cut the link."""

from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.parameter import Parameter, Port
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.model.values.link_settings import link_codes, link_options


def check_hazards(plan: Plan, connection: Connection) -> None:
    if plan.empty or plan.blocked:
        return
    _check_running(plan, connection)
    _check_link(plan, connection)
    _check_waiting_address(plan, connection)
    _check_reach(plan, connection)
    _check_lasting(plan, connection)
    _check_lost_command(plan, connection)
    reasons: dict[str, list[str]] = {}
    for parameter in _to_be_written(plan):
        if parameter.starts_motor:
            reasons.setdefault(parameter.starts_motor, []).append(parameter.code)
    for reason, codes in reasons.items():
        _warn(plan, f"{listing(codes)} can start the motor: {reason}. Keep clear of it.", codes[0])
    if connection.profile.card == UNKNOWN_CARD and plan.update:
        _warn(plan, "The card is unknown, so its settings are not checked. Name it with --card.")


def _to_be_written(plan: Plan) -> list[Parameter]:
    """The changes, and the codes that are absent now but that the changes should reveal."""
    before, after = plan.before, plan.after
    hoped = [before.profile.parameter(code) for code in plan.later if code not in before.words]
    revealed = [p for p in hoped if after.shown(p) and not before.shown(p)]
    return [*(change.parameter for change in plan.changes), *revealed]


def _warn(plan: Plan, message: str, code: str = "") -> None:
    plan.problems.append(Problem(Level.WARNING, message, code))


def _check_running(plan: Plan, connection: Connection) -> None:
    status = connection.drive.status()
    if status is None:
        _warn(plan, "The drive does not say whether it is running. Make sure that it is stopped.")
        return
    plan.was_running = status.running
    if not status.running:
        return
    if stop_only := [p.code for p in _to_be_written(plan) if p.stop_only]:
        plan.refusals.append(
            f"The drive is running, and {listing(stop_only)} can change only while it is stopped. "
            "Stop the motor first."
        )
    steps = connection.profile.steps
    if plan.update:
        plan.refusals.append(
            f"The drive is running, and {steps['update'].label} restarts its card. "
            "Stop the motor first."
        )
    if plan.save and not connection.drive.writes_act_at_once:
        _warn(
            plan,
            f"The drive is running, and may refuse {steps['save'].label}: the values would then be "
            "neither active nor saved. Stop the motor first, or give --no-save to make them "
            "active now.",
        )
    elif plan.save:
        _warn(plan, "The drive is running: the changes act at once, and it may refuse the save.")
    elif plan.changes:
        _warn(plan, "The drive is running: the changes act at once.")


def _check_link(plan: Plan, connection: Connection) -> None:
    drive = connection.drive
    plan.link_codes = link_codes(drive.profile, drive.port, plan.words)
    for code in plan.link_codes:
        parameter = drive.profile.parameter(code)
        if parameter.link and parameter.link.cuts:
            message = (
                f"{parameter.label} would cut off the port that this link uses. "
                "Change it on the drive's keypad, or through a fieldbus card."
            )
            plan.problems.append(Problem(Level.ERROR, message, code))
    if plan.new_address:  # an unfinished apply was taking the drive there
        return
    old, new = (link_options(state, plan.link_codes) for state in (plan.before, plan.after))
    followed = {}
    for option, value in new.items():
        dialled = drive.link.dialled(option)
        if value in (old.get(option), dialled):
            continue
        reason = drive.link.cannot_follow(option, value)
        if reason := reason or _hidden_path(option, dialled, old, value):
            _warn(plan, f"This link cannot follow the drive to {option} {value}: {reason}.")
        else:
            followed[option] = value
    if followed:
        plan.new_address = drive.link.moved(followed)


def _check_waiting_address(plan: Plan, connection: Connection) -> None:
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
        if (dialled := drive.link.dialled(option)) not in ("", value):
            _warn(
                plan,
                f"After Comm Update the card answers at {option} {value}, but this link dials "
                f"{dialled}. Unless that is a tunnel or a gateway, connect there afterwards.",
            )


def _hidden_path(option: str, dialled: str, old: dict[str, str], new: str) -> str:
    """Through a tunnel or a gateway, the drive's new IP would be some other machine here."""
    if option != "host":
        return ""
    if dialled != old.get(option):
        return f"{dialled} is not the drive's own address, so adjust the tunnel or gateway"
    if dialled.startswith("127.") and not new.startswith("127."):
        return "a drive on a loopback address is simulated or tunnelled, so that is not dialled"
    return ""


def _check_reach(plan: Plan, connection: Connection) -> None:
    profile = connection.profile
    for name in (step for step in plan.steps if step in profile.roles):
        address = profile.parameter(profile.roles[name]).address
        if address is not None and (reason := connection.drive.link.out_of_reach(address)):
            step = profile.steps[name]
            _warn(plan, f"This link cannot reach the step {step.label}: {reason}. {step.by_hand}")


def _check_lasting(plan: Plan, connection: Connection) -> None:
    for parameter in _to_be_written(plan):
        address = parameter.address
        if address is not None and (reason := connection.drive.link.overwrites(address)):
            message = f"{parameter.label} may not last: {reason}. Set it over RS-485."
            _warn(plan, message, parameter.code)


def _check_lost_command(plan: Plan, connection: Connection) -> None:
    profile = connection.profile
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
        if not after.holds(watching):
            continue
        action = profile.parameter(profile.roles["lost_command_action"]).label
        cause = "when Comm Update restarts the card, or" if restarts else "as soon as"
        _warn(
            plan,
            f"The drive watches its {port} link, so it can trip on a lost command ({action}) "
            f"{cause} no controller talks to it.",
        )


def leaving_warning(connection: Connection) -> str:
    """Why closing this link may trip the drive. Empty where it will not, or nothing can tell."""
    profile, drive = connection.profile, connection.drive
    watching = profile.conditions.get(f"trips_on_leaving_{drive.port}")
    # For a card only Modbus TCP silence counts. Over other protocols it watches the PLC, not us.
    if watching is None and drive.link.uses_modbus_tcp and drive.port is Port.CARD:
        watching = profile.conditions.get("watches_card")
    if watching is None:
        return ""
    try:
        # The last line is the reaction itself, which is mostly off; that saves the other reads.
        for line in reversed(watching.lines):
            part = watching._replace(lines=(line,))
            if not part.holds(connection.read(part.codes).words.get):
                return ""
    except KeypadError:
        return ""
    action = profile.parameter(profile.roles["lost_command_action"]).label
    return (
        "The drive watches this link. Unless a controller is talking to it too, it will react to "
        f"a lost command ({action}) a few seconds after this tool leaves."
    )
