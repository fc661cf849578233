"""numpy's arrays of strings or objects, which are searched row by row."""

import math
import sys
from typing import Any

from ._search import Result, Search

# The kinds of dtype that can hold strings: objects, bytes, fixed-width text and StringDType.
STRING_KINDS = "OSUT"


def search_numpy(array: Any, search: Search) -> Any:
    numpy = sys.modules["numpy"]
    if array.ndim != 1:
        raise TypeError(f"column must have one dimension, not {array.ndim}")
    # Without a value to go by, numpy takes an array for floats.
    if array.dtype.kind not in STRING_KINDS and len(array):
        raise TypeError(f"column must hold strings, not {array.dtype}")
    rows = [row if type(row) is str else _none_if_missing(row) for row in array.tolist()]
    results = search.in_rows(rows)

    # Only an array of objects can hold None, a list or a match.
    if search.result is Result.NESTED or None in results:
        return numpy.fromiter(results, dtype=object, count=len(results))
    if search.result is Result.STRING:
        # The kind alone lets numpy choose a width that cuts no row short.
        return numpy.array(results, array.dtype.kind if array.dtype.kind in "SU" else array.dtype)
    return numpy.array(results, bool if search.result is Result.BOOLEAN else numpy.int64)


def _none_if_missing(row: object) -> object:
    """The values of a pandas Series keep its marks for what is missing."""
    pandas = sys.modules.get("pandas")
    is_nan = isinstance(row, float) and math.isnan(row)
    return None if is_nan or (pandas and (row is pandas.NA or row is pandas.NaT)) else row
