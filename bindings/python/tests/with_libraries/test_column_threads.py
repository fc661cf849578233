"""The argument ``threads``."""

import os
import random
import signal
import struct
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import pyarrow as pa
import pytest

from bmsearch import Searcher, SearcherSet

NEEDLES = ["cat", "пёс", "more than twelve bytes", *(f"<{it}>" for it in range(70))]
WORDS = SearcherSet(NEEDLES, ignore_case=True)
CALLS = [
    Searcher("cat").contains_each,
    Searcher("cat").count_each,
    partial(Searcher("cat").replace_each, replacement="a longer text"),
    WORDS.contains_each,
    partial(WORDS.contains_each, null=True),
    WORDS.count_each,
    WORDS.find_each,
    WORDS.findall_each,
    WORDS.extract_each,
    WORDS.tags_each,
    SearcherSet(NEEDLES, labels=[it % 5 for it in range(len(NEEDLES))]).tags_each,
    partial(WORDS.replace_each, replacement={needle: needle.upper() for needle in NEEDLES}),
]

needs_proc = pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="needs Linux's /proc")


def large_column(data_type):
    rng, pieces = random.Random(1), [*NEEDLES[:9], " ", "-" * 60, "-" * 90]
    rows = ["".join(rng.choices(pieces, k=rng.randrange(5))) for _ in range(30_011)]
    return pa.array([None if rng.random() < 0.1 else row for row in rows], data_type)[3:]


def chunks_of(column):
    return column.chunks if isinstance(column, pa.ChunkedArray) else [column]


def check_every_call(column):
    for call in CALLS:
        one, many = call(column), call(column, threads=3)
        many.validate(full=True)
        assert type(many) is type(one) and chunks_of(many) == chunks_of(one), call


@pytest.mark.parametrize("data_type", [pa.string(), pa.large_string(), pa.string_view()], ids=str)
def test_one_chunk_gives_the_result_of_one_thread(data_type):
    check_every_call(large_column(data_type))


def test_many_chunks_and_dictionaries():
    column = large_column(pa.string())
    check_every_call(pa.chunked_array(column[it : it + it % 997] for it in range(0, 30_000, 400)))
    shared, other = (pa.concat_arrays([column] * 3).dictionary_encode(), column.dictionary_encode())
    check_every_call(pa.chunked_array([shared[:5], shared[5:], other, other[:0], shared[:9]]))


def test_a_dictionary_of_views_that_threads_have_searched():
    values = large_column(pa.string_view())
    check_every_call(pa.DictionaryArray.from_arrays(range(0, len(values), 7), values))


def test_a_few_long_rows():
    check_every_call(pa.array(["-" * 300_000 + "cat", "-" * 300_000, "пёс" + "-" * 300_000]))


def threads_seen(column, threads):
    """The most threads of ours at any look-up of a replacement, besides the caller."""
    seen = [0]

    class Watching(dict):
        def __getitem__(self, needle):
            seen.append(len(set(os.listdir("/proc/self/task")) - before))
            return "*"

    before = set(os.listdir("/proc/self/task"))
    WORDS.replace_each(column, Watching(), threads=threads)
    return max(seen)


@needs_proc
def test_only_a_large_column_starts_threads():
    column = large_column(pa.string())
    assert [threads_seen(column, count) for count in (1, 2)] == [0, 1]
    assert threads_seen(column[:2048], 8) == 0
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    try:
        assert threads_seen(column, 0) == 0
    finally:
        os.sched_setaffinity(0, cores)
    assert WORDS.count_each(column, threads=0) == WORDS.count_each(column, threads=10**30)


def test_a_function_runs_on_the_calling_thread():
    callers = set()

    def replacement(match):
        callers.add(threading.get_ident())
        return "*"

    WORDS.replace_each(large_column(pa.string()), replacement, threads=4)
    assert callers == {threading.get_ident()}


def test_the_error_is_that_of_the_first_row_at_fault():
    rows = ["-" * 100] * 20_000
    rows[9000], rows[15_000:] = "cat", ["пёс"] * 5000
    with pytest.raises(KeyError, match="cat"):
        WORDS.replace_each(pa.array(rows), {}, threads=4)

    offsets = [100 * row for row in range(20_001)]
    offsets[15_000] = 0
    buffers = [None, pa.py_buffer(struct.pack("20001i", *offsets)), pa.py_buffer(bytes(2_000_000))]
    with pytest.raises(ValueError, match="outside its data"):
        WORDS.tags_each(pa.Array.from_buffers(pa.string(), 20_000, buffers), threads=4)


@pytest.mark.parametrize("threads, error", [(-1, ValueError), (None, TypeError), (2.0, TypeError)])
def test_a_bad_count_is_refused_for_any_column(threads, error):
    for call in CALLS:
        with pytest.raises(error, match="threads must be"):
            call(["cat"], threads=threads)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_a_signal_ends_every_thread():
    # Its views all share one string. Searching them all would take many minutes.
    view = struct.pack("i4sii", 100_000, b"aaaa", 0, 0)
    buffers = [None, pa.py_buffer(view * 2_000_000), pa.py_buffer(b"a" * 100_000)]
    column = pa.Array.from_buffers(pa.string_view(), 2_000_000, buffers)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        SearcherSet(["a", "b"]).count_each(column, threads=3)
    signal.signal(signal.SIGALRM, previous)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_can_use_threads_after_its_parent_has():
    program = """if True:
        import os, bmsearch, pyarrow
        column, cat = pyarrow.array(["a cat" * 20] * 20_000), bmsearch.Searcher("cat")
        expected = cat.count_each(column, threads=2)
        if os.fork() == 0:
            os._exit(7 if cat.count_each(column, threads=2) == expected else 1)
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """
    assert subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60) == "7\n"
