"""What the suites of columns share: the rows, and the timing and printing of a cell."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from itertools import cycle
from typing import Any

from .corpora import Corpora
from .race import Cache, race
from .tables import mean_and_lowest, print_table

duckdb, pl, pa, pc = map(import_module, ("duckdb", "polars", "pyarrow", "pyarrow.compute"))

SIZE = 6 << 20
DOCUMENT_SIZE = 10_000
OURS, OURS_ON_POLARS = "bmsearch", "bmsearch on Polars"
PEERS = ("pyarrow", "Polars", "DuckDB")


@dataclass(frozen=True)
class Rows:
    """One column, in each engine's format."""

    label: str
    lines: list[str]
    array: Any
    series: Any
    database: Any


@dataclass(frozen=True)
class Cell:
    rows: str
    work: str
    # Each engine's, in GB/s of text.
    speeds: dict[Cache, dict[str, float]]

    def ratio(self, cache: Cache, ours: str = OURS, peers: Sequence[str] = PEERS) -> float:
        speeds = self.speeds[cache]
        return speeds[ours] / max(speeds.get(peer, 0) for peer in peers)


# An engine's name, and a way to do the work. Ours comes first.
Ways = list[tuple[str, Callable[[], Any]]]


def load(name: str, lines: list[str], size: int) -> Rows:
    """A short file is repeated, so that every column has the same size."""
    taken, total = [], 0
    for line in cycle(lines):
        if total >= size:
            break
        taken.append(line)
        total += len(line.encode())
    array = pa.array(taken, pa.string())
    database = duckdb.connect(config={"threads": 1})
    database.from_arrow(pa.table({"text": array})).create("lines")
    return Rows(f"{name}, {total / len(taken):.0f} bytes", taken, array, pl.Series(taken), database)


def all_rows(corpora: Corpora, size: int = SIZE) -> Iterator[Rows]:
    size = corpora.scaled(size)
    yield load("Words", corpora.lines("words"), size)
    yield load("English", corpora.lines("english"), size)
    yield load("Long lines of C++", [it for it in corpora.lines("c++") if len(it) >= 70], size)
    yield load("Web log", corpora.lines("web-log"), size)


def documents(corpora: Corpora) -> Iterator[Rows]:
    for label, name in (("English", "english"), ("C++", "c++")):
        size = corpora.scaled(SIZE)
        text = corpora.read(name)[:size].decode(errors="ignore")
        pieces = [text[at : at + DOCUMENT_SIZE] for at in range(0, len(text), DOCUMENT_SIZE)]
        yield load(f"Documents of {label}", pieces, size)


def commonest_words(rows: Rows, count: int) -> list[str]:
    """Nearly every row has one of these within its first few bytes."""
    counts = Counter(word for line in rows.lines for word in line.split())
    return [word for word, _ in counts.most_common(count)]


def measure(
    rows: Rows, work: str, tasks: list[Ways], caches: Sequence[Cache] = tuple(Cache)
) -> Cell:
    """A cell's time is the sum over its tasks."""
    totals: dict[Cache, dict[str, float]] = {cache: defaultdict(float) for cache in caches}
    for ways in tasks:
        results = race({str(index): way for index, (_, way) in enumerate(ways)}, caches)
        for cache, seconds in results.items():
            timed = list(zip((engine for engine, _ in ways), seconds.values(), strict=True))
            for engine in dict(ways):
                totals[cache][engine] += min(time for name, time in timed if name == engine)
    gigabytes = len(tasks) * pc.sum(pc.binary_length(rows.array)).as_py() / 1e9
    speeds = {
        cache: {engine: gigabytes / time for engine, time in totals[cache].items()}
        for cache in caches
    }
    return Cell(rows.label, work, speeds)


def print_cells(
    title: str, cells: list[Cell], ours: str = OURS, peers: Sequence[str] = PEERS
) -> list[str]:
    """Prints a table, and returns its line of the summary."""
    works, labels = dict.fromkeys(it.work for it in cells), dict.fromkeys(it.rows for it in cells)

    def ratios(cell: Cell) -> str:
        return ", ".join(f"{cell.ratio(cache, ours, peers):.1f}" for cache in cell.speeds)

    table = [[label, *(ratios(it) for it in cells if it.rows == label)] for label in labels]
    caches = ", ".join(cache.value for cache in cells[0].speeds)
    print_table(f"{title} ({caches})", ["Rows", *works], table)
    line = [title, ", ".join(peer for peer in peers if peer in cells[0].speeds[Cache.COLD])]
    for cache in cells[0].speeds:
        line += mean_and_lowest([cell.ratio(cache, ours, peers) for cell in cells])
    return line


def print_summary(title: str, lines: list[list[str]], caches: Sequence[Cache]) -> None:
    figures = [name for cache in caches for name in (f"Mean, {cache.value}", "Lowest cell")]
    print_table(title, ["Work", "Against the fastest of", *figures], lines, 2)
