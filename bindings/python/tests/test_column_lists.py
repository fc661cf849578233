"""Columns that are lists, which need no other package."""

import signal

import pytest

from bmsearch import Searcher, SearcherSet

ROWS = ["a Cat, a cat", None, "", "пёс\ud800"]
PETS = SearcherSet(["cat", "пёс"], ignore_case=True)


def test_each_row_gets_its_own_answer():
    assert Searcher("cat").contains_each(ROWS) == [True, None, False, False]
    assert Searcher(b"aa").count_each((b"aaa", bytearray(b"a")), overlapping=True) == [2, 0]
    assert PETS.contains_each(ROWS) == [True, None, False, True]
    assert PETS.contains_each(ROWS, null=False) == [True, False, False, True]
    assert Searcher("cat").contains_each(ROWS, null=True) == [True, True, False, False]
    assert Searcher("cat").replace_each(ROWS, "*") == ["a Cat, a *", *ROWS[1:]]
    assert PETS.count_each(ROWS) == [2, None, 0, 1]
    assert PETS.findall_each(ROWS) == [[(2, 5, 0), (9, 12, 0)], None, [], [(0, 3, 1)]]
    assert PETS.replace_each(ROWS, "*") == ["a *, a *", None, "", "*\ud800"]
    for replacement in (["0", "1"], {"cat": "0", "пёс": "1"}, lambda match: str(match.needle)):
        assert PETS.replace_each(ROWS, replacement) == ["a 0, a 0", None, "", "1\ud800"]


@pytest.mark.parametrize(
    "column, message",
    [
        (["a", None, 5], "row 2 must be str, not int"),
        (["a"] * 1000 + [5], "row 1000 must be str, not int"),
        ([b"a"], "row 0 must be str, not bytes"),
        ("cat", "column must be a list, .* not str"),
    ],
)
def test_a_bad_column_is_named(column, message):
    with pytest.raises(TypeError, match=message):
        PETS.contains_each(column)


def test_a_searcher_checks_its_replacement_without_a_row():
    with pytest.raises(TypeError, match="replacement must be str, not bytes"):
        Searcher("cat").replace_each([], b"*")


def test_a_function_keeps_its_own_error():
    with pytest.raises(TypeError, match="replacement must be str, not int"):
        PETS.replace_each(["cat"], lambda match: 5)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
@pytest.mark.parametrize("searcher", [Searcher("ab"), SearcherSet(["ab", "ac"])])
def test_a_signal_ends_the_search_of_a_list_between_rows(searcher):
    # Only a search that ignores the signal gets as far as the bad row.
    rows = ["a" * 100_000] * 1_000_000 + [5]
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as raised:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        searcher.contains_each(rows)
    signal.signal(signal.SIGALRM, previous)
    assert raised.value.__context__ is None


@pytest.mark.parametrize("null", [float("nan"), "false", 2, []], ids=repr)
def test_null_is_not_read_by_its_truth(null):
    with pytest.raises(TypeError, match="null must be True, False or None"):
        PETS.contains_each(ROWS, null=null)
