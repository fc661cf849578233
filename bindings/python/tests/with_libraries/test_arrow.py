"""Columns that come through Arrow's interface, against a loop over their rows."""

import ctypes
import gc
import mmap
import random
import signal
import struct

import pyarrow as pa
import pytest
from daemon import exit_during
from gil import lets_another_thread_run, needs_gil
from model import random_positions

from bmsearch import Searcher, SearcherSet

TEXT_TYPES = [pa.string(), pa.large_string(), pa.string_view()]
BINARY_TYPES = [pa.binary(), pa.large_binary(), pa.binary_view()]
KEY_TYPES = [pa.int8(), pa.uint8(), pa.int16(), pa.uint16(), pa.int32(), pa.uint32(), pa.int64()]
ALPHABETS = ["ab ", "aAb_ ", "яЯ a", "kK\u212a ", "写a🙂\u0301 "]
PETS = SearcherSet(["cat", "dog"])


def random_column(rng, alphabet, data_type, most_rows):
    def row():
        text = "".join(rng.choices(alphabet, k=rng.choice([0, 1, 3, 8, 30])))
        return None if rng.random() < nulls else text if data_type in TEXT_TYPES else text.encode()

    nulls, rows = rng.choice([0, 0.2]), rng.randint(0, most_rows)
    if rng.random() < 0.3:
        values = pa.array([row() for _ in range(20)], data_type)[3:]
        keys = [None if rng.random() < nulls else rng.randrange(17) for _ in range(rows)]
        column = pa.DictionaryArray.from_arrays(pa.array(keys, rng.choice(KEY_TYPES)), values)
    else:
        column = pa.array([row() for _ in range(rows)], data_type)
    column = column[rng.randint(0, 11) :]
    if rng.random() < 0.5:
        seam = rng.randint(0, len(column))
        return pa.chunked_array([column[seam:], column[:0], column[:seam]])
    return column


def check(result, column, search_row):
    result.validate(full=True)
    assert isinstance(result, pa.Array) == isinstance(column, pa.Array)
    rows = column.to_pylist()
    assert result.to_pylist() == [None if row is None else search_row(row) for row in rows]


def check_searcher(searcher, column, how):
    check(searcher.contains_each(column), column, lambda row: searcher.find(row) >= 0)
    check(searcher.count_each(column, **how), column, lambda row: searcher.count(row, **how))
    new = "<é>" if searcher._recipe.is_text else b"<>"
    check(searcher.replace_each(column, new), column, lambda row: searcher.replace(row, new))


def check_set(words, column, how, replacement):
    def structs(row):
        return [match._asdict() for match in words.findall(row, **how)]

    check(words.contains_each(column), column, lambda row: words.find(row) is not None)
    check(words.count_each(column, **how), column, lambda row: words.count(row, **how))
    check(words.findall_each(column, **how), column, structs)
    check(words.find_each(column, **how), column, lambda row: next(iter(structs(row)), None))
    check(words.extract_each(column, **how), column, lambda row: words.extract(row, **how))
    check(words.tags_each(column, **how), column, lambda row: words.tags(row, **how))
    for null in (False, True):
        expected = words.contains_each(column).fill_null(null)
        assert words.contains_each(column, null=null) == expected
    check(
        words.replace_each(column, replacement), column, lambda row: words.replace(row, replacement)
    )


@pytest.mark.parametrize("data_type", TEXT_TYPES + BINARY_TYPES, ids=str)
def test_each_row_gets_the_answer_that_it_would_get_alone(data_type):
    rng = random.Random(str(data_type))

    def encoded(text):
        return text if data_type in TEXT_TYPES else text.encode()

    for most_rows in [40] * 200 + [1500] * 8:
        alphabet = rng.choice(ALPHABETS)
        column = random_column(rng, alphabet, data_type, most_rows)
        needles = [encoded("".join(rng.choices(alphabet, k=rng.randint(1, 3)))) for _ in range(3)]
        options = {"ignore_case": rng.random() < 0.5, "whole_words": rng.random() < 0.3}
        how = {"overlapping": rng.random() < 0.3}
        check_searcher(Searcher(needles[0], **options), column, how)

        rule = rng.choice([{}, {"prefer_first": True}, {"merge_overlaps": True}])
        table = [encoded(text) for text in ("", "é", "more than twelve bytes")]
        mapping = dict(zip(needles, table, strict=True))
        replacement = rng.choice([table[1], table, mapping, lambda match: encoded(repr(match))])
        labels = rng.choice([None, [-1, 2**40, -1], ["", "a label of many bytes", "é"]])
        check_set(SearcherSet(needles, labels=labels, **options, **rule), column, how, replacement)


@pytest.mark.parametrize("data_type", TEXT_TYPES + BINARY_TYPES, ids=str)
def test_positions_count_from_each_row(data_type):
    rng = random.Random(str(data_type))

    def encoded(text):
        return text if data_type in TEXT_TYPES else text.encode()

    for most_rows in [40] * 300 + [1500] * 4:
        alphabet = rng.choice(ALPHABETS).replace(" ", ".")
        column = random_column(rng, alphabet, data_type, most_rows)
        needles = [encoded("".join(rng.choices(alphabet, k=rng.randint(1, 3)))) for _ in range(3)]
        options = {"ignore_case": rng.random() < 0.5, "whole_words": rng.random() < 0.2}
        rule = rng.choice([{}, {"prefer_first": True}, {"merge_overlaps": True}])
        words = SearcherSet(needles, **random_positions(rng, needles, 8), **options, **rule)
        how = {"overlapping": rng.random() < 0.3}
        check_set(words, column, how, lambda match: encoded(repr(match)))


def test_empty_and_null_rows_do_not_join_their_neighbours():
    blocked = SearcherSet(["k.example"], at_end=True, separators=".", ignore_case=True)
    rows = [
        "",
        "a",
        "\u212a.example",
        "",
        None,
        "k.",
        "",
        "example",
        "я.K.example",
        "-k.example",
        "",
    ]
    counts = [0, 0, 1, 0, None, 0, 0, 0, 1, 0, 0]
    assert blocked.count_each(pa.array(rows)).to_pylist() == counts


@pytest.mark.parametrize("ignore_case", [False, True])
def test_unusual_needles(ignore_case):
    column = pa.array(["", "Яя🙂", None, "k"])
    for needle in ("", "\ud800", "я\ud83d"):
        check_searcher(Searcher(needle, ignore_case=ignore_case), column, {})
    check_searcher(Searcher(b"", ignore_case=ignore_case), column.cast(pa.binary()), {})
    check_searcher(
        Searcher.from_hex("D? ??", ignore_case=ignore_case), column.cast(pa.binary()), {}
    )
    for needles in ([], ["\ud800"], ["\ud800", "я", "\udc00", "K"]):
        check_set(SearcherSet(needles, ignore_case=ignore_case), column, {}, "*")
        check_set(SearcherSet(needles, ignore_case=ignore_case, at_start=True), column, {}, "*")


def test_the_types_of_results():
    match = pa.struct([(name, pa.int64()) for name in ("start", "end", "needle")])
    for data_type in TEXT_TYPES:
        for column in (pa.array([], data_type), pa.chunked_array([], data_type)):
            assert PETS.contains_each(column).type == pa.bool_()
            assert PETS.count_each(column).type == pa.int64()
            assert PETS.findall_each(column).type == pa.large_list(match)
            assert PETS.find_each(column).type == match
            assert PETS.extract_each(column).type == pa.large_list(data_type)
            assert PETS.tags_each(column).type == pa.large_list(data_type)
            assert SearcherSet(["a"], labels=[1]).tags_each(column).type == pa.large_list(
                pa.int64()
            )
            assert PETS.replace_each(column, "").type == data_type
    check_set(PETS, pa.nulls(3), {}, "")
    assert SearcherSet([b"a"]).replace_each(pa.nulls(1), b"").type == pa.binary()


def test_the_fields_of_a_missing_match_are_null():
    assert PETS.find_each(pa.array(["a dog", "", None])).field("needle").to_pylist() == [
        1,
        None,
        None,
    ]


def test_rows_with_many_tags_do_not_share_them():
    needles = [f"<{number}>" for number in range(500)]
    rows = [needles[:count][::-1] for count in (1, 500, 0, 17, 500, 2)]
    column = pa.array("".join(row * 2) for row in rows)
    assert SearcherSet(needles).tags_each(column).to_pylist() == rows


def test_what_lies_under_a_null_is_ignored():
    validity = pa.py_buffer(b"\2")
    offsets = pa.py_buffer(struct.pack("3i", 0, 3, 6))
    views = pa.py_buffer(struct.pack("i4sii", 99, b"cat.", 7, 7) + struct.pack("i12s", 3, b"dog"))
    keys = pa.Array.from_buffers(pa.int8(), 2, [validity, pa.py_buffer(b"\x63\0")])
    for column in (
        pa.Array.from_buffers(pa.string(), 2, [validity, offsets, pa.py_buffer(b"catdog")]),
        pa.Array.from_buffers(pa.string_view(), 2, [validity, views]),
        pa.DictionaryArray.from_arrays(keys, ["dog"], safe=False),
    ):
        check_set(PETS, column, {}, lambda match: {1: "*"}[match.needle])
        assert len(PETS.findall_each(column).values) == 1


@pytest.mark.parametrize("data_type", TEXT_TYPES, ids=str)
def test_a_dictionary_is_searched_once_for_each_value(data_type):
    def column(values):
        return pa.DictionaryArray.from_arrays([0, 1] * 50, pa.array(values, data_type))

    shared, other, calls = column(["a cat that is not inline", "."]), column([".", "dog"]), []
    chunks = pa.chunked_array([shared[:30], shared[30:], other])
    result = PETS.replace_each(chunks, lambda match: calls.append(match) or "*")
    assert result.to_pylist() == ["a * that is not inline", "."] * 50 + [".", "*"] * 50
    assert len(calls) == 2


def test_views_fill_several_buffers():
    result = PETS.replace_each(
        pa.array(["cat", "dog"] * 20, pa.string_view()), ["x" * (1 << 20), "y"]
    )
    result.validate(full=True)
    assert len(result.buffers()) > 3 and result.to_pylist() == ["x" * (1 << 20), "y"] * 20


@pytest.mark.parametrize("threads", [1, 2])
def test_a_result_beyond_32_bit_offsets_is_widened(threads):
    column = pa.chunked_array([["dog"], ["cat".ljust(500)] * 2049 + ["dog."]])
    result = PETS.replace_each(column, ["x" * (1 << 20), "y"], threads=threads)
    result.validate()
    assert (result.type, result[0].as_py(), result[-1].as_py()) == (pa.large_string(), "y", "y.")


class Producer:
    def __init__(self, capsule):
        self.capsule = capsule

    def __arrow_c_stream__(self, requested_schema=None):
        return self.capsule


class ArrayProducer:
    def __init__(self, capsules):
        self.capsules = capsules

    def __arrow_c_array__(self, requested_schema=None):
        return self.capsules


def test_any_other_producer_gets_a_stream():
    rows = ["cat", None, "."]
    for producer in (
        Producer(pa.chunked_array([rows]).__arrow_c_stream__()),
        ArrayProducer(pa.array(rows).__arrow_c_array__()),
    ):
        result = PETS.contains_each(producer)
        result.__arrow_c_stream__()
        assert len(result) == 3
        for _ in range(2):
            assert pa.chunked_array(result).to_pylist() == [True, None, False]
        with pytest.raises(ValueError, match="already been used"):
            PETS.contains_each(producer)
    with pytest.raises(TypeError, match="PyCapsule"):
        PETS.contains_each(Producer(5))
    with pytest.raises(ValueError, match="name"):
        PETS.contains_each(Producer(pa.string().__arrow_c_schema__()))


@pytest.mark.parametrize(
    "searcher, column, message",
    [
        (PETS, pa.array([1]), "not int64"),
        (PETS, pa.array([["cat"]]), "not list"),
        (PETS, pa.array([1.5]).dictionary_encode(), "not float64"),
        (PETS, pa.table({"text": ["cat"]}), "pass one column"),
        (PETS, pa.array([b"cat"]), "needs a column of text, not binary"),
        (Searcher(b"cat"), pa.array(["cat"]), "needs a binary column, not string"),
    ],
)
def test_a_column_of_another_type_is_named(searcher, column, message):
    with pytest.raises(TypeError, match=message):
        searcher.contains_each(column)


def test_a_replacement_must_fit_the_column():
    with pytest.raises(UnicodeEncodeError):
        PETS.replace_each(pa.array(["cat"]), "\ud800")
    with pytest.raises(TypeError, match="replacement must be str"):
        PETS.replace_each(pa.array(["cat"]), lambda match: b"")


def corrupted(*offsets):
    """pyarrow checks some offsets as it makes an array, so they change afterwards."""
    memory = bytearray(4 * len(offsets))
    buffers = [None, pa.py_buffer(memory), pa.py_buffer(b"catdog")]
    column = pa.Array.from_buffers(pa.string(), len(offsets) - 1, buffers)
    struct.pack_into(f"{len(offsets)}i", memory, 0, *offsets)
    return column


def test_a_malformed_column_is_an_error():
    view = pa.py_buffer(struct.pack("i4sii", 99, b"cat.", 0, 0))
    for column in (
        corrupted(0, 5, 3, 6),
        corrupted(0, 1000, 6),
        corrupted(0, -1),
        pa.Array.from_buffers(pa.string_view(), 1, [None, view, pa.py_buffer(b"cat.")]),
        pa.DictionaryArray.from_arrays([1], ["cat"], safe=False),
        pa.DictionaryArray.from_arrays(pa.array([-1], pa.int8()), ["cat"] * 300, safe=False),
    ):
        for search in (PETS.contains_each, PETS.findall_each, Searcher("cat").count_each):
            with pytest.raises(ValueError, match="column"):
                search(column)


def pointer_of(capsule, name):
    function = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return function(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name)


class ArrowArray(ctypes.Structure):
    """The first fields of the C interface's struct."""

    _fields_ = [
        *((name, ctypes.c_int64) for name in ("length", "nulls", "offset", "buffers", "children")),
        ("addresses", ctypes.POINTER(ctypes.c_void_p)),
    ]


@pytest.mark.parametrize(
    "data_type, field, value, message",
    [
        (pa.string(), "buffers", 2, "lacks a buffer"),
        (pa.string_view(), "buffers", 2, "lacks a buffer"),
        (pa.string(), "addresses", (ctypes.c_void_p * 3)(), "lacks a buffer"),
        (pa.string(), "length", -1, "negative or too large"),
        (pa.string_view(), "offset", 1 << 60, "negative or too large"),
    ],
)
def test_a_producer_that_breaks_the_interface_gets_an_error(data_type, field, value, message):
    schema, array = pa.array(["cat", None], data_type).__arrow_c_array__()
    setattr(ArrowArray.from_address(pointer_of(array, b"arrow_array")), field, value)
    with pytest.raises(ValueError, match=message):
        PETS.contains_each(ArrayProducer((schema, array)))


def test_a_schema_that_does_not_fit_gets_an_error():
    def search(data_type, new_format=None):
        schema = data_type.__arrow_c_schema__()
        if new_format:
            ctypes.c_char_p.from_address(pointer_of(schema, b"arrow_schema")).value = new_format
        PETS.contains_each(ArrayProducer((schema, pa.array([0]).__arrow_c_array__()[1])))

    encoded = pa.dictionary(pa.int64(), pa.string())
    with pytest.raises(ValueError, match="lacks its dictionary"):
        search(encoded)
    with pytest.raises(TypeError, match="not dictionary.float64"):
        search(encoded, b"g")
    with pytest.raises(TypeError, match='not the Arrow format "new"'):
        search(pa.int64(), b"new")


def test_a_replaced_row_that_no_view_can_hold_is_an_error():
    with pytest.raises(ValueError, match="too long for a string view"):
        PETS.replace_each(pa.array(["cat" * 2048], pa.string_view()), "*" * (1 << 20))


def test_every_way_out_releases_the_column():
    gc.collect()
    before = pa.total_allocated_bytes()
    for make in (pa.array, lambda rows: pa.chunked_array([rows, rows])):
        PETS.contains_each(make(["cat"]))
        PETS.contains_each(make(["cat"]).dictionary_encode())
        for error, call in (
            (TypeError, lambda make: PETS.contains_each(make([1]))),
            (TypeError, lambda make: SearcherSet([]).replace_each(make(["cat"]), b"")),
            (ZeroDivisionError, lambda make: PETS.replace_each(make(["cat"]), lambda _: 1 / 0)),
        ):
            with pytest.raises(error):
                call(make)
    gc.collect()
    assert pa.total_allocated_bytes() == before


def repeated_row(size, rows):
    """Views that all point to the same zeros, and so take long to search and little memory."""
    zeros = mmap.mmap(-1, size, mmap.MAP_PRIVATE, mmap.PROT_READ)
    views = pa.py_buffer(struct.pack("i4sii", size, b"", 0, 0) * rows)
    return pa.Array.from_buffers(pa.string_view(), rows, [None, views, pa.py_buffer(zeros)])


@needs_gil
def test_releases_the_gil():
    capsules = repeated_row(1 << 20, 20).__arrow_c_array__
    producers = [ArrayProducer(capsules()) for _ in range(1000)]
    assert lets_another_thread_run(lambda: PETS.contains_each(producers.pop()))


@pytest.mark.parametrize(
    "search", [Searcher("cat").count_each, PETS.contains_each, PETS.findall_each]
)
def test_a_signal_ends_a_long_search(search):
    column = repeated_row(1 << 20, 1 << 22)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        search(column)
    signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize("reason", ["the disk is gone", "no reason was given"])
def test_a_stream_that_fails_gives_its_reason(reason):
    def batches():
        raise ValueError("the disk is gone")
        yield

    reader = pa.RecordBatchReader.from_batches(pa.schema([("text", pa.string())]), batches())
    capsule = reader.__arrow_c_stream__()
    # pyarrow's lazy streams are all of tables, so this one's schema is swapped for that of strings.
    stream = pointer_of(capsule, b"arrow_array_stream")

    @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)
    def get_schema(_, schema):
        pa.string()._export_to_c(schema)
        return 0

    # They are get_schema, get_next and get_last_error.
    callbacks = (ctypes.c_void_p * 3).from_address(stream)
    callbacks[0] = ctypes.cast(get_schema, ctypes.c_void_p)
    if reason == "no reason was given":
        callbacks[2] = None
    with pytest.raises(OSError, match=reason):
        PETS.contains_each(Producer(capsule))


@pytest.mark.parametrize(
    "call",
    [
        "WORDS.count_each(column)",
        "Searcher(b'ba').count_each(column)",
        "WORDS.count_each(column[:1])",
        "WORDS.replace_each(column, lambda _: b'')",
        "WORDS.replace_each(column, lambda _: time.sleep(0.01) or b'')",
    ],
)
def test_a_program_can_end_while_a_daemon_thread_searches(call):
    setup = (
        "import pyarrow as pa; column = pa.chunked_array([pa.array([b'ab' * 50] * 9999)] * 9999)"
    )
    assert exit_during(call, setup) == (0, "")
