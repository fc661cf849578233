"""Arguments that could be mistaken for something else."""

import ctypes

import numpy
import pytest

import bmsearch
from bmsearch import Searcher, SearcherSet

POINTERS = [
    numpy.array([b"CAT", b"DOG"], dtype=object),
    memoryview(numpy.array([b"CAT"], dtype=object)),
    numpy.zeros(2, dtype=[("size", "i8"), ("name", "O")]),
    numpy.zeros(2, dtype=[("day", "M8[D]"), ("name", "O")]),
    numpy.array(["a string too long to be stored inline"], dtype=numpy.dtypes.StringDType()),
    (ctypes.py_object * 2)(b"CAT", b"DOG"),
]


@pytest.mark.parametrize("pointers", POINTERS, ids=range(len(POINTERS)))
def test_object_pointers_are_never_read_as_bytes(pointers):
    one, many = Searcher(b"a"), SearcherSet([b"a"])
    for call in (
        *(getattr(it, name) for it in (one, many) for name in ("find", "count", "finditer")),
        one.stream().feed,
        many.stream().feed,
        many.replacer(b"").feed,
        lambda data: bmsearch.find(data, b"a"),
        lambda data: bmsearch.find(b"a", data),
        lambda data: one.replace(b"a", data),
        lambda data: many.replace(b"a", [data]),
        lambda data: many.replace(b"a", lambda _: data),
        Searcher,
        lambda data: Searcher(bytes(16), mask=data),
        lambda data: SearcherSet([data]),
    ):
        with pytest.raises((TypeError, ValueError), match="object pointers|cannot include dtype"):
            call(pointers)


def test_other_buffers_are_still_bytes():
    for data in (numpy.zeros(1, dtype=[("Odd", "i8")]), numpy.zeros(1, dtype="M8[D]")):
        assert Searcher(b"\0").count(data) == 8
    for star in (
        numpy.frombuffer(b"**", "u1"),
        numpy.bytes_(b"**"),
        ctypes.create_string_buffer(b"**", 2),
    ):
        assert SearcherSet([b"a", b"b"]).replace(b"a b", star) == b"** **"


def test_an_array_of_strings_has_a_replacement_for_each_needle():
    words = SearcherSet([b"cat", b"dog"])
    for array in (
        numpy.array([b"CAT", b"DO"]),
        numpy.array([b"CAT", b"", b"DO"])[::2],
        numpy.array([b"CAT", b"DO"], dtype=object),
        (ctypes.c_char_p * 2)(b"CAT", b"DO"),
    ):
        assert words.replace(b"cat dog", array) == b"CAT DO"
        assert words.replacer(array).feed(b"cat dog.") == b"CAT DO."
    for dtype in (str, object, numpy.dtypes.StringDType()):
        array = numpy.array(["CAT", "DO"], dtype=dtype)
        assert SearcherSet(["cat", "dog"]).replace("cat dog", array) == "CAT DO"


@pytest.mark.parametrize(
    "flags", [[False, True], (), numpy.array([False]), iter([False]), b"\0\1"], ids=type
)
def test_a_flag_is_not_a_collection(flags):
    calls = [
        lambda: Searcher("a", ignore_case=flags),
        lambda: Searcher("a", whole_words=flags),
        lambda: Searcher.from_hex("61", ignore_case=flags),
        lambda: Searcher("a").count("a", overlapping=flags),
        lambda: SearcherSet(["a"]).findall("a", overlapping=flags),
        lambda: SearcherSet(["a"]).count_each([], overlapping=flags),
    ]
    names = ("ignore_case", "prefer_first", "whole_words", "merge_overlaps", "secret")
    for name in (*names, "at_start", "at_end"):
        calls.append(lambda name=name: SearcherSet(["WHO", "fever"], **{name: flags}))
    for call in calls:
        with pytest.raises(TypeError, match="one flag serves the whole set"):
            call()


def test_a_flag_may_be_any_single_value():
    flags = [1, numpy.True_, numpy.array(True), "yes", 0, None, numpy.False_]
    counts = [SearcherSet(["a"], ignore_case=flag).count("A") for flag in flags]
    assert counts == [1, 1, 1, 1, 0, 0, 0]


class Endless:
    def __getitem__(self, index):
        return "*"


@pytest.mark.parametrize(
    "replacement, count",
    [(range(10**12), 10**12), (range(10**30), "too many"), (Endless(), "too many")],
)
def test_a_huge_sequence_is_a_wrong_count(replacement, count):
    with pytest.raises(ValueError, match=f"{count} replacements for 1 needles"):
        SearcherSet(["a"]).replace("a", replacement)
