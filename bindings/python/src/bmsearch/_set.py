"""Many needles."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic, SupportsIndex, TypeVar

from ._arguments import check_word
from ._columns import Result, Search, search_column
from ._contents import Contents, registry
from ._labels import copy_labels
from ._native import SetBase, read_flag
from ._pickling import State, restore, with_attributes
from ._positions import Positions, copy_bounds, copy_separators
from ._recipe import Flags, Recipe, copy_needles
from ._saving import load_file, save_file

if TYPE_CHECKING:
    from _typeshed import StrOrBytesPath
    from typing_extensions import Buffer, Self

    from ._native import _BytesReplacement, _StrReplacement

# Format 2 adds "whole_words" and "merge_overlaps". Format 3 adds "secret".
# Format 4 adds "at_start", "at_end", "bounds" and "separators". Format 5 adds "labels".
_PICKLE_FORMAT = 5

_Value = TypeVar("_Value")


class _DefaultAttribute(Generic[_Value]):
    """Like ``property``, but an instance's own attribute takes its place. Subclasses that are older
    than these attributes assign to the same names."""

    def __init__(self, get: Callable[[Any], _Value]) -> None:
        self._get, self.__doc__ = get, get.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> _Value:
        return self if instance is None else self._get(instance)  # type: ignore[return-value]


class SearcherSet(SetBase):
    """Needles, prepared for searching all at once. It never changes, so threads can share it.

    The needles are all ``str``, and offsets count characters; or all bytes-like, and offsets count
    bytes. A ``Match`` names its needle by index.

    ``labels`` has a ``str`` for each needle, or an ``int`` for each, and several may share one.
    ``tags`` and ``tags_each`` give the labels that match. By default a needle is its own label.

    Matches are the leftmost, and of those the longest, or with ``prefer_first`` the first listed.
    With ``overlapping=True`` a method gives every occurrence. ``ignore_case`` is Unicode's simple
    folding for a ``str``, and folds A-Z only for bytes.

    With ``whole_words``, an occurrence counts only if no word character stands just before or after
    it: Unicode's for a ``str``, and ASCII's for bytes. With ``merge_overlaps``, occurrences that
    overlap become one match that covers them all, which is what redacting needs. With
    ``secret``, no ``repr`` or error message shows a needle. A pickle still holds them.

    With ``at_start`` or ``at_end``, an occurrence counts only if it starts or ends the haystack.
    A method's ``start`` and ``end`` are then the haystack's ends, for words too. ``bounds``, for
    bytes only, has ``None`` or ``(min_start, max_end)`` for each needle. Those count from
    ``start``, and a ``max_end`` of ``None`` or 0 is no limit. ``separators`` asks for whole words
    that only these ASCII characters bound, so a list of domains takes ``at_end=True`` and
    ``separators="."``. All these tests come before the choice among occurrences.
    """

    def __init__(
        self,
        needles: Iterable[str] | Iterable[Buffer],
        *,
        labels: Iterable[str] | Iterable[SupportsIndex] | None = None,
        ignore_case: bool = False,
        prefer_first: bool = False,
        whole_words: bool = False,
        merge_overlaps: bool = False,
        secret: bool = False,
        at_start: bool = False,
        at_end: bool = False,
        bounds: Iterable[Iterable[SupportsIndex | None] | None] | None = None,
        separators: str | bytes | None = None,
    ) -> None:
        flags = Flags(
            read_flag(ignore_case, "ignore_case"),
            read_flag(prefer_first, "prefer_first"),
            read_flag(whole_words, "whole_words"),
            read_flag(merge_overlaps, "merge_overlaps"),
            read_flag(secret, "secret"),
        )
        if flags.prefer_first and flags.merge_overlaps:
            raise ValueError("prefer_first and merge_overlaps are different rules; choose one")
        copies = copy_needles(needles)
        positions = Positions(
            at_start=read_flag(at_start, "at_start"),
            at_end=read_flag(at_end, "at_end"),
            bounds=copy_bounds(bounds, copies),
            separators=copy_separators(separators),
        )
        if flags.whole_words or positions.separators is not None:
            for index, needle in enumerate(copies):
                check_word(needle, f"needle {index}")
        recipe = Recipe(copies, copy_labels(labels, len(copies)), flags, positions)
        self._use(registry.new(recipe))

    @_DefaultAttribute
    def needles(self) -> tuple[Any, ...]:
        """The needles in their order, as ``str`` or ``bytes``."""
        return self._contents.recipe.needles

    @_DefaultAttribute
    def labels(self) -> tuple[Any, ...]:
        """Each needle's label, which by default is the needle."""
        return self._contents.labels

    @_DefaultAttribute
    def was_rebuilt(self) -> bool:
        """Whether ``load`` had to build the set, since the file is from another release or kind of
        CPU. Save it again to make the next load quick."""
        return self._contents.was_rebuilt

    def save(self, path: StrOrBytesPath) -> None:
        """Writes the built set to a file for ``load``, which C opens too.

        A new file takes the place of the old in one step, so processes that have loaded the old
        one can go on, and a failure leaves it whole. Windows refuses while the old one is loaded.

        The file holds the needles, even if they are ``secret``. If the path exists, its permissions
        are kept. If not, a secret set's file is readable only by its owner.
        """
        save_file(self._contents, path)

    @classmethod
    def load(cls, path: StrOrBytesPath, trusted: bool = False) -> Self:
        """The set that was saved in a file. That is mapped, so all processes share one copy.

        Nothing may write to the file in place while the set lives. A damaged file raises
        ``ValueError``. ``trusted`` skips the checks, which read the whole file; use it
        only for a file that you saved yourself.
        """
        loaded = cls.__new__(cls)
        loaded._use(load_file(path, read_flag(trusted, "trusted")))
        return loaded

    def tags(
        self,
        haystack: str | Buffer,
        start: SupportsIndex | None = None,
        end: SupportsIndex | None = None,
        *,
        overlapping: bool = False,
    ) -> list[Any]:
        """The different labels that match, in the order of their first matches."""
        return self._tags(self._contents.label_table, haystack, start, end, overlapping)

    def contains_each(
        self, column: Any, *, null: bool | None = None, threads: SupportsIndex = 1
    ) -> Any:
        """For each row, whether it has a match.

        The column is a list, a numpy array, a pandas Series, Index or array, or any Arrow array or
        stream of strings, such as pyarrow's or a Polars Series. The result is of the same kind. A
        null row gives null, or ``null`` if that is ``True`` or ``False``.

        A large column in Arrow is shared among up to ``threads`` threads. 0 is one for every core
        that the process may use.
        """
        search = Search.contains(self._contains_arrow, self._contains_row, null, threads)
        return search_column(column, search)

    def count_each(
        self, column: Any, *, overlapping: bool = False, threads: SupportsIndex = 1
    ) -> Any:
        """For each row, its number of matches.

        See ``contains_each`` for the kinds of column, and for ``threads``.
        """
        search = Search.of_matches(
            Result.INTEGER, self._count_arrow, super().count, overlapping, threads
        )
        return search_column(column, search)

    def find_each(
        self, column: Any, *, overlapping: bool = False, threads: SupportsIndex = 1
    ) -> Any:
        """For each row, its first match or null. In Arrow, a match is a struct of ``start``,
        ``end`` and ``needle``.

        See ``contains_each`` for the kinds of column, and for ``threads``.
        """
        search = Search.of_matches(
            Result.NESTED, self._find_arrow, super().find, overlapping, threads
        )
        return search_column(column, search)

    def findall_each(
        self, column: Any, *, overlapping: bool = False, threads: SupportsIndex = 1
    ) -> Any:
        """For each row, the list of its matches, each as ``find_each`` gives one.

        See ``contains_each`` for the kinds of column, and for ``threads``.
        """
        search = Search.of_matches(
            Result.NESTED, self._findall_arrow, super().findall, overlapping, threads
        )
        return search_column(column, search)

    def extract_each(
        self, column: Any, *, overlapping: bool = False, threads: SupportsIndex = 1
    ) -> Any:
        """For each row, the list that ``extract`` gives: the text of each match.

        See ``contains_each`` for the kinds of column, and for ``threads``.
        """
        search = Search.of_matches(
            Result.NESTED, self._extract_arrow, super().extract, overlapping, threads
        )
        return search_column(column, search)

    def tags_each(
        self, column: Any, *, overlapping: bool = False, threads: SupportsIndex = 1
    ) -> Any:
        """For each row, the list that ``tags`` gives: the different labels that match.

        See ``contains_each`` for the kinds of column, and for ``threads``.
        """
        labels = self._contents.label_table
        tags_arrow, tags = partial(self._tags_arrow, labels), partial(self._tags, labels)
        search = Search.of_matches(Result.NESTED, tags_arrow, tags, overlapping, threads)
        return search_column(column, search)

    def replace_each(
        self,
        column: Any,
        replacement: _StrReplacement | _BytesReplacement,
        *,
        threads: SupportsIndex = 1,
    ) -> Any:
        """Each row, as ``replace`` gives it. A replacement that is a function runs on one thread.

        See ``contains_each`` for the kinds of column, and for ``threads``.
        """
        read = self._read_replacement(replacement)
        replace_arrow, replace = (
            partial(self._replace_arrow, read),
            partial(self._replace_row, read),
        )
        return search_column(column, Search(Result.STRING, replace_arrow, replace, threads))

    def __repr__(self) -> str:
        needles, labels, flags, positions = self._contents.recipe

        def shown(items: tuple[object, ...]) -> str:
            # A label may be made from its needle, so it is hidden too.
            return f"<{len(items)} hidden>" if flags.secret else reprlib.repr(list(items[:9]))

        keywords = [] if labels is None else [f"labels={shown(labels)}"]
        keywords += [f"{name}=True" for name, is_set in flags._asdict().items() if is_set]
        return f"SearcherSet({', '.join([shown(needles), *keywords, *positions.as_keywords()])})"

    def __getstate__(self) -> State:
        needles, labels, flags, positions = self._contents.recipe
        state = {"format": 3, "needles": needles, **flags._asdict()}
        # The oldest format that holds everything, so that older releases load what they can.
        if labels is not None:
            state.update(positions._asdict(), labels=labels, format=5)
        elif positions != Positions():
            state.update(positions._asdict(), format=4)
        elif not flags.secret:
            del state["secret"]
            state["format"] = 2
            if not (flags.whole_words or flags.merge_overlaps):
                del state["whole_words"], state["merge_overlaps"]
                state["format"] = 1
        return with_attributes(self, state)

    def __setstate__(self, state: State) -> None:
        restore(self, state, _PICKLE_FORMAT)
        flags = Flags(*(state.get(name, False) for name in Flags._fields))
        positions = Positions(**{name: state[name] for name in Positions._fields if name in state})
        self._use(registry.shared(Recipe(state["needles"], state.get("labels"), flags, positions)))

    def __dask_tokenize__(self) -> object:
        """Without this, Dask would pickle and unpickle the set several times to name it."""
        parts = (type(self), self._contents.digest, with_attributes(self, {}))
        return import_module("dask.base").normalize_token(parts)

    def _use(self, contents: Contents) -> None:
        self._prepare(contents.tables)
        self._contents = contents
