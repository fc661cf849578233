"""What a set is made from: the constructor's arguments, checked and copied."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ._arguments import copy_needle
from ._labels import Labels
from ._native import SetTables
from ._positions import Positions

Needles = tuple[str | bytes, ...]

# More tell more sets apart that have the same size and options, and slow every constructor.
_SAMPLED_NEEDLES = 16


class Flags(NamedTuple):
    """The native part reads these by name."""

    ignore_case: bool
    prefer_first: bool
    whole_words: bool
    merge_overlaps: bool
    secret: bool


class Recipe(NamedTuple):
    """A pickle holds just these."""

    needles: Needles
    # None if the needles are their own labels.
    labels: Labels | None
    flags: Flags
    positions: Positions

    def fingerprint(self) -> int:
        """Equal recipes have the same. It reads only a sample of the needles."""
        step = len(self.needles) // _SAMPLED_NEEDLES + 1
        labels = self.labels and self.labels[::step]
        places = self.positions._replace(bounds=None)
        return hash((len(self.needles), self.needles[::step], labels, self.flags, places))

    def tables(self) -> SetTables:
        """New ones, of which none is built yet."""
        return SetTables(self.needles, self.flags, self.positions)


def copy_needles(needles: Iterable[object]) -> Needles:
    if isinstance(needles, str | bytes | bytearray | memoryview):
        kind = type(needles).__name__
        raise TypeError(f"needles must be an iterable of needles, not one {kind}; put it in a list")
    # The usual list needs no step of the interpreter for each needle.
    if type(needles) is list or type(needles) is tuple:
        given: tuple[Any, ...] = tuple(needles)
        if set(map(type, given)) in ({str}, {bytes}) and all(given):
            return given
    copies = tuple(
        needle
        if type(needle) is str or type(needle) is bytes
        else copy_needle(needle, f"needle {index}")
        for index, needle in enumerate(needles)
    )
    for index, needle in enumerate(copies):
        if not needle:
            raise ValueError(f"needle {index} is empty")
        if type(needle) is not type(copies[0]):
            kind, first = type(needle).__name__, type(copies[0]).__name__
            raise TypeError(
                f"needle {index} is {kind}, but needle 0 is {first}; use one or the other"
            )
    return copies
