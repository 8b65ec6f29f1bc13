from pathlib import Path

import pytest

from keypad_tui.project.reading import load_project

IS7 = '[drive]\nmodel = "is7"\ncard = "rapienet"\n'


def write(name, body, extends=""):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    path.write_text("format = 1\n" + (f"extends = '{extends}'\n" if extends else "") + body)
    return path


def words(path):
    project = load_project(path)
    assert [str(problem) for problem in project.check() if problem.level == "error"] == []
    return project.wanted().words


def errors(keypad, name):
    run = keypad("check", name, "--json")
    assert run.code == 2
    found = [each for each in run.json["problems"] if each["level"] == "error"]
    return [(each["file"], each["line"], each["message"]) for each in found]


def test_the_nearest_file_wins_along_a_chain(keypad):
    write("site.toml", IS7 + 'link = "COM9"\n[parameters]\nDRV-03 = 1\nDRV-04 = 2\nDRV-11 = 3')
    write("hall/line.toml", '[parameters]\n"dec time" = 5\ndrv-3 = 4', r"..\site.toml")
    pump = write("hall/pump.toml", "[raw]\nDRV-03 = 77", "line.toml")
    assert words(pump) == {"DRV-03": 77, "DRV-04": 50, "DRV-11": 300}
    project = load_project(pump)
    assert [base.resolve().name for base in project.bases] == ["line.toml", "site.toml"]
    assert (project.profile.card, project.link) == ("rapienet", "")


@pytest.mark.parametrize(
    ("base", "own", "address"),
    [
        ('ip = "192.168.1.10"', "COM-13 = 7", [192, 168, 1, 7]),
        ('ip = "192.168.1.10"\nCOM-10 = 192', "COM-13 = 7", [192, 168, 1, 7]),
        ("COM-13 = 7", 'ip = "192.168.1.10"', [192, 168, 1, 10]),
        ('ip = "192.168.1.9"', 'ip = "192.168.1.10"', [192, 168, 1, 10]),
    ],
)
def test_an_address_and_its_bytes_override_each_other(keypad, base, own, address):
    write("common.toml", f"[parameters]\n{base}")
    found = words(write("pump.toml", f"{IS7}[parameters]\n{own}", "common.toml"))
    assert [found[f"COM-{number}"] for number in range(10, 14)] == address


def test_extends_may_stand_in_the_drive_table(keypad):
    write("common.toml", "[parameters]\nDRV-03 = 1")
    assert words(write("pump.toml", IS7 + 'extends = "common.toml"')) == {"DRV-03": 10}


@pytest.mark.posix
def test_a_linked_project_finds_its_base_beside_the_real_file(keypad):
    write("real/common.toml", "[parameters]\nDRV-03 = 1")
    Path("pump.toml").symlink_to(write("real/pump.toml", IS7, "common.toml"))
    assert words(Path("pump.toml")) == {"DRV-03": 10}


def test_problems_name_the_file_that_holds_them(keypad):
    write("common.toml", "[parameters]\nDRV-03 = 9999")
    write("pump.toml", IS7 + "[parameters]\nDRV-04 = -1", "common.toml")
    assert [each[:2] for each in errors(keypad, "pump.toml")] == [
        ("common.toml", 3),
        ("pump.toml", 7),
    ]


@pytest.mark.parametrize(
    ("base", "extends", "place", "cause"),
    [
        ("", "pump.toml", ("common.toml", 2), "pump.toml → common.toml → pump.toml"),
        ("", "gone.toml", ("common.toml", 2), "Cannot read gone.toml"),
        ("extends = ['a', 'b']", "", ("common.toml", 2), "one file"),
        ('[drive]\nmodel = "f7"', "", ("common.toml", 3), "pump.toml, which extends it"),
        ('[drive]\ncard = "canopen"\n[parameters]\nCOM-10 = 3', "", ("common.toml", 5), "card"),
    ],
)
def test_a_base_that_does_not_fit_is_refused(keypad, base, extends, place, cause):
    write("common.toml", base, extends)
    write("pump.toml", IS7, "common.toml")
    [(file, line, message)] = errors(keypad, "pump.toml")
    assert (file, line) == place
    assert cause in message


def test_editing_changes_only_the_extending_file(keypad):
    base = write("common.toml", '[parameters]\nDRV-03 = 1\nip = "192.168.1.10"')
    pump = write("pump.toml", IS7, "common.toml")
    shared = base.read_bytes()
    assert keypad("set", pump, "DRV-03=2", "ip=192.168.1.11", "--yes").code == 0
    assert base.read_bytes() == shared
    assert keypad("get", pump, "DRV-03", "--json").json["DRV-03"]["value"] == 2
    assert "192.168.1.11" in keypad("get", pump, "ip").stdout
