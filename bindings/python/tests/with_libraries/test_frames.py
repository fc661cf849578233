"""Columns of Polars, pandas and numpy."""

import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from bmsearch import Searcher, SearcherSet

ROWS = ["é cat, and a dog that is not inline", None, "", "cat", "fish", "cat"]
PETS = SearcherSet(["cat", "dog"])
CONTAINS = [True, None, False, True, False, True]
COUNTS = [2, None, 0, 1, 0, 1]
STARTS = [[2, 13], None, [], [0], [], [0]]
TAGS = [["cat", "dog"], None, [], ["cat"], [], ["cat"]]
REPLACED = ["é *, and a * that is not inline", None, "", "*", "fish", "*"]


@pytest.mark.parametrize(
    "dtype",
    [pl.String, pl.Categorical, pl.Enum(sorted({*ROWS} - {None}))],
    ids=lambda it: str(it)[:4],
)
def test_polars(dtype):
    frame = pl.DataFrame({"text": pl.Series(ROWS, dtype=dtype)}).with_row_index()
    frame = pl.concat([frame[:2], frame[2:]], rechunk=False)
    column = frame["text"]
    assert frame.filter(PETS.contains_each(column))["index"].to_list() == [0, 3, 5]
    for result, expected in (
        (PETS.contains_each(column), CONTAINS),
        (PETS.count_each(column), COUNTS),
        (PETS.findall_each(column).list.eval(pl.element().struct.field("start")), STARTS),
        (PETS.replace_each(column, "*"), REPLACED),
        (PETS.tags_each(column), TAGS),
        (PETS.extract_each(column), TAGS),
        (PETS.find_each(column).struct.field("end").alias("text"), [5, None, None, 3, None, 3]),
        (PETS.contains_each(column, null=False), [bool(it) for it in CONTAINS]),
        (PETS.count_each(column.reverse()), COUNTS[::-1]),
        (PETS.count_each(column.clear()), []),
    ):
        assert (result.name, result.to_list()) == ("text", expected)


def test_other_types_in_polars():
    assert Searcher(b"\xff").contains_each(pl.Series([b"a\xff", b"a"])).to_list() == [True, False]
    assert PETS.contains_each(pl.Series([None, None])).to_list() == [None, None]
    for column in (pl.Series([1]), pl.Series([object()], dtype=pl.Object)):
        with pytest.raises(TypeError, match="column must hold strings"):
            PETS.contains_each(column)


def values(series):
    return [
        None if missing else value for value, missing in zip(series, series.isna(), strict=True)
    ]


PANDAS_TYPES = [
    object,
    "str",
    "string[python]",
    "string[pyarrow]",
    pd.StringDtype("python", na_value=float("nan")),
    pd.ArrowDtype(pa.string()),
    "category",
]


@pytest.mark.parametrize("dtype", PANDAS_TYPES, ids=repr)
def test_pandas(dtype):
    frame = pd.DataFrame({"text": pd.Series(ROWS, dtype=dtype, index=list("aabcde"))})
    column = frame["text"]
    assert list(frame[PETS.contains_each(column)].index) == ["a", "c", "e"]
    for result, expected in (
        (PETS.contains_each(column), CONTAINS),
        (PETS.count_each(column), COUNTS),
        (PETS.replace_each(column, "*"), REPLACED),
        (PETS.tags_each(column), TAGS),
        (PETS.extract_each(column), TAGS),
        (PETS.contains_each(column, null=True), [it is not False for it in CONTAINS]),
    ):
        assert (result.name, list(result.index), values(result)) == (
            "text",
            list("aabcde"),
            expected,
        )
    assert list(frame[~PETS.contains_each(column, null=False)].index) == ["a", "b", "d"]
    assert list(PETS.find_each(column).notna()) == [bool(it) for it in CONTAINS]
    assert list(PETS.tags_each(column).explode().dropna().index) == list("aace")
    found = values(PETS.findall_each(column))
    assert [row if row is None else len(row) for row in found] == COUNTS
    if dtype != "category":
        assert PETS.replace_each(column, "*").dtype == column.dtype
    assert values(PETS.contains_each(column[:0])) == []
    assert values(PETS.contains_each(pd.Series([None], dtype=dtype))) == [None]


@pytest.mark.parametrize(
    "dtype", [float, "Float64", "Int64", "M8[ns]", "double[pyarrow]", "Sparse[float]", "category"]
)
def test_a_pandas_column_with_no_value_is_all_null(dtype):
    column = pd.Series([float("nan")] * 2, index=[5, 7]).astype(dtype)
    for search in (PETS.contains_each, PETS.count_each, PETS.findall_each):
        assert (values(search(column)), list(search(column).index)) == ([None, None], [5, 7])
    assert values(PETS.replace_each(column, "*")) == [None, None]
    assert column[Searcher(b"a").contains_each(column)].empty


@pytest.mark.parametrize("fill", [float("nan"), "", "cat"])
def test_a_sparse_pandas_column(fill):
    column = pd.Series(ROWS, dtype=object).astype(pd.SparseDtype(object, fill))
    assert values(PETS.contains_each(column)) == CONTAINS
    assert values(PETS.count_each(column)) == COUNTS
    assert values(PETS.replace_each(column, "*")) == REPLACED


@pytest.mark.parametrize("dtype", PANDAS_TYPES, ids=repr)
def test_an_index_and_the_arrays_of_a_series(dtype):
    series = pd.Series(ROWS, dtype=dtype, name="text")
    for column in (pd.Index(series), series.values, series.array, series.unique()):
        for result, expected in (
            (PETS.contains_each(column), CONTAINS),
            (PETS.count_each(column), COUNTS),
            (PETS.tags_each(column), TAGS),
            (PETS.replace_each(column, "*"), REPLACED),
        ):
            assert values(pd.Series(result)) == expected[: len(column)]
            assert isinstance(result, pd.Index) == isinstance(column, pd.Index)
        assert list(column[PETS.contains_each(column, null=False)])[:2] == [ROWS[0], "cat"]
    frame = series.to_frame().set_index("text")
    assert len(frame[PETS.contains_each(frame.index)]) == 3
    assert PETS.find_each(frame.index).name == "text"
    assert len(PETS.find_each(frame.index[[0, 3]]).dropna()) == 2


@pytest.mark.parametrize("dtype", [str, object, np.dtypes.StringDType()], ids=str)
def test_numpy(dtype):
    column = np.array(["cat dog", "-", "fish", "-", "dog"], dtype)[::2]
    for result, kind, expected in (
        (PETS.contains_each(column), "b", [True, False, True]),
        (PETS.count_each(column), "i", [2, 0, 1]),
        (PETS.find_each(column[::2]), "O", [(0, 3, 0), (0, 3, 1)]),
        (PETS.tags_each(column[2:]), "O", [["dog"]]),
        (
            PETS.replace_each(column, "animal"),
            column.dtype.kind,
            ["animal animal", "fish", "animal"],
        ),
        (PETS.contains_each(column[:0]), "b", []),
    ):
        assert (result.ndim, result.dtype.kind, result.tolist()) == (1, kind, expected)


def test_other_arrays_of_numpy():
    assert Searcher(b"a").replace_each(np.array([b"a", b"b"]), b"xy").tolist() == [b"xy", b"b"]
    missing = np.array(["cat", None, np.nan, pd.NA], object)
    assert PETS.contains_each(missing).tolist() == [True, None, None, None]
    assert missing[PETS.contains_each(missing, null=False)].tolist() == ["cat"]
    assert PETS.count_each(np.ma.array(["cat", "cat"], mask=[0, 1])).tolist() == [1, None]
    assert SearcherSet(["a"], labels=np.array([4])).labels == (4,)
    for column, message in ((np.array([1]), "not int64"), (np.array([["a"]]), "one dimension")):
        with pytest.raises(TypeError, match=message):
            PETS.contains_each(column)


def test_other_types_in_pandas():
    column = pd.Series([b"cat", None, float("nan"), pd.NA])
    assert values(Searcher(b"cat").contains_each(column)) == [True, None, None, None]
    for column, message in (
        (pd.Series([1]), "not int64"),
        (pd.Series([None, 1.5]), "not float64"),
        (pd.Series([None, 1.5], dtype="Sparse[float]"), "not float64"),
        (pd.Series([1], dtype="category"), "not int64"),
        (pd.Series(["cat", 1]), "row 1 must be str, not int"),
        (pd.Series(["cat", "cat", 1], dtype="category"), "category . must be str, not int"),
        (pd.DataFrame({"text": ["cat"]}), "pass one column"),
        (pd.MultiIndex.from_tuples([("a", "b")]), "one of its levels"),
    ):
        with pytest.raises(TypeError, match=message):
            PETS.contains_each(column)


@pytest.mark.parametrize(
    "program",
    [
        "import pandas; s = pandas.Series(['cat', None, '']); print(len(s[CAT.contains_each(s)]))",
        "import polars; s = polars.Series(['cat', None, '']); print(CAT.contains_each(s).sum())",
    ],
)
def test_neither_needs_pyarrow(program):
    start = "import bmsearch, sys; sys.modules['pyarrow'] = None; CAT = bmsearch.Searcher('cat'); "
    assert subprocess.check_output([sys.executable, "-c", start + program], text=True) == "1\n"
