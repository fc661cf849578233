"""Checked copies of the options that say where a set's needles may match."""

import operator
import reprlib
from collections.abc import Iterable
from typing import Any, NamedTuple

from ._arguments import copy_needle, first_items

# A needle's min_start and max_end. The pair is a plain tuple, so that a pickle names no class for it.
Bounds = tuple[int, int | None]

_LARGEST_OFFSET = 2**64 - 1


class Positions(NamedTuple):
    """The native part reads these by name. The defaults let every needle match anywhere."""

    at_start: bool = False
    at_end: bool = False
    bounds: tuple[Bounds | None, ...] | None = None
    separators: bytes | None = None

    def as_keywords(self) -> list[str]:
        """Those that are in use, for a ``repr``."""
        keywords = []
        if self.at_start:
            keywords.append("at_start=True")
        if self.at_end:
            keywords.append("at_end=True")
        if self.bounds is not None:
            keywords.append(f"bounds={reprlib.repr(list(self.bounds[:9]))}")
        if self.separators is not None:
            keywords.append(f"separators={self.separators.decode()!r}")
        return keywords


def copy_separators(separators: object) -> bytes | None:
    if separators is None:
        return None
    copy = copy_needle(separators, "separators")
    if not copy.isascii():
        index = next(index for index in range(len(copy)) if not copy[index : index + 1].isascii())
        raise ValueError(f"separators must be ASCII, and separators[{index}] is not")
    return copy.encode() if isinstance(copy, str) else copy


def copy_bounds(
    bounds: Iterable[object] | None, needles: tuple[str | bytes, ...]
) -> tuple[Bounds | None, ...] | None:
    """Gives ``None`` for a needle that its bounds do not limit, and ``None`` if they limit none."""
    if bounds is None:
        return None
    if needles and isinstance(needles[0], str):
        raise TypeError("bounds count bytes, so the needles must be bytes-like; encode them first")
    entries = first_items(bounds, len(needles) + 1)
    if entries is None:
        kind = type(bounds).__name__
        raise TypeError(f"bounds must be an iterable with an entry for each needle, not {kind}")
    if len(entries) < len(needles):
        raise ValueError(f"bounds[{len(entries)}] is missing: each needle needs None or a pair")
    if len(entries) > len(needles):
        raise ValueError(
            f"bounds[{len(needles)}] has no needle: there are more bounds than needles"
        )
    copies = tuple(_copy_entry(entry, index) for index, entry in enumerate(entries))
    return copies if any(copies) else None


def _copy_entry(entry: object, index: int) -> Bounds | None:
    if entry is None:
        return None
    pair = entry if type(entry) is tuple else first_items(entry, 3)
    if pair is None:
        kind = type(entry).__name__
        raise TypeError(f"bounds[{index}] must be None or (min_start, max_end), not {kind}")
    if len(pair) != 2:
        raise ValueError(f"bounds[{index}] must have two items, (min_start, max_end)")
    min_start = _offset(pair[0], "min_start", index)
    max_end = 0 if pair[1] is None else _offset(pair[1], "max_end", index)
    return (min_start, max_end or None) if min_start or max_end else None


def _offset(value: Any, name: str, index: int) -> int:
    try:
        offset = operator.index(value)
    except TypeError:
        kind = type(value).__name__
        raise TypeError(f"the {name} of bounds[{index}] must be an integer, not {kind}") from None
    if not 0 <= offset <= _LARGEST_OFFSET:
        raise ValueError(f"the {name} of bounds[{index}] must be from 0 to 2**64 - 1")
    return offset
