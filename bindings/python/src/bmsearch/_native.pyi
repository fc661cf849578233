from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, SupportsIndex, TypeAlias, TypeVar, final, overload

from typing_extensions import Buffer, Self, disjoint_base

from ._match import Match
from ._positions import Positions
from ._recipe import Flags
from ._saving import Summary

__all__ = [
    "VERSION",
    "ArrowColumn",
    "ColumnReplacement",
    "Image",
    "LabelTable",
    "Matches",
    "Replacer",
    "SearcherBase",
    "SetBase",
    "SetStream",
    "SetTables",
    "Signatures",
    "Stream",
    "backend",
    "find",
    "format_has_objects",
    "plain",
    "read_flag",
    "read_signature",
]

_Text: TypeAlias = str | Buffer
_Index: TypeAlias = SupportsIndex | None
_Found_co = TypeVar("_Found_co", covariant=True)
_Replaced = TypeVar("_Replaced", str, bytes)
_StrReplacement: TypeAlias = str | Sequence[str] | Mapping[str, str] | Callable[[Match], str]
_BytesReplacement: TypeAlias = (
    Buffer | Sequence[Buffer] | Mapping[bytes, Buffer] | Callable[[Match], Buffer]
)

VERSION: str

def backend() -> str: ...
@overload
def find(haystack: str, needle: str, start: _Index = None, end: _Index = None) -> int: ...
@overload
def find(haystack: Buffer, needle: Buffer, start: _Index = None, end: _Index = None) -> int: ...
def format_has_objects(format: bytes) -> bool: ...
def plain(object: object) -> object: ...
def read_flag(flag: object, name: str) -> bool: ...
def read_signature(signature: str) -> tuple[bytes, bytes]: ...

@final
class ArrowColumn:
    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...
    def __len__(self) -> int: ...

@final
class ColumnReplacement: ...

@final
class LabelTable:
    def __new__(cls, labels: tuple[str | bytes | int, ...]) -> Self: ...

@final
class Image:
    def __new__(cls, buffer: Buffer, trusted: bool) -> Self: ...
    @property
    def size(self) -> int: ...
    @property
    def needle_count(self) -> int: ...
    @property
    def has_appendix(self) -> bool: ...
    @property
    def needs_rebuilding(self) -> bool: ...
    def options(self) -> dict[str, Any]: ...
    def summarize(self, is_str: bool) -> dict[str, Any]: ...
    def needles(self) -> list[bytes]: ...
    def bounds(self) -> list[tuple[int, int]] | None: ...

@final
class SetTables:
    def __new__(
        cls, needles: tuple[str | bytes, ...], flags: Flags, positions: Positions
    ) -> Self: ...
    @staticmethod
    def load(
        images: Sequence[Image],
        is_str: bool,
        summary: Summary,
        flags: Flags,
        positions: Positions,
        make_given: Callable[[], SetTables],
    ) -> SetTables: ...
    def images(self) -> list[bytes]: ...

@final
class Matches(Generic[_Found_co]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> _Found_co: ...
    def close(self) -> None: ...

@final
class Stream:
    def feed(self, chunk: _Text) -> list[int]: ...
    def finish(self) -> list[int]: ...
    def reset(self) -> None: ...

@final
class SetStream:
    @property
    def pending(self) -> int: ...
    def feed(self, chunk: _Text) -> list[Match]: ...
    def finish(self) -> list[Match]: ...
    def reset(self) -> None: ...

@final
class Replacer(Generic[_Replaced]):
    def feed(self, chunk: _Text) -> _Replaced: ...
    def finish(self) -> _Replaced: ...
    def reset(self) -> None: ...
    @classmethod
    def __class_getitem__(cls, key: Any) -> Any: ...

@disjoint_base
class SearcherBase:
    def _prepare(
        self, needle: str | bytes, mask: bytes | None, ignore_case: bool, whole_words: bool
    ) -> None: ...
    def _contains_row(self, row: object) -> bool | None: ...
    def _contains_arrow(self, column: object, threads: int, null: bool | None) -> ArrowColumn: ...
    def _count_arrow(self, column: object, threads: int, overlapping: bool) -> ArrowColumn: ...
    def _replace_arrow(self, column: object, threads: int, replacement: _Text) -> ArrowColumn: ...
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
    def _prepare(self, tables: SetTables) -> None: ...
    def _read_replacement(self, replacement: object) -> ColumnReplacement: ...
    def _replace_row(self, replacement: ColumnReplacement, row: object) -> str | bytes | None: ...
    def _contains_row(self, row: object) -> bool | None: ...
    def _contains_arrow(self, column: object, threads: int, null: bool | None) -> ArrowColumn: ...
    def _count_arrow(self, column: object, threads: int, overlapping: bool) -> ArrowColumn: ...
    def _find_arrow(self, column: object, threads: int, overlapping: bool) -> ArrowColumn: ...
    def _findall_arrow(self, column: object, threads: int, overlapping: bool) -> ArrowColumn: ...
    def _extract_arrow(self, column: object, threads: int, overlapping: bool) -> ArrowColumn: ...
    def _tags_arrow(
        self, labels: LabelTable, column: object, threads: int, overlapping: bool
    ) -> ArrowColumn: ...
    def _replace_arrow(
        self, replacement: ColumnReplacement, column: object, threads: int
    ) -> ArrowColumn: ...
    def _tags(
        self,
        labels: LabelTable,
        haystack: _Text,
        start: _Index = None,
        end: _Index = None,
        overlapping: bool = False,
    ) -> list[Any]: ...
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
    def extract(
        self, haystack: str, start: _Index = None, end: _Index = None, *, overlapping: bool = False
    ) -> list[str]: ...
    @overload
    def extract(
        self,
        haystack: Buffer,
        start: _Index = None,
        end: _Index = None,
        *,
        overlapping: bool = False,
    ) -> list[bytes]: ...
    @overload
    def replace(
        self, haystack: str, replacement: _StrReplacement, count: SupportsIndex = -1
    ) -> str: ...
    @overload
    def replace(
        self, haystack: Buffer, replacement: _BytesReplacement, count: SupportsIndex = -1
    ) -> bytes: ...
    @overload
    def replacer(self, replacement: _StrReplacement) -> Replacer[str]: ...
    @overload
    def replacer(self, replacement: _BytesReplacement) -> Replacer[bytes]: ...
    def stream(self, *, overlapping: bool = False) -> SetStream: ...

@final
class Signatures:
    def __new__(cls, signatures: tuple[bytes, ...]) -> Signatures: ...
    @property
    def max_len(self) -> int: ...
    def findall(self, haystack: Buffer) -> list[tuple[int, int, int]]: ...
    def which(self, haystack: Buffer) -> list[int]: ...
    def contains(self, haystack: Buffer) -> bool: ...
