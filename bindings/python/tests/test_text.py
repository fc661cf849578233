import random
import tracemalloc

import pytest

import bmsearch
from bmsearch import Searcher

# Each width, lone surrogates that would make a pair, and units whose bytes match across a boundary.
ALPHABETS = [
    "ab",
    "a\xe9\0",
    "a\u0100\x01\u0101",
    "\ud83d\ude00a",
    "\U0001f600\ud83d\ude00",
    "\x01\U00010000\u0100",
]
# The spellings of a letter, its folding first.
LETTERS = [
    "kK\u212a",
    "sS\u017f",
    "\u03bc\xb5\u039c",
    "\xff\u0178",
    "\xdf\u1e9e\U0001df95",
    "\u03c3\u03a3\u03c2",
    "\U00010428\U00010400",
    "\ud801",
    "\udc00",
    "\u0131",
    "iI",
]
FOLD = {ord(spelling): letter[0] for letter in LETTERS for spelling in letter}


def random_text(rng, alphabet, max_len):
    return "".join(rng.choices(alphabet, k=rng.randint(0, max_len)))


def test_has_the_habits_of_str():
    rng = random.Random(1)
    for _ in range(20_000):
        alphabet = rng.choice(ALPHABETS)
        needle, haystack = random_text(rng, alphabet, 2), random_text(rng, alphabet, 12)
        span = [rng.choice([None, None, rng.randint(-14, 14), 10**30]) for _ in range(2)]
        searcher = Searcher(needle)
        for method in ("find", "rfind", "count"):
            assert getattr(searcher, method)(haystack, *span) == getattr(haystack, method)(
                needle, *span
            )
        assert bmsearch.find(haystack, needle, *span) == haystack.find(needle, *span)
        new, limit = random_text(rng, rng.choice(ALPHABETS), 2), rng.randint(-1, 5)
        assert searcher.replace(haystack, new, limit) == haystack.replace(needle, new, limit)


def test_ignores_case_across_widths():
    rng = random.Random(2)
    for _ in range(20_000):
        alphabet = "".join(rng.sample(LETTERS, 2))
        needle = rng.choice(alphabet) + random_text(rng, alphabet, 2)
        haystack = random_text(rng, rng.sample(alphabet, 2), 12)
        searcher, text, wanted = (
            Searcher(needle, ignore_case=True),
            haystack.translate(FOLD),
            needle.translate(FOLD),
        )
        every = [start for start in range(len(text)) if text.startswith(wanted, start)]
        assert searcher.findall(haystack, overlapping=True) == every
        assert (searcher.rfind(haystack), searcher.count(haystack)) == (
            text.rfind(wanted),
            text.count(wanted),
        )
        assert searcher.replace(haystack, "-").translate(FOLD) == text.replace(wanted, "-")
        stream, cut = searcher.stream(overlapping=True), rng.randint(0, 12)
        assert stream.feed(haystack[:cut]) + stream.feed(haystack[cut:]) == every


def test_bytes_fold_only_ascii():
    assert Searcher(b"\xe9", ignore_case=True).find(b"\xc9") == -1


@pytest.mark.parametrize("filler", ["a", "\xe9", "\u044f", "\U0001f600"])
def test_a_long_str_is_searched_in_place(filler):
    haystack = filler * 2_000_000 + "Needle" + filler
    size = haystack.__sizeof__()
    tracemalloc.start()
    assert Searcher("needle", ignore_case=True).findall(haystack, 5) == [2_000_000]
    assert Searcher("Needle").stream().feed(haystack) == [2_000_000]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000 and haystack.__sizeof__() == size
