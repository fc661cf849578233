"""The file of a saved set: an image that C opens too, then Python's appendix, and sometimes a
second image. ``docs/saving.md`` specifies it.

Loading parses only the appendix's fixed fields. Unless the file is trusted, it also tests the
checksum, and works the summary out anew. The *details* after those fields, such as the labels, grow
with the set, so they are parsed only when the recipe is first asked for.
"""

from __future__ import annotations

import os
from binascii import crc32
from struct import Struct
from typing import TYPE_CHECKING, Any, NamedTuple

from ._contents import Contents
from ._files import map_file, replace_file
from ._labels import copy_labels
from ._native import Image, SetTables
from ._positions import Positions, copy_bounds, copy_separators
from ._recipe import Flags, Recipe, copy_needles

if TYPE_CHECKING:
    from _typeshed import StrOrBytesPath

_MAGIC = b"BMSETPY\n"
_FORMAT = 1
# The magic, and a CRC-32 of the rest of the appendix.
_CHECK = Struct("<8sI")
# The format, and the appendix's size. Every later format starts with these two structs.
_PREAMBLE = Struct("<IQ")
# The fields of _Traits, and then those of Summary.
_FIELDS = Struct("<???QQQ?")
_DETAILS_AT = _CHECK.size + _PREAMBLE.size + _FIELDS.size
_IMAGE_ALIGNMENT = 8
_DAMAGED = "this is not a saved set, or it is cut short or damaged"


class Summary(NamedTuple):
    """What a search must know of the needles as a whole. The native part reads these by name."""

    longest: int
    min_start: int
    max_end: int
    has_only_ascii_spellings: bool


class _Traits(NamedTuple):
    is_str: bool
    secret: bool
    has_second_image: bool


class _Appendix(NamedTuple):
    size: int
    traits: _Traits
    summary: Summary
    details: memoryview


def save_file(contents: Contents, path: StrOrBytesPath) -> None:
    name, recipe = os.fsdecode(path), contents.recipe
    first, *second = contents.tables.images()
    is_str = bool(recipe.needles) and isinstance(recipe.needles[0], str)
    traits = _Traits(is_str, recipe.flags.secret, bool(second))
    summary = _summarize([Image(first, True)], is_str)

    details = _details_of(recipe)
    details += b" " * (-(len(first) + _DETAILS_AT + len(details)) % _IMAGE_ALIGNMENT)
    fixed = _PREAMBLE.pack(_FORMAT, _DETAILS_AT + len(details)) + _FIELDS.pack(*traits, *summary)
    check = _CHECK.pack(_MAGIC, crc32(details, crc32(fixed)))
    replace_file(name, [first, check, fixed, details, *second], 0o600 if traits.secret else 0o666)


def _details_of(recipe: Recipe) -> bytes:
    """All of the recipe that the image does not have as it was given."""
    # Few programs need it, and importing it would slow them all.
    import json

    needles, labels, flags, positions = recipe
    details: dict[str, Any] = {"whole_words": flags.whole_words, "labels": labels}
    if positions.separators is not None:
        details["separators"] = positions.separators.decode()
    if flags.ignore_case:
        details["needles"] = [it if isinstance(it, str) else it.decode("latin-1") for it in needles]
    # With escapes, two lone surrogates in a row would come back as one character.
    text = json.dumps(details, ensure_ascii=False, separators=(",", ":"))
    return text.encode(errors="surrogatepass")


def load_file(path: StrOrBytesPath, trusted: bool) -> Contents:
    name = os.fsdecode(path)
    data = map_file(name)
    try:
        return _load(data, trusted)
    except ValueError as error:
        raise ValueError(f"cannot load {name!r}: {error}") from None


def _load(data: memoryview, trusted: bool) -> Contents:
    first = Image(data, trusted)
    options = first.options()
    appendix = _read_appendix(data[first.size :], trusted) if first.has_appendix else None
    traits = appendix.traits if appendix else _Traits(options["needs_str"], False, False)
    images = [first]
    if appendix and traits.has_second_image:
        images.append(Image(data[first.size + appendix.size :], trusted))
    if images[-1].needle_count != first.needle_count:
        raise ValueError(_DAMAGED)

    options["secret"] = traits.secret
    flags = Flags(*(options[name] for name in Flags._fields))
    separators = copy_separators(options["separators"])
    positions = Positions(options["at_start"], options["at_end"], separators=separators)
    summary = appendix.summary if appendix and trusted else _summarize(images, traits.is_str)

    saved = _SavedRecipe(first, traits.is_str, flags, positions, appendix and appendix.details)
    tables = SetTables.load(
        images, traits.is_str, summary, flags, positions, lambda: saved.read().tables()
    )
    return Contents(tables, saved.read, first.needs_rebuilding)


def _summarize(images: list[Image], is_str: bool) -> Summary:
    first, *others = (Summary(**image.summarize(is_str)) for image in images)
    if any(other != first for other in others):
        raise ValueError(_DAMAGED)
    return first


def _read_appendix(data: memoryview, trusted: bool) -> _Appendix:
    if len(data) < _CHECK.size + _PREAMBLE.size:
        raise ValueError(_DAMAGED)
    magic, checksum = _CHECK.unpack_from(data)
    its_format, size = _PREAMBLE.unpack_from(data, _CHECK.size)
    if magic != _MAGIC or size > len(data):
        raise ValueError(_DAMAGED)
    # It comes before the format, so that damage is never taken for a later one.
    if not trusted and crc32(data[_CHECK.size : size]) != checksum:
        raise ValueError(_DAMAGED)
    if its_format > _FORMAT:
        raise ValueError("it was saved by a newer bmsearch; upgrade to load it")
    if size < _DETAILS_AT:
        raise ValueError(_DAMAGED)
    fields = _FIELDS.unpack_from(data, _CHECK.size + _PREAMBLE.size)
    traits, summary = fields[: len(_Traits._fields)], fields[len(_Traits._fields) :]
    return _Appendix(size, _Traits(*traits), Summary(*summary), data[_DETAILS_AT:size])


class _SavedRecipe:
    """A file's recipe, which is read once. A file from C has no details."""

    def __init__(
        self,
        image: Image,
        is_str: bool,
        flags: Flags,
        positions: Positions,
        details: memoryview | None,
    ) -> None:
        self._image, self._is_str, self._details = image, is_str, details
        self._flags, self._positions = flags, positions
        self._recipe: Recipe | None = None

    def read(self) -> Recipe:
        if self._recipe is None:
            try:
                self._recipe = self._parse()
            except (ValueError, TypeError, AttributeError, RecursionError):
                # Their messages could show a secret needle.
                raise ValueError("the set's file has damaged needles or labels") from None
        return self._recipe

    def _parse(self) -> Recipe:
        """It checks types and lengths as the constructor does, since a file may have been made up."""
        import json

        details = json.loads(str(self._details or b"{}", errors="surrogatepass"))
        needles = copy_needles(self._needles(details.get("needles")))
        if len(needles) != self._image.needle_count:
            raise ValueError(_DAMAGED)
        whole_words = bool(details.get("whole_words", self._flags.whole_words))
        positions = self._positions._replace(
            bounds=copy_bounds(self._image.bounds(), needles),
            separators=copy_separators(details.get("separators", self._positions.separators)),
        )
        labels = copy_labels(details.get("labels"), len(needles))
        return Recipe(needles, labels, self._flags._replace(whole_words=whole_words), positions)

    def _needles(self, unfolded: list[str] | None) -> list[str] | list[bytes]:
        if unfolded is not None:
            return unfolded if self._is_str else [it.encode("latin-1") for it in unfolded]
        needles = self._image.needles()
        return [it.decode(errors="surrogatepass") for it in needles] if self._is_str else needles
