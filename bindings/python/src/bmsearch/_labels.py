"""A checked copy of a set's labels."""

import operator
from collections.abc import KeysView, Mapping
from typing import Any

from ._arguments import first_items, has_surrogate
from ._native import plain

# They are all of one type, since they become one column.
Labels = tuple[str | int, ...]

_INT64 = range(-(2**63), 2**63)


def copy_labels(labels: object, needles: int) -> Labels | None:
    if labels is None:
        return None
    # Unlike other sets, a dict's keys have an order.
    items = first_items(iter(labels) if isinstance(labels, KeysView) else labels, needles + 1)
    if items is None:
        kind = type(labels).__name__
        hint = "; pass its values()" if isinstance(labels, Mapping) else ""
        raise TypeError(f"labels must be an iterable with one for each needle, not {kind}{hint}")
    if len(items) != needles:
        count = len(items) if len(items) < needles else "too many"
        raise ValueError(f"{count} labels for {needles} needles")
    copies = tuple(_copy_label(label, index) for index, label in enumerate(items))
    for index, label in enumerate(copies):
        if type(label) is not type(copies[0]):
            kind, first = type(label).__name__, type(copies[0]).__name__
            raise TypeError(
                f"label {index} is {kind}, but label 0 is {first}; use one or the other"
            )
    return copies


def _copy_label(given: object, index: int) -> str | int:
    label: Any = plain(given)
    if isinstance(label, str):
        if has_surrogate(label):
            raise ValueError(f"label {index} has a lone surrogate, which no column can hold")
        return str.__str__(label)
    # A bool would come back as 0 or 1.
    if isinstance(label, bool) or not hasattr(label, "__index__"):
        raise TypeError(f"label {index} must be str or int, not {type(label).__name__}")
    number = int(operator.index(label))
    if number not in _INT64:
        raise ValueError(f"label {index} must be from -2**63 to 2**63 - 1")
    return number
