"""Saving a set to a file, and mapping it back."""

import os
import pickle
import random
import stat
import struct
import subprocess
import sys
import threading
from binascii import crc32
from pathlib import Path

import pytest
from model import random_positions
from test_positions import RULES, random_case

from bmsearch import SearcherSet, _recipe

STORED = Path(__file__).parent / "saved"
IMAGES_FROM_C = Path(__file__).parents[3] / "core/tests/images"
TEXT = "GET /a: ushers say HELLO, \u212aelvin. new yorker, new york; www.Bad.example"

# Never change a case or its file. A new format or layout adds files, by BMSEARCH_WRITE_IMAGES=1.
STORED_CASES = {
    "words": lambda: SearcherSet(
        ["Kelvin", "NEW york", "οδος"], labels=["unit", "city", "x"], ignore_case=True
    ),
    "bounds": lambda: SearcherSet(
        [b"GET", b"e", b"\xff"], bounds=[(0, 3), (9, None), None], labels=[7, 7, -1], secret=True
    ),
    "domains": lambda: SearcherSet(["Bad.example", "ad.example"], at_end=True, separators=".-"),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "words.bmset"


@pytest.fixture
def builds(monkeypatch):
    """The needles of each set that is made from needles, and not from an image."""
    made, make = [], _recipe.SetTables
    monkeypatch.setattr(_recipe, "SetTables", lambda it, *rest: made.append(it) or make(it, *rest))
    return made


def answers(words, text):
    stream, replacer = words.stream(), words.replacer(text[:1])
    return (
        words.findall(text),
        words.count(text),
        words.which(text),
        words.extract(text),
        words.replace(text, text[:0]),
        words.findall_each([text, text[1:]]),
        [stream.feed(text[:5]), stream.feed(text[5:]), stream.finish()],
        replacer.feed(text) + replacer.finish(),
    )


def answers_that_read_the_needles(words, text):
    return (
        words.findall(text, overlapping=True),
        words.tags(text),
        words.replace(text, {needle: needle * 2 for needle in words.needles}),
        (words.needles, words.labels, repr(words), pickle.dumps(words)),
    )


def image_size(data):
    return struct.unpack_from("<Q", data, 16)[0]


def with_appendix_changed(data, change):
    """The appendix's checksum is mended."""
    start = image_size(data)
    appendix = bytearray(data[start:])
    change(appendix)
    struct.pack_into("<I", appendix, 8, crc32(appendix[12:]))
    return data[:start] + appendix


def test_a_loaded_set_gives_the_same_answers(path, builds):
    rng = random.Random(5)
    for _ in range(400):
        needles, text, _ = random_case(rng, 40)
        options = {**random_positions(rng, needles, len(text)), **rng.choice(RULES)}
        options.update(whole_words=rng.random() < 0.25, ignore_case=rng.random() < 0.5)
        options["labels"] = rng.choice([None, range(len(needles)), ["é"] * len(needles)])
        built = SearcherSet(needles, **options)
        built.save(path)
        builds.clear()
        loaded = SearcherSet.load(path, trusted=rng.random() < 0.5)
        assert answers(loaded, text) == answers(built, text), built
        assert not builds and not loaded.was_rebuilt and len(loaded) == len(needles)
        assert loaded.findall(text, overlapping=True) == built.findall(text, overlapping=True)
        assert (loaded.tags(text), loaded.needles) == (built.tags(text), built.needles)
        assert loaded.__getstate__() == built.__getstate__()
        assert answers(loaded, text) == answers(built, text), built

        saved = path.read_bytes()
        loaded.save(path)
        assert path.read_bytes() == saved


@pytest.mark.parametrize("needles", [[], ["\ud83d\ude00", "K\ud800", "é"], [b"\xff\0A"]], ids=ascii)
@pytest.mark.parametrize("ignore_case", [False, True])
def test_any_needles_come_back_as_they_were_given(path, needles, ignore_case):
    built = SearcherSet(needles, ignore_case=ignore_case, whole_words=not needles)
    built.save(path)
    loaded, text = SearcherSet.load(os.fsencode(path)), (needles or ["x"])[0] * 2
    assert loaded.__getstate__() == built.__getstate__()
    assert loaded.findall(text) == built.findall(text)
    assert loaded.replace(text, dict.fromkeys(needles, text[:0])) == built.replace(text, text[:0])


@pytest.mark.parametrize("name", STORED_CASES)
def test_the_files_that_releases_wrote_still_load(name):
    built, newest = STORED_CASES[name](), STORED / f"format-1-layout-1-{name}.bmset"
    if os.environ.get("BMSEARCH_WRITE_IMAGES") and not newest.exists():
        built.save(newest)
    assert newest.exists()
    text = TEXT if isinstance(built.needles[0], str) else TEXT.encode()
    for file in STORED.glob(f"*-{name}.bmset"):
        loaded = SearcherSet.load(file)
        assert loaded.findall(text) and answers(loaded, text) == answers(built, text)
        assert loaded.__getstate__() == built.__getstate__()


def images_from_c(path):
    """Writes each of the core's stored images in turn."""
    for file in sorted(IMAGES_FROM_C.iterdir()):
        data = file.read_bytes()
        while data:
            path.unlink(missing_ok=True)
            path.write_bytes(data[: image_size(data)] + b"ignored")
            yield
            data = data[(image_size(data) + 7) // 8 * 8 :]


def test_a_file_from_c_loads_unless_python_lacks_its_options(path):
    outcomes = set()
    for _ in images_from_c(path):
        try:
            loaded = SearcherSet.load(path)
        except ValueError as error:
            assert "that a SearcherSet cannot have" in str(error)
            outcomes.add("refused")
            continue
        options = {k: v for k, v in loaded.__getstate__().items() if k != "format"}
        is_str = any(isinstance(needle, str) for needle in loaded.needles)
        built, text = SearcherSet(**options), TEXT if is_str else TEXT.encode()
        assert answers(loaded, text) == answers(built, text)
        assert loaded.findall(text, overlapping=True) == built.findall(text, overlapping=True)
        outcomes |= {(is_str, loaded.was_rebuilt)} if loaded.find(text) else set()
    assert outcomes == {"refused", (False, False), (False, True), (True, False), (True, True)}


def test_a_file_that_is_cut_or_has_a_flipped_bit_is_refused(path):
    STORED_CASES["words"]().save(path)
    data, rng = path.read_bytes(), random.Random(1)
    end = image_size(data)
    # Every byte of the appendix and on each side of it, and a sample of the rest.
    places = [*range(24), *range(end - 8, end + 220), *rng.sample(range(len(data)), 100)]
    for place in [*places, len(data) - 1]:
        path.write_bytes(data[:place])
        for trusted in (False, True):
            with pytest.raises(ValueError, match="words.bmset.*cut short or damaged"):
                SearcherSet.load(path, trusted)
        flipped = bytearray(data)
        flipped[place] ^= 1 << rng.randrange(8)
        path.write_bytes(flipped)
        with pytest.raises(ValueError, match="cut short or damaged"):
            SearcherSet.load(path)


@pytest.mark.parametrize("others", [["é"], ["é", "a longer one"]])
def test_a_second_image_of_other_needles_is_refused(path, others):
    def parts(needles):
        SearcherSet(needles, ignore_case=True).save(path)
        return path.read_bytes().rpartition(b"\x89BMSET")

    path.write_bytes(b"".join([parts(["é", "b"])[0], *parts(others)[1:]]))
    with pytest.raises(ValueError, match="damaged"):
        SearcherSet.load(path)


def test_an_appendix_of_a_later_format_is_refused(path):
    SearcherSet(["a"]).save(path)
    path.write_bytes(with_appendix_changed(path.read_bytes(), lambda it: it.__setitem__(12, 2)))
    with pytest.raises(ValueError, match="newer bmsearch"):
        SearcherSet.load(path)


def test_a_made_up_appendix_gives_an_error_or_a_set(path):
    SearcherSet(["é", "hush"], labels=["x", "y"], secret=True).save(path)
    data, errors = path.read_bytes(), 0
    for place in range(12, len(data) - image_size(data)):
        for byte in b'\0\1"0\xff':
            path.unlink()
            path.write_bytes(
                with_appendix_changed(data, lambda it, p=place, b=byte: it.__setitem__(p, b))
            )
            try:
                loaded = SearcherSet.load(path)
                text = "é hush" if isinstance(loaded.needles[0], str) else "é hush".encode()
                assert len(loaded.findall(text)) == 2
                answers_that_read_the_needles(loaded, text)
            except ValueError as error:
                assert "hush" not in str(error)
                errors += 1
    assert errors > 100


def test_saving_leaves_a_reader_with_the_old_set(path):
    SearcherSet(["old"]).save(path)
    reader = SearcherSet.load(path)
    SearcherSet(["new", "newer"]).save(path)
    assert reader.count("old old new") == 2 and reader.needles == ("old",)
    assert SearcherSet.load(path).count("old old new") == 1
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize("error", [OSError(28, "No space left"), KeyboardInterrupt()], ids=repr)
def test_a_failed_save_leaves_the_old_file_whole(path, monkeypatch, error):
    SearcherSet(["old"]).save(path)

    def fail(descriptor):
        raise error

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(error)):
        SearcherSet(["new"]).save(path)
    assert SearcherSet.load(path).needles == ("old",) and os.listdir(path.parent) == [path.name]


def test_an_error_names_the_path_that_was_given(tmp_path):
    words = SearcherSet(["a"])
    with pytest.raises(FileNotFoundError, match="missing.words'$"):
        words.save(tmp_path / "missing" / "words")
    with pytest.raises(OSError, match="not a regular file"):
        words.save(tmp_path)
    with pytest.raises(FileNotFoundError):
        SearcherSet.load(tmp_path / "missing")


@pytest.mark.skipif(os.name != "posix", reason="it needs POSIX's modes and links")
def test_saving_keeps_a_link_and_a_mode_and_hides_a_secret(path):
    SearcherSet(["hush"], secret=True).save(path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert "hush" not in repr(SearcherSet.load(path))
    path.chmod(0o640)
    owner = (1, 2) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(path, *owner)
    link = path.with_name("link")
    link.symlink_to(path)
    SearcherSet(["b"]).save(link)
    assert link.is_symlink() and stat.S_IMODE(path.stat().st_mode) == 0o640
    assert (path.stat().st_uid, path.stat().st_gid) == owner
    assert SearcherSet.load(path).needles == ("b",)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs named pipes")
def test_a_pipe_is_read(path):
    SearcherSet(["a", "b"]).save(path)
    os.mkfifo(pipe := path.with_name("pipe"))
    writer = threading.Thread(target=pipe.write_bytes, args=[path.read_bytes()])
    writer.start()
    assert SearcherSet.load(pipe).count("abc") == 2
    writer.join()


def test_an_iterator_outlives_its_set_and_the_file(path):
    SearcherSet(["a", "b"]).save(path)
    matches = SearcherSet.load(path).finditer("ab" * 500)
    path.unlink()
    assert len(list(matches)) == 1000


def test_a_subclass_loads_as_itself(path):
    class Words(SearcherSet):
        pass

    SearcherSet(["a"]).save(path)
    assert type(Words.load(path)) is Words


def test_the_manuals_recipe_for_multiprocessing(tmp_path):
    manual = (Path(__file__).parents[3] / "docs/saving.md").read_text(encoding="utf-8")
    code, _, rest = manual.partition("```python\n")[2].partition("```")
    (tmp_path / "recipe.py").write_text(code)
    run = subprocess.run(
        [sys.executable, "recipe.py"], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert run.stdout == rest.partition("```text\n")[2].partition("```")[0], run.stderr
