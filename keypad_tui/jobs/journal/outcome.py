"""What became of a write or a step."""

from enum import StrEnum


class Outcome(StrEnum):
    DONE = "done"  # read back
    ACKNOWLEDGED = "acknowledged"  # the drive said yes to a step that cannot be read back
    REFUSED = "refused"
    NOT_SENT = "not sent"
    UNKNOWN = "unknown"

    @property
    def good(self) -> bool:
        return self in (Outcome.DONE, Outcome.ACKNOWLEDGED)
