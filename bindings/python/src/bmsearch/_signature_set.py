"""Many signatures."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ._match import Match
from ._native import Signatures
from ._pickling import State, restore, with_attributes

if TYPE_CHECKING:
    from typing_extensions import Buffer

_PICKLE_FORMAT = 1


class _Recipe(NamedTuple):
    signatures: tuple[str, ...]
    compiled: Signatures


class SignatureSet:
    """Signatures, prepared for scanning all at once. It never changes, so threads can share it.

    Each is hex with wildcards, ranges and alternatives, or quoted text with ``wide``, ``ascii``,
    ``nocase`` and ``fullword``, as in YARA. Text stands for its bytes in UTF-8. A haystack is any
    contiguous buffer, such as ``bytes`` or an ``mmap``.

    >>> SignatureSet(["{ 6A [1-3] ( 68 | E8 ) }", '"cmd" nocase']).findall(b"j.h CMD")
    [Match(start=0, end=3, needle=0), Match(start=4, end=7, needle=1)]
    """

    def __init__(self, signatures: Iterable[str]) -> None:
        if isinstance(signatures, str | bytes | bytearray | memoryview):
            kind = type(signatures).__name__
            raise TypeError(f"signatures must be an iterable, not one {kind}; put it in a list")
        self._build(tuple(signatures))

    @property
    def signatures(self) -> tuple[str, ...]:
        """The signatures, by the index that a ``Match`` has as its ``needle``."""
        return self._recipe.signatures

    @property
    def max_len(self) -> int:
        """The length of the longest possible match."""
        return self._recipe.compiled.max_len

    def findall(self, haystack: Buffer) -> list[Match]:
        """A match for each signature and offset at which it matches, sorted by start and then
        index. Where several lengths match, it is the shortest."""
        return list(map(Match._make, self._recipe.compiled.findall(haystack)))

    def which(self, haystack: Buffer) -> list[int]:
        """The indices of the signatures that match, in order."""
        return self._recipe.compiled.which(haystack)

    def contains(self, haystack: Buffer) -> bool:
        """Whether any signature matches."""
        return self._recipe.compiled.contains(haystack)

    def __len__(self) -> int:
        return len(self.signatures)

    def __repr__(self) -> str:
        return f"SignatureSet({reprlib.repr(list(self.signatures[:9]))})"

    def __getstate__(self) -> State:
        return with_attributes(self, {"format": _PICKLE_FORMAT, "signatures": self.signatures})

    def __setstate__(self, state: State) -> None:
        restore(self, state, _PICKLE_FORMAT)
        self._build(state["signatures"])

    def _build(self, signatures: tuple[str, ...]) -> None:
        compiled = Signatures(tuple(_encoded(index, it) for index, it in enumerate(signatures)))
        # A pickle leaves out the attribute of this name.
        self._recipe = _Recipe(tuple(map(str.__str__, signatures)), compiled)


def _encoded(index: int, signature: object) -> bytes:
    if not isinstance(signature, str):
        raise TypeError(f"signature {index} must be str, not {type(signature).__name__}")
    try:
        return signature.encode()
    except UnicodeEncodeError as error:
        raise ValueError(f"signature {index} has a surrogate at offset {error.start}") from None
