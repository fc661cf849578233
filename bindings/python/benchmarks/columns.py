"""Columns, against pyarrow, Polars and DuckDB.

Each engine gets the rows in its own format, and builds its searcher within the time. Where a peer
has several ways to do the work, the quickest counts. The rows that match, the
replaced text and the numbers of leftmost matches are checked against ours.
Each call is timed with a cold cache, and again with a warm one.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from bmsearch import Searcher, SearcherSet

from .column_cells import (
    OURS,
    OURS_ON_POLARS,
    Cell,
    Rows,
    Ways,
    all_rows,
    commonest_words,
    measure,
    pa,
    pc,
    pl,
    print_cells,
    print_summary,
)
from .corpora import Corpora, sample
from .race import Cache

NEEDLE_LENGTHS = (4, 8, 16)
NEEDLES_PER_CELL = 4
WORD_COUNTS = (10, 100, 1000, 10_000)


@dataclass(frozen=True)
class Races:
    one_needle: list[Cell]
    any_case: list[Cell]
    sets: list[Cell]
    common_words: list[Cell]
    replace: list[Cell]
    findall: list[Cell]


def needles_from(rows: Rows, length: int) -> list[str]:
    """Pieces of random rows, so that each is as common as such a piece is in the text."""
    rng = random.Random(length)
    lines = [line for line in rows.lines if len(line) >= length and line.isascii()]
    chosen = rng.choices(lines, k=NEEDLES_PER_CELL)
    return [line[rng.randint(0, len(line) - length) :][:length] for line in chosen]


def checked(ways: Ways) -> Ways:
    """Checks that each way marks the rows that ours does. DuckDB only counts them."""
    expected = pl.Series(ways[0][1]())
    for engine, way in ways[1:]:
        agrees = (
            way() == expected.sum() if engine == "DuckDB" else expected.equals(pl.Series(way()))
        )
        assert agrees, f"{engine} gives another answer"
    return ways


def our_ways(rows: Rows, build: Callable[[], Searcher | SearcherSet]) -> Ways:
    return [
        (OURS, lambda: build().contains_each(rows.array)),
        (OURS_ON_POLARS, lambda: build().contains_each(rows.series)),
    ]


def one_needle(rows: Rows, needle: str) -> Ways:
    literal = needle.replace("'", "''")
    query = f"SELECT count(*) FROM lines WHERE contains(text, '{literal}')"
    peers: Ways = [
        ("pyarrow", lambda: pc.match_substring(rows.array, needle)),
        ("Polars", lambda: rows.series.str.contains(needle, literal=True)),
        ("DuckDB", lambda: rows.database.execute(query).fetchone()[0]),
    ]
    return checked(our_ways(rows, partial(Searcher, needle)) + peers)


def any_case(rows: Rows, needle: str) -> Ways:
    pattern = "(?i)" + pl.escape_regex(needle)
    peers: Ways = [
        ("pyarrow", lambda: pc.match_substring(rows.array, needle, ignore_case=True)),
        ("Polars", lambda: rows.series.str.contains(pattern)),
        ("Polars", lambda: rows.series.str.contains_any([needle], ascii_case_insensitive=True)),
    ]
    return checked(our_ways(rows, partial(Searcher, needle, ignore_case=True)) + peers)


def any_word(rows: Rows, words: list[str]) -> Ways:
    peers: Ways = [("Polars", lambda: rows.series.str.contains_any(words))]
    return checked(our_ways(rows, partial(SearcherSet, words)) + peers)


def replace(rows: Rows, words: list[str]) -> Ways:
    new = [word.upper() for word in words]

    def ours() -> Any:
        return SearcherSet(words, prefer_first=True).replace_each(rows.series, new)

    theirs = partial(rows.series.str.replace_many, words, new)
    assert ours().equals(theirs(leftmost=True))
    return [(OURS, ours), ("Polars", theirs), ("Polars", partial(theirs, leftmost=True))]


def findall(rows: Rows, words: list[str]) -> Ways:
    def ours() -> Any:
        return SearcherSet(words, prefer_first=True).findall_each(rows.series)

    theirs = partial(rows.series.str.find_many, words)
    # Its offsets count bytes, and ours characters.
    assert ours().list.len().equals(theirs(leftmost=True).list.len())
    return [(OURS, ours), ("Polars", theirs), ("Polars", partial(theirs, leftmost=True))]


def run(corpora: Corpora) -> Races:
    pa.set_cpu_count(1)
    assert pl.thread_pool_size() == 1
    races, dictionary = Races([], [], [], [], [], []), corpora.words()
    for rows in all_rows(corpora):
        for length in NEEDLE_LENGTHS:
            needles, work = needles_from(rows, length), f"{length} bytes"
            races.one_needle.append(measure(rows, work, [one_needle(rows, it) for it in needles]))
            races.any_case.append(measure(rows, work, [any_case(rows, it) for it in needles]))
        for count in WORD_COUNTS:
            words, work = sample(dictionary, count), f"{count:,} words"
            races.sets.append(measure(rows, work, [any_word(rows, words)]))
            common = commonest_words(rows, count)
            races.common_words.append(measure(rows, work, [any_word(rows, common)]))
            races.replace.append(measure(rows, work, [replace(rows, words)]))
            races.findall.append(measure(rows, work, [findall(rows, words)]))

    on_polars = races.one_needle + races.sets
    summary = [
        print_cells("`contains_each`, one needle, on a pyarrow array", races.one_needle),
        print_cells("The same, ignoring case", races.any_case),
        print_cells("`contains_each`, a set, on a pyarrow array", races.sets),
        print_cells("The same, with the column's own commonest words", races.common_words),
        print_cells("`contains_each` on a Polars Series", on_polars, OURS_ON_POLARS, ["Polars"]),
        print_cells("`replace_each`, beside `replace_many`", races.replace),
        print_cells("`findall_each`, beside `find_many`", races.findall),
    ]
    print_summary("Columns", summary, list(Cache))
    return races
