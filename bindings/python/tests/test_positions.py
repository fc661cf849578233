"""Needles that say where they may match: at an end, within bounds, or between separators."""

import itertools
import mmap
import random

import numpy
import pytest
from gil import lets_another_thread_run, needs_gil
from model import cut, placed_occurrences, random_positions, select
from test_words import check_replacing

from bmsearch import SearcherSet

RULES = [{}, {"prefer_first": True}, {"merge_overlaps": True}]
EVERY_RULE = pytest.mark.parametrize("rule", RULES, ids=str)

# Each width of str, a mark, a lone surrogate, and characters that fold to ASCII or to a letter.
ALPHABETS = ["ab.", "aA.-", "aé.É", "яЯ.a", "a\u0301.写", "ι\u0345.-", "kK\u212a.", "k🙂.\ud800"]
FOLD = str.maketrans("AKÉЯ\u212a\u0345", "akéяkι")


def random_case(rng, haystack_len):
    """The needles, a haystack, and the function that folds their case."""
    alphabet = rng.choice(ALPHABETS)
    letters = alphabet.replace("\ud800", "")
    needles = ["".join(rng.choices(letters, k=rng.randint(1, 4))) for _ in range(rng.randint(1, 6))]
    middle = "".join(rng.choices(alphabet, k=rng.randint(0, haystack_len)))
    # Chance alone would seldom put a needle at an end, or make it the whole haystack.
    pieces = [rng.choice(needles), middle, rng.choice(needles)]
    haystack = "".join(piece for piece in pieces if rng.random() < 0.75)
    if rng.random() < 0.5:
        return needles, haystack, lambda text: text.translate(FOLD)
    needles = [needle.encode() for needle in needles]
    return needles, haystack.encode(errors="surrogatepass"), bytes.lower


def check_searching(words, arguments, how, expected):
    assert words.findall(*arguments, **how) == expected
    assert list(words.finditer(*arguments, **how)) == expected
    assert words.find(*arguments, **how) == (expected or [None])[0]
    assert words.count(*arguments, **how) == len(expected)
    assert words.which(*arguments, **how) == sorted({match[2] for match in expected})


# The long haystacks span many of the windows in which a listing searches.
@pytest.mark.parametrize("haystack_len, cases", [(12, 6000), (40_000, 120)])
def test_a_set_agrees_with_the_definitions(haystack_len, cases):
    rng = random.Random(3)
    for _ in range(cases):
        needles, haystack, fold = random_case(rng, haystack_len)
        options = random_positions(rng, needles, len(haystack))
        options["whole_words"] = rng.random() < 0.25
        ignore_case, rule = rng.random() < 0.5, rng.choice(RULES)
        how = {"overlapping": rng.random() < 0.3}
        words = SearcherSet(needles, ignore_case=ignore_case, **options, **rule)
        if ignore_case:
            options["fold"] = fold

        before, after = haystack[: rng.randint(0, 3)], haystack[: rng.randint(0, 3)]
        arguments = (before + haystack + after, len(before), len(before) + len(haystack))
        every = placed_occurrences(needles, *arguments, **options)
        expected = every if how["overlapping"] else select(every, **rule)
        check_searching(words, arguments, how, expected)

        every = placed_occurrences(needles, haystack, **options)
        expected = every if how["overlapping"] else select(every, **rule)
        check_searching(words, [haystack], how, expected)
        assert words.findall_each([haystack, None], **how) == [expected, None]
        assert words.count_each([haystack, None], **how) == [len(expected), None]
        assert words.contains_each([haystack, None]) == [bool(every), None]

        stream, chunks = words.stream(**how), cut(rng, haystack, haystack_len // 4)
        for _ in range(2):
            fed = [match for chunk in chunks for match in stream.feed(chunk)]
            assert fed + stream.finish() == expected
        check_replacing(words, haystack, chunks, select(every, **rule))


@EVERY_RULE
def test_equal_needles_with_different_bounds(rule):
    words = SearcherSet([b"ab", b"ab"], bounds=[(0, 2), (3, None)], **rule)
    assert words.findall(b"ab ab") == [(0, 2, 0), (3, 5, 1)]


@EVERY_RULE
def test_a_shorter_needle_wins_where_a_longer_one_fails_its_bounds(rule):
    words = SearcherSet([b"abc", b"ab"], bounds=[(0, 3), None], **rule)
    assert (words.find(b"abc"), words.find(b".abc")) == ((0, 3, 0), (1, 3, 1))


def test_a_needle_that_prefer_first_would_have_dropped():
    assert SearcherSet(["a", "ab"], prefer_first=True, at_end=True).findall("ab") == [(0, 2, 1)]
    words = SearcherSet([b"a", b"ab"], prefer_first=True, bounds=[(1, None), None])
    assert words.findall(b"abab") == [(0, 2, 1), (2, 3, 0)]


@EVERY_RULE
def test_a_match_at_the_very_end_of_a_stream(rule):
    words = SearcherSet(["яb"], at_end=True, **rule)
    stream, replacer = words.stream(), words.replacer("*")
    assert [stream.feed(chunk) for chunk in ("яb", "я", "b", "")] == [[], [], [], []]
    assert stream.finish() == [(2, 4, 0)]
    assert (replacer.feed("яb"), replacer.feed("яb"), replacer.finish()) == ("", "яb", "*")


def test_bounds_past_4_gib():
    far = 2**32 + 5
    words = SearcherSet([b"\0\0"], bounds=[(far, far + 5)])
    with mmap.mmap(-1, far + 100, mmap.MAP_PRIVATE, mmap.PROT_READ) as zeros:
        check_searching(words, [zeros], {}, [(far, far + 2, 0), (far + 2, far + 4, 0)])
    words = SearcherSet([b"a", b"b"], bounds=[(2**32, None), (0, 2**32 + 1)])
    assert words.findall(b"ab") == [(1, 2, 1)]


def test_an_empty_row():
    words = SearcherSet(["a"], at_start=True, at_end=True)
    assert words.count_each(["", "a", "", None, "aa"]) == [0, 1, 0, None, 0]


def test_bounds_that_nothing_can_meet_are_no_error():
    for bounds in ((5, 2), (0, 1), (2**64 - 1, 2**64 - 1)):
        check_searching(SearcherSet([b"ab"], bounds=[bounds]), [b"ab" * 9], {}, [])


def test_a_window_is_not_the_haystack():
    haystack = b"a" * 50_000
    # The second needle never matches, but makes the listing pass through every window.
    needles, bounds = [b"a", b"bbb"], [(30_000, 30_002), None]
    assert SearcherSet(needles, bounds=bounds).findall(haystack, 7) == [
        (30_007, 30_008, 0),
        (30_008, 30_009, 0),
    ]
    assert SearcherSet(needles, at_end=True, bounds=[(0, 49_999), (0, 9)]).findall(haystack) == []
    assert SearcherSet(needles, at_start=True, at_end=True).findall(haystack) == []


@pytest.mark.parametrize("ignore_case", [False, True])
def test_a_domain_blocks_itself_and_those_under_it(ignore_case):
    blocked = SearcherSet(["bad.example"], at_end=True, separators=".", ignore_case=ignore_case)
    assert blocked.contains_each(["bad.example", "a.bad.example", "я.bad.example"]) == [True] * 3
    others = ["not-bad.example", "bad.example.org", "ébad.example", "写bad.example"]
    assert blocked.contains_each([*others, "\ud800bad.example"]) == [False] * 5


def test_only_a_set_at_an_end_takes_the_span_for_the_whole_haystack():
    url = "http://bad.example:80"
    for end in ({"at_start": True}, {"at_end": True}):
        for words in ({"separators": "."}, {"whole_words": True}):
            domains = SearcherSet(["bad.example"], **end, **words)
            assert domains.find(url, 7, 18) == (7, 18, 0)
            assert domains.find("xbad.examplex", 1, -1) == (1, 12, 0)
    assert SearcherSet(["bad.example"], separators=".").find(url, 7, 18) is None
    assert SearcherSet([b"a"], whole_words=True, bounds=[(0, 5)]).find(b"xa", 1) is None


def test_separators_may_be_of_either_type_or_empty():
    assert SearcherSet(["a"], separators=b",").findall("a a,a") == [(4, 5, 0)]
    assert SearcherSet([b"a"], separators=",", whole_words=True).findall(b"a a,a") == [(4, 5, 0)]
    assert SearcherSet(["a"], separators="").count_each(["a", "a a", "a\0"]) == [1, 0, 0]
    assert SearcherSet([], separators=".", at_end=True, bounds=[]).findall("я") == []


def test_a_letter_separates_only_in_its_own_case():
    words = SearcherSet(["я"], separators="k", ignore_case=True)
    assert words.count_each(["kЯ", "KЯ", "\u212aЯ"]) == [1, 0, 0]


def test_a_needle_at_an_end_may_have_a_lone_surrogate():
    words = SearcherSet(["\ud800я"], at_end=True, ignore_case=True)
    assert words.findall("\ud800я\ud800Я") == [(2, 4, 0)]


@needs_gil
@pytest.mark.parametrize(
    "needle, positions",
    [("я", {"at_start": True}), ("я", {"at_end": True}), (b"a", {"bounds": [(0, 20)]})],
    ids=str,
)
def test_the_rest_of_a_long_haystack_is_not_read(needle, positions):
    # A search releases the GIL if it has much to read, so one that keeps it has read little.
    haystack = needle * 1_000_000
    words = SearcherSet([needle], **positions)
    for search in (words.count, words.which, words.findall):
        assert not lets_another_thread_run(lambda search=search: search(haystack), tries=3)


def test_bounds_may_be_any_iterable_of_integers():
    for bounds in (
        numpy.array([[1, 0], [0, 2**64 - 1]], dtype=numpy.uint64),
        iter([[numpy.int8(1), None], None]),
    ):
        assert SearcherSet([b"a", b"b"], bounds=bounds).findall(b"aab") == [(1, 2, 0), (2, 3, 1)]


@pytest.mark.parametrize(
    "bounds, error, message",
    [
        (5, TypeError, "bounds must be an iterable .* not int"),
        ({0: None, 1: None}, TypeError, "bounds must be an iterable .* not dict"),
        ([None], ValueError, r"bounds\[1\] is missing"),
        (itertools.repeat(None), ValueError, r"bounds\[2\] has no needle"),
        ((0, 20), TypeError, r"bounds\[0\] must be None or \(min_start, max_end\), not int"),
        ([None, b"ab"], TypeError, r"bounds\[1\] must be None or .* not bytes"),
        ([None, (1, 2, 3)], ValueError, r"bounds\[1\] must have two items"),
        ([None, (None, 2)], TypeError, r"min_start of bounds\[1\] must be an integer, not None"),
        ([None, (0, 0.0)], TypeError, r"max_end of bounds\[1\] must be an integer, not float"),
        ([None, (-1, 2)], ValueError, r"min_start of bounds\[1\] must be from 0 to"),
        ([None, (0, 2**64)], ValueError, r"max_end of bounds\[1\] must be from 0 to"),
    ],
)
def test_bad_bounds_are_named(bounds, error, message):
    with pytest.raises(error, match=message):
        SearcherSet([b"a", b"b"], bounds=bounds)


@pytest.mark.parametrize(
    "needle, options, error, message",
    [
        ("a", {"bounds": [None]}, TypeError, "needles must be bytes-like"),
        ("a", {"separators": ".。"}, ValueError, r"ASCII, and separators\[1\] is not"),
        ("a", {"separators": "\ud800"}, ValueError, "must be ASCII"),
        (b"a", {"separators": b"\x80"}, ValueError, "must be ASCII"),
        ("a", {"separators": ["."]}, TypeError, "separators must be str or .* not list"),
        ("\ud800", {"separators": "."}, ValueError, "needle 0 has a lone surrogate"),
    ],
)
def test_options_that_cannot_be_met(needle, options, error, message):
    with pytest.raises(error, match=message):
        SearcherSet([needle], **options)


def test_repr_is_brief_and_keeps_secrets():
    words = SearcherSet([b"key"] * 99, bounds=[(1, 0)] * 99, separators=b"", secret=True)
    bounds = "(1, None), " * 6
    assert repr(words) == (
        f"SearcherSet(<99 hidden>, secret=True, bounds=[{bounds}...], separators='')"
    )
