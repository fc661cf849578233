"""Reads replacements that are not in a list, a tuple or a dict, for the native code."""

import weakref
from collections.abc import Mapping
from itertools import islice
from typing import Any

from ._columns import is_a
from ._recipe import Needles

# Reading an index takes time for the whole set, and an index never changes. So for as long as one
# lives, this keeps the last needles that were looked up in it, and their positions, under its id.
_positions: dict[int, tuple[Needles, list[int] | None]] = {}


class _Reordered:
    def __init__(self, values: Any, positions: list[int]) -> None:
        self._values, self._positions = values, positions

    def __len__(self) -> int:
        return len(self._positions)

    def __getitem__(self, needle: int) -> Any:
        return self._values[self._positions[needle]]


def is_mapping(replacement: object) -> bool:
    return isinstance(replacement, Mapping)


def first_items(sequence: Any, count: int) -> list[Any]:
    return list(islice(sequence, count))


def in_needles_order(sequence: Any, needles: Needles) -> Any:
    """A sequence that has each needle's replacement at that needle's index.

    A pandas Series goes by its index, if that has every needle.
    """
    if not is_a(sequence, "pandas", "Series"):
        return sequence
    index = sequence.index
    known = _positions.get(id(index))
    if known is None or known[0] is not needles:
        positions = _look_up(needles, index)
        if known is None:
            weakref.finalize(index, _positions.pop, id(index), None)
        known = _positions[id(index)] = (needles, positions)
    return sequence.array if known[1] is None else _Reordered(sequence.array, known[1])


def _look_up(needles: Needles, index: Any) -> list[int] | None:
    """Each needle's position, or ``None`` if the Series goes by position."""
    if index.dtype.kind not in "OSU":
        return None
    labels = tuple(label if isinstance(label, str | bytes) else None for label in index.tolist())
    last = {label: position for position, label in enumerate(labels)}
    if labels == needles or not all(needle in last for needle in needles):
        return None
    repeated = {label for position, label in enumerate(labels) if last[label] != position}
    for number, needle in enumerate(needles):
        if needle in repeated:
            raise ValueError(f"the index of the replacements has needle {number} more than once")
    return [last[needle] for needle in needles]
