import copy
import mmap
import pickle
import random
import re
import tracemalloc
from importlib.metadata import version

import numpy
import pytest

import bmsearch
from bmsearch import Searcher, SearcherSet


def random_bytes(rng, max_len):
    return bytes(rng.choices(b"aAb\0", [6, 1, 3, 1], k=rng.randint(0, max_len)))


@pytest.mark.parametrize("ignore_case", [False, True])
def test_has_the_habits_of_bytes(ignore_case):
    rng = random.Random(1)
    fold = bytes.lower if ignore_case else bytes
    for _ in range(4000):
        needle, haystack = random_bytes(rng, 3), random_bytes(rng, 24)
        span = [rng.choice([None, rng.randint(-28, 28), 10**30, -(10**30)]) for _ in range(2)]
        searcher = Searcher(needle, ignore_case=ignore_case)
        for method in ("find", "rfind", "count"):
            expected = getattr(fold(haystack), method)(fold(needle), *span)
            assert getattr(searcher, method)(haystack, *span) == expected
        assert bmsearch.find(haystack, needle, *span) == haystack.find(needle, *span)
        offsets = list(searcher.finditer(haystack, *span))
        assert offsets == searcher.findall(haystack, *span)
        assert len(offsets) == searcher.count(haystack, *span)
        assert (offsets or [-1])[0] == searcher.find(haystack, *span)

        limit = rng.randint(-2, 27)
        haystack = fold(haystack)
        assert searcher.replace(haystack, b"<>", limit) == haystack.replace(
            fold(needle), b"<>", limit
        )


def test_overlaps_only_when_asked():
    searcher, run = Searcher(b"aa"), b"a" * 5001
    assert list(searcher.finditer(run, 1)) == list(range(1, 5000, 2))
    assert list(searcher.finditer(run, overlapping=True)) == list(range(5000))
    assert searcher.count(run, overlapping=True) == 5000


def test_signatures_and_masks():
    assert Searcher.from_hex("8B ?? 4?").find(b"\x8b\x8b\x00\x4c") == 1
    assert Searcher.from_hex("61 ?? 62", ignore_case=True).replace(b"A.B a-b", b"x", 1) == b"x a-b"
    assert Searcher(b"\x40", mask=b"\xf0").rfind(b"\x4a\x4b\x5c") == 1
    for malformed in ("", "4", "48\0zz", "é"):
        with pytest.raises(ValueError, match="hex signature"):
            Searcher.from_hex(malformed)
    with pytest.raises(ValueError, match="at offset 11, expected a jump of one length"):
        Searcher.from_hex("/* é */ 6A [2-6]")
    with pytest.raises(ValueError, match="too large"):
        Searcher.from_hex("6A [5000]")
    with pytest.raises(ValueError, match="as long as"):
        Searcher(b"ab", mask=b"\xff")
    with pytest.raises(ValueError, match="too large"):
        Searcher(bytes(4097), mask=bytes(4097))


@pytest.mark.parametrize("overlapping", [False, True])
def test_streams(overlapping):
    text = b"abababa." * 50
    pattern = b"(?=aba)" if overlapping else b"aba"
    stream = Searcher(b"aba").stream(overlapping=overlapping)
    for size in (1, 2, 7, 1000):
        fed = [o for start in range(0, len(text), size) for o in stream.feed(text[start:][:size])]
        assert fed == [match.start() for match in re.finditer(pattern, text)]
        stream.reset()
    with pytest.raises(ValueError, match="empty"):
        Searcher(b"").stream()


def test_any_contiguous_buffer(tmp_path):
    text = b"0123needle01"
    (tmp_path / "file").write_bytes(text)
    words = numpy.frombuffer(text, numpy.uint16).reshape(2, 3)
    with open(tmp_path / "file", "r+b") as file, mmap.mmap(file.fileno(), 0) as mapped:
        for haystack in (bytearray(text), memoryview(text), mapped, words):
            assert Searcher(bytearray(b"needle")).find(haystack, 1) == 4
            assert Searcher(haystack).count(text) == 1
    with pytest.raises((BufferError, ValueError), match="contiguous"):
        Searcher(b"0").find(memoryview(text)[::2])


def test_makes_no_copy():
    haystack = numpy.zeros(50_000_000, numpy.uint8)
    tracemalloc.start()
    assert Searcher(b"x").find(haystack, 5, -5) == -1
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000


def test_an_iterator_pins_its_buffer():
    haystack = bytearray(b"aaa")
    offsets = Searcher(b"a").finditer(haystack)
    with pytest.raises(BufferError):
        haystack.clear()
    assert list(offsets) == [0, 1, 2]


def test_refuses_to_mix_str_and_bytes():
    searcher = Searcher(b"a")
    for call in (
        searcher.find,
        searcher.count,
        searcher.finditer,
        searcher.stream().feed,
    ):
        with pytest.raises(TypeError, match="not str; encode it first"):
            call("a")
    text = Searcher("a")
    for call in (text.find, text.findall, text.stream().feed, lambda b: bmsearch.find("a", b)):
        with pytest.raises(TypeError, match="must be str, not bytes; decode it first"):
            call(b"a")
    with pytest.raises(TypeError, match="mask"):
        Searcher("a", mask=b"a")
    with pytest.raises(TypeError, match="not int"):
        Searcher(5)


def test_pickles():
    for searcher in (
        Searcher(b"aB", ignore_case=True),
        Searcher(b"A?", mask=b"\xff\0"),
        Searcher.from_hex("41 ??"),
        Searcher("aB", ignore_case=True),
    ):
        text = ".Ab" if repr(searcher).startswith("Searcher('") else b".Ab"
        for clone in clones(searcher):
            assert repr(clone) == repr(searcher)
            assert clone.find(text) == 1


def clones(original):
    pickles = (pickle.dumps(original, protocol) for protocol in range(pickle.HIGHEST_PROTOCOL + 1))
    return [copy.copy(original), copy.deepcopy(original), *map(pickle.loads, pickles)]


class Rule(Searcher):
    __slots__ = ("level", "unset")

    def __init__(self, name, needle):
        super().__init__(needle)
        self.name, self.level = name, 3


class Rules(SearcherSet):
    def __init__(self, name, needle):
        super().__init__([needle])
        self.name, self.level = name, 3


@pytest.mark.parametrize("cls", [Rule, Rules])
def test_a_subclass_keeps_its_attributes(cls):
    for clone in clones(cls("rule", b"b")):
        assert (type(clone), clone.name, clone.level, clone.count(b"bb")) == (cls, "rule", 3, 2)


def test_init_may_run_never_or_twice():
    searcher = Searcher.__new__(Searcher)
    with pytest.raises(AttributeError):
        searcher.find(b"a")
    searcher.__init__(b"a")
    offsets = searcher.finditer(b"ab")
    searcher.__init__(b"b")
    assert (searcher.find(b"ab"), list(offsets)) == (1, [0])


# As format 1 writes it. Never change this: every later release must load it.
FORMAT_1 = (
    b"(lp0\nccopy_reg\n_reconstructor\np1\n(cbmsearch\nSearcher\np2\nc__built"
    b"in__\nobject\np3\nNtp4\nRp5\n(dp6\nVformat\np7\nI1\nsVneedle\np8\nc_codecs\n"
    b"encode\np9\n(VaB\np10\nVlatin1\np11\ntp12\nRp13\nsVmask\np14\nNsVignore_ca"
    b"se\np15\nI01\nsbag1\n(g2\ng3\nNtp16\nRp17\n(dp18\ng7\nI1\nsg8\ng9\n(VA?\np19\ng"
    b"11\ntp20\nRp21\nsg14\ng9\n(V\xff\\u0000\np22\ng11\ntp23\nRp24\nsg15\nI00\nsbag1\n"
    b"(g2\ng3\nNtp25\nRp26\n(dp27\ng7\nI1\nsg8\nV41 ??\np28\nsg14\nNsg15\nI00\nsba."
)


# As Searcher's format 2 and SearcherSet's format 1 write it. Never change this either.
LATER_FORMATS = (
    b"(lp0\nccopy_reg\n_reconstructor\np1\n(cbmsearch\nSearcher\nc__builtin__\nobject\np2\nNtR"
    b"(dVformat\nI2\nsVneedle\nV\\u044f\nsVmask\nNsVignore_case\nI01\nsVis_text\nI01\nsbag1\n"
    b"(cbmsearch\nSearcherSet\ng2\nNtR(dVformat\nI1\nsVneedles\n(Va\nVab\ntsVignore_case\nI00\n"
    b"sVprefer_first\nI01\nsba."
)


def test_loads_every_pickle_format():
    text, words = pickle.loads(LATER_FORMATS)
    assert (text.find(".Я"), words.find("ab")) == (1, (0, 1, 0))
    with pytest.raises(ValueError, match="SearcherSet was pickled by a newer"):
        pickle.loads(LATER_FORMATS.replace(b"I1\n", b"I99\n"))
    caseless, masked, signature = pickle.loads(FORMAT_1)
    assert [caseless.find(b".Ab"), masked.find(b"..A!"), signature.find(b"...AB")] == [1, 2, 3]
    with pytest.raises(ValueError, match="newer"):
        pickle.loads(FORMAT_1.replace(b"I1\n", b"I99\n"))


# As Searcher's format 3 and SearcherSet's format 2 write it. Never change this either.
WORD_FORMATS = (
    b"(lp0\nccopy_reg\n_reconstructor\np1\n(cbmsearch\nSearcher\nc__builtin__\nobject\np2\nNtR"
    b"(dVformat\nI3\nsVneedle\nVcat\nsVmask\nNsVignore_case\nI00\nsVis_text\nI01\n"
    b"sVwhole_words\nI01\nsbag1\n(cbmsearch\nSearcherSet\ng2\nNtR(dVformat\nI2\n"
    b"sVneedles\n(Va b\nVb c\ntsVignore_case\nI00\nsVprefer_first\nI00\nsVwhole_words\nI01\n"
    b"sVmerge_overlaps\nI01\nsba."
)


def test_loads_the_formats_with_words():
    word, words = pickle.loads(WORD_FORMATS)
    assert (word.find("cats cat"), words.findall("a bb a b c")) == (5, [(5, 10, 0)])
    for clone in clones(word):
        assert repr(clone) == "Searcher('cat', whole_words=True)"
    for clone in clones(words):
        assert repr(clone) == "SearcherSet(['a b', 'b c'], whole_words=True, merge_overlaps=True)"


# As Searcher's format 4 and SearcherSet's format 3 write it. Never change this either.
SECRET_FORMATS = (
    b"(lp0\nccopy_reg\n_reconstructor\np1\n(cbmsearch\nSearcher\nc__builtin__\nobject\np2\nNtR"
    b"(dVformat\nI4\nsVneedle\nVcat\nsVmask\nNsVignore_case\nI00\nsVis_text\nI01\n"
    b"sVwhole_words\nI00\nsVsecret\nI01\nsbag1\n(cbmsearch\nSearcherSet\ng2\nNtR(dVformat\nI3\n"
    b"sVneedles\n(Vab\nVbc\ntsVignore_case\nI00\nsVprefer_first\nI00\nsVwhole_words\nI00\n"
    b"sVmerge_overlaps\nI01\nsVsecret\nI01\nsba."
)


def test_loads_the_formats_with_secrets():
    word, words = pickle.loads(SECRET_FORMATS)
    assert (word.find("a cat"), words.findall(".abc")) == (2, [(1, 4, 0)])
    for clone in clones(word):
        assert repr(clone) == "Searcher(<hidden>, secret=True)"
    for clone in clones(words):
        assert repr(clone) == "SearcherSet(<2 hidden>, merge_overlaps=True, secret=True)"


# As SearcherSet's format 4 writes it. Never change this either.
POSITIONS_FORMAT = (
    b"ccopy_reg\n_reconstructor\n(cbmsearch\nSearcherSet\nc__builtin__\nobject\nNtR(dVformat\nI4\n"
    b"sVneedles\n(c_codecs\nencode\np0\n(Va\nVlatin1\np1\ntRg0\n(Vb\ng1\ntRg0\n(Vc\ng1\ntRt"
    b"sVignore_case\nI00\nsVprefer_first\nI00\nsVwhole_words\nI00\nsVmerge_overlaps\nI00\n"
    b"sVsecret\nI00\nsVat_start\nI00\nsVat_end\nI01\nsVbounds\n(N(I2\nNt(I0\nI3\ntt"
    b"sVseparators\ng0\n(V.\ng1\ntRsb."
)


def test_loads_the_format_with_positions():
    words = pickle.loads(POSITIONS_FORMAT)
    rows = [b"a.a", b"-a", b"b", b".b.b", b"..c", b"...c"]
    for clone in (words, *clones(words)):
        assert clone.count_each(rows) == [1, 0, 0, 1, 1, 0]
        assert repr(clone) == (
            "SearcherSet([b'a', b'b', b'c'], at_end=True, "
            "bounds=[None, (2, None), (0, 3)], separators='.')"
        )
    for clone in clones(SearcherSet(["a"], at_start=True, secret=True)):
        assert repr(clone) == "SearcherSet(<1 hidden>, secret=True, at_start=True)"


# As SearcherSet's format 5 writes it. Never change this either.
LABELS_FORMAT = (
    b"ccopy_reg\n_reconstructor\n(cbmsearch\nSearcherSet\nc__builtin__\nobject\nNtR(dVformat\nI5\n"
    b"sVneedles\n(Va\nVb\ntsVignore_case\nI01\nsVprefer_first\nI00\nsVwhole_words\nI00\n"
    b"sVmerge_overlaps\nI00\nsVsecret\nI00\nsVat_start\nI00\nsVat_end\nI00\nsVbounds\nN"
    b"sVseparators\nNsVlabels\n(I7\nI-1\ntsb."
)


def test_loads_the_format_with_labels():
    words = pickle.loads(LABELS_FORMAT)
    assert words.__getstate__()["format"] == 5
    for clone in (words, *clones(words)):
        assert clone.tags("BA") == [-1, 7]
        assert repr(clone) == "SearcherSet(['a', 'b'], labels=[7, -1], ignore_case=True)"
    assert pickle.loads(LATER_FORMATS)[1].labels == ("a", "ab")


def test_a_pickle_has_the_oldest_format_that_holds_it():
    searchers = [Searcher(b"a"), Searcher("a"), Searcher(b"a", whole_words=True)]
    searchers.append(Searcher(b"a", secret=True))
    assert [searcher.__getstate__()["format"] for searcher in searchers] == [1, 2, 3, 4]
    options = [{}, {"whole_words": True}, {"merge_overlaps": True}, {"secret": True}]
    assert [SearcherSet(["a"], **it).__getstate__()["format"] for it in options] == [1, 2, 2, 3]
    options = [{"at_start": True}, {"at_end": True}, {"bounds": [(1, 0)]}, {"separators": ""}]
    assert {SearcherSet([b"a"], **it).__getstate__()["format"] for it in options} == {4}
    assert SearcherSet([b"a", b"b"], bounds=[None, (0, 0)]).__getstate__()["format"] == 1
    assert "at_end" not in SearcherSet(["a"], secret=True).__getstate__()


def test_describes_itself():
    assert bmsearch.__version__ == version("bmsearch")
    assert "first match" in Searcher.find.__doc__ and "indices" in SearcherSet.which.__doc__
    assert bmsearch.backend() in ("portable", "sse2", "avx2", "avx512", "neon")
