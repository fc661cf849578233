"""Compares bmsearch with YARA-X and YARA: compare.py LIBRARY PEID_DATABASE EXECUTABLE...

The signatures are PEiD's, which are real but only have wildcards, and some of every other form that
are drawn from the executables.
"""

import ctypes
import random
import re
import sys
from collections import defaultdict
from pathlib import Path

import yara
import yara_x


class Match(ctypes.Structure):
    _fields_ = (("start", ctypes.c_uint64), ("end", ctypes.c_uint64), ("needle", ctypes.c_uint32))


def ours(path, signatures):
    library, handle = ctypes.CDLL(path), ctypes.c_void_p()
    texts = (ctypes.c_char_p * len(signatures))(*(text.encode() for text in signatures))
    count = ctypes.c_size_t(len(signatures))
    assert library.bmsearch_signature_set_new(texts, count, 0, ctypes.byref(handle)) == 0

    def scan(data):
        found = []

        @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(Match))
        def on_match(_, match):
            found.append((match[0].needle, match[0].start))
            return 0

        size = ctypes.c_size_t(len(data))
        assert library.bmsearch_signature_set_scan(handle, data, size, on_match, None) == 0
        return found

    return scan


def source(signatures):
    rule = "rule r{} {{ strings: $a = {} condition: #a > 0 }}\n"
    return "".join(rule.format(index, text) for index, text in enumerate(signatures))


def of_yara(signatures):
    rules = yara.compile(source=source(signatures))
    return lambda data: [
        (int(match.rule[1:]), instance.offset)
        for match in rules.match(data=data)
        for instance in match.strings[0].instances
    ]


def of_yara_x(signatures):
    rules = yara_x.compile(source(signatures))
    return lambda data: [
        (int(rule.identifier[1:]), match.offset)
        for rule in rules.scan(data).matching_rules
        for match in rule.patterns[0].matches
    ]


def hex_items(rng, data, depth=0):
    """Spells the bytes in a way that matches them, and that starts and ends with a byte."""
    items, at = [f"{data[0]:02X}"], 1
    while at < len(data) - 1:
        byte, length = f"{data[at]:02X}", 1
        some = rng.randint(1, min(6, len(data) - 1 - at))
        kind = rng.randrange(16)
        if kind == 0:
            byte = rng.choice(["??", byte[0] + "?", "?" + byte[1]])
        elif kind == 1:
            other = f"{data[at] ^ 0x11:02X}"
            byte = "~" + rng.choice([other, other[0] + "?", "?" + other[1]])
        elif kind in (2, 3) and not items[-1].startswith("["):
            longest = some + rng.choice([0, 1, 4, 20, 100])
            byte, length = f"[{rng.randint(0, some)}-{longest}]", some
        elif kind == 4 and depth < 2:
            branches = [data[at : at + some], rng.randbytes(rng.randint(1, 4))]
            rng.shuffle(branches)
            byte = "( " + " | ".join(hex_items(rng, it, depth + 1) for it in branches) + " )"
            length = some
        items.append(byte)
        at += length
    return " ".join(items + [f"{last:02X}" for last in data[at:]])


def drawn_hex(rng, data):
    while True:
        start = rng.randrange(len(data) - 30)
        piece = data[start : start + rng.randint(6, 30)]
        # Padding would match so often that the peers stop counting.
        if len(set(piece)) > 5:
            return "{ " + hex_items(rng, piece) + " }"


def drawn_text(rng, words):
    word = rng.choice(words).replace(b"\0", b"")
    start = rng.choice([0, 0, rng.randrange(len(word) - 3)])
    word = word[start : start + rng.choice([4, 7, 40])]
    modifiers = [name for name in ("ascii", "wide", "nocase", "fullword") if rng.randrange(2)]
    if "nocase" in modifiers:
        word = word.swapcase()
    text = word.decode().replace("\\", "\\\\").replace('"', '\\"').replace("e", "\\x65")
    return " ".join([f'"{text}"', *modifiers])


def drawn(executables):
    rng, signatures = random.Random(1), []
    for data in executables:
        signatures += [drawn_hex(rng, data) for _ in range(500)]
        for pattern in (rb"[ -~]{5,}", rb"(?:[ -~]\0){5,}"):
            if words := re.findall(pattern, data):
                signatures += [drawn_text(rng, words) for _ in range(200)]
    return signatures


def by_signature(matches):
    offsets = defaultdict(list)
    for index, offset in sorted(matches):
        offsets[index].append(offset)
    return offsets


def is_known_miss(signature, found, expected):
    """With several ranges, YARA-X 1.23 misses a few starts. YARA must still confirm each of them."""
    return signature.startswith("{") and signature.count("[") > 1 and set(expected) < set(found)


def main(library, database, *paths):
    lines = re.findall(r"(?m)^signature = (.*?)\s*$", Path(database).read_text("latin-1"))
    real = [f"{{ {line} }}" for line in lines if re.fullmatch(r"([0-9A-F?]{2}( |$))+", line)]
    assert len(real) > 4000
    executables = [Path(path).read_bytes() for path in paths]
    signatures = real + drawn(executables)
    scan = ours(library, signatures)
    peers = {"YARA-X": of_yara_x(signatures), "YARA": of_yara(signatures)}

    differences = 0
    for path, data in zip(paths, executables, strict=True):
        found = by_signature(scan(data))
        assert len(found) > 500
        for name, peer in peers.items():
            expected = by_signature(peer(data))
            for index in sorted(found.keys() | expected.keys()):
                if found[index] != expected[index]:
                    is_known = name == "YARA-X" and is_known_miss(
                        signatures[index], found[index], expected[index]
                    )
                    differences += not is_known
                    label = "known miss" if is_known else "DIFFERENT"
                    offsets = sorted(set(found[index]) ^ set(expected[index]))
                    print(f"{label} in {name}: {signatures[index]} at {offsets[:5]}")
        matches = sum(map(len, found.values()))
        print(
            f"{Path(path).name}: {matches} matches of {len(found)} of {len(signatures)} signatures"
        )
    return differences > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
