"""One call's work, in the two forms that columns need: for Arrow, and for a row at a time."""

import operator
import sys
from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, SupportsIndex

from .._native import ArrowColumn, read_flag

# Signal handlers and other threads run only between steps. More rows delay those, and fewer spend more
# time in the interpreter.
_ROWS_PER_STEP = 256


class Result(Enum):
    """What each row gets."""

    BOOLEAN = "boolean"
    INTEGER = "integer"
    # A string, of the rows' own type.
    STRING = "string"
    # A list or a match.
    NESTED = "nested"


class Search:
    """``search_arrow`` takes a column and a number of threads. ``search_row`` gives ``for_null``
    for ``None``, which is what a null row gets."""

    def __init__(
        self,
        result: Result,
        search_arrow: Callable[[Any, int], ArrowColumn],
        search_row: Callable[[Any], Any],
        threads: SupportsIndex,
        for_null: bool | None = None,
    ) -> None:
        self.result, self.for_null = result, for_null
        self._search_arrow, self._search_row = search_arrow, search_row
        self._threads = _read_threads(threads)

    @classmethod
    def contains(
        cls,
        contains_arrow: Callable[[Any, int, bool | None], ArrowColumn],
        contains_row: Callable[[Any], bool | None],
        null: bool | None,
        threads: SupportsIndex,
    ) -> "Search":
        for_null = _read_null(null)

        def contains_or_null(row: Any) -> bool | None:
            return for_null if row is None else contains_row(row)

        return cls(
            Result.BOOLEAN,
            lambda rows, threads: contains_arrow(rows, threads, for_null),
            contains_row if for_null is None else contains_or_null,
            threads,
            for_null,
        )

    @classmethod
    def of_matches(
        cls,
        result: Result,
        search_arrow: Callable[[Any, int, bool], ArrowColumn],
        search_haystack: Callable[..., Any],
        overlapping: bool,
        threads: SupportsIndex,
    ) -> "Search":
        """For a method that takes ``overlapping``."""
        overlapping = read_flag(overlapping, "overlapping")
        return cls(
            result,
            lambda rows, threads: search_arrow(rows, threads, overlapping),
            lambda row: None if row is None else search_haystack(row, overlapping=overlapping),
            threads,
        )

    def in_arrow(self, column: Any) -> ArrowColumn:
        return self._search_arrow(column, self._threads)

    def in_rows(self, rows: Sequence[object], noun: str = "row") -> list[Any]:
        results: list[Any] = []
        try:
            for start in range(0, len(rows), _ROWS_PER_STEP):
                # After an error the list keeps the results so far, which tells the row at fault.
                results.extend(map(self._search_row, rows[start : start + _ROWS_PER_STEP]))
        except TypeError as error:
            # The native methods call their argument a haystack. Any other error is a callback's own.
            if not str(error).startswith("haystack must be"):
                raise
            raise TypeError(str(error).replace("haystack", f"{noun} {len(results)}", 1)) from None
        return results


def is_a(column: object, module: str, name: str) -> bool:
    return isinstance(column, getattr(sys.modules.get(module), name, ()))


def _read_null(null: object) -> bool | None:
    """Truth would not do: NaN, which pandas' users pass for a missing value, is true."""
    if null is None:
        return None
    if not isinstance(null, bool) and not is_a(null, "numpy", "bool_"):
        raise TypeError(f"null must be True, False or None, not {type(null).__name__}")
    return bool(null)


def _read_threads(threads: SupportsIndex) -> int:
    try:
        count = operator.index(threads)
    except TypeError:
        raise TypeError(f"threads must be an integer, not {type(threads).__name__}") from None
    if count < 0:
        raise ValueError(f"threads must be 1 or more, or 0 for every core, not {count}")
    return min(count, sys.maxsize)
