import pytest

from keypad_tui.model.values.consequences import adjustments
from keypad_tui.model.values.edits import Edit, resolve
from keypad_tui.model.values.state import State
from tests.support.states import factory_state, judge

STATE = factory_state()
CLEAN = ([], [])


@pytest.mark.parametrize(
    ("card", "lowest", "highest"), [("rapienet", 0, 220), ("canopen", 1, 127), ("profibus", 1, 125)]
)
def test_the_station_range_depends_on_the_card(card, lowest, highest):
    state = factory_state(card, {"COM-07": 50})
    assert judge(state, f"COM-07={lowest}") == judge(state, f"COM-07={highest}") == CLEAN
    for outside in (lowest - 1, highest + 1):
        (error,), _ = judge(state, f"COM-07={outside}")
        assert "COM-07" in error
        assert f"{lowest} to {highest}" in error


def test_com_10_changes_meaning_with_the_card():
    assert judge(factory_state("canopen"), "COM-10=250 kbit/s") == CLEAN
    assert "no choice 192" in judge(factory_state("canopen"), "COM-10=192")[0][0]
    assert "read-only" in judge(factory_state("profibus"), "COM-10=101")[0][0]
    assert "above the limit of 255" in judge(STATE, "COM-10=256")[0][0]
    assert judge(factory_state("unknown"), "COM-10=4000") == CLEAN


@pytest.mark.parametrize("code", ["COM-23", "COM-24"])
@pytest.mark.parametrize(
    ("card_version", "firmware", "highest"),
    [(320, 0x0128, 19), (319, 0x0128, 11), (320, 0x0127, 11)],
)
def test_long_assemblies_need_a_new_card_and_a_new_drive(code, card_version, firmware, highest):
    state = factory_state(words={"COM-06": card_version, "CNF-10": firmware})
    assert judge(state, f"{code}={highest}") == CLEAN
    (error,), _ = judge(state, f"{code}={highest + 1:#x}")
    assert highest == 19 or ("3.20" in error and "1.40" in error)


def test_a_long_assembly_is_only_doubted_where_the_versions_are_unknown():
    errors, (warning,) = judge(STATE, "COM-23=19")
    assert not errors
    assert "3.20" in warning


def test_a_bound_names_the_parameter_that_sets_it():
    state = factory_state(words={"PRT-12": 5, "PRT-14": 1000})
    for fine in ("0", "0.5", "60"):
        assert judge(state, f"PRT-14={fine}") == CLEAN
    (above,), _ = judge(state, "PRT-14=60.01")
    assert all(part in above for part in ("PRT-14", "60.01 Hz", "60.00 Hz", "DRV-20"))
    (below,), _ = judge(state, "PRT-14=0.49")
    assert all(part in below for part in ("PRT-14", "0.49 Hz", "0.50 Hz", "DRV-19"))


def test_edits_are_judged_as_the_state_after_all_of_them():
    assert judge(STATE, "DRV-11=70", "DRV-20=70") == CLEAN
    assert "DRV-20" in judge(STATE, "DRV-11=55", "DRV-20=50")[0][0]


def test_lowering_the_maximum_warns_of_what_it_leaves_above():
    errors, (warning,) = judge(STATE, "DRV-20=50")
    assert not errors
    assert "IN-01 (60.00 Hz)" in warning
    assert "DRV-18" not in warning
    assert "BAS-54" not in warning  # at 50 Hz exactly


def test_the_offer_to_lower_them_makes_a_valid_plan_and_spares_base_frequencies():
    changes = {"DRV-20": 5000}
    offer = adjustments(STATE.changed(changes), changes)
    assert set(offer.values()) == {5000}
    assert {"IN-01", "ADV-26", "PRT-51", "PRT-57"} <= offer.keys()
    assert not {"DRV-18", "M2-07"} & offer.keys()
    errors, warnings = judge(STATE, "DRV-20=50", *(f"{code}=50" for code in offer))
    assert not errors
    assert not any("beyond" in warning for warning in warnings)


def test_the_time_scale_rescales_the_ramps():
    _, (warning,) = judge(STATE, "BAS-09=0")
    assert "DRV-03 Acc Time from 20.0 s to 2.00 s" in warning
    wanted = resolve(STATE, [Edit("DRV-03", "5.25"), Edit("BAS-09", "0.01 sec")])
    assert wanted.words == {"BAS-09": 0, "DRV-03": 525}
    assert "BAS-09" in judge(STATE, "BAS-09=0", "DRV-03=61")[0][0]
    assert not judge(STATE, "BAS-09=2", "DRV-03=6000")[0]


@pytest.mark.parametrize("code", ["COM-31", "COM-34", "COM-51", "COM-54"])
def test_canopen_cyclic_words_need_the_ls_profile(code):
    state = factory_state("canopen")
    (error,), _ = judge(state, f"{code}=0x0007")
    assert "COM-11" in error
    assert judge(state, f"{code}=0x0007", "COM-11=LS") == CLEAN


@pytest.mark.parametrize(("count", "assembly"), [("COM-30", "COM-23"), ("COM-50", "COM-24")])
def test_word_counts_are_settings_on_profibus_but_not_on_rapienet(count, assembly):
    assert judge(factory_state("profibus"), f"{count}=16") == CLEAN
    (error,), _ = judge(STATE, f"{count}=4")
    assert f"set {assembly} instead" in error


def test_setting_a_hidden_code_is_a_warning():
    errors, (warning,) = judge(STATE, "PRT-13=5")
    assert not errors
    assert "PRT-12" in warning
    assert judge(STATE, "PRT-13=5", "PRT-12=Dec") == CLEAN


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ("netmask=255.0.255.0", "is not valid. Give one like"),
        ("netmask=0.0.0.0", "is not valid. Give one like"),
        ("COM-17=1", "is not valid. Give one like"),
        ("ip=192.168.1.0", "network's own address"),
        ("ip=192.168.1.255", "broadcast"),
        ("COM-13=255", "broadcast"),
        ("netmask=255.255.255.254", "broadcast"),
        ("ip=224.0.0.1", "multicast"),
    ],
)
def test_the_ip_must_be_a_host_under_a_contiguous_mask(edit, said):
    (error,), _ = judge(STATE, edit)
    assert said in error


def test_a_wider_mask_makes_more_addresses_hosts():
    assert judge(STATE, "ip=192.168.1.255", "netmask=255.255.0.0") == CLEAN


def test_a_gateway_outside_the_subnet_is_a_warning():
    errors, (warning,) = judge(STATE, "ip=10.0.0.5")
    assert not errors
    assert "gateway 192.168.1.10 is outside" in warning
    assert judge(STATE, "ip=10.0.0.5", "gateway=0.0.0.0") == CLEAN


def test_a_loopback_address_is_a_warning():
    errors, (warning,) = judge(STATE, "ip=127.0.0.2", "gateway=127.0.0.254")
    assert not errors
    assert "loopback" in warning


def test_an_old_oddity_does_not_block_another_change():
    odd = factory_state(words={"COM-15": 0, "DRV-11": 9000, "DRV-06": 9})
    assert judge(odd, "DRV-03=5", "DRV-11=90", "DRV-06=9") == CLEAN
    errors, (warning,) = judge(odd, "gateway=192.168.1.1")
    assert not errors
    assert "netmask" in warning


def test_cyclic_addresses_are_only_doubted():
    assert judge(STATE, "COM-31=0", "COM-51=0", "COM-34=0x0009", "COM-53=0x1103") == CLEAN
    errors, (unknown, read_only) = judge(STATE, "COM-31=0x0FFF", "COM-51=0x000A")
    assert not errors
    assert "0x0FFF is not an address" in unknown
    assert "read-only" in read_only


@pytest.mark.parametrize("raw", [False, True])
@pytest.mark.parametrize(
    ("card", "code"),
    [
        *(("rapienet", c) for c in ("COM-06", "COM-94", "BAS-20", "CNF-40", "CNF-48", "CNF-01")),
        *(("rapienet", c) for c in ("0h0005", "0h0006", "0h0382", "0h03E2", "0h175E", "0h0111")),
        ("profibus", "COM-13"),
    ],
)
def test_no_edit_reaches_a_monitor_an_action_or_a_run_command(card, code, raw):
    errors, _ = judge(factory_state(card), f"{code}=1", raw=raw)
    assert len(errors) == 1


def test_the_drive_is_the_judge_of_a_raw_word():
    errors, (warning,) = judge(STATE, "DRV-06=9", "DRV-98=7", raw=True)
    assert not errors
    assert "no choice 9" in warning
    assert "--raw" in judge(STATE, "DRV-98=7")[0][0]


@pytest.mark.parametrize("edits", [("DRV-03=5", "Acc Time=6"), ("ip=192.168.1.5", "COM-13=6")])
def test_a_code_given_twice_is_an_error(edits):
    (error,), _ = judge(STATE, *edits)
    assert "twice" in error


def test_every_problem_is_reported_at_once():
    errors, _ = judge(STATE, "DRV-03=601", "DRV-06=Nonsense", "XYZ-01=1", "COM-06=1")
    assert len(errors) == 4


def test_offline_a_bound_comes_from_the_default_and_says_so():
    (error,), _ = judge(State(STATE.profile, {}, assume_defaults=True), "DRV-11=70")
    assert "its default" in error
