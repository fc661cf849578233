"""Labels, tags and extracts."""

import enum
import itertools
import random

import pytest

from bmsearch import SearcherSet

ANIMALS = SearcherSet(["cat", "owl", "dog", "пёс"], labels=["pet", "bird", "pet", "pet"])


def test_tags_are_the_different_labels_in_order_of_their_first_matches():
    assert ANIMALS.tags("owl, dog, cat, owl") == ["bird", "pet"]
    assert ANIMALS.tags("пёс, owl") == ["pet", "bird"]
    assert ANIMALS.tags("cat, owl, cat", 1, -1) == ["bird"]
    assert ANIMALS.tags_each(["cat", None, "", "owl"]) == [["pet"], None, [], ["bird"]]


def test_the_needles_are_the_default_labels():
    words = SearcherSet(iter([bytearray(b"She"), b"he", b"he"]), ignore_case=True)
    assert words.labels == words.needles == (b"She", b"he", b"he")
    assert words.tags(b"SHE") == [b"She"]
    assert words.tags(b"SHE", overlapping=True) == [b"She", b"he"]
    assert (ANIMALS.needles[3], ANIMALS.labels) == ("пёс", ("pet", "bird", "pet", "pet"))
    assert SearcherSet([]).tags("a") == SearcherSet([], labels=[]).tags(b"a") == []


def test_many_different_labels_in_one_text():
    rng = random.Random(1)
    needles = [f"<{number}>" for number in range(3000)]
    labels = [rng.randrange(-1000, 1000) for _ in needles]
    order = rng.choices(range(3000), k=5000)
    tags = SearcherSet(needles, labels=labels).tags("".join(needles[it] for it in order))
    assert tags == list(dict.fromkeys(labels[it] for it in order))


def test_an_extract_is_spelled_as_in_the_haystack():
    words = SearcherSet(["kit", "пёс", "it🙂"], ignore_case=True)
    assert words.extract("\u212ait, ПЁС, KIT🙂") == ["\u212ait", "ПЁС", "KIT"]
    assert words.extract("kit, KIT🙂", 1, overlapping=True) == ["KIT", "IT🙂"]
    assert SearcherSet([b"ab", b"bc"], merge_overlaps=True).extract(bytearray(b".abc")) == [b"abc"]
    assert words.extract_each(["Kit", None]) == [["Kit"], None]
    assert words.find_each(["a kit kit", "", None]) == [(2, 5, 0), None, None]


def test_labels_are_copied_as_plain_values():
    class Level(enum.IntEnum):
        HIGH = 3

    class Name(str):
        pass

    for given, plain in (([Level.HIGH], 3), ([Name("x")], "x"), ({"k": 0}.keys(), "k")):
        (label,) = SearcherSet(["a"], labels=given).labels
        assert (label, type(label)) == (plain, type(plain))
    assert SearcherSet(["a", "b"], labels=[-(2**63), 2**63 - 1]).tags("ba") == [2**63 - 1, -(2**63)]


@pytest.mark.parametrize(
    "labels, error, message",
    [
        (["x"], ValueError, "1 labels for 2 needles"),
        (itertools.count(), ValueError, "too many labels"),
        ("xy", TypeError, "not str"),
        ({"x", "y"}, TypeError, "not set"),
        ({"a": 1, "b": 2}, TypeError, "pass its values"),
        (["x", 1], TypeError, "label 1 is int, but label 0 is str"),
        (["x", None], TypeError, "label 1 must be str or int, not NoneType"),
        ([1, 2.0], TypeError, "not float"),
        ([1, True], TypeError, "not bool"),
        ([1, 2**63], ValueError, "label 1 must be from"),
        (["x", "\ud800"], ValueError, "label 1 has a lone surrogate"),
    ],
)
def test_bad_labels_are_named(labels, error, message):
    with pytest.raises(error, match=message):
        SearcherSet(["a", "b"], labels=labels)


def test_a_secret_set_hides_its_labels():
    assert repr(SearcherSet(["a"], labels=[7])) == "SearcherSet(['a'], labels=[7])"
    secret = SearcherSet(["a"], labels=["a..."], secret=True)
    assert repr(secret) == "SearcherSet(<1 hidden>, labels=<1 hidden>, secret=True)"


def test_a_subclass_may_have_its_own_labels_and_needles():
    class Rules(SearcherSet):
        def __init__(self, rules):
            self.needles, self.labels = list(rules), rules
            super().__init__(self.needles)

    rules = Rules({"a": 1})
    assert (rules.needles, rules.labels, rules.tags("a")) == (["a"], {"a": 1}, ["a"])
