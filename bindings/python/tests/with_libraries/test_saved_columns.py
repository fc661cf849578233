"""A loaded set on columns in Arrow, for which a set that ignores case has other tables."""

import pyarrow
import pytest

from bmsearch import SearcherSet, _recipe

ROWS = ["\u212aELVIN é", "none", None, "Éab AB"]


@pytest.mark.parametrize(
    "needles, is_in_the_file",
    [(["kelvin", "É"], True), (["ab", "none"], True), (["\ud800", "kelvin", "É"], False)],
)
def test_a_column_gives_the_same_answers(tmp_path, monkeypatch, needles, is_in_the_file):
    built, column = SearcherSet(needles, ignore_case=True), pyarrow.array(ROWS)
    built.save(tmp_path / "set")
    loaded = SearcherSet.load(tmp_path / "set")
    with monkeypatch.context() as patch:
        if is_in_the_file:
            patch.delattr(_recipe, "SetTables")
        found = loaded.findall_each(column)
    assert found == built.findall_each(column) and found[3].as_py()
    for call in ("findall_each", "tags_each", "count_each"):
        expected = getattr(built, call)(column, overlapping=True)
        assert getattr(loaded, call)(column, overlapping=True) == expected
