"""What the package does to its process: buffers, signals and memory protection."""

import gc
import mmap
import signal
import subprocess
import sys
import weakref

import pytest
from daemon import exit_during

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


@pytest.mark.parametrize("searcher", [Searcher(b"ab"), SearcherSet([b"ab", b"cd"])], ids=repr)
def test_a_signal_ends_a_listing_that_finds_nothing(searcher):
    # A handler that had to wait for the end of the search would run only once.
    def handle(*_):
        handled.append(True)
        if len(handled) == 3:
            raise KeyboardInterrupt
        signal.setitimer(signal.ITIMER_REAL, 0.01)

    previous = signal.signal(signal.SIGALRM, handle)
    try:
        for call in (
            searcher.findall,
            lambda data: list(searcher.finditer(data)),
            lambda data: searcher.replace(data, b""),
        ):
            handled = []
            with (
                pytest.raises(KeyboardInterrupt),
                mmap.mmap(-1, 1 << 35, mmap.MAP_PRIVATE, mmap.PROT_READ) as mapped,
            ):
                signal.setitimer(signal.ITIMER_REAL, 0.01)
                call(mapped)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def run(program):
    return subprocess.run(
        [sys.executable, "-c", program], check=False, capture_output=True, text=True, timeout=120
    )


@pytest.mark.parametrize(
    "call",
    [
        "WORDS.findall(zeros)",
        "WORDS.stream().feed(zeros)",
        "WORDS.count_each([b'ab' * 100_000] * 1000)",
        "WORDS.replace(bytearray(b'ab'), lambda _: time.sleep(0.01) or b'')",
        "WORDS.replacer(lambda _: time.sleep(0.01) or b'').feed(b'ab.')",
        "WORDS.replace(b'ab', collections.UserDict({b'ab': b'', b'cd': b''}))",
        "WORDS.replace(b'ab', collections.UserList([b'', b'']))",
    ],
)
def test_a_program_can_end_while_a_daemon_thread_searches(call):
    setup = "import mmap; zeros = mmap.mmap(-1, 1 << 35, mmap.MAP_PRIVATE, mmap.PROT_READ)"
    assert exit_during(call, setup) == (0, "")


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


@pytest.mark.parametrize(
    "call",
    [
        "Searcher(b'a').replace(b'a' * 1000, bytes(1 << 20))",
        "Searcher(b'a').findall(b'a' * 50_000_000)",
        "Searcher(b'a').stream().feed(b'a' * 50_000_000)",
        "SearcherSet([b'a']).findall(b'a' * 50_000_000)",
        "SearcherSet([b'a'] * 1000).stream(overlapping=True).feed(b'a' * 1_000_000)",
        "SearcherSet([b'a']).replacer(bytes(1 << 20)).feed(b'a' * 1000)",
    ],
)
def test_a_lack_of_memory_is_an_exception(call):
    result = run(f"""
import resource
from bmsearch import Searcher, SearcherSet
with open("/proc/self/statm") as sizes:
    limit = int(sizes.read().split()[0]) * resource.getpagesize() + (128 << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
try:
    {call}
except MemoryError:
    print("caught")
""")
    assert result.stdout == "caught\n", result.stderr


def test_any_allocation_of_python_may_fail():
    pytest.importorskip("_testcapi")
    result = run("""
import _testcapi, bmsearch
text = "." * 300 + "ab" * 300
one, many = bmsearch.Searcher("ab"), bmsearch.SearcherSet([*map(str, range(300)), "ab"])
calls = [one.find, one.rfind, one.count, one.findall, many.find, many.count, many.which]
calls += [many.tags, many.extract]
calls += [many.findall, one.stream().feed, many.stream().feed, many.replacer("*").feed]
calls += [lambda text: next(one.finditer(text)), lambda text: bmsearch.find(text, "ab")]
failed = set()
for index, call in enumerate(calls):
    for allocation in range(8):
        try:
            _testcapi.set_nomemory(allocation, allocation + 1)
            try:
                call(text)
            finally:
                _testcapi.remove_mem_hooks()
        except MemoryError:
            failed.add(index)
        except RuntimeError as error:
            assert "call reset" in str(error)
print(len(failed) > len(calls) // 2)
""")
    assert result.stdout == "True\n", result.stderr


@pytest.mark.parametrize(
    "start", ["Searcher(b'ab').stream()", "WORDS.stream()", "WORDS.replacer(b'')"]
)
@pytest.mark.parametrize("use", ["feed(b'')", "finish()", "reset()"])
def test_a_signal_handler_cannot_use_a_stream_that_is_being_fed(start, use):
    result = run(f"""
import mmap, signal
from bmsearch import Searcher, SearcherSet
WORDS = SearcherSet([b"ab", b"cd"])
stream = {start}
signal.signal(signal.SIGALRM, lambda *_: stream.{use})
endless = mmap.mmap(-1, 1 << 32, mmap.MAP_PRIVATE, mmap.PROT_READ)
signal.setitimer(signal.ITIMER_REAL, 0.05)
stream.feed(endless)
""")
    assert "RuntimeError: the stream was used during one of its own calls" in result.stderr


class Buffer(bytearray):
    pass


class String(str):
    pass


@pytest.mark.parametrize("cls, needle", [(Buffer, b"a"), (String, "a")])
def test_an_iterator_kept_on_its_haystack_is_collected(cls, needle):
    for searcher in (Searcher(needle), SearcherSet([needle])):
        haystack = cls(needle * 3)
        haystack.found = searcher.finditer(haystack)
        gc.collect()
        assert len(list(searcher.finditer(haystack))) == 3 and next(haystack.found) is not None
        reference = weakref.ref(haystack)
        del haystack
        gc.collect()
        assert reference() is None


def test_a_cycle_through_a_memoryview_is_safe():
    haystack = Buffer(b"aaa")
    haystack.found = Searcher(b"a").finditer(memoryview(haystack))
    reference = weakref.ref(haystack)
    del haystack
    gc.collect()
    assert (reference() is None) == (sys.version_info >= (3, 13))


def test_a_replacer_that_its_function_refers_to_is_collected():
    def function(match):
        return "*"

    function.replacer = SearcherSet(["a"]).replacer(function)
    reference = weakref.ref(function.replacer)
    function = None
    gc.collect()
    assert reference() is None


def test_imports_no_other_package():
    result = run("""
import sys, bmsearch
print(bmsearch.Searcher("a").contains_each(["a"]), {"numpy", "pandas", "polars", "pyarrow"} & {*sys.modules})
""")
    assert result.stdout == "[True] set()\n", result.stderr


def test_a_legacy_sub_interpreter_can_import_and_search():
    pytest.importorskip("_testcapi")
    result = run("""
import _testcapi
CODE = "import bmsearch, collections; print(bmsearch.SearcherSet(['a']).replace('ab', collections.deque('*')), flush=True)"
_testcapi.run_in_subinterp(CODE)
_testcapi.run_in_subinterp(CODE)
exec(CODE)
""")
    assert result.stdout == "*b\n" * 3, result.stderr


def test_an_isolated_sub_interpreter_is_refused():
    pytest.importorskip("concurrent.interpreters")
    result = run("""
from concurrent import interpreters
interpreters.create().exec("import bmsearch")
""")
    assert result.returncode == 1 and "ImportError" in result.stderr, result.stderr
