from collections.abc import Sequence
from typing import Generic, SupportsIndex, TypeAlias, TypeVar, final, overload

from typing_extensions import Buffer, Self, disjoint_base

from ._match import Match

__all__ = [
    "VERSION",
    "Matches",
    "SearcherBase",
    "SetBase",
    "SetStream",
    "Stream",
    "backend",
    "find",
    "read_signature",
]

_Text: TypeAlias = str | Buffer
_Index: TypeAlias = SupportsIndex | None
_Found_co = TypeVar("_Found_co", covariant=True)

VERSION: str

def backend() -> str: ...
@overload
def find(haystack: str, needle: str, start: _Index = None, end: _Index = None) -> int: ...
@overload
def find(haystack: Buffer, needle: Buffer, start: _Index = None, end: _Index = None) -> int: ...
def read_signature(signature: str) -> tuple[bytes, bytes]: ...

@final
class Matches(Generic[_Found_co]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> _Found_co: ...
    def close(self) -> None: ...

@final
class Stream:
    def feed(self, chunk: _Text) -> list[int]: ...
    def reset(self) -> None: ...

@final
class SetStream:
    def feed(self, chunk: _Text) -> list[Match]: ...
    def finish(self) -> list[Match]: ...
    def reset(self) -> None: ...

@disjoint_base
class SearcherBase:
    def _prepare(self, needle: str | bytes, mask: bytes | None, ignore_case: bool) -> None: ...
    def find(self, haystack: _Text, start: _Index = None, end: _Index = None) -> int: ...
    def rfind(self, haystack: _Text, start: _Index = None, end: _Index = None) -> int: ...
    def count(
        self,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> int: ...
    def finditer(
        self,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> Matches[int]: ...
    def findall(
        self,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> list[int]: ...
    @overload
    def replace(self, haystack: str, replacement: str, count: SupportsIndex = -1) -> str: ...
    @overload
    def replace(
        self, haystack: Buffer, replacement: Buffer, count: SupportsIndex = -1
    ) -> bytes: ...
    def stream(self, *, overlapping: bool = False) -> Stream: ...

@disjoint_base
class SetBase:
    def _prepare(
        self, needles: tuple[str | bytes, ...], ignore_case: bool, prefer_first: bool
    ) -> None: ...
    def __len__(self) -> int: ...
    def find(
        self,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> Match | None: ...
    def finditer(
        self,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> Matches[Match]: ...
    def findall(
        self,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> list[Match]: ...
    def count(
        self,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> int: ...
    def which(
        self,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> list[int]: ...
    @overload
    def replace(
        self, haystack: str, replacement: str | Sequence[str], count: SupportsIndex = -1
    ) -> str: ...
    @overload
    def replace(
        self, haystack: Buffer, replacement: Buffer | Sequence[Buffer], count: SupportsIndex = -1
    ) -> bytes: ...
    def stream(self, *, overlapping: bool = False) -> SetStream: ...
