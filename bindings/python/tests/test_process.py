"""What the package does to its process: buffers, signals and memory protection."""

import mmap
import signal
import subprocess
import sys

import pytest

import bmsearch
from bmsearch import Searcher, SearcherSet

BOTH = pytest.mark.parametrize("searcher", [Searcher(b"\0"), SearcherSet([b"\0", b"b"])], ids=repr)


@BOTH
def test_an_exception_holds_no_buffer(searcher):
    for call in (
        lambda data: searcher.find(data, "x"),
        lambda data: searcher.count(data, 0, "x"),
        lambda data: searcher.finditer(data, "x"),
        lambda data: searcher.replace(data, "x"),
        lambda data: searcher.replace(data, data, "x"),
        lambda data: bmsearch.find(data, "x"),
        lambda data: Searcher(data, mask="x"),
        lambda data: SearcherSet([data, "x"]),
    ):
        with pytest.raises(TypeError), mmap.mmap(-1, 10) as mapped:
            call(mapped)


@BOTH
def test_an_iterator_lets_go_when_exhausted_closed_or_dropped(searcher):
    for finish in (list, lambda found: found.close(), lambda found: (next(found), found.close())):
        with mmap.mmap(-1, 10) as mapped:
            found = searcher.finditer(mapped)
            finish(found)
        assert list(found) == []
    with mmap.mmap(-1, 10) as mapped:
        next(searcher.finditer(mapped))


@BOTH
def test_a_signal_ends_a_long_listing(searcher):
    stream = searcher.stream()
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    for listing in (searcher.findall, lambda data: list(searcher.finditer(data)), stream.feed):
        # Whole, it would need more memory than there is.
        with (
            pytest.raises(KeyboardInterrupt),
            mmap.mmap(-1, 1 << 32, mmap.MAP_PRIVATE, mmap.PROT_READ) as mapped,
        ):
            signal.setitimer(signal.ITIMER_REAL, 0.02)
            listing(mapped)
    signal.signal(signal.SIGALRM, previous)
    with pytest.raises(RuntimeError, match="call reset"):
        stream.feed(b"")
    stream.reset()
    assert len(stream.feed(b"\0.")) == 1


def run(program):
    return subprocess.run(
        [sys.executable, "-c", program], check=False, capture_output=True, text=True
    )


def test_streams_need_no_writable_code():
    result = run("""
import ctypes, sys
PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
if ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, (REFUSE_EXEC_GAIN, 0, 0, 0))):
    sys.exit(77)
import bmsearch
print(bmsearch.Searcher(b"a").stream().feed(b".a"), len(bmsearch.SearcherSet("a b".split()).stream().feed("a.")))
""")
    if result.returncode == 77:
        pytest.skip("this kernel has no PR_SET_MDWE")
    assert result.stdout == "[1] 1\n", result.stderr


def test_a_lack_of_memory_is_an_exception():
    result = run("""
import resource, bmsearch
resource.setrlimit(resource.RLIMIT_AS, (1 << 28, 1 << 28))
bmsearch.Searcher(b"\\0").replace(bytes(1000), bytes(1 << 20))
""")
    assert result.returncode == 1 and "MemoryError" in result.stderr
