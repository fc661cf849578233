"""Gives a column to the search that suits it, and returns a result of the column's own kind.

No library is imported here. One that made the column is already among the loaded modules.
"""

import sys
from collections.abc import Callable, Sequence
from typing import Any

from ._native import ArrowColumn, read_flag

SearchArrow = Callable[[Any], ArrowColumn]
# It gives None for None.
SearchRow = Callable[[Any], Any]

# Signal handlers and other threads run only between steps. More rows delay those, and fewer spend more
# time in the interpreter.
_ROWS_PER_STEP = 256


def search_column(
    column: Any, search_arrow: SearchArrow, search_row: SearchRow, pandas_dtype: str | None
) -> Any:
    """``pandas_dtype`` is the result's type in pandas, or ``None`` for the type of the rows."""
    if isinstance(column, list | tuple):
        return _search_rows(column, search_row)
    if is_a(column, "pandas", "Series"):
        result = _search_pandas(column.array, search_arrow, search_row, pandas_dtype)
        return _pandas_series(result, column)
    if not (hasattr(column, "__arrow_c_array__") or hasattr(column, "__arrow_c_stream__")):
        raise TypeError(
            "column must be a list, a pandas Series, or an Arrow array or stream, "
            f"not {type(column).__name__}"
        )

    result = search_arrow(column)
    if is_a(column, "polars", "Series"):
        return sys.modules["polars"].Series(result).alias(column.name)
    if is_a(column, "pyarrow", "ChunkedArray"):
        return sys.modules["pyarrow"].chunked_array(result)
    if is_a(column, "pyarrow", "Array"):
        return sys.modules["pyarrow"].chunked_array(result).chunk(0)
    return result


def count_in_column(
    column: Any,
    count_arrow: Callable[[Any, bool], ArrowColumn],
    count_row: Callable[..., int],
    overlapping: bool,
) -> Any:
    overlapping = read_flag(overlapping, "overlapping")
    return search_column(
        column,
        lambda rows: count_arrow(rows, overlapping),
        lambda row: None if row is None else count_row(row, overlapping=overlapping),
        "Int64",
    )


def is_a(column: object, module: str, name: str) -> bool:
    return isinstance(column, getattr(sys.modules.get(module), name, ()))


def _search_rows(rows: Sequence[object], search_row: SearchRow, noun: str = "row") -> list[Any]:
    results: list[Any] = []
    try:
        for start in range(0, len(rows), _ROWS_PER_STEP):
            # After an error the list keeps the results so far, which tells the row at fault.
            results.extend(map(search_row, rows[start : start + _ROWS_PER_STEP]))
    except TypeError as error:
        # The native methods call their argument a haystack. Any other error is a callback's own.
        if not str(error).startswith("haystack must be"):
            raise
        raise TypeError(str(error).replace("haystack", f"{noun} {len(results)}", 1)) from None
    return results


def _pandas_series(array: Any, like: Any) -> Any:
    pandas = sys.modules["pandas"]
    # Given only its own wrapper of a numpy array, pandas would guess at a type for the objects.
    dtype = object if type(array) is pandas.arrays.NumpyExtensionArray else None
    return pandas.Series(array, index=like.index, name=like.name, dtype=dtype, copy=False)


def _search_pandas(
    array: Any,
    search_arrow: SearchArrow,
    search_row: SearchRow,
    dtype: str | None,
    noun: str = "row",
) -> Any:
    """From one of pandas' arrays to another. Its masks allow missing values, where numpy's do not."""
    pandas = sys.modules["pandas"]
    if isinstance(array, pandas.Categorical):
        # Without a value to go by, pandas gives the categories any type.
        values = array.categories if len(array.categories) else array.categories.astype(object)
        results = _search_pandas(values.array, search_arrow, search_row, dtype, "category")
        return results.take(array.codes, allow_fill=True)

    if isinstance(array, pandas.arrays.SparseArray):
        dense = array.to_dense()
        array = pandas.Series(dense, dtype=dense.dtype).array
    if array.dtype.kind not in "OSU" and array.isna().all():
        # Without a value to go by, pandas takes a column for floats.
        array = pandas.Series([None] * len(array), dtype=object).array

    if isinstance(array, pandas.arrays.ArrowExtensionArray):
        result = sys.modules["pyarrow"].chunked_array(search_arrow(array.__arrow_array__()))
        if isinstance(array.dtype, pandas.ArrowDtype) or dtype == "object":
            return pandas.arrays.ArrowExtensionArray(result)
        return pandas.api.types.pandas_dtype(dtype or array.dtype).__from_arrow__(result)

    if array.dtype.kind not in "OSU":
        raise TypeError(f"column must hold strings, not {array.dtype}")
    results = _search_rows(array.to_numpy(dtype=object, na_value=None), search_row, noun)
    if dtype == "boolean":
        # Faster than pandas' own conversion, which inspects each value.
        return pandas.arrays.BooleanArray(
            sys.modules["numpy"].array(results, dtype=bool), array.isna()
        )
    if dtype is None and isinstance(array.dtype, pandas.StringDtype):
        return pandas.array(results, dtype=array.dtype)
    return pandas.Series(results, dtype=dtype or object).array
