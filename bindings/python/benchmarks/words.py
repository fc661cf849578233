"""Whole words against flashtext, in English. Neither side's building is timed."""

from importlib import import_module

from bmsearch import SearcherSet

from .corpora import Corpora, sample
from .race import Cache, race
from .tables import mean_and_lowest, print_table

flashtext = import_module("flashtext")

SIZE = 1 << 20
# flashtext takes quadratic time to replace in one long text, so the text is cut into documents.
DOCUMENT = 4 << 10
COUNTS = (100, 1000, 10_000, 100_000)


def ratios(documents: list[str], words: list[str], ignore_case: bool) -> tuple[float, float]:
    """For listing the matches, and for replacing them."""
    mapping = {word: word.upper() for word in words}
    ours = SearcherSet(words, ignore_case=ignore_case, whole_words=True)
    theirs = flashtext.KeywordProcessor(case_sensitive=not ignore_case)
    for word, replacement in mapping.items():
        theirs.add_keyword(word, replacement)
    for text in documents:
        spans = [found[1:] for found in theirs.extract_keywords(text, span_info=True)]
        assert [found[:2] for found in ours.findall(text)] == spans
        assert ours.replace(text, mapping) == theirs.replace_keywords(text)

    seconds = race(
        {
            "findall": lambda: [ours.findall(text) for text in documents],
            "extract_keywords": lambda: [theirs.extract_keywords(text) for text in documents],
            "replace": lambda: [ours.replace(text, mapping) for text in documents],
            "replace_keywords": lambda: [theirs.replace_keywords(text) for text in documents],
        }
    )[Cache.COLD]
    return (
        seconds["extract_keywords"] / seconds["findall"],
        seconds["replace_keywords"] / seconds["replace"],
    )


def run(corpora: Corpora) -> None:
    # flashtext's word characters are ASCII's, so only there do the answers agree.
    text = corpora.read("english").decode("ascii", "ignore")[: corpora.scaled(SIZE)]
    documents = [text[start : start + DOCUMENT] for start in range(0, len(text), DOCUMENT)]
    dictionary = sorted(
        {word.lower() for word in corpora.words() if word.isascii() and word.isalpha()}
    )
    rows = []
    for ignore_case in (False, True):
        cells = [ratios(documents, sample(dictionary, count), ignore_case) for count in COUNTS]
        for method, figures in zip(("findall", "replace"), zip(*cells, strict=True), strict=True):
            label = f"`{method}`" + ", any case" * ignore_case
            rows.append(
                [label, *(f"{figure:.1f}" for figure in figures), *mean_and_lowest(figures)]
            )
    header = ["Words", *(f"{count:,}" for count in COUNTS), "Mean", "Lowest cell"]
    print_table("Whole words, against flashtext", header, rows)
