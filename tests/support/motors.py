"""A simulated iS7 that the run keys may be armed on."""

RUN_COMMANDS = (0x0006, 0x0382)
# Field Bus commands it, and a lost link stops it, but only after longer than any test waits.
READY_TO_RUN = {"DRV-06": 4, "DRV-01": 3000, "PRT-12": 2, "PRT-13": 1200}


def arm(user):
    return user.press("k").wait_for("Arm the run keys?").press("y").wait_for("ARMED", pane="header")


def run_commands(drive):
    return [word for address, word in list(drive.writes) if address in RUN_COMMANDS]


def is_stopping(drive):
    """On a command, and not by a trip."""
    return drive.motion.direction == 0 and not drive.motion.tripped
