"""One needle."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._arguments import copy_bytes, copy_needle
from ._native import SearcherBase, read_signature
from ._pickling import State, restore, with_attributes

if TYPE_CHECKING:
    from typing_extensions import Buffer, Self

# In format 1, a needle that is a str is a signature. Format 2 adds "is_text" to say that it is not.
_PICKLE_FORMAT = 2


class Searcher(SearcherBase):
    """A needle, prepared for searching. It never changes, so threads can share it.

    A ``str`` needle searches a ``str``, and offsets count characters. A bytes-like one searches any
    contiguous buffer, and offsets count bytes. Either is read in place. ``start`` and ``end`` work as
    for ``str.find``.

    ``ignore_case`` is Unicode's simple folding for a ``str``, and folds A-Z only for bytes. With
    ``mask``, which is as long as a needle of bytes, only the bits set there must match.
    """

    def __init__(
        self, needle: str | Buffer, *, ignore_case: bool = False, mask: Buffer | None = None
    ) -> None:
        copy = copy_needle(needle, "needle")
        if mask is not None and isinstance(copy, str):
            raise TypeError(
                "a needle with a mask must be a bytes-like object, not str; encode it first"
            )
        bits = None if mask is None else copy_bytes(mask, "mask")
        self._build(copy, bits, ignore_case, is_text=isinstance(copy, str))

    @classmethod
    def from_hex(cls, signature: str, *, ignore_case: bool = False) -> Self:
        """From a signature such as ``"48 8B ?? 4?"``. It searches bytes."""
        if not isinstance(signature, str):
            raise TypeError(f"signature must be str, not {type(signature).__name__}")
        searcher = cls.__new__(cls)
        searcher._build(signature, None, ignore_case, is_text=False)
        return searcher

    def __repr__(self) -> str:
        needle, mask, ignore_case, is_text = self._recipe
        name = "Searcher.from_hex" if isinstance(needle, str) and not is_text else "Searcher"
        options = ", ignore_case=True" if ignore_case else ""
        options += "" if mask is None else f", mask={mask!r}"
        return f"{name}({needle!r}{options})"

    def __getstate__(self) -> State:
        needle, mask, ignore_case, is_text = self._recipe
        state = {"format": 1, "needle": needle, "mask": mask, "ignore_case": ignore_case}
        newer = with_attributes(self, {**state, "is_text": True} if is_text else state)
        # The oldest format that holds everything, so that older releases load what they can.
        return state if newer is state else {**newer, "format": _PICKLE_FORMAT}

    def __setstate__(self, state: State) -> None:
        restore(self, state, _PICKLE_FORMAT)
        is_text = state.get("is_text", False)
        self._build(state["needle"], state["mask"], state["ignore_case"], is_text=is_text)

    def _build(
        self, needle: str | bytes, mask: bytes | None, ignore_case: object, *, is_text: bool
    ) -> None:
        if isinstance(needle, str) and not is_text:
            self._prepare(*read_signature(needle), bool(ignore_case))
        else:
            self._prepare(needle, mask, bool(ignore_case))
        self._recipe = (needle, mask, bool(ignore_case), is_text)
