"""The simulated card's communication objects, which keep CiA 301's rules for a PDO."""

from keypad_tui.links.canopen import objects
from keypad_tui.links.canopen.objects import PDO_OFF, ObjectAddress
from keypad_tui.sim.drive import Reason, Refusal

# Each PDO's index, and the COB-ID that it has for node 0.
_RPDOS = {0x1400: 0x200, 0x1402: 0x400}
_TPDOS = {0x1800: 0x180, 0x1802: 0x380}
_ID_BITS = 0x3FFFFFFF
_LARGEST_ID = 0x7FF
_ON_EVENT = 255


def initial_settings(node: int) -> dict[ObjectAddress, int]:
    values = dict.fromkeys((objects.GUARD_TIME, objects.LIFE_FACTOR, objects.HEARTBEAT_TIME), 0)
    for index, base in (_RPDOS | _TPDOS).items():
        values[ObjectAddress(index, objects.COB_ID)] = base + node
        values[ObjectAddress(index, objects.TRANSMISSION_TYPE)] = _ON_EVENT
    for index in _TPDOS:
        values[ObjectAddress(index, objects.INHIBIT_TIME)] = 0
        values[ObjectAddress(index, objects.EVENT_TIMER)] = 0
    return values


def check_setting(settings: dict[ObjectAddress, int], entry: ObjectAddress, value: int) -> None:
    """Raises Refusal."""
    if not entry.is_pdo:
        return
    cob_id = settings[entry._replace(sub=objects.COB_ID)]
    on = not cob_id & PDO_OFF
    if entry.sub == objects.COB_ID:
        refused = value & _ID_BITS > _LARGEST_ID or (on and (value ^ cob_id) & _ID_BITS)
    elif entry.sub == objects.TRANSMISSION_TYPE:
        refused = 240 < value < (254 if entry.number in _RPDOS else 252)
    else:
        refused = on and entry.sub == objects.INHIBIT_TIME
    if refused:
        raise Refusal(Reason.RANGE)
