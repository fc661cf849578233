"""Mappings, functions, merged matches and replacers."""

import subprocess
import sys
import traceback
from collections import defaultdict
from types import MappingProxyType

import pytest
from watching import watched

from bmsearch import Match, SearcherSet

PETS = SearcherSet(["cat", "Пёс"], ignore_case=True)


def test_merging_leaks_no_part_of_a_secret():
    secrets, text = ["red-7", "7-horse-battery"], "x red-7-horse-battery y"
    assert SearcherSet(secrets).replace(text, "***") == "x ***-horse-battery y"
    assert SearcherSet(secrets, merge_overlaps=True).replace(text, "***") == "x *** y"


def test_matches_that_only_touch_stay_apart():
    words = SearcherSet(["ab", "bc"], merge_overlaps=True)
    assert words.findall("abcab") == [(0, 3, 0), (3, 5, 0)]
    assert words.count("abcab", overlapping=True) == 3


@pytest.mark.parametrize("letter", ["a", "я"])
def test_a_merged_match_of_any_length(letter):
    words, text = SearcherSet([letter * 2], merge_overlaps=True), "é." + letter * 700_000 + "."
    stream, replacer = words.stream(), words.replacer("*")
    assert words.findall(text) == stream.feed(text) + stream.finish() == [(2, 700_002, 0)]
    assert words.replace(text, "*") == replacer.feed(text) + replacer.finish() == "é.*."


def test_a_mapping_is_keyed_by_the_needles_as_given():
    mapping = {"cat": "🐈", "Пёс": "dog", "unused": ""}
    for replacement in (mapping, MappingProxyType(mapping)):
        assert PETS.replace("CAT, пёс", replacement) == "🐈, dog"
        assert PETS.replacer(replacement).feed("CAT, пёс.") == "🐈, dog."
    assert PETS.replace("cat, пёс", defaultdict(lambda: "?", cat="!")) == "!, ?"
    assert SearcherSet([bytearray(b"a")]).replace(b"ab", {b"a": memoryview(b"x")}) == b"xb"


def test_a_needle_that_a_mapping_lacks_is_an_error():
    for call in (
        lambda: PETS.replace("", {"cat": ""}),
        lambda: PETS.replace("пёс", {"cat": "", "пёс": ""}),
        lambda: PETS.replacer({"cat": "", "пёс": ""}),
        lambda: PETS.replace_each([], {"cat": "", "пёс": ""}),
    ):
        with pytest.raises(KeyError, match="Пёс"):
            call()


@pytest.mark.parametrize("count", [2, 1000])
def test_no_error_shows_a_secret(count):
    needles = [f"hunter{index}." for index in range(count)]
    words, text = SearcherSet(needles, secret=True), needles[1]
    for mapping in ({needles[0]: ""}, dict.fromkeys([needles[0], *range(count)], "")):
        for call, arguments in (
            (words.replace, (text, mapping)),
            (words.replace_each, ([text], mapping)),
            (words.replacer, (mapping,)),
        ):
            with pytest.raises(KeyError, match="needle 1, which is secret") as raised:
                call(*arguments)
            assert raised.value.__context__ is None
            assert "hunter" not in "".join(traceback.format_exception(raised.value))
    with pytest.raises(ValueError, match="needle 0 has a lone surrogate") as raised:
        SearcherSet(["hunter\ud800"], whole_words=True, secret=True)
    assert raised.value.__context__ is None


def test_a_large_set_reads_only_the_replacements_of_its_matches():
    needles = [f"<{index}>" for index in range(1000)]
    words, text = SearcherSet(needles), "<7> <999>"
    for table, keys in (
        (watched(list, map(str, range(1000))), [7, 999]),
        (watched(dict, zip(needles, map(str, range(1000)), strict=True)), ["<7>", "<999>"]),
        (watched(dict, {"<7>": "7", "<999>": "999"}), ["<7>", "<999>"]),
    ):
        assert words.replace(text, table) == "7 999"
        assert words.replace_each([None, text], table) == [None, "7 999"]
        assert table.keys_read == keys * 2
    assert words.replacer(list(map(str, range(1000)))).feed(text + ".") == "7 999."
    for table, error, message in (
        ([""] * 999, ValueError, "999 replacements for 1000 needles"),
        ([""] * 999 + [b""], TypeError, "replacement must be str, not bytes"),
        ({"<7>": ""}, KeyError, "<999>"),
    ):
        with pytest.raises(error, match=message):
            words.replace(text, table)


def test_a_function_gets_each_match():
    seen = []
    assert PETS.replace("пёс cat cat", lambda match: seen.append(match) or "🙂", 2) == "🙂 🙂 cat"
    assert seen == [(0, 3, 1), (4, 7, 0)] and type(seen[0]) is Match


@pytest.mark.parametrize(
    "replacement, error, message",
    [
        (lambda _: None, TypeError, "replacement must be str, not NoneType"),
        (lambda _: 1 / 0, ZeroDivisionError, "by zero"),
        ({"cat": b"", "Пёс": ""}, TypeError, "replacement must be str, not bytes"),
        (5, TypeError, "a mapping or a function, not int"),
        ({"a", "b"}, TypeError, "not set"),
    ],
)
def test_a_bad_replacement(replacement, error, message):
    with pytest.raises(error, match=message):
        PETS.replace("cat.", replacement)
    with pytest.raises(error, match=message):
        PETS.replacer(replacement).feed("cat.")


def test_a_replacer_holds_back_only_what_could_match():
    replacer = SearcherSet(["hunter2", "x" * 64]).replacer("***")
    assert replacer.feed("is hunter2. a hunt") == "is ***. a "
    assert replacer.feed("er\nProceed? [y/N] ") == "hunter\nProceed? [y/N] "
    with pytest.raises(TypeError, match="chunk must be str"):
        replacer.feed(b"")
    assert (replacer.feed("hunt"), replacer.finish(), replacer.finish()) == ("", "hunt", "")


def test_a_replacer_whose_function_failed_needs_a_reset():
    def function(match):
        return replacer.feed("") if match.start else "*"

    replacer = PETS.replacer(function)
    with pytest.raises(RuntimeError, match="during one of its own calls"):
        replacer.feed(".cat.")
    with pytest.raises(RuntimeError, match="call reset"):
        replacer.finish()
    replacer.reset()
    assert replacer.feed("cat.") == "*."


@pytest.mark.parametrize("text", ["a🙂", b"ab"])
def test_a_replacer_without_needles_changes_nothing(text):
    for replacement in (text, [], str):
        replacer = SearcherSet([]).replacer(replacement)
        assert replacer.feed(text) + replacer.finish() == text


def test_a_replacer_needs_constant_memory():
    program = """
import resource, bmsearch
def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
for chunk in ("я" * 10_000, "ё" * 10_000):
    replacer = bmsearch.SearcherSet(["яя"], merge_overlaps=True).replacer("*")
    before = peak()
    length = sum(len(replacer.feed(chunk)) for _ in range(800)) + len(replacer.finish())
    print(length, peak() - before < 4000)
"""
    # A child inherits its parent's peak, so the shell's own child measures.
    command = ["sh", "-c", '"$0" -c "$1"; true', sys.executable, program]
    assert subprocess.check_output(command, text=True) == "1 True\n8000000 True\n"
