"""pandas' Series, Index and arrays. Its masks allow missing values, where numpy's arrays do not."""

import sys
from typing import Any

from ._numpy import STRING_KINDS
from ._search import Result, Search

_NULLABLE_DTYPES = {Result.BOOLEAN: "boolean", Result.INTEGER: "Int64"}


def search_pandas(column: Any, search: Search) -> Any:
    pandas = sys.modules["pandas"]
    if isinstance(column, pandas.MultiIndex):
        raise TypeError("column must hold strings, not a MultiIndex; pass one of its levels")
    if not isinstance(column, pandas.Series | pandas.Index):
        return _search_array(column, search)

    result = _search_array(column.array, search)
    # Given only its own wrapper of a numpy array, pandas would guess at a type for the objects.
    dtype = object if type(result) is pandas.arrays.NumpyExtensionArray else None
    if isinstance(column, pandas.Index):
        return pandas.Index(result, name=column.name, dtype=dtype, tupleize_cols=False)
    return pandas.Series(result, index=column.index, name=column.name, dtype=dtype, copy=False)


def _search_array(array: Any, search: Search, noun: str = "row") -> Any:
    pandas = sys.modules["pandas"]
    if isinstance(array, pandas.Categorical):
        # Without a value to go by, pandas gives the categories any type.
        values = array.categories if len(array.categories) else array.categories.astype(object)
        results = _search_array(values.array, search, "category")
        return results.take(array.codes, allow_fill=True, fill_value=search.for_null)

    if isinstance(array, pandas.arrays.SparseArray):
        dense = array.to_dense()
        array = pandas.Series(dense, dtype=dense.dtype).array
    if array.dtype.kind not in STRING_KINDS and array.isna().all():
        # Without a value to go by, pandas takes a column for floats.
        array = pandas.Series([None] * len(array), dtype=object).array

    if isinstance(array, pandas.arrays.ArrowExtensionArray):
        return _search_in_place(array, search)
    if array.dtype.kind not in STRING_KINDS:
        raise TypeError(f"column must hold strings, not {array.dtype}")
    return _search_objects(array, search, noun)


def _search_in_place(array: Any, search: Search) -> Any:
    pandas = sys.modules["pandas"]
    result = sys.modules["pyarrow"].chunked_array(search.in_arrow(array.__arrow_array__()))
    if isinstance(array.dtype, pandas.ArrowDtype) or search.result is Result.NESTED:
        return pandas.arrays.ArrowExtensionArray(result)
    dtype = _NULLABLE_DTYPES.get(search.result, array.dtype)
    return pandas.api.types.pandas_dtype(dtype).__from_arrow__(result)


def _search_objects(array: Any, search: Search, noun: str) -> Any:
    pandas, numpy = sys.modules["pandas"], sys.modules["numpy"]
    results = search.in_rows(array.to_numpy(dtype=object, na_value=None), noun)
    if search.result is Result.BOOLEAN:
        # Faster than pandas' own conversion, which inspects each value.
        is_null = array.isna() if search.for_null is None else numpy.zeros(len(array), bool)
        return pandas.arrays.BooleanArray(numpy.array(results, dtype=bool), is_null)
    if search.result is Result.STRING and isinstance(array.dtype, pandas.StringDtype):
        return pandas.array(results, dtype=array.dtype)
    return pandas.Series(results, dtype=_NULLABLE_DTYPES.get(search.result, object)).array
