"""Two of our threads against one, and then every engine on every core. The cache is cold.

The sets are built before the time in the first table, since building takes one thread. In the second,
each engine builds within the time, as in the other suites.
"""

import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

from bmsearch import Searcher, SearcherSet

from .column_cells import OURS, Cell, Rows, Ways, all_rows, measure, pl, print_cells, print_summary
from .columns import needles_from
from .corpora import Corpora, sample
from .race import Cache, shorten

# Enough for an engine to keep many cores busy.
SIZE = 32 << 20
WORDS = 10_000
CACHES = (Cache.COLD,)


def one_and_two(rows: Rows, words: list[str]) -> list[Cell]:
    searcher = SearcherSet(words)
    methods: dict[str, Callable[..., Any]] = {
        "contains": searcher.contains_each,
        "count": searcher.count_each,
        "find": searcher.find_each,
        "findall": searcher.findall_each,
        "tags": searcher.tags_each,
        "extract": searcher.extract_each,
        "replace": partial(searcher.replace_each, replacement="***"),
    }
    cells = []
    for name, method in methods.items():
        two, one = (partial(method, rows.array, threads=count) for count in (2, 1))
        assert two().equals(one())
        cells.append(measure(rows, name, [[(OURS, two), ("one thread", one)]], CACHES))
    return cells


def in_polars(rows: Rows, expression: Any) -> Ways:
    """Of its two engines, the streaming one splits a column among threads."""
    query = rows.series.alias("text").to_frame().lazy().select(expression)
    return [("Polars", partial(query.collect, engine=it)) for it in ("in-memory", "streaming")]


def beside_peers(rows: Rows, words: list[str]) -> list[Cell]:
    text, needle = pl.col("text").str, needles_from(rows, 8)[0]
    rows.database.execute("RESET threads")
    literal = needle.replace("'", "''")
    query = f"SELECT count(*) FROM lines WHERE contains(text, '{literal}')"

    def ours(method: Callable[..., Any], *arguments: object) -> Ways:
        build = partial(SearcherSet, words, prefer_first=True)
        return [(OURS, lambda: method(build(), rows.series, *arguments, threads=0))]

    works: dict[str, Ways] = {
        "One needle": [
            (OURS, lambda: Searcher(needle).contains_each(rows.series, threads=0)),
            ("DuckDB", lambda: rows.database.execute(query).fetchone()),
            *in_polars(rows, text.contains(needle, literal=True)),
        ],
        "contains": ours(SearcherSet.contains_each) + in_polars(rows, text.contains_any(words)),
        "find": ours(SearcherSet.find_each) + in_polars(rows, text.find_many(words).list.first()),
        "extract": ours(SearcherSet.extract_each) + in_polars(rows, text.extract_many(words)),
        "replace": ours(SearcherSet.replace_each, "***")
        + in_polars(rows, text.replace_many(words, ["***"])),
    }
    return [measure(rows, work, [ways], CACHES) for work, ways in works.items()]


def print_tables(corpora: Corpora) -> None:
    if corpora.is_quick:
        shorten()
    words = sample(corpora.words(), WORDS)
    scaling, every_core = [], []
    for rows in all_rows(corpora, SIZE):
        scaling += one_and_two(rows, words)
        every_core += beside_peers(rows, words)
    summary = [
        print_cells(f"Two threads, {WORDS:,} words", scaling, OURS, ["one thread"]),
        print_cells(f"Every engine on {pl.thread_pool_size()} cores", every_core),
    ]
    print_summary("Threads", summary, CACHES)


def run(corpora: Corpora) -> None:
    # Polars sizes its pool as it is imported, so this needs a process of its own.
    limit = os.environ.pop("POLARS_MAX_THREADS")
    try:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            process.submit(print_tables, corpora).result()
    finally:
        os.environ["POLARS_MAX_THREADS"] = limit
