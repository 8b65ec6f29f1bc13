"""The judge here spells out the drive's rules itself, and shares no code with the model."""

import random
from itertools import pairwise

from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.values.ordering import write_order
from tests.support.states import factory_state

# In each chain, no value may exceed the next.
CHAINS = [
    ("DRV-19", "PRT-51", "PRT-53", "PRT-55", "PRT-57", "DRV-20"),
    ("ADV-28", "ADV-29", "ADV-30", "ADV-31", "ADV-32", "ADV-33", "DRV-20"),
    ("ADV-25", "ADV-26", "DRV-20"),
    ("DRV-19", "PRT-14", "DRV-20"),
    ("DRV-19", "IN-01", "DRV-20"),
]
LIMITS = ("DRV-19", "DRV-20")
# A switch, and the codes that a drive may lack while it is 0.
SWITCHES = {"ADV-27": CHAINS[1][:-1], "ADV-24": ("ADV-25", "ADV-26"), "PRT-12": ("PRT-14",)}


def some_valid_words(rng, switches):
    words = {"DRV-19": rng.choice([50, 500, 1000]), "DRV-20": rng.choice([4000, 6000, 12000])}
    for chain in CHAINS:
        inner = [code for code in chain if code not in LIMITS]
        values = sorted(rng.randrange(words["DRV-19"], words["DRV-20"] + 1, 50) for _ in inner)
        words |= dict(zip(inner, values, strict=True))
    return words | switches | {"BAS-09": rng.randrange(3), "DRV-03": rng.randrange(6000)}


def broken_bounds(words):
    return [(a, b) for chain in CHAINS for a, b in pairwise(chain) if words[a] > words[b]]


def test_every_step_of_a_plan_keeps_every_bound():
    rng = random.Random(7)
    for _ in range(120):
        # A switch goes on, goes off or stays on, so that some order is legal.
        moves = {switch: rng.choice([(0, 1), (1, 0), (1, 1)]) for switch in SWITCHES}
        old, new = (some_valid_words(rng, {s: m[i] for s, m in moves.items()}) for i in (0, 1))
        changes = {code: word for code, word in new.items() if old[code] != word}
        order = write_order(factory_state(words=old), changes)
        assert sorted(order) == sorted(changes)
        now = dict(old)
        for code in order:
            now[code] = changes[code]
            assert broken_bounds(now) == [], (code, order)
            assert all(now[s] for s, shown in SWITCHES.items() if code in shown), (code, order)
            assert code != "DRV-03" or now["BAS-09"] == new["BAS-09"]


def test_a_limit_goes_first_when_it_grows_and_last_when_it_shrinks():
    state = factory_state()
    assert write_order(state, {"DRV-11": 7000, "DRV-20": 7000}) == ["DRV-20", "DRV-11"]
    assert write_order(state, {"DRV-20": 5000, "IN-01": 5000}) == ["IN-01", "DRV-20"]


def test_locked_codes_are_written_while_they_are_open():
    opening = write_order(factory_state("canopen"), {"COM-11": 1, "COM-31": 9})
    closing = write_order(factory_state("canopen", {"COM-11": 1}), {"COM-11": 0, "COM-31": 9})
    assert (opening, closing) == (["COM-11", "COM-31"], ["COM-31", "COM-11"])


def test_what_can_start_the_motor_goes_late_and_the_link_in_use_last():
    changes = {"DRV-06": 4, "COM-01": 2, "COM-13": 7, "PRT-12": 1}
    state = factory_state()
    assert write_order(state, changes, Port.SERIAL) == ["COM-13", "PRT-12", "DRV-06", "COM-01"]
    assert write_order(state, changes, Port.CARD) == ["COM-01", "PRT-12", "DRV-06", "COM-13"]
