"""Matching what people type against what a profile calls things."""

from collections.abc import Iterable

_SEPARATORS = str.maketrans("", "", " \t-_\u00a0\u2010\u2011\u2013")


def match_key(text: str) -> str:
    """Drop case and separators, so that "fieldbus" is "Field Bus"."""
    return text.translate(_SEPARATORS).casefold()


def suggestion(text: str, known: Iterable[str]) -> str:
    """A sentence, with a space before it, that offers the nearest match. Empty without one."""
    import difflib

    by_key = {match_key(name): name for name in reversed(list(known))}
    near = difflib.get_close_matches(match_key(text)[:60], by_key, n=1, cutoff=0.6)
    return f' Did you mean "{by_key[near[0]]}"?' if near else ""
