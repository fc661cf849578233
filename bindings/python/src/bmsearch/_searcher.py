"""One needle."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

from ._arguments import check_word, copy_bytes, copy_needle
from ._columns import Result, Search, search_column
from ._native import SearcherBase, read_flag, read_signature
from ._pickling import State, restore, with_attributes

if TYPE_CHECKING:
    from typing_extensions import Buffer, Self

# In format 1, a needle that is a str is a signature. Format 2 adds "is_text" to say that it is not.
# Format 3 adds "whole_words", and format 4 "secret".
_PICKLE_FORMAT = 4


class _Recipe(NamedTuple):
    needle: str | bytes
    mask: bytes | None
    ignore_case: bool
    # If not, a needle that is a str is a signature.
    is_text: bool
    whole_words: bool = False
    secret: bool = False


class Searcher(SearcherBase):
    """A needle, prepared for searching. It never changes, so threads can share it.

    A ``str`` needle searches a ``str``, and offsets count characters. A bytes-like one searches any
    contiguous buffer, and offsets count bytes. Either is read in place. ``start`` and ``end`` work as
    for ``str.find``.

    ``ignore_case`` is Unicode's simple folding for a ``str``, and folds A-Z only for bytes. With
    ``mask``, which is as long as a needle of bytes, only the bits set there must match.

    With ``whole_words``, a match has no word character just before or after it: Unicode's for a
    ``str``, and ASCII's for bytes. Characters outside ``start`` and ``end`` count too.

    With ``secret``, no ``repr`` or error message shows the needle. A pickle still holds it.
    """

    def __init__(
        self,
        needle: str | Buffer,
        *,
        ignore_case: bool = False,
        mask: Buffer | None = None,
        whole_words: bool = False,
        secret: bool = False,
    ) -> None:
        ignore_case = read_flag(ignore_case, "ignore_case")
        whole_words = read_flag(whole_words, "whole_words")
        secret = read_flag(secret, "secret")
        copy = copy_needle(needle, "needle")
        if mask is not None and isinstance(copy, str):
            raise TypeError(
                "a needle with a mask must be a bytes-like object, not str; encode it first"
            )
        bits = None if mask is None else copy_bytes(mask, "mask")
        if whole_words:
            if bits is not None:
                raise ValueError("a needle with a mask cannot be searched for as a whole word")
            check_word(copy, "needle")
        self._build(_Recipe(copy, bits, ignore_case, isinstance(copy, str), whole_words, secret))

    @classmethod
    def from_hex(cls, signature: str, *, ignore_case: bool = False) -> Self:
        """From a signature such as ``"48 8B ?? 4?"``. It searches bytes."""
        if not isinstance(signature, str):
            raise TypeError(f"signature must be str, not {type(signature).__name__}")
        searcher = cls.__new__(cls)
        ignore_case = read_flag(ignore_case, "ignore_case")
        searcher._build(_Recipe(signature, None, ignore_case, is_text=False))
        return searcher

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

    def replace_each(
        self, column: Any, replacement: str | Buffer, *, threads: SupportsIndex = 1
    ) -> Any:
        """Each row, as ``replace`` gives it.

        See ``contains_each`` for the kinds of column, and for ``threads``.
        """
        replace: Any = super().replace
        # This checks the replacement's type, even if no row will need it.
        replace("" if self._recipe.is_text else b"", replacement)
        search = Search(
            Result.STRING,
            lambda rows, threads: self._replace_arrow(rows, threads, replacement),
            lambda row: None if row is None else replace(row, replacement),
            threads,
        )
        return search_column(column, search)

    def __repr__(self) -> str:
        needle, mask, ignore_case, is_text, whole_words, secret = self._recipe
        name = "Searcher.from_hex" if isinstance(needle, str) and not is_text else "Searcher"
        options = ", ignore_case=True" if ignore_case else ""
        options += "" if mask is None else ", mask=<hidden>" if secret else f", mask={mask!r}"
        options += ", whole_words=True" if whole_words else ""
        if secret:
            return f"{name}(<hidden>{options}, secret=True)"
        return f"{name}({needle!r}{options})"

    def __getstate__(self) -> State:
        needle, mask, ignore_case, is_text, whole_words, secret = self._recipe
        state = {"format": 1, "needle": needle, "mask": mask, "ignore_case": ignore_case}
        newer = with_attributes(self, {**state, "is_text": True} if is_text else state)
        # The oldest format that holds everything, so that older releases load what they can.
        if secret:
            return {**newer, "format": 4, "whole_words": whole_words, "secret": True}
        if whole_words:
            return {**newer, "format": 3, "whole_words": True}
        return state if newer is state else {**newer, "format": 2}

    def __setstate__(self, state: State) -> None:
        restore(self, state, _PICKLE_FORMAT)
        self._build(
            _Recipe(
                state["needle"],
                state["mask"],
                bool(state["ignore_case"]),
                state.get("is_text", False),
                state.get("whole_words", False),
                state.get("secret", False),
            )
        )

    def _build(self, recipe: _Recipe) -> None:
        needle, mask = recipe.needle, recipe.mask
        if isinstance(needle, str) and not recipe.is_text:
            needle, mask = read_signature(needle)
        self._prepare(needle, mask, recipe.ignore_case, recipe.whole_words)
        self._recipe = recipe
