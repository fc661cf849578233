"""Tags, extracts and first matches, against Polars and ahocorasick_rs, with a cold cache.

Each engine builds its searcher within the time. Where a peer has several ways to do the work, the
quickest counts. Every kind of answer is checked against ours.
"""

from collections import defaultdict
from functools import partial
from importlib import import_module
from typing import Any

from bmsearch import SearcherSet

from .column_cells import (
    OURS,
    Cell,
    Rows,
    Ways,
    all_rows,
    documents,
    measure,
    pl,
    print_cells,
    print_summary,
)
from .corpora import Corpora, sample
from .race import Cache

ahocorasick_rs = import_module("ahocorasick_rs")

WORD_COUNTS = (10, 100, 1000, 10_000, 100_000)
# Beyond this, Polars' regular expression takes seconds for a column, and `find_many` is far quicker.
MOST_ALTERNATIVES = 1000
PEERS = ("Polars", "ahocorasick_rs")
CACHES = (Cache.COLD,)


def our_set(words: list[str]) -> SearcherSet:
    """Its rule is the one that Polars has."""
    return SearcherSet(words, prefer_first=True)


def their_strings(rows: Rows, words: list[str]) -> list[list[str]]:
    rule = ahocorasick_rs.MatchKind.LeftmostFirst
    automaton = ahocorasick_rs.AhoCorasick(words, matchkind=rule, store_patterns=True)
    return list(map(automaton.find_matches_as_strings, rows.lines))


def tags_and_extract(rows: Rows, words: list[str]) -> Ways:
    """The peers only extract. They are not charged for dropping repeats, as tags would need."""

    def tags() -> Any:
        return our_set(words).tags_each(rows.series)

    def extract() -> Any:
        return our_set(words).extract_each(rows.series)

    theirs = partial(rows.series.str.extract_many, words)
    expected = theirs(leftmost=True)
    assert extract().equals(expected) and expected.to_list() == their_strings(rows, words)
    assert tags().equals(expected.list.unique(maintain_order=True))
    return [
        ("tags", tags),
        ("extract", extract),
        ("Polars", theirs),
        ("Polars", partial(theirs, leftmost=True)),
        ("ahocorasick_rs", partial(their_strings, rows, words)),
    ]


def first_match(rows: Rows, words: list[str]) -> Ways:
    def ours() -> Any:
        return our_set(words).find_each(rows.series)

    def find_many(leftmost: bool) -> Any:
        return rows.series.str.find_many(words, leftmost=leftmost).list.first()

    # Its offsets count bytes, and ours characters, so the needles are compared instead.
    found = pl.Series(words).gather(ours().struct.field("needle"))
    assert found.equals(rows.series.str.extract_many(words, leftmost=True).list.first())
    ways: Ways = [(OURS, ours), *(("Polars", partial(find_many, it)) for it in (False, True))]
    if len(words) <= MOST_ALTERNATIVES:
        extract = partial(rows.series.str.extract, "|".join(map(pl.escape_regex, words)), 0)
        assert found.equals(extract())
        ways.append(("Polars", extract))
    return ways


def run(corpora: Corpora) -> None:
    dictionary = corpora.words()
    cells: dict[str, list[Cell]] = defaultdict(list)
    for kind, columns in (("short", all_rows(corpora)), ("long", documents(corpora))):
        for rows in columns:
            for count in WORD_COUNTS:
                words, work = sample(dictionary, count), f"{count:,} words"
                cells["lists"].append(measure(rows, work, [tags_and_extract(rows, words)], CACHES))
                cells[kind].append(measure(rows, work, [first_match(rows, words)], CACHES))

    summary = [
        print_cells("`tags_each`, beside `extract_many`", cells["lists"], "tags", PEERS),
        print_cells("`extract_each`, beside the same", cells["lists"], "extract", PEERS),
        print_cells("`find_each` on short rows, beside `extract` and `find_many`", cells["short"]),
        print_cells("The same on documents", cells["long"]),
    ]
    print_summary("Tagging", summary, CACHES)
