"""Times the package beside its peers: ``python bench.py CORPORA``, once ``make bench`` has fetched them.

A figure is how many times as fast the package is, in the same run.
"""

import random
import re
import sys
import timeit
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

import bmsearch

# Two of these have no types.
ahocorasick, ahocorasick_rs, stringzilla = map(
    import_module, ("ahocorasick", "ahocorasick_rs", "stringzilla")
)

SIZE = 2 << 20
Contender = tuple[str, Sequence[Any]]


def ratios(haystack: Any, contenders: list[Contender]) -> list[float]:
    """Each contender is a statement, run on the haystack `h` for each of its objects `x`."""
    timers = [
        timeit.Timer(f"for x in objects: {statement}", globals={"h": haystack, "objects": objects})
        for statement, objects in contenders
    ]
    repeats = 1 + 100_000 // (len(haystack) + 200) if isinstance(haystack, str | bytes) else 1
    rounds = [[timer.timeit(repeats) for timer in timers] for _ in range(7)]
    ours, *theirs = map(median, zip(*rounds, strict=True))
    return [seconds / ours for seconds in theirs]


def texts(corpora: Path) -> dict[str, Any]:
    english, russian = (
        (corpora / name).read_bytes()[: 2 * SIZE] for name in ("english", "russian")
    )
    narrow, wide = english.decode("ascii", "ignore")[:SIZE], russian.decode(errors="ignore")[:SIZE]
    return {
        "bytes": english[:SIZE],
        "str, 1 byte": narrow,
        "str, 2 bytes": wide,
        "str, 4 bytes": "🙂" + narrow[1:],
    }


def one_needle(text: Any) -> list[float]:
    rng = random.Random(1)
    # Reversed, so that a search seldom ends early.
    needles = [text[rng.randrange(len(text) - 16) :][:16][::-1] for _ in range(40)]
    needles = [needle for needle in needles if needle not in text][:12]
    ours: Contender = ("x.find(h)", [bmsearch.Searcher(needle) for needle in needles])
    figures = []
    for haystack in (text[:64], text[:1024], text):
        # Its own string class holds the text as UTF-8, and is its quickest way in.
        theirs = [(stringzilla.Str(haystack), needle) for needle in needles]
        figures += ratios(haystack, [ours, ("h.find(x)", needles), ("x[0].find(x[1])", theirs)])
    patterns = [re.compile(re.escape(needle), re.IGNORECASE) for needle in needles]
    caseless = [bmsearch.Searcher(needle, ignore_case=True) for needle in needles]
    lowered = [needle.lower() for needle in needles]
    return figures + ratios(
        text, [("x.find(h)", caseless), ("x.search(h)", patterns), ("h.lower().find(x)", lowered)]
    )


def many_needles(text: Any, words: list[Any]) -> list[float]:
    """Against the faster peer: on the whole text, and line by line."""
    is_text = isinstance(text, str)
    rust = (ahocorasick_rs.AhoCorasick if is_text else ahocorasick_rs.BytesAhoCorasick)(
        words, matchkind=ahocorasick_rs.MatchKind.LeftmostLongest
    )
    searches: list[Callable[[Any], list[Any]]] = [
        bmsearch.SearcherSet(words).findall,
        rust.find_matches_as_indexes,
    ]
    assert [(needle, start, end) for start, end, needle in searches[0](text)] == searches[1](text)
    contenders: list[Contender] = [("x(line)", [search]) for search in searches]
    if is_text:
        automaton = ahocorasick.Automaton()
        for index, word in enumerate(words):
            automaton.add_word(word, index)
        automaton.make_automaton()
        contenders.append(("list(x(line))", [automaton.iter_long]))
    contenders = [(f"[{call} for line in h]", objects) for call, objects in contenders]
    return [min(ratios(lines, contenders)) for lines in ([text], text.splitlines())]


def main(corpora: Path) -> None:
    print(
        "| Haystack | 64: built-in, StringZilla | 1 Ki | 2 Mi | Any case: `re`, `lower` |\n| --- |"
        + " ---: |" * 4
    )
    for name, text in texts(corpora).items():
        figures = [f"{figure:.1f}" for figure in one_needle(text)]
        print(
            f"| {name} |",
            *(f"{a}, {b} |" for a, b in zip(figures[::2], figures[1::2], strict=True)),
        )

    counts = (10, 100, 1000, 10_000, 100_000)
    print(
        "\n| Words: whole, by line |",
        *(f"{count:,} |" for count in counts),
        "\n| --- |" + " ---: |" * len(counts),
    )
    dictionary = [word for word in (corpora / "words").read_text().split() if len(word) >= 4]
    for name, text in texts(corpora).items():
        pool = sorted(set(re.findall(r"\w{4,}", text))) if "2 bytes" in name else dictionary
        pool = random.Random(1).sample(pool, len(pool))
        words = pool if isinstance(text, str) else [word.encode() for word in pool]
        cells = (many_needles(text, words[:count]) for count in counts)
        print(f"| {name} |", *(f"{whole:.1f}, {by_line:.1f} |" for whole, by_line in cells))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
