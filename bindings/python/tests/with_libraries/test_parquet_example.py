import subprocess
import sys
from datetime import datetime
from pathlib import Path

import duckdb
import pyarrow as pa
import pytest
from distributed import LocalCluster
from pyarrow import parquet

EXAMPLE = Path(__file__).parents[4] / "examples" / "dask_filter_parquet.py"
TEXT = pa.array(["a Cat", "concatenate", None, "ПЁС!", "fish"])


@pytest.fixture
def run(tmp_path):
    (tmp_path / "list").write_text("cat \r\n \r\nпёс\r\n", encoding="utf-16")
    for name, text in (
        ("plain", TEXT),
        ("encoded", TEXT.dictionary_encode()),
        ("fish", ["fish"] * 5),
    ):
        parquet.write_table(
            pa.table({"id": range(5), "text": text}), tmp_path / name, row_group_size=2
        )

    def run(*arguments):
        command = [sys.executable, EXAMPLE, "-f", "list", "-o", "out", *arguments]
        return subprocess.run(
            command, check=False, capture_output=True, text=True, timeout=300, cwd=tmp_path
        )

    return run


def test_a_local_cluster_keeps_the_rows_with_a_word(run, tmp_path):
    result = run("-i", "-w", "plain", "encoded", "fish")
    assert result.returncode == 0 and "100%" in result.stderr, result.stderr
    assert result.stdout.splitlines()[0] == "plain: kept 2 of 5 rows"
    for name, kept in (("plain", [0, 3]), ("encoded", [0, 3]), ("fish", [])):
        table = parquet.read_table(tmp_path / "out" / name)
        assert (table["id"].to_pylist(), table.schema) == (
            kept,
            parquet.read_schema(tmp_path / name),
        )
    again = run("plain")
    assert again.returncode == 2 and "already exists" in again.stderr


def test_kept_rows_come_out_as_they_went_in_or_the_file_is_refused(run, tmp_path):
    def write(name, int96=False, text=("cat", "fish", "a cat"), **columns):
        table = pa.table({"text": text, **columns})
        parquet.write_table(table, tmp_path / name, use_deprecated_int96_timestamps=int96)
        return table

    far = [datetime(9999, 12, 31, 23, 59, 59, 999_999), None, datetime(1, 1, 1, 12)]
    fine = pa.array([1, 2, -1], pa.timestamp("ns"))
    text = pa.array(["cat", None, "a cat that is not inline"], pa.string_view())
    nested = {
        "list": pa.array([["x" * 20], None, []], pa.list_(text.type)),
        "large": pa.array([[b"\xff"], None, []], pa.large_list(pa.binary_view())),
        "fixed": pa.array([["a"], ["b"], ["c"]], pa.list_(text.type, 1)),
        "map": pa.array([{"a": "b"}, None, {}], pa.map_(text.type, text.type)),
        "struct": pa.array([{"name": "a"}, None, None], pa.struct({"name": text.type})),
        "duration": pa.array([1, 2, 3], pa.duration("s")),
    }
    dated = pa.map_(pa.string(), pa.list_(pa.timestamp("us")))
    tables = {
        "far": write("far", True, when=far),
        "deep": write("deep", True, when=pa.array([{"key": [it]} for it in far], dated)),
        "fine": write("fine", True, when=fine),
        "dropped": write("dropped", True, when=fine, other=[None, far[0], None]),
        "views": write("views", True, text, when=far),
        "nested": write("nested", **nested),
    }
    write("both", True, when=far, other=fine)
    for name, value in (("interval", "INTERVAL 3 DAY"), ("zoned", "TIMETZ '01:00:00+00'")):
        duckdb.sql(
            f"COPY (SELECT 'cat' AS text, {value} AS it) TO '{tmp_path / name}' (FORMAT parquet)"
        )

    result = run(*tables, "both", "interval", "zoned")
    assert result.returncode == 2 and "both: its INT96 timestamps have both" in result.stderr
    assert "interval: pyarrow cannot write column 'it' with its type, Interval" in result.stderr
    assert {path.name for path in (tmp_path / "out").iterdir()} == {*tables, "zoned"}
    for name, table in tables.items():
        unit = "ns" if name in ("fine", "dropped") else "us"
        with parquet.ParquetFile(tmp_path / "out" / name, coerce_int96_timestamp_unit=unit) as file:
            assert file.read().to_pylist() == table.to_pylist()[::2], name
            assert file.schema_arrow.equals(table.schema) or name != "nested"
            assert file.schema.equals(parquet.read_metadata(tmp_path / name).schema), name
    zoned = duckdb.sql(f"SELECT it::VARCHAR FROM read_parquet('{tmp_path / 'out' / 'zoned'}')")
    assert zoned.fetchall() == [("01:00:00+00",)]


def test_a_scheduler_by_address(run):
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        result = run(f"--scheduler={cluster.scheduler_address}", "fish")
    assert (result.returncode, result.stdout) == (1, "fish: kept 0 of 5 rows\n"), result.stderr


def test_a_bad_file_is_named_and_leaves_nothing_behind(run, tmp_path):
    parquet.write_table(pa.table({"text": [1]}), tmp_path / "numbers")
    parquet.write_table(pa.table({"body": ["cat"]}), tmp_path / "other")
    result = run("numbers", "other", "absent", "list", "plain")
    assert (result.returncode, result.stdout) == (2, "plain: kept 1 of 5 rows\n")
    for problem in (
        "numbers: column must hold strings",
        "other: no column 'text'",
        "absent: ",
        "list: ",
    ):
        assert problem in result.stderr
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["plain"]


def test_arguments_that_cannot_be_met(run, tmp_path):
    assert "would both be written" in run("plain", "./plain").stderr
    (tmp_path / "list").write_bytes("café".encode("latin-1"))
    assert "save it as UTF-8" in run("plain").stderr
    (tmp_path / "list").write_bytes(b"\n")
    assert "list has no words" in run("plain").stderr
