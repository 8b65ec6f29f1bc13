"""Scanning from the start screen."""

from keypad_tui.links.address import parse_drive


def form(tui, link):
    return tui().click("Scan…").enter(link)


def test_no_range_is_proposed_and_a_bad_one_is_explained(tui):
    user = form(tui, "Modbus TCP").press("pagedown", "enter")
    assert user.sees('"Host or range" is empty')
    user.snapshot("scan_form")
    user.press("pageup", "down").enter("127.0.0.0/8").press("pagedown", "enter")
    assert user.sees("Give a smaller range") and user.sees("Scan for drives")


def test_a_drive_is_opened_while_the_scan_of_its_line_goes_on(tui, served):
    drive, link = served("rtu")
    user = form(tui, "Modbus RTU").paste(f"{parse_drive(link).target}?listen=0")
    user.press("pagedown", "enter").wait_for("id=1", "LS Electric iS7", "Esc Stop")
    user.press("enter").wait_for("LIVE", pane="header")
    assert not drive.writes


def test_esc_keeps_what_was_found_and_a_yaskawa_drive_is_named_before_it_opens(tui, served):
    _, link = served("rtu", "f7")
    address = parse_drive(link)
    user = form(tui, "Modbus RTU").paste(f"{address.target}?listen=0").press("enter")
    user.enter("9600").press("down", "down").enter(f"{address.station}-250").submit()
    user.wait_for("not an iS7").press("escape").wait_for("Stopped. Found 0 drives and 1 other")
    user.press("enter").wait_for("Which drive").enter("f7").wait_for("Yaskawa F7", "link ok")


def test_profibus_asks_before_the_found_drive_is_taken_over(tui, served):
    _, link = served("profibus", card="profibus")
    address = parse_drive(link)
    user = form(tui, "PROFIBUS").paste(f"{address.target}?listen=0").press("enter", "enter")
    user.enter(str(address.station)).press("enter").wait_for("LS Electric iS7").press("enter")
    user.wait_for("Connect?", "PROFIBUS master").press("escape")
    assert user.app.session is None


def test_ls_inv_485_is_scanned_at_every_rate_and_opened(tui, served):
    _, link = served("lsbus")
    user = form(tui, "LS INV 485").paste(f"{parse_drive(link).target}?listen=0")
    assert user.sees("Baud rate search")
    user.submit().wait_for("lsbus://", "LS Electric iS7").press("enter")
    user.wait_for("LIVE", pane="header")
