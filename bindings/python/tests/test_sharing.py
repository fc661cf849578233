"""A process that unpickles a set which it already has does not build it again."""

import gc
import os
import pickle
import subprocess
import sys
import threading
import weakref

import pytest

from bmsearch import SearcherSet, _contents


def pickled(*arguments, **options):
    """The set itself does not outlive this."""
    return pickle.dumps(SearcherSet(*arguments, **options))


def contents(data):
    return weakref.ref(pickle.loads(data)._contents)


def test_a_live_set_lends_its_tables_but_not_its_attributes():
    words = SearcherSet(["live", "set"], labels=[1, 2])
    clone, alive = pickle.loads(pickle.dumps(words)), weakref.ref(words._contents)
    clone.name = "clone"
    assert clone._contents is words._contents and not hasattr(words, "name")
    del words
    assert clone.tags("set") == [2]
    del clone
    gc.collect()
    assert alive() is None


def test_the_last_few_are_kept():
    pickles = [pickled(["kept", str(number)]) for number in range(5)]
    kept = [contents(data) for data in pickles[:4]]
    assert contents(pickles[0])() is kept[0]() is not None
    contents(pickles[4])
    gc.collect()
    assert [it() is not None for it in kept] == [True, False, True, True]


def test_only_the_newest_may_pass_the_limit_of_needles(monkeypatch):
    monkeypatch.setattr(_contents, "_MOST_KEPT_NEEDLES", 2)
    small, large = contents(pickled(["small"])), contents(pickled(["a", "large", "one"]))
    gc.collect()
    assert small() is None and large() is not None


@pytest.mark.parametrize(
    "change",
    [
        {"needles": [b"?" if it == 1 else b"%d" % it for it in range(99)]},
        {"needles": [str(it) for it in range(99)]},
        {"labels": range(99)},
        {"secret": True},
        {"ignore_case": True},
        {"at_end": True},
        {"bounds": [(1, None)] * 99},
    ],
    ids=lambda change: next(iter(change)),
)
def test_sets_that_differ_share_nothing(change):
    usual = {"needles": [b"%d" % it for it in range(99)]}
    data, words = pickled(**{**usual, **change}), SearcherSet(**usual)
    assert pickle.dumps(pickle.loads(data)) != pickle.dumps(words)
    assert pickle.loads(data)._contents is not words._contents


def test_threads_that_unpickle_at_once_share_one_set():
    data, barrier, sets = pickled([f"<{it}>" for it in range(20_000)]), threading.Barrier(4), []

    def load():
        barrier.wait()
        words = pickle.loads(data)
        sets.append((words._contents, words.count("<7><8>", overlapping=True)))

    threads = [threading.Thread(target=load) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sets == [(sets[0][0], 2)] * 4


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_does_not_wait_for_a_build_that_its_parent_has_begun():
    program = """if True:
        import bmsearch, os, signal, threading, time
        words = bmsearch.SearcherSet([f"<{it}>" for it in range(100_000)])
        threading.Thread(target=lambda: words.count("", overlapping=True)).start()
        time.sleep(0.005)
        if os.fork() == 0:
            signal.alarm(60)
            os._exit(words.count("<7><8>", overlapping=True))
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "2\n"


def test_a_short_lived_equal_set_does_not_stop_the_sharing():
    words = SearcherSet(["one", "that lives"])
    SearcherSet(["one", "that lives"])
    assert pickle.loads(pickle.dumps(words))._contents is words._contents
