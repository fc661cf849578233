"""What a set's stream holds back."""

import doctest
import random
from pathlib import Path

import pytest

from bmsearch import SearcherSet


def test_it_counts_as_offsets_do():
    for encode, counts in ((str, [2, 0, 1]), (str.encode, [4, 0, 2])):
        stream, seen = SearcherSet([encode("пёс"), encode("cat")]).stream(), []
        assert stream.pending == 0
        for chunk in ("a пё", "с", " и п"):
            stream.feed(encode(chunk))
            seen.append(stream.pending)
        assert seen == counts
        stream.finish()
        assert stream.pending == 0


def test_a_merged_match_is_pending_however_long_it_grows():
    stream = SearcherSet(["яя"], merge_overlaps=True).stream()
    assert (stream.feed("да " + "я" * 5000), stream.pending) == ([], 5000)
    assert (stream.feed("я" * 5000), stream.pending) == ([], 10_000)
    assert (stream.feed("."), stream.pending) == ([(3, 10_003, 0)], 0)


@pytest.mark.parametrize("rule", [{}, {"prefer_first": True}, {"merge_overlaps": True}])
def test_no_later_match_starts_before_it(rule):
    rng = random.Random(str(rule))
    for _ in range(300):
        alphabet = rng.choice(["ab ", "яЯ🙂 ", "k\u212aa."])
        needles = ["".join(rng.choices(alphabet, k=rng.randint(1, 5))) for _ in range(3)]
        options = {name: rng.random() < 0.3 for name in ("ignore_case", "whole_words", "at_end")}
        stream = SearcherSet(needles, **rule, **options).stream(overlapping=rng.random() < 0.3)
        fed = final = 0
        for _ in range(20):
            chunk = "".join(rng.choices(alphabet, k=rng.choice([0, 1, 2, 7, 400])))
            assert all(match.start >= final for match in stream.feed(chunk))
            fed += len(chunk)
            final = fed - stream.pending
            assert 0 <= final <= fed
        assert all(match.start >= final for match in stream.finish())


def recipe_from_the_manual():
    manual = (Path(__file__).parents[3] / "docs" / "python.md").read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_examples(manual)
    (source,) = (it.source for it in examples if it.source.startswith("def until_stop"))
    names = {}
    exec(source, names)  # noqa: S102
    return names["until_stop"]


def test_the_manual_cuts_at_the_first_stop_string_and_holds_back_no_more_than_it_must():
    until_stop, rng = recipe_from_the_manual(), random.Random(1)
    for _ in range(2000):
        stops = [
            "".join(rng.choices("aя🙂", k=rng.randint(2, 5))) for _ in range(rng.randint(1, 3))
        ]
        chunks = ["".join(rng.choices("aя🙂.", k=rng.randint(0, 3))) for _ in range(12)]
        text = "".join(chunks)
        cut = min((text.find(stop) for stop in stops if stop in text), default=len(text))
        *early, last = until_stop(chunks, SearcherSet(stops))
        assert "".join(early) + last == text[:cut]

        for count in range(1, len(early) + 1):
            held = "".join(chunks[:count]).removeprefix("".join(early[:count]))
            assert any(stop.startswith(held) and stop != held for stop in stops)


def test_the_manual_reads_no_chunk_beyond_a_stop():
    chunks = iter(["a EN", "D", "ING"])
    assert "".join(recipe_from_the_manual()(chunks, SearcherSet(["END", "ENDING"]))) == "a "
    assert list(chunks) == ["ING"]
