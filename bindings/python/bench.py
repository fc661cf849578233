"""Times the package beside the methods of ``bytes``: ``python bench.py FILE``."""

import random
import sys
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import bmsearch


def seconds(calls: list[Callable[[], object]], repeats: int) -> float:
    return sum(timeit.timeit(call, number=repeats) for call in calls) / len(calls) / repeats


def main(path: str) -> None:
    text, rng = Path(path).read_bytes()[: 2 << 20], random.Random(1)
    # Reversed, so that a search seldom ends early.
    needles = [text[rng.randrange(len(text) - 16) :][:16][::-1] for _ in range(12)]
    searchers = [bmsearch.Searcher(needle) for needle in needles]
    print("| Haystack | `bytes.find` | `Searcher.find` | Ratio |\n| ---: | ---: | ---: | ---: |")
    for size in (64, 1 << 10, 4 << 10, 64 << 10, len(text)):
        haystack, repeats = text[:size], 1 + 400_000 // (size + 1000)
        theirs: list[Callable[[], object]] = [partial(haystack.find, n) for n in needles]
        ours: list[Callable[[], object]] = [partial(s.find, haystack) for s in searchers]
        rounds = [(seconds(theirs, repeats), seconds(ours, repeats)) for _ in range(9)]
        a, b = (sorted(times)[4] * 1e6 for times in zip(*rounds, strict=True))
        print(f"| {len(haystack):,} B | {a:.2f} µs | {b:.2f} µs | {a / b:.1f} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
