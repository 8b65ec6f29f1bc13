"""Every error that a user may see. Each message names the cause and the next step."""

from enum import IntEnum


class Exit(IntEnum):
    OK = 0
    DIFFERENT = 1
    BAD_INPUT = 2
    NO_LINK = 3
    INCOMPLETE = 4


class KeypadError(Exception):
    """The root of our errors."""

    exit_code = Exit.INCOMPLETE


class BadInput(KeypadError):
    """Bad usage, file or value. Nothing was written."""

    exit_code = Exit.BAD_INPUT


class ChangedOnDisk(BadInput):
    """Another program changed a file after we read it. Nothing was saved."""


class Declined(KeypadError):
    """The user did not say yes. Nothing was written."""

    exit_code = Exit.DIFFERENT


class StalePlan(KeypadError):
    """The target changed after the plan was made. Nothing was written."""

    exit_code = Exit.DIFFERENT


class LinkError(KeypadError):
    """The exchange failed. If it was a write, the drive may or may not have acted."""

    exit_code = Exit.NO_LINK


class NoAnswer(LinkError):
    """Silence."""


class SilentUnit(NoAnswer):
    """A gateway answers, and says that the unit behind it does not."""


class CardNotReady(LinkError):
    """The card answers, but does not start, or gives no access to parameters."""


class Garbled(LinkError):
    """Bytes arrived, but no intact reply."""


class PortError(LinkError):
    """The port or connection cannot be opened, or was disconnected."""


class DeviceFailure(LinkError):
    """The card or gateway reports a failure of its own. The drive may have acted."""


class Unread(LinkError):
    """The drive refused to give some words, and did not say that it lacks them."""

    exit_code = Exit.INCOMPLETE


class LineInUse(LinkError):
    """Another master is talking, so we stay silent."""


class WrongDrive(LinkError):
    """Something answers, but not the drive that was expected."""


class UnsupportedModel(WrongDrive):
    """The drive says which model it is, and that model has no profile."""

    def __init__(self, message: str, title: str) -> None:
        super().__init__(message)
        self.title = title


class Refused(KeypadError):
    """The drive understood the request and did not act on it."""


class PartlyWritten(KeypadError):
    """A write of several steps broke off, and may have left another word changed."""


class Absent(Refused):
    """The drive has no such address. No other refusal shows that a code is absent."""


class OutOfRange(Refused):
    """The drive does not take this value, or this many words at once."""
