"""`extends`: the files that a project builds on, and which of their entries it leaves in force."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from keypad_tui.model.errors import BadInput
from keypad_tui.model.limits import CHAIN_LIMIT
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.edits import Edit, edited_codes
from keypad_tui.model.values.parsing import parse_compound
from keypad_tui.project.document import Document
from keypad_tui.project.files import read_text
from keypad_tui.project.typos import ESCAPE_ADVICE, has_escape


def chain_of(first: Document) -> list[Document]:
    """The document, then its base, then the base of that."""
    chain = [first]
    while tables := [table for table in ("", "drive") if "extends" in chain[-1].table(table)]:
        document, table = chain[-1], tables[-1]
        if len(tables) > 1:
            raise document.refusal(table, "extends", '"extends" is given twice. Keep one.')
        try:
            source = read_text(_base_path(chain, document.value(table, "extends")))
        except BadInput as error:
            raise document.refusal(table, "extends", str(error)) from None
        chain.append(Document(source, first.problems))
    return chain


def _base_path(chain: Sequence[Document], name: object) -> Path:
    if isinstance(name, str) and has_escape(name):
        raise BadInput(ESCAPE_ADVICE)
    if not (isinstance(name, str) and name.strip()):
        raise BadInput('"extends" takes the name of one file, as in extends = "common.toml".')
    own = chain[-1].source.path
    folder = Path(os.path.realpath(own)).parent if own.is_symlink() else own.parent
    path = folder / name.replace("\\", "/")
    if os.path.realpath(path) in [os.path.realpath(each.source.path) for each in chain]:
        loop = " → ".join([*(each.file for each in chain), str(path)])
        raise BadInput(f'"extends" makes a loop: {loop}. Remove one of these lines.')
    if len(chain) > CHAIN_LIMIT:
        raise BadInput(f'"extends" goes more than {CHAIN_LIMIT} files deep. Merge some of them.')
    return path


def inherited(profile: Profile, base: Sequence[Edit], nearer: Sequence[Edit]) -> Iterator[Edit]:
    """What is left of a base's entries, after nearer files have overridden them."""
    taken = set(edited_codes(profile, nearer))
    for edit in base:
        codes = edited_codes(profile, [edit])
        if taken.isdisjoint(codes):
            yield edit
        elif not taken.issuperset(codes):
            yield from _remaining_bytes(profile, edit, taken, base)


def _remaining_bytes(
    profile: Profile, address: Edit, taken: set[str], base: Sequence[Edit]
) -> Iterator[Edit]:
    compound = profile.compound_of(edited_codes(profile, [address])[0])
    assert compound
    try:
        words = parse_compound(compound, address.value)
    except BadInput:
        yield address  # validation reports it, with its line
        return
    for code, word in words.items():
        repeated = any(e.value == word and edited_codes(profile, [e]) == [code] for e in base)
        if code not in taken and not repeated:
            yield address._replace(name=code, value=word)
