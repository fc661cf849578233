"""Prints FILE:OFFSET for every occurrence of a needle, searching pieces of large files on Dask.

It needs ``pip install distributed tqdm``. The workers of a remote scheduler need bmsearch too, and
must see the files at the same paths. It exits with 0 after a match, 1 for none, and 2 on an error.
"""

import argparse
import codecs
import logging
import os
import sys
from pathlib import Path
from typing import NoReturn


def fail(problem: object) -> NoReturn:
    """An uncaught exception would exit with 1, which means that nothing matched."""
    print("dask_search:", *str(problem).split(), file=sys.stderr)
    sys.exit(2)


try:
    from distributed import Client, LocalCluster, as_completed
    from tqdm import tqdm

    from bmsearch import SearcherSet
except ImportError as missing:
    fail(missing)

# UTF-32's marks go first, since one of them starts as UTF-16's does.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_list(path: str) -> list[bytes]:
    """The lines that are not empty, in UTF-8 however the file was saved."""
    data = Path(path).read_bytes()
    encoding = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    if not encoding and b"\0" in data:
        high_bytes = [sum(byte < 9 for byte in data[start::2]) for start in (0, 1)]
        encoding = "utf-16-be" if high_bytes[0] > high_bytes[1] else "utf-16-le"
    lines = (data.decode(encoding).encode() if encoding else data).splitlines()
    return [needle for line in lines if (needle := line.removeprefix(codecs.BOM_UTF8))]


def search_piece(needles: SearcherSet, overlap: int, path: str, start: int, size: int) -> list[int]:
    """With an overlap of the longest needle less one, every match that starts in the piece fits."""
    with open(path, "rb") as file:
        file.seek(start)
        piece = file.read(size + overlap)
    places = {match[:2] for match in needles.finditer(piece, overlapping=True)}
    return sorted(start + offset for offset, _ in places if offset < size)


def connect(scheduler: str | None) -> Client:
    if scheduler:
        return Client(scheduler)  # type: ignore[no-untyped-call]
    # Threads are enough, since a search releases the GIL.
    cluster = LocalCluster(  # type: ignore[no-untyped-call]
        host="127.0.0.1", processes=False, protocol="tcp", dashboard_address="127.0.0.1:0"
    )
    return Client(cluster)  # type: ignore[no-untyped-call]


def search(needles: list[bytes], arguments: argparse.Namespace) -> bool:
    searcher, size = SearcherSet(needles, ignore_case=arguments.ignore_case), arguments.piece_size
    overlap = max(map(len, needles), default=1) - 1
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
                overlap,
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
    sys.stdout.flush()
    return found


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        fail(f"{message}; see --help")


def main() -> int:
    parser = Parser(description=__doc__, usage="%(prog)s [options] (NEEDLE | -f LIST) FILE...")
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument(
        "-f", dest="lists", action="append", default=[], metavar="LIST", help="search for each line"
    )
    parser.add_argument("-i", "--ignore-case", action="store_true")
    parser.add_argument("--piece-size", type=int, default=64 << 20, metavar="BYTES")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a cluster on loopback")
    arguments = parser.parse_intermixed_args()
    needles = [] if arguments.lists else [os.fsencode(arguments.files.pop(0))]
    if not arguments.files:
        parser.error("name a file to search")
    if b"" in needles or arguments.piece_size < 1:
        parser.error("the needle and the piece size must each be at least one byte")
    # Dask would log a traceback for each piece that fails.
    logging.disable()
    try:
        needles += [needle for path in arguments.lists for needle in read_list(path)]
        return 0 if search(needles, arguments) else 1
    except Exception as error:  # noqa: BLE001
        fail(str(error) or repr(error))


if __name__ == "__main__":
    sys.exit(main())
