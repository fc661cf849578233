"""Prints FILE:OFFSET for every occurrence of a needle, searching pieces of large files on Dask.

It needs ``pip install distributed tqdm``. The workers of a remote scheduler need bmsearch too, and
must see the files at the same paths. It exits with 0 after a match, 1 for none, and 2 on an error.
"""

import argparse
import os
import sys

from distributed import Client, LocalCluster, as_completed
from tqdm import tqdm

from bmsearch import Searcher


def search_piece(searcher: Searcher, overlap: int, path: str, start: int, size: int) -> list[int]:
    """With an overlap of m - 1 bytes, the matches that fit are those that start in the piece."""
    with open(path, "rb") as file:
        file.seek(start)
        piece = file.read(size + overlap)
    return [start + offset for offset in searcher.finditer(piece, overlapping=True)]


def connect(scheduler: str | None) -> Client:
    if scheduler:
        return Client(scheduler)  # type: ignore[no-untyped-call]
    # Threads are enough, since a search releases the GIL.
    cluster = LocalCluster(  # type: ignore[no-untyped-call]
        host="127.0.0.1", processes=False, protocol="tcp", dashboard_address="127.0.0.1:0"
    )
    return Client(cluster)  # type: ignore[no-untyped-call]


def search(arguments: argparse.Namespace) -> bool:
    needle, size = os.fsencode(arguments.needle), arguments.piece_size
    searcher = Searcher(needle, ignore_case=arguments.ignore_case)
    pieces: list[tuple[str, int]] = []
    for path in arguments.files:
        with open(path, "rb") as file:
            pieces += [(path, start) for start in range(0, file.seek(0, os.SEEK_END), size)]

    found = False
    with connect(arguments.scheduler) as client:
        futures = [
            client.submit(
                search_piece,
                searcher,
                len(needle) - 1,
                os.path.abspath(path),
                start,
                size,
                pure=False,
            )
            for path, start in pieces
        ]
        for _ in tqdm(as_completed(futures), total=len(futures), unit="piece"):  # type: ignore[no-untyped-call]
            pass
        for (path, _), future in zip(pieces, futures, strict=True):
            for offset in future.result():
                print(f"{path}:{offset}")
                found = True
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("needle")
    parser.add_argument("files", nargs="+")
    parser.add_argument("-i", "--ignore-case", action="store_true")
    parser.add_argument("--piece-size", type=int, default=64 << 20, metavar="BYTES")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a cluster on loopback")
    arguments = parser.parse_args()
    if not arguments.needle or arguments.piece_size < 1:
        parser.error("the needle and the piece size must each be at least one byte")
    try:
        return 0 if search(arguments) else 1
    except OSError as error:
        print(f"dask_search: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
