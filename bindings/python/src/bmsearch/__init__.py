"""Substring search in ``str`` and in any contiguous buffer, for one needle or a million.

>>> import bmsearch
>>> bmsearch.Searcher("привет", ignore_case=True).find("О, ПРИВЕТ")
3
>>> bmsearch.SearcherSet(["he", "she", "hers"]).findall("ushers")
[Match(start=1, end=4, needle=1)]
"""

# The native code uses this one. Importing it there would not be safe in a daemon thread.
from . import _replacements  # noqa: F401
from ._match import Match
from ._native import VERSION, Replacer, SetStream, Stream, backend, find
from ._searcher import Searcher
from ._set import SearcherSet
from ._signature_set import SignatureSet

__all__ = [
    "Match",
    "Replacer",
    "Searcher",
    "SearcherSet",
    "SetStream",
    "SignatureSet",
    "Stream",
    "backend",
    "find",
]
__version__ = VERSION

# Pickles name a class by its module, and must outlive any change to the private ones.
Match.__module__ = Searcher.__module__ = SearcherSet.__module__ = SignatureSet.__module__ = __name__
