"""Needles and replacements that come from pandas, Polars and Arrow."""

import gc

import numpy
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from watching import watched

from bmsearch import Searcher, SearcherSet, _replacements

# The replacements of a small set are read at once, and those of a large one as they are needed.
SIZES = pytest.mark.parametrize("size", [2, 1000])


def needles_of(size):
    return ["cat", "dog", *(f"<{index}>" for index in range(size - 2))]


def assert_replaces(words, replacement, expected):
    text = "cat dog cat."
    assert words.replace(text, replacement) == words.replacer(replacement).feed(text) == expected
    assert words.replace_each([text], replacement) == [expected]
    assert words.replace_each(pa.array([text] * 600), replacement).to_pylist() == [expected] * 600


@SIZES
def test_a_series_whose_index_has_every_needle_is_a_mapping(size):
    needles = needles_of(size)
    words, series = SearcherSet(needles), pd.Series([it.upper() for it in needles], index=needles)
    extra = pd.Series(["", "", ""], index=["fish", "fish", pd.NA])
    for replacement in (series, series[::-1], pd.concat([extra, series])):
        assert_replaces(words, replacement, "CAT DOG CAT.")
    with pytest.raises(ValueError, match="has needle 1 more than once"):
        words.replace("cat", pd.concat([series, series[1:2]]))


@SIZES
def test_any_other_series_goes_by_position(size):
    needles = needles_of(size)
    for index in (None, range(size)[::-1], ["dog", "fish", *needles[2:]]):
        series = pd.Series([it.upper() for it in needles], index=index)
        assert_replaces(SearcherSet(needles), series, "CAT DOG CAT.")


def test_a_series_whose_index_is_the_needles_may_repeat_one():
    series = pd.Series(["CAT", "DOG", "unused"], index=["cat", "dog", "cat"])
    assert_replaces(SearcherSet(series.index), series, "CAT DOG CAT.")


def test_an_index_is_read_once_and_the_values_each_time(monkeypatch):
    look_up, calls = _replacements._look_up, []
    monkeypatch.setattr(_replacements, "_look_up", lambda *it: calls.append(1) or look_up(*it))
    words, series = SearcherSet(["cat", "dog"]), pd.Series({"dog": "DOG", "cat": "CAT"})
    assert (words.replace("cat", series), words.replace("dog", series)) == ("CAT", "DOG")
    assert len(calls) == 1
    series.iloc[1] = "lion"
    assert words.replace("cat", series) == "lion"
    assert SearcherSet(["dog", "cat"]).replace("cat", series) == "lion"
    key = id(series.index)
    del series
    gc.collect()
    assert key not in _replacements._positions


ARRAYS = [
    pa.array,
    lambda it: pa.array(it, pa.large_string()),
    lambda it: pa.array(it, pa.string_view()),
    lambda it: pa.array(it).dictionary_encode(),
    lambda it: pa.chunked_array([it[:1], it[1:]]),
    lambda it: list(pa.array(it)),
    lambda it: pd.Series(it, dtype=pd.ArrowDtype(pa.string())),
    pl.Series,
    numpy.array,
]


@SIZES
@pytest.mark.parametrize("array", ARRAYS, ids=range(len(ARRAYS)))
def test_an_array_of_strings_gives_strings(array, size):
    needles = needles_of(size)
    words = SearcherSet(array(needles))
    assert_replaces(words, array([it.upper() for it in needles]), "CAT DOG CAT.")


def test_arrow_scalars_binaries_and_nulls():
    words, star = SearcherSet(["cat", "dog"]), pa.scalar("*")
    for replacement in (star, lambda _: star, {"cat": star, "dog": star}):
        assert_replaces(words, replacement, "* * *.")
    assert Searcher(pa.scalar("é")).find("éé", 1) == 1
    assert SearcherSet(pa.array([b"a"])).replace(b"ab", pa.array([b"*"])) == b"*b"
    with pytest.raises(TypeError, match="needle 1 must be str .* not NoneType"):
        SearcherSet(pa.array(["cat", None]))
    with pytest.raises(TypeError, match="replacement must be str, not NoneType"):
        words.replace("cat", pa.array([None, "DOG"]))


def test_an_arrow_column_reads_the_replacement_of_each_needle_that_matches_once():
    needles = needles_of(1000)
    words, column = SearcherSet(needles, secret=True), pa.array(["dog", None, "cat dog"] * 600)
    for table, keys in (
        (watched(list, map(str.upper, needles)), [1, 0]),
        (watched(dict, {"cat": "CAT", "dog": "DOG"}), ["dog", "cat"]),
    ):
        assert words.replace_each(column, table).to_pylist() == ["DOG", None, "CAT DOG"] * 600
        assert table.keys_read == keys
    with pytest.raises(KeyError, match="needle 0, which is secret"):
        words.replace_each(column, {"dog": ""})
