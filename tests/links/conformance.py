"""What every link must do. A bus's test module subclasses this and provides `wire`."""

import pytest

import keypad_tui
from keypad_tui.jobs.target.connection import OpenOptions, connect
from keypad_tui.model.errors import Absent, LinkError, Refused

CONSENTING = OpenOptions(consent=lambda _: True)


class LinkConformance:
    """The fixture `wire` gives a simulated drive that refuses unused codes, and its DRIVE."""

    ramp = "DRV-03"
    next_ramp = "DRV-04"
    unused_address = 0x1105

    @pytest.fixture
    def drive(self, wire):
        return wire[0]

    @pytest.fixture
    def connection(self, wire):
        with connect(wire[1], CONSENTING) as connection:
            yield connection

    @pytest.fixture
    def link(self, connection):
        return connection.drive.link

    @pytest.fixture
    def address(self, drive):
        return drive.profile.parameters[self.ramp].address

    def test_connecting_identifies_the_drive_and_writes_nothing(self, drive, connection):
        assert connection.profile.model == drive.profile.model
        assert not drive.writes

    def test_reads_words_by_the_manuals_address(self, drive, link, address):
        drive.preset({self.ramp: 0x1234, self.next_ramp: 0x00FE})
        count = min(link.max_words, 2)
        assert link.read(address, count) == [0x1234, 0x00FE][:count]

    def test_a_write_lands_once_and_only_on_its_address(self, drive, link, address):
        link.write(address, 0x0132)
        assert list(drive.writes) == [(address, 0x0132)]
        assert link.read(address, 1) == [0x0132]

    def test_an_unused_address_is_absent(self, link):
        with pytest.raises(Absent):
            link.read(self.unused_address, 1)

    def test_a_refused_write_is_reported_and_changes_nothing(self, link, address):
        before = link.read(address, 1)
        with pytest.raises(Refused):
            link.write(address, 0xFFFE)
        assert link.read(address, 1) == before

    def test_a_late_reply_is_never_filed_under_another_address(self, drive, connection):
        expected = {self.ramp: 111, self.next_ramp: 222}
        drive.preset(expected)
        drive.faults.add("late@1")
        answered = 0
        for code in [*expected] * 3:
            try:
                assert connection.read([code]).words == {code: expected[code]}
                answered += 1
            except LinkError:
                pass
        assert answered >= 4

    def test_a_write_whose_reply_is_lost_acts_once_and_is_settled_by_a_read(
        self, drive, connection, address
    ):
        drive.faults.add("mute@1/write")
        result = keypad_tui.apply(connection, keypad_tui.plan(connection, {self.ramp: 5}))
        assert drive.faults.struck == 1
        assert [word for at, word in drive.writes if at == address] == [50]
        assert result.writes[0].outcome == "done"

    def test_an_apply_survives_a_power_cycle(self, drive, connection):
        result = keypad_tui.apply(connection, keypad_tui.plan(connection, {self.ramp: 7.5}))
        drive.power_cycle()
        assert result.ok
        assert drive.ram[self.ramp] == 75

    def test_closing_twice_is_harmless_and_frees_the_line(self, wire, link):
        link.close()
        link.close()
        with connect(wire[1], CONSENTING) as again:
            assert again.read([self.ramp]).words
