"""The node's own objects as words: guarding, the heartbeat and the PDOs' parameters."""

from collections.abc import Callable
from contextlib import suppress

from keypad_tui.links.canopen import objects
from keypad_tui.links.canopen.objects import PDO_OFF, ObjectAddress
from keypad_tui.model.errors import Absent, KeypadError, LinkError, PartlyWritten, Refused
from keypad_tui.model.profile.card_objects import PDO_ON, PDO_STATE_BIT, object_parts

_PDO_FLAGS = 0b11 << PDO_STATE_BIT


class NodeSettings:
    """`read` and `write` move a whole object, of the width that CiA 301 gives it."""

    def __init__(
        self, read: Callable[[ObjectAddress], int], write: Callable[[ObjectAddress, int], None]
    ) -> None:
        self._read = read
        self._write = write

    def read(self, address: int) -> int:
        index, sub, first_bit = object_parts(address)
        value = self._read(ObjectAddress(index, sub))
        if first_bit:
            return _state(value)
        if (word := value & ~_PDO_FLAGS) > 0xFFFF:
            raise Absent("the PDO has a 29-bit id, which the card's manual rules out")
        return word

    def write(self, address: int, word: int) -> None:
        index, sub, first_bit = object_parts(address)
        entry, id_entry = ObjectAddress(index, sub), ObjectAddress(index, objects.COB_ID)
        if word >> 8 * entry.width or (first_bit and word > 0b11):
            raise Refused(f"the value does not fit {entry}")
        if not entry.is_pdo or sub not in (objects.COB_ID, objects.INHIBIT_TIME):
            self._write(entry, word)
            return
        cob_id = self._read(id_entry)
        if first_bit:
            self._write(entry, cob_id & ~_PDO_FLAGS | _flags(word))
        elif entry == id_entry:
            self._write_while_off(entry, cob_id & _PDO_FLAGS | word, cob_id)
        else:
            self._write_while_off(entry, word, cob_id)

    def _write_while_off(self, entry: ObjectAddress, value: int, cob_id: int) -> None:
        """CiA 301 lets the id and the inhibit time change only while the PDO is off."""
        id_entry = entry._replace(sub=objects.COB_ID)
        if cob_id & PDO_OFF or (entry == id_entry and value == cob_id):
            self._write(entry, value)
            return
        try:
            self._write(id_entry, cob_id | PDO_OFF)
        except Refused:
            # The card's manual does not name this bit, so the card may do without it.
            self._write(entry, value)
            return
        except LinkError:
            self._switch_on(id_entry)
            raise
        try:
            self._write(entry, value | PDO_OFF if entry == id_entry else value)
        finally:
            self._switch_on(id_entry)

    def _switch_on(self, id_entry: ObjectAddress) -> None:
        """It reads first, since a write that got no reply may have changed the id."""
        cause: object = "it still reads as off"
        try:
            if not (cob_id := self._read(id_entry)) & PDO_OFF:
                return
            with suppress(LinkError):
                self._write(id_entry, cob_id & ~PDO_OFF)
            if not self._read(id_entry) & PDO_OFF:
                return
        except KeypadError as error:
            cause = error
        raise PartlyWritten(
            f"the PDO was switched off for this write, and may still be off: {cause}"
        )


def _state(cob_id: int) -> int:
    """People expect 1 to mean on, but in the object a set bit means off."""
    on = 0 if cob_id & PDO_OFF else PDO_ON
    return on | (2 if cob_id & objects.PDO_NO_RTR else 0)


def _flags(state: int) -> int:
    return (0 if state & PDO_ON else PDO_OFF) | (objects.PDO_NO_RTR if state & 2 else 0)
