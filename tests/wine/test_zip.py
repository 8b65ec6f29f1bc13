"""What a technician gets in the zip."""

import re
import zipfile
from pathlib import PurePosixPath

from tests.install.test_file_names import refused_by_windows
from tests.wine import screen_steps as steps
from tests.wine.wine import built_zip


def names_in_zip():
    with zipfile.ZipFile(built_zip()) as archive:
        return [name for name in archive.namelist() if not name.endswith("/")]


def test_the_launcher_alone_opens_the_start_screen(console):
    assert console().follow(steps.START_SCREEN).send(steps.QUIT).wait_exit() == 0


def test_the_tour_reaches_a_drive_on_a_com_port(console, drive_on_com13):
    before = dict(drive_on_com13.stored)
    screen = console("open", "COM13").follow(steps.CONNECTED + steps.TOUR)
    assert (drive_on_com13.stored["DRV-06"], drive_on_com13.active["COM-13"]) == (4, 105)
    screen.follow(steps.TOUR_UNDO)
    assert drive_on_com13.stored == before


def test_every_package_has_its_licence():
    def normal(name):
        return re.sub(r"[-_.]+", "_", name).lower()

    paths = [PurePosixPath(name) for name in names_in_zip()]
    licensed = {normal(path.parts[2]) for path in paths if path.parts[1] == "licences"}
    packages = {normal(path.parent.name.split("-")[0]) for path in paths if path.name == "METADATA"}
    assert {"keypad_tui", "pyserial", "textual"} <= packages
    assert packages | {"python", "openssl", "vc14_runtime", "distlib"} <= licensed


def test_every_compiled_module_finds_its_libraries(wine, from_zip):
    python = from_zip.parent / "python"
    modules = [path.stem for path in python.glob("*.pyd")]
    run = wine.run(
        python / "python.exe", "-c", f"import {', '.join(modules)}, can, canopen, pycomm3"
    )
    assert run.code == 0, run.text


def test_windows_can_hold_every_file_of_the_zip():
    assert refused_by_windows(names_in_zip()) == []
