import pickle
import random

import pytest
from model import occurrences, select
from test_text import FOLD, LETTERS, random_text

from bmsearch import Match, SearcherSet


def naive(needles, text, overlapping, prefer_first):
    every = occurrences(needles, text)
    return every if overlapping else select(every, prefer_first=prefer_first)


@pytest.mark.parametrize("is_text", [True, False])
def test_agrees_with_the_definitions(is_text):
    rng = random.Random(1)
    for _ in range(3000):
        ignore_case, prefer_first, overlapping = (rng.random() < 0.5 for _ in range(3))
        alphabet = rng.sample("".join(rng.sample(LETTERS, 2)), 2) if is_text else "abA"
        needles = [
            rng.choice(alphabet) + random_text(rng, alphabet, 3) for _ in range(rng.randint(0, 5))
        ]
        haystack = "." * rng.choice([0, 0, 0, rng.randint(4070, 4110)]) + random_text(
            rng, alphabet, 30
        )
        if not is_text:
            needles, haystack = [needle.encode() for needle in needles], haystack.encode()
        fold = (
            (lambda text: text)
            if not ignore_case
            else (lambda text: text.translate(FOLD))
            if is_text
            else bytes.lower
        )
        words = SearcherSet(iter(needles), ignore_case=ignore_case, prefer_first=prefer_first)
        assert len(words) == len(needles)

        start, end = rng.choice([(0, None), (2, -2), (5000, None)])
        expected = naive(
            list(map(fold, needles)), fold(haystack[start:end]), overlapping, prefer_first
        )
        expected = [(first + start, last + start, index) for first, last, index in expected]
        arguments, how = (haystack, start, end), {"overlapping": overlapping}
        assert (
            words.findall(*arguments, **how) == list(words.finditer(*arguments, **how)) == expected
        )
        assert words.find(*arguments, **how) == (expected or [None])[0]
        assert words.count(*arguments, **how) == len(expected)
        assert words.which(*arguments, **how) == sorted({found[2] for found in expected})

        stream = words.stream(**how)
        stream.feed(haystack)
        stream.reset()
        for size in (3, 700):
            chunks = (haystack[at : at + size] for at in range(0, len(haystack), size))
            fed = [found for chunk in chunks for found in stream.feed(chunk)]
            assert fed + stream.finish() == words.findall(haystack, **how)


@pytest.mark.parametrize("overlapping", [False, True])
def test_which_of_many_needles_with_few_matches_or_many(overlapping):
    needles = [f"{index}é" for index in range(40_000)] + ["a" * size for size in range(1, 40)]
    words = SearcherSet(needles, whole_words=not overlapping)
    texts = [" ".join(needles[:40_000:997][:count][::-1]) for count in range(41)]
    for text in (*texts, "7é 7é 5é", "a" * 3000, "." * 6000 + "39999é"):
        found = words.findall(text, overlapping=overlapping)
        assert words.which(text, overlapping=overlapping) == sorted({it.needle for it in found})


def test_a_match_is_a_named_tuple():
    found = SearcherSet(["кот", "🙂"]).findall("мой кот 🙂")
    assert found == [Match(start=4, end=7, needle=0), (8, 9, 1)]
    assert found[1]._asdict() == {"start": 8, "end": 9, "needle": 1}
    assert {found[0]: 1}[4, 7, 0] and pickle.loads(pickle.dumps(found)) == found


def test_replace():
    words = SearcherSet(["cat", "пёс"], ignore_case=True)
    assert words.replace("Cat, ПЁС, cat", "*") == "*, *, *"
    assert words.replace("Cat, ПЁС, cat", ("🐈", ""), 2) == "🐈, , cat"
    assert (
        SearcherSet([b"a", bytearray(b"b")]).replace(memoryview(b"abc"), [b"1", bytearray(b"22")])
        == b"122c"
    )
    with pytest.raises(ValueError, match="1 replacements for 2 needles"):
        words.replace("cat", ["*"])
    with pytest.raises(TypeError, match="replacement must be str"):
        words.replace("cat", ["*", b"*"])


@pytest.mark.parametrize(
    "needles, error, message",
    [
        ("cat", TypeError, "not one str; put it in a list"),
        (b"cat", TypeError, "not one bytes"),
        (["a", ""], ValueError, "needle 1 is empty"),
        (["a", "b", b"c"], TypeError, "needle 2 is bytes, but needle 0 is str"),
        ([b"a", 5], TypeError, "needle 1 must be str or a bytes-like object, not int"),
    ],
)
def test_bad_needles_are_named(needles, error, message):
    with pytest.raises(error, match=message):
        SearcherSet(needles)


def test_refuses_to_mix_str_and_bytes():
    for needle, haystack in (("a", b"a"), (b"a", "a")):
        with pytest.raises(TypeError, match="code it first"):
            SearcherSet([needle]).findall(haystack)


def test_pickles():
    clone = pickle.loads(
        pickle.dumps(SearcherSet(["a", "ab"], ignore_case=True, prefer_first=True))
    )
    assert repr(clone) == "SearcherSet(['a', 'ab'], ignore_case=True, prefer_first=True)"
    assert clone.findall("AB") == [(0, 1, 0)]
