"""Checked copies of what a constructor is given."""

import re
from collections.abc import Mapping
from collections.abc import Set as AbstractSet
from itertools import islice
from typing import Any

from ._native import format_has_objects, plain

_SURROGATE = re.compile("[\ud800-\udfff]")

# These can be iterated over, but give characters, bytes or keys, or keep no order.
_NOT_LISTS = (str, bytes, bytearray, Mapping, AbstractSet)


def copy_bytes(data: Any, name: str, wanted: str = "a bytes-like object") -> bytes:
    """Holds no export of the buffer afterwards, even in an exception."""
    if type(data) is bytes:
        return data
    try:
        view = memoryview(data)
    except TypeError:
        hint = "; encode it first" if isinstance(data, str) else ""
        raise TypeError(f"{name} must be {wanted}, not {type(data).__name__}{hint}") from None
    with view:
        if format_has_objects(view.format.encode()):
            kind = type(data).__name__
            raise TypeError(f"{name} must be {wanted}, not {kind} of object pointers")
        return view.tobytes()


def copy_needle(needle: object, name: str) -> str | bytes:
    needle = plain(needle)
    if isinstance(needle, str):
        return str.__str__(needle)
    return copy_bytes(needle, name, "str or a bytes-like object")


def check_word(needle: str | bytes, name: str) -> None:
    """Raises ``ValueError`` unless the needle can be searched for as a whole word."""
    if not needle:
        raise ValueError(f"{name} is empty, and so cannot be a whole word")
    if isinstance(needle, str) and has_surrogate(needle):
        raise ValueError(f"{name} has a lone surrogate, and so cannot be a word")


def has_surrogate(text: str) -> bool:
    return not text.isascii() and _SURROGATE.search(text) is not None


def first_items(iterable: Any, most: int) -> tuple[object, ...] | None:
    """It may be endless. Gives ``None`` for an object that is no list of items."""
    if isinstance(iterable, _NOT_LISTS):
        return None
    try:
        items = iter(iterable)
    except TypeError:
        return None
    return tuple(islice(items, most))
