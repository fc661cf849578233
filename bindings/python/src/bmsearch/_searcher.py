"""Searching a buffer."""

import operator
from collections.abc import Iterator
from itertools import islice
from typing import Any, SupportsIndex

from typing_extensions import Buffer, Self

from ._library import (
    IGNORE_ASCII_CASE,
    INVALID_ARGUMENT,
    NON_OVERLAPPING,
    NOT_FOUND,
    borrow,
    checked,
    ffi,
    lib,
)
from ._stream import Stream

Index = SupportsIndex | None

_PICKLE_FORMAT = 1
# Offsets fetched at a time. More spread a call's cost, and search further than was needed.
_MAX_BATCH = 1024

_HANDLE_OUT = ffi.typeof(lib.bmsearch_new).args[3]
_CURSOR, _OFFSET_POINTER = ffi.typeof(lib.bmsearch_find_all).args[3:5]
_OFFSETS = ffi.typeof(ffi.getctype(_OFFSET_POINTER.item, "[]"))


class Searcher:
    """A needle, prepared for searching. It never changes, so threads can share it.

    ``ignore_case`` folds A-Z only. With ``mask``, which is as long as the needle, only the bits
    set there must match. Haystacks are read in place, and offsets count bytes. ``start`` and
    ``end`` work as for ``bytes.find``.
    """

    def __init__(
        self, needle: Buffer, *, ignore_case: bool = False, mask: Buffer | None = None
    ) -> None:
        needle = bytes(ffi.buffer(borrow(needle, "needle")))
        if mask is not None:
            mask = bytes(ffi.buffer(borrow(mask, "mask")))
            if len(mask) != len(needle):
                raise ValueError("mask must be as long as the needle")
        self._prepare(needle, mask, ignore_case)

    @classmethod
    def from_hex(cls, signature: str, *, ignore_case: bool = False) -> Self:
        """From a signature such as ``"48 8B ?? 4?"``."""
        if not isinstance(signature, str):
            raise TypeError(f"signature must be str, not {type(signature).__name__}")
        searcher = cls.__new__(cls)
        searcher._prepare(signature, None, ignore_case)
        return searcher

    def find(self, haystack: Buffer, start: Index = None, end: Index = None) -> int:
        """The offset of the first match, or -1."""
        return self._find(lib.bmsearch_find, haystack, start, end)

    def rfind(self, haystack: Buffer, start: Index = None, end: Index = None) -> int:
        """The offset of the last match, or -1."""
        return self._find(lib.bmsearch_rfind, haystack, start, end)

    def count(
        self, haystack: Buffer, start: Index = None, end: Index = None, *, overlapping: bool = False
    ) -> int:
        """The number of matches."""
        data = borrow(haystack, "haystack")
        first, size = _span(len(data), start, end)
        if size < 0:
            return 0
        return checked(lib.bmsearch_count(self._handle(overlapping), data + first, size))

    def finditer(
        self, haystack: Buffer, start: Index = None, end: Index = None, *, overlapping: bool = False
    ) -> Iterator[int]:
        """The offsets of the matches, in order."""
        data = borrow(haystack, "haystack")
        return _offsets(self._handle(overlapping), data, *_span(len(data), start, end))

    def replace(self, haystack: Buffer, replacement: Buffer, count: SupportsIndex = -1) -> bytes:
        """The haystack with its first ``count`` matches replaced, or all if that is negative."""
        data, new = borrow(haystack, "haystack"), borrow(replacement, "replacement")
        handle, limit, size = self._handle(False), operator.index(count), len(data)
        if limit == 0:
            return bytes(ffi.buffer(data))
        if 0 < limit <= size:
            for last in islice(_offsets(handle, data, 0, size), limit - 1, limit):
                size = last + lib.bmsearch_needle_len(handle)

        arguments = (handle, data, size, new, len(new))
        out = ffi.new("char[]", checked(lib.bmsearch_replace(*arguments, ffi.NULL, 0)))
        if lib.bmsearch_replace(*arguments, out, len(out)) != len(out):
            raise RuntimeError("the haystack changed during replace")
        return b"".join([ffi.buffer(out), ffi.buffer(data + size, len(data) - size)])

    def stream(self, *, overlapping: bool = False) -> Stream:
        """Starts a search of input that arrives in chunks."""
        if self._needle == b"":
            raise ValueError("a stream cannot search for the empty needle")
        return Stream(self._handle(overlapping))

    def __repr__(self) -> str:
        name = "Searcher.from_hex" if isinstance(self._needle, str) else "Searcher"
        ignore_case = ", ignore_case=True" if self._ignore_case else ""
        mask = "" if self._mask is None else f", mask={self._mask!r}"
        return f"{name}({self._needle!r}{ignore_case}{mask})"

    def __getstate__(self) -> dict[str, object]:
        return {
            "format": _PICKLE_FORMAT,
            "needle": self._needle,
            "mask": self._mask,
            "ignore_case": self._ignore_case,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _PICKLE_FORMAT:
            raise ValueError("this Searcher was pickled by a newer bmsearch; upgrade to load it")
        self._prepare(state["needle"], state["mask"], state["ignore_case"])

    def _prepare(self, needle: bytes | str, mask: bytes | None, ignore_case: bool) -> None:
        """A needle that is a ``str`` is a hex signature."""
        self._needle, self._mask, self._ignore_case = needle, mask, bool(ignore_case)
        self._apart = self._new_handle(NON_OVERLAPPING)
        self._overlapping = None

    def _handle(self, overlapping: bool) -> Any:
        if not overlapping:
            return self._apart
        if self._overlapping is None:
            self._overlapping = self._new_handle(0)
        return self._overlapping

    def _new_handle(self, flags: int) -> Any:
        flags |= IGNORE_ASCII_CASE if self._ignore_case else 0
        needle, out = self._needle, ffi.new(_HANDLE_OUT)
        if isinstance(needle, str):
            # A NUL would end the C string early.
            status = (
                INVALID_ARGUMENT
                if "\0" in needle
                else lib.bmsearch_new_hex(needle.encode(), flags, out)
            )
            if status == INVALID_ARGUMENT:
                raise ValueError(f"{needle!r} is not a hex signature like '48 8B ?? 4?'")
        elif self._mask is None:
            status = lib.bmsearch_new(needle, len(needle), flags, out)
        else:
            status = lib.bmsearch_new_masked(needle, self._mask, len(needle), flags, out)
        checked(status)
        return ffi.gc(out[0], lib.bmsearch_free)

    def _find(self, function: Any, haystack: Buffer, start: Index, end: Index) -> int:
        data = borrow(haystack, "haystack")
        first, size = _span(len(data), start, end)
        offset = NOT_FOUND if size < 0 else checked(function(self._apart, data + first, size))
        return offset if offset == NOT_FOUND else first + offset


def _span(length: int, start: Index, end: Index) -> tuple[int, int]:
    """The start and size of a slice. A negative size means that even ``b""`` is not in it."""
    if start is None and end is None:
        return 0, length
    first, stop, _ = slice(start, end).indices(length)
    if start is not None and operator.index(start) > length:
        return first, -1
    return first, stop - first


def _offsets(handle: Any, data: Any, first: int, size: int) -> Iterator[int]:
    if size < 0:
        return
    cursor, offsets, batch = ffi.new(_CURSOR), ffi.new(_OFFSETS, _MAX_BATCH), 1
    while count := checked(
        lib.bmsearch_find_all(handle, data + first, size, cursor, offsets, batch)
    ):
        found = ffi.unpack(offsets, count)
        yield from [first + offset for offset in found] if first else found
        batch = min(4 * batch, _MAX_BATCH)
