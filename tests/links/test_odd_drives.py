"""Drives that behave unlike the simulator, played by the scripted station."""

import itertools

import pytest

from tests.links.peers import ACC_TIME, IS7, SAVE, Station, address_of, is_write

# By wire address.
UNNAMED, LOST_MODE, LOST_TIME, ASSEMBLY, UPDATE = 0x1161, 0x1B0B, 0x1B0C, 0x1716, 0x175D
WITH_CARD = {0x0349: 18, 0x1705: 320, 0x170D: 255, ASSEMBLY: 1}
HEAD = 'format = 1\n[drive]\nmodel = "is7"\n'


@pytest.fixture
def drive():
    station = Station({**IS7, **WITH_CARD, ACC_TIME: 200})
    yield station
    station.close()


def covers(request, address):
    count = int.from_bytes(request[4:6])
    return not is_write(request) and 0 <= address - address_of(request) < count


def test_a_write_that_shows_only_at_the_third_read_is_done_and_sent_once(keypad, drive):
    old_reads = [200, 200]

    def lagging(request):
        if drive.writes and covers(request, ACC_TIME):
            drive.words[ACC_TIME] = old_reads.pop() if old_reads else 50
        drive.send(drive.answer(request))

    drive.on_request = lagging
    run = keypad("set", drive.drive(), "DRV-03=5", "--yes")
    assert run.code == 0
    assert drive.writes == [(ACC_TIME, 50), (SAVE, 0), (SAVE, 1)]


def test_undo_restores_a_clamped_value_without_blaming_anyone(keypad, drive):
    def clamping(request):
        drive.send(drive.answer(request))
        drive.words[ACC_TIME] = min(drive.words[ACC_TIME], 300)

    drive.on_request = clamping
    assert keypad("set", drive.drive(), "DRV-03=50", "--yes").code == 4
    assert "was limited by the drive" in keypad("undo", drive.drive(), "--yes").stderr
    assert drive.words[ACC_TIME] == 200


@pytest.mark.parametrize("refuses", [True, False], ids=["refuses", "acknowledges"])
def test_a_monitor_that_never_stands_still_does_not_stop_a_restore(
    keypad, drive, tmp_path, refuses
):
    ticks = itertools.count(100)

    def counting(request):
        drive.words[UNNAMED] = next(ticks)
        refused = refuses and is_write(request) and address_of(request) == UNNAMED
        drive.send(drive.refusal(request, 0x14) if refused else drive.answer(request))

    drive.on_request = counting
    (tmp_path / "p.toml").write_text(f"{HEAD}[parameters]\nDRV-03 = 5\n[raw]\nDRV-98 = 7\n")
    run = keypad("apply", "p.toml", drive.drive(), "--yes", "--json")
    assert run.code == 0
    assert [change["outcome"] for change in run.json["changes"]] == ["done", "refused"]
    assert (drive.words[ACC_TIME], drive.writes[-1]) == (50, (SAVE, 1))


@pytest.fixture
def hiding(drive):
    """PRT-13 reads as 0, and cannot be written, while PRT-12 is None."""
    kept = {LOST_TIME: 10}

    def serve(request):
        shown = drive.words.get(LOST_MODE)
        if is_write(request) and address_of(request) == LOST_TIME:
            word = int.from_bytes(request[4:6])
            if not (shown and word):
                return drive.send(drive.refusal(request, 0x14))
            kept[LOST_TIME] = word
        drive.words[LOST_TIME] = kept[LOST_TIME] if shown else 0
        return drive.send(drive.answer(request))

    drive.on_request = serve
    return drive


def test_undo_saves_although_a_hidden_code_refuses_the_0_that_it_read_as(keypad, hiding):
    assert keypad("set", hiding.drive(), "PRT-12=Dec", "PRT-13=5", "--yes").code == 0
    run = keypad("undo", hiding.drive(), "--yes", "--json")
    assert (run.code, run.steps) == (0, {"save": "acknowledged"})
    assert hiding.words[LOST_MODE] == 0


def test_a_code_that_the_plan_hides_is_not_taken_for_lost_when_it_reads_0(keypad, hiding):
    hiding.words[LOST_MODE] = 2
    run = keypad("set", hiding.drive(), "PRT-12=None", "PRT-13=5", "--yes")
    assert run.code == 0, run.text


def test_verify_waits_for_a_card_that_restarts_after_its_acknowledgement(keypad, drive):
    since_update = itertools.count()

    def reverting(request):
        if (UPDATE, 1) in drive.writes and next(since_update) >= 3:
            drive.words[ASSEMBLY] = 1
        drive.send(drive.answer(request))

    drive.on_request = reverting
    run = keypad("set", drive.drive(), "COM-23=5", "--yes", "--json")
    assert (run.code, run.steps["verify"]) == (4, "refused")


@pytest.mark.parametrize(("refusals", "verdict"), [(3, "done"), (10_000, "unknown")])
def test_verify_is_not_done_while_the_cards_settings_cannot_be_read(
    keypad, drive, monkeypatch, refusals, verdict
):
    monkeypatch.setattr("keypad_tui.jobs.apply.follow._RESTART_TIMEOUTS", 3)
    asked = itertools.count()

    def restarting(request):
        down = (UPDATE, 1) in drive.writes and covers(request, ASSEMBLY) and next(asked) < refusals
        drive.send(drive.refusal(request, 2) if down else drive.answer(request))

    drive.on_request = restarting
    run = keypad("set", drive.drive(), "COM-23=5", "--yes", "--json")
    assert (run.steps["verify"], run.code) == (verdict, 0 if verdict == "done" else 4)
    assert ("keypad get" in run.stderr) is (verdict == "unknown")


@pytest.mark.parametrize(
    ("refused", "said"),
    [
        (SAVE, "Incomplete: 1 value written and read back, but Save was refused."),
        (ACC_TIME, "The drive is as it was. On its keypad, check"),
    ],
)
def test_a_refusal_ends_with_what_is_missing(keypad, drive, refused, said):
    def refusing(request):
        no = is_write(request) and address_of(request) == refused
        drive.send(drive.refusal(request, 0x14) if no else drive.answer(request))

    drive.on_request = refusing
    run = keypad("set", drive.drive(), "DRV-03=5", "--yes")
    assert run.code == 4
    assert said in run.stdout


def test_a_value_that_the_drive_lowers_to_a_new_limit_is_reported_and_undone(keypad, drive):
    jog, start, most = 0x110A, 0x1112, 0x1113
    drive.words |= {jog: 5900, start: 50, most: 6000}

    def limiting(request):
        drive.words[jog] = min(drive.words[jog], drive.words[most])
        drive.send(drive.answer(request))

    drive.on_request = limiting
    run = keypad("set", drive.drive(), "DRV-20=50", "--yes")
    assert (run.code, drive.writes) == (0, [(most, 5000), (SAVE, 0), (SAVE, 1)])
    assert "The drive itself changed DRV-11 from 59.00 Hz to 50.00 Hz." in run.stdout
    assert "unfinished" not in keypad("info", drive.drive()).stderr
    assert keypad("undo", drive.drive(), "--yes").code == 0
    assert (drive.words[most], drive.words[jog]) == (6000, 5900)
