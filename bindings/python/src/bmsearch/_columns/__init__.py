"""Gives a column to the search that suits it, and returns a result of the column's own kind.

No library is imported here. One that made the column is already among the loaded modules.
"""

import sys
from typing import Any

from ._numpy import search_numpy
from ._pandas import search_pandas
from ._search import Result, Search, is_a

__all__ = ["Result", "Search", "is_a", "search_column"]


def search_column(column: Any, search: Search) -> Any:
    if isinstance(column, list | tuple):
        return search.in_rows(column)
    if is_a(column, "numpy", "ndarray"):
        return search_numpy(column, search)
    if (
        is_a(column, "pandas", "Series")
        or is_a(column, "pandas", "Index")
        or is_a(column, "pandas.api.extensions", "ExtensionArray")
    ):
        return search_pandas(column, search)
    if not (hasattr(column, "__arrow_c_array__") or hasattr(column, "__arrow_c_stream__")):
        raise TypeError(
            "column must be a list, a numpy array, a pandas Series or Index, or an Arrow array "
            f"or stream, not {type(column).__name__}"
        )

    result = search.in_arrow(column)
    if is_a(column, "polars", "Series"):
        return sys.modules["polars"].Series(result).alias(column.name)
    if is_a(column, "pyarrow", "ChunkedArray"):
        return sys.modules["pyarrow"].chunked_array(result)
    if is_a(column, "pyarrow", "Array"):
        return sys.modules["pyarrow"].chunked_array(result).chunk(0)
    return result
