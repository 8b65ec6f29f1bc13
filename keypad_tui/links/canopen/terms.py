"""A card's own terms, for messages about it."""

from collections.abc import Callable
from typing import NamedTuple


class CardTerms(NamedTuple):
    node_id_code: str  # the parameter that sets the node id
    bit_rate_code: str
    describe_fault: Callable[[int], str]

    def describe_emergency(self, code: int) -> str:
        return self.describe_fault(code) if code else "error reset"
