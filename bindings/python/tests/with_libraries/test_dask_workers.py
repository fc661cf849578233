"""A set is built once in each process, however many tasks use it."""

import pickle
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pytest
from dask.base import tokenize
from distributed import Client, LocalCluster
from pyarrow import parquet

from bmsearch import SearcherSet

EXAMPLES = Path(__file__).parents[4] / "examples"

# It runs in a worker, and appends to a list for each set whose tables are made.
COUNT_BUILDS = """
from bmsearch import _recipe
builds, make = _recipe.__dict__.setdefault("builds", []), _recipe.SetTables
_recipe.SetTables = lambda needles, *rest: builds.append(needles) or make(needles, *rest)
"""
BUILDS = "__import__('bmsearch')._recipe.builds"


class Named(SearcherSet):
    pass


def test_a_token_needs_no_rebuild_and_tells_sets_apart(monkeypatch):
    named = Named(["a"])
    named.name = "x"
    sets = [SearcherSet(["a"]), SearcherSet([b"a"]), SearcherSet(["b"]), Named(["a"]), named]
    sets += [SearcherSet(["a"], **it) for it in ({"labels": [1]}, {"at_end": True})]
    sets += [SearcherSet([needle], secret=True) for needle in "ab"]
    again = [tokenize(it) for it in (SearcherSet(["a"]), pickle.loads(pickle.dumps(named)))]
    monkeypatch.setattr(SearcherSet, "__getstate__", lambda _: pytest.fail("it was pickled"))
    tokens = [tokenize(it, ensure_deterministic=True) for it in sets]
    assert len(set(tokens)) == len(sets) and again == [tokens[0], tokens[4]]


def test_each_example_builds_once_in_a_worker(tmp_path):
    (tmp_path / "list").write_text("cat\ndog\n")
    (tmp_path / "text").write_text("a cat " * 12)
    files = [f"{number}.parquet" for number in range(12)]
    for name in files:
        parquet.write_table(pa.table({"text": ["a cat"]}), tmp_path / name)

    with (
        LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        client.run(exec, COUNT_BUILDS, {})
        for example, *arguments in (
            ("dask_search.py", "--piece-size=6", "text"),
            ("dask_filter_parquet.py", "-o", "out", *files),
        ):
            command = [sys.executable, EXAMPLES / example, "-f", "list", *arguments]
            command.append(f"--scheduler={cluster.scheduler_address}")
            subprocess.run(command, check=True, capture_output=True, timeout=300, cwd=tmp_path)
        (builds,) = client.run(eval, BUILDS, {}).values()
    assert list(map(tuple, builds)) == [(b"cat", b"dog"), ("cat", "dog")]
