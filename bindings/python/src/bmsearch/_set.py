"""Many needles."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ._arguments import copy_needle
from ._native import SetBase
from ._pickling import State, restore, with_attributes

if TYPE_CHECKING:
    from typing_extensions import Buffer

_PICKLE_FORMAT = 1


class SearcherSet(SetBase):
    """Needles, prepared for searching all at once. It never changes, so threads can share it.

    The needles are all ``str``, and offsets count characters; or all bytes-like, and offsets count
    bytes. A ``Match`` names its needle by index.

    Matches are the leftmost, and of those the longest, or with ``prefer_first`` the first listed.
    With ``overlapping=True`` a method gives every occurrence. ``ignore_case`` is Unicode's simple
    folding for a ``str``, and folds A-Z only for bytes.
    """

    def __init__(
        self,
        needles: Iterable[str] | Iterable[Buffer],
        *,
        ignore_case: bool = False,
        prefer_first: bool = False,
    ) -> None:
        self._build(_checked(needles), bool(ignore_case), bool(prefer_first))

    def __repr__(self) -> str:
        needles, ignore_case, prefer_first = self._recipe
        options = ", ignore_case=True" * ignore_case + ", prefer_first=True" * prefer_first
        return f"SearcherSet({reprlib.repr(list(needles[:9]))}{options})"

    def __getstate__(self) -> State:
        state = dict(zip(("needles", "ignore_case", "prefer_first"), self._recipe, strict=True))
        return with_attributes(self, {"format": _PICKLE_FORMAT, **state})

    def __setstate__(self, state: State) -> None:
        restore(self, state, _PICKLE_FORMAT)
        self._build(state["needles"], state["ignore_case"], state["prefer_first"])

    def _build(self, needles: tuple[str | bytes, ...], ignore_case: bool, first: bool) -> None:
        self._prepare(needles, ignore_case, first)
        self._recipe = (needles, ignore_case, first)


def _checked(needles: Iterable[object]) -> tuple[str | bytes, ...]:
    if isinstance(needles, str | bytes | bytearray | memoryview):
        kind = type(needles).__name__
        raise TypeError(f"needles must be an iterable of needles, not one {kind}; put it in a list")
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
