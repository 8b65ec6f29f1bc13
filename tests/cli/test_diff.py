"""Comparing drives that share a line, and backups that hold different parts of a drive."""

from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve

HEAD = 'format = 1\n[drive]\nmodel = "is7"\n'


def test_two_drives_on_one_serial_line(keypad):
    one, two = simulate(), simulate()
    two.preset({"COM-01": 2, "DRV-03": 50})
    with serve("rtu", one, two) as server:
        port = server.link.partition("?")[0]
        run = keypad("diff", f"{port}?id=1&listen=0", f"{port}?id=2&listen=0", "--json")
    found = [(each["code"], each["a"], each["b"]) for each in run.json["differences"]]
    assert (run.code, found) == (1, [("DRV-03", 20.0, 5.0), ("COM-01", 1, 2)])


def test_what_a_backup_could_not_reach_or_read_is_listed_and_no_difference(keypad, tmp_path):
    (tmp_path / "whole.toml").write_text(
        f"{HEAD}[parameters]\nDRV-03 = 5\nAUT-04 = 3\nPRT-12 = 2\n[backup]\n"
    )
    (tmp_path / "part.toml").write_text(
        f"{HEAD}[parameters]\nDRV-03 = 5\n"
        '[backup]\nunreachable = ["AUT-01..99"]\nunread = ["PRT-12"]\n'
    )
    run = keypad("diff", "part.toml", "whole.toml", "--json")
    assert (run.code, run.json["compared"]) == (0, 1)
    assert run.json["unreachable"] == ["AUT-04", "PRT-12"]
