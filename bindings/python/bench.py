"""Times the package beside its peers, on the corpora that ``make bench`` fetches, and prints Markdown.

A figure is how many times as fast the package is, in the same run. Every engine has one thread,
except in the suite of threads.
"""

import argparse
import os
from pathlib import Path

# Polars reads this as it is imported. A suite's own process imports this file under another name.
if __name__ == "__main__":
    os.environ["POLARS_MAX_THREADS"] = "1"

from benchmarks import chart, columns, race, scale, tagging, text, threads, words
from benchmarks.corpora import Corpora

SUITES = ["text", "words", "columns", "tagging", "threads", "scale"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("--suite", action="append", choices=SUITES, help="default: all")
    parser.add_argument("--chart", type=Path, metavar="SVG", help="draw the suite of columns")
    parser.add_argument(
        "--quick", action="store_true", help="check the answers on tiny inputs; times mean nothing"
    )
    arguments = parser.parse_args()
    suites, corpora = arguments.suite or SUITES, Corpora(arguments.corpora, arguments.quick)
    if missing := corpora.missing():
        parser.error(f"{arguments.corpora} lacks {', '.join(missing)}; run make bench")
    if arguments.chart and "columns" not in suites:
        parser.error("--chart needs the suite of columns")
    if arguments.quick:
        race.shorten()

    if "text" in suites:
        text.run(corpora)
    if "words" in suites:
        words.run(corpora)
    if "columns" in suites:
        races = columns.run(corpora)
        if arguments.chart:
            chart.draw(races, arguments.chart)
    if "tagging" in suites:
        tagging.run(corpora)
    if "threads" in suites:
        threads.run(corpora)
    if "scale" in suites:
        scale.run(corpora)


if __name__ == "__main__":
    main()
