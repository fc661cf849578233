"""Many needles."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

from ._arguments import check_word, copy_needle
from ._columns import count_in_column, search_column
from ._native import SetBase, read_flag
from ._pickling import State, restore, with_attributes
from ._positions import Positions, copy_bounds, copy_separators

if TYPE_CHECKING:
    from typing_extensions import Buffer

    from ._native import _BytesReplacement, _StrReplacement

# Format 2 adds "whole_words" and "merge_overlaps". Format 3 adds "secret".
# Format 4 adds "at_start", "at_end", "bounds" and "separators".
_PICKLE_FORMAT = 4


class _Flags(NamedTuple):
    ignore_case: bool
    prefer_first: bool
    whole_words: bool
    merge_overlaps: bool
    secret: bool


class SearcherSet(SetBase):
    """Needles, prepared for searching all at once. It never changes, so threads can share it.

    The needles are all ``str``, and offsets count characters; or all bytes-like, and offsets count
    bytes. A ``Match`` names its needle by index.

    Matches are the leftmost, and of those the longest, or with ``prefer_first`` the first listed.
    With ``overlapping=True`` a method gives every occurrence. ``ignore_case`` is Unicode's simple
    folding for a ``str``, and folds A-Z only for bytes.

    With ``whole_words``, an occurrence counts only if no word character stands just before or after
    it: Unicode's for a ``str``, and ASCII's for bytes. With ``merge_overlaps``, occurrences that
    overlap become one match that covers them all, which is what redacting needs. With
    ``secret``, no ``repr`` or error message shows a needle. A pickle still holds them.

    With ``at_start`` or ``at_end``, an occurrence counts only if it starts or ends the haystack.
    A method's ``start`` and ``end`` are then the haystack's ends, for words too. ``bounds``, for
    bytes only, has ``None`` or ``(min_start, max_end)`` for each needle. Those count from
    ``start``, and a ``max_end`` of ``None`` or 0 is no limit. ``separators`` asks for whole words
    that only these ASCII characters bound, so a list of domains takes ``at_end=True`` and
    ``separators="."``. All these tests come before the choice among occurrences.
    """

    def __init__(
        self,
        needles: Iterable[str] | Iterable[Buffer],
        *,
        ignore_case: bool = False,
        prefer_first: bool = False,
        whole_words: bool = False,
        merge_overlaps: bool = False,
        secret: bool = False,
        at_start: bool = False,
        at_end: bool = False,
        bounds: Iterable[Iterable[SupportsIndex | None] | None] | None = None,
        separators: str | bytes | None = None,
    ) -> None:
        flags = _Flags(
            read_flag(ignore_case, "ignore_case"),
            read_flag(prefer_first, "prefer_first"),
            read_flag(whole_words, "whole_words"),
            read_flag(merge_overlaps, "merge_overlaps"),
            read_flag(secret, "secret"),
        )
        if flags.prefer_first and flags.merge_overlaps:
            raise ValueError("prefer_first and merge_overlaps are different rules; choose one")
        copies = _checked(needles)
        positions = Positions(
            at_start=read_flag(at_start, "at_start"),
            at_end=read_flag(at_end, "at_end"),
            bounds=copy_bounds(bounds, copies),
            separators=copy_separators(separators),
        )
        if flags.whole_words or positions.separators is not None:
            for index, needle in enumerate(copies):
                check_word(needle, f"needle {index}")
        self._build(copies, flags, positions)

    def contains_each(self, column: Any) -> Any:
        """For each row, whether it has a match.

        The column is a list, a pandas Series, or any Arrow array or stream of strings, such as
        pyarrow's or a Polars Series. The result is of the same kind, and a null row gives null.
        """
        return search_column(column, self._contains_arrow, self._contains_row, "boolean")

    def count_each(self, column: Any, *, overlapping: bool = False) -> Any:
        """For each row, its number of matches. See ``contains_each`` for the kinds of column."""
        return count_in_column(column, self._count_arrow, super().count, overlapping)

    def findall_each(self, column: Any, *, overlapping: bool = False) -> Any:
        """For each row, the list of its matches. In Arrow, a match is a struct of ``start``, ``end``
        and ``needle``. See ``contains_each`` for the kinds of column."""
        findall, overlapping = super().findall, read_flag(overlapping, "overlapping")
        return search_column(
            column,
            lambda rows: self._findall_arrow(rows, overlapping),
            lambda row: None if row is None else findall(row, overlapping=overlapping),
            "object",
        )

    def replace_each(self, column: Any, replacement: _StrReplacement | _BytesReplacement) -> Any:
        """Each row, as ``replace`` gives it. See ``contains_each`` for the kinds of column."""
        read = self._read_replacement(replacement)
        return search_column(
            column, partial(self._replace_arrow, read), partial(self._replace_row, read), None
        )

    def __repr__(self) -> str:
        needles, flags, positions = self._recipe
        keywords = [f"{name}=True" for name, is_set in flags._asdict().items() if is_set]
        options = "".join(f", {keyword}" for keyword in keywords + positions.as_keywords())
        shown = f"<{len(needles)} hidden>" if flags.secret else reprlib.repr(list(needles[:9]))
        return f"SearcherSet({shown}{options})"

    def __getstate__(self) -> State:
        needles, flags, positions = self._recipe
        state = {"format": 3, "needles": needles, **flags._asdict()}
        # The oldest format that holds everything, so that older releases load what they can.
        if positions != Positions():
            state.update(positions._asdict(), format=4)
        elif not flags.secret:
            del state["secret"]
            state["format"] = 2
            if not (flags.whole_words or flags.merge_overlaps):
                del state["whole_words"], state["merge_overlaps"]
                state["format"] = 1
        return with_attributes(self, state)

    def __setstate__(self, state: State) -> None:
        restore(self, state, _PICKLE_FORMAT)
        flags = _Flags(*(state.get(name, False) for name in _Flags._fields))
        positions = Positions(**{name: state[name] for name in Positions._fields if name in state})
        self._build(state["needles"], flags, positions)

    def _build(self, needles: tuple[str | bytes, ...], flags: _Flags, positions: Positions) -> None:
        self._prepare(needles, flags, positions)
        self._recipe = (needles, flags, positions)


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
