import copy
import mmap
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from bmsearch import Match, SignatureSet

SIGNATURES = ["63 [0-2] ( 74 | 64 )", '"cat" nocase fullword', "FF", '"é"']


def test_matches_are_sorted_by_start_and_then_index():
    signatures = SignatureSet(iter(SIGNATURES))
    found = signatures.findall("CAT cat écd".encode())
    assert found == [(0, 3, 1), (4, 7, 0), (4, 7, 1), (8, 10, 3), (10, 12, 0)]
    assert type(found[0]) is Match
    assert signatures.which(bytearray(b"\xff cd cd")) == [0, 2]
    assert signatures.contains(memoryview(b"cd")) and not signatures.contains(b"")
    assert (len(signatures), signatures.max_len) == (4, 4)
    assert signatures.signatures == tuple(SIGNATURES)
    assert repr(SignatureSet(["FF"])) == "SignatureSet(['FF'])"
    assert SignatureSet([]).findall(b"a") == []


@pytest.mark.parametrize("shift", range(-9, 4))
def test_a_long_haystack_has_no_seams(shift):
    signatures = SignatureSet(['"abc" wide fullword', "61 [1-4] 63"])
    start = (1 << 20) + shift
    for before, after, indices in [(" ", " ", [0, 1]), ("x", " ", [1]), (" ", "x", [1])]:
        with mmap.mmap(-1, 3 << 20) as haystack:
            haystack[start - 2 : start + 8] = f"{before}abc{after}".encode("utf-16-le")
            assert signatures.findall(haystack) == [(start, start + 6 - i, i) for i in indices]
            assert signatures.contains(haystack)


@pytest.mark.parametrize(
    ("signatures", "error", "message"),
    [
        (["41", '"é" xor'], ValueError, "signature 1 is malformed: at offset 4, expected wide"),
        (["41 [1-4095] 42"], ValueError, "signature 0 is too large: at offset 12"),
        (["41", "42", "41\0"], ValueError, "signature 2 is malformed: at offset 2"),
        (['"\ud800"'], ValueError, "signature 0 has a surrogate at offset 1"),
        (["41", b"42"], TypeError, "signature 1 must be str, not bytes"),
        ("41 42", TypeError, "put it in a list"),
    ],
)
def test_a_bad_signature_is_named(signatures, error, message):
    with pytest.raises(error, match=message):
        SignatureSet(signatures)


def test_a_haystack_is_bytes():
    with pytest.raises(TypeError, match="encode it first"):
        SignatureSet(["41"]).findall("A")


def test_pickles():
    original = SignatureSet(SIGNATURES)
    original.name = "loaders"
    pickles = [pickle.dumps(original, protocol) for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
    for loaded in [*map(pickle.loads, pickles), copy.deepcopy(original)]:
        assert (loaded.which(b"cat"), loaded.name) == ([0, 1], "loaders")

    stored = b"\x80\x02cbmsearch\nSignatureSet\n)\x81}(Vformat\nK\x01Vsignatures\nV41 ??\n\x85ub."
    assert pickle.loads(stored).findall(b"AB") == [(0, 2, 0)]
    with pytest.raises(ValueError, match="newer bmsearch"):
        pickle.loads(stored.replace(b"K\x01", b"K\x02"))


def test_threads_share_a_set():
    signatures, haystack = SignatureSet(SIGNATURES), b"a cat, " * 10_000
    with ThreadPoolExecutor(4) as pool:
        assert [len(found) for found in pool.map(signatures.findall, [haystack] * 8)] == [
            20_000
        ] * 8
