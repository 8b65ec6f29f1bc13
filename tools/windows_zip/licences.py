"""The licence of everything in the folder. The build fails where one is missing."""

import re
import sys
import tarfile
import tempfile
import zipfile
from email import message_from_bytes
from email.message import Message
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from tools.windows_zip.common import PIP, ROOT, run

_LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE|AUTHORS)(?!.*\.py$)", re.IGNORECASE)
_PUBLIC_DOMAIN = {"blessing"}  # SQLite's
# The LGPL only adds to the GPL, so both texts must go with it. python-can ships just the one.
_GPL = Path("/usr/share/common-licenses/GPL-3")


class Component(NamedTuple):
    name: str
    version: str
    licence: str
    texts: dict[str, bytes]


def component_of(wheel: Path) -> Component:
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        [record] = [name for name in names if re.fullmatch(r"[^/]+\.dist-info/METADATA", name)]
        metadata = message_from_bytes(archive.read(record))
        texts = {_flat_name(name): archive.read(name) for name in names if _is_licence(name)}
    name, version = metadata["Name"], metadata["Version"]
    texts = texts or _texts_from_source(f"{name}=={version}") or _declared_terms(metadata)
    return Component(name, version, _licence_name(metadata), texts)


def write_licences(components: list[Component], folder: Path) -> None:
    index = ["This folder has the licence of each part of keypad-tui for Windows.", ""]
    for name, version, licence, texts in sorted(components, key=lambda each: each.name.lower()):
        if licence in _PUBLIC_DOMAIN:
            licence = "Public domain"
            texts = texts or {"NOTICE.txt": f"{name} is in the public domain.".encode()}
        if not texts:
            sys.exit(f"{name} {version} comes with no licence text, so it cannot be shipped.")
        if "LGPL" in licence:
            if not _GPL.exists():
                sys.exit(f"{name} must ship with the text of the GPL. Put it at {_GPL}.")
            texts = texts | {"GPL-3.txt": _GPL.read_bytes()}
        (folder / name).mkdir(parents=True)
        for file_name, text in texts.items():
            (folder / name / file_name).write_bytes(text)
        index.append(f"{name:24}{version:16}{licence}")
    (folder / "INDEX.txt").write_text("\n".join(index) + "\n", "utf-8", newline="\r\n")


def _is_licence(path: str) -> bool:
    return not path.endswith("/") and bool(_LICENCE_FILE.match(PurePosixPath(path).name))


def _flat_name(path: str) -> str:
    return re.sub(r"^[^/]+\.dist-info/(licenses/)?", "", path).replace("/", "-")


def _licence_name(metadata: Message) -> str:
    classifiers = metadata.get_all("Classifier", [])
    named = [each.split(" :: ")[-1] for each in classifiers if each.startswith("License ::")]
    stated = metadata["License-Expression"] or ", ".join(named) or metadata["License"]
    return str(stated or "See its folder").splitlines()[0]


def _texts_from_source(requirement: str) -> dict[str, bytes]:
    """Some wheels, such as pyserial's, leave their licence in the source archive."""
    with tempfile.TemporaryDirectory() as folder:
        name = requirement.partition("==")[0]
        run(*PIP, "download", "--no-deps", "--no-binary", name, "--dest", folder, requirement)
        [source] = Path(folder).iterdir()
        with tarfile.open(source) as archive:
            return {
                PurePosixPath(path).name: file.read()
                for path in archive.getnames()
                if path.count("/") == 1
                and _is_licence(path)
                and (file := archive.extractfile(path))
            }


def _declared_terms(metadata: Message) -> dict[str, bytes]:
    """textual-fspicker declares MIT, but has the text in neither archive."""
    author = metadata["Author"] or metadata["Author-email"]
    if metadata["License-Expression"] != "MIT" or not author:
        return {}
    ours = (ROOT / "LICENSE").read_text("utf-8")
    notice = (
        f"{metadata['Name']} comes with no licence file. Its metadata declares the MIT licence,\n"
        f"whose standard terms follow.\n\nCopyright (c) {author}\n\n"
    )
    return {"LICENSE.txt": (notice + ours[ours.index("Permission is") :]).encode()}
