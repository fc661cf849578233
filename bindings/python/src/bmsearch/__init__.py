"""Boyer-Moore substring search over any contiguous buffer, with the habits of ``bytes``.

>>> import bmsearch
>>> searcher = bmsearch.Searcher(b"aaba", ignore_case=True)
>>> list(searcher.finditer(b"AABAACAADAABAABA", overlapping=True))
[0, 9, 12]
"""

from ._library import VERSION, backend
from ._searcher import Searcher
from ._stream import Stream

__all__ = ["Searcher", "Stream", "backend"]
__version__ = VERSION

# Pickles name the class by its module, and must outlive any change to the private ones.
Searcher.__module__ = __name__
