"""What a set finds."""

from typing import NamedTuple


class Match(NamedTuple):
    """An occurrence at ``haystack[start:end]`` of the needle whose index is ``needle``."""

    start: int
    end: int
    needle: int
