"""The definitions of words, positions and match rules, in the plainest code."""

import re
import unicodedata

# Enough of the scripts without spaces for the tests' alphabets.
UNSPACED = re.compile("[\u3041-\u3096\u4e00-\u9fff]")


def is_mark(character):
    return unicodedata.category(character).startswith("M")


def is_word_character(character):
    if isinstance(character, bytes):
        return character.isalnum() or character == b"_"
    return character != "" and (character.isalnum() or character == "_" or is_mark(character))


def is_whole_word(text, start, end):
    before, after = text[max(start - 1, 0) : start], text[end : end + 1]
    if isinstance(text, bytes):
        return not is_word_character(before) and not is_word_character(after)
    starts_word = not is_word_character(before) or UNSPACED.search(before + text[start])
    ends_word = not is_word_character(after) or UNSPACED.search(text[end - 1] + after)
    return starts_word and ends_word and not (after and is_mark(after))


def occurrences(needles, text, start=0, end=None, *, whole_words=False, fold=lambda text: text):
    """Each ``(start, end, needle)``, in the order of an overlapping search."""
    folded, found = fold(text), []
    for index, needle in enumerate(map(fold, needles)):
        offset = folded.find(needle, start, end)
        while offset >= 0:
            if not whole_words or is_whole_word(text, offset, offset + len(needle)):
                found.append((offset, offset + len(needle), index))
            offset = folded.find(needle, offset + 1, end)
    return sorted(found, key=lambda match: (match[1], match[0], match[2]))


def is_separated(text, start, end, separators):
    outside = text[max(start - 1, 0) : start] + text[end : end + 1]
    if isinstance(text, bytes):
        separators = separators.encode()
    return all(character in separators for character in outside)


def placed_occurrences(
    needles,
    text,
    start=0,
    end=None,
    *,
    at_start=False,
    at_end=False,
    bounds=None,
    separators=None,
    whole_words=False,
    fold=lambda text: text,
):
    """The ``occurrences`` that lie where their needles may match. ``start`` is not negative."""
    part = text[start:end]

    def is_word(first, last):
        place = (part, first, last) if at_start or at_end else (text, start + first, start + last)
        if separators is not None:
            return is_separated(*place, separators)
        return not whole_words or is_whole_word(*place)

    def is_in_place(first, last, needle):
        if (at_start and first != 0) or (at_end and last != len(part)):
            return False
        min_start, max_end = (bounds and bounds[needle]) or (0, None)
        return min_start <= first and (not max_end or last <= max_end)

    return [
        (start + first, start + last, needle)
        for first, last, needle in occurrences(needles, part, fold=fold)
        if is_in_place(first, last, needle) and is_word(first, last)
    ]


def select(every, *, prefer_first=False, merge_overlaps=False):
    """The matches of a search without overlaps."""
    kept = []
    for start, end, needle in sorted(
        every, key=lambda match: (match[0], 0 if prefer_first else -match[1], match[2])
    ):
        if not kept or start >= kept[-1][1]:
            kept.append((start, end, needle))
        elif merge_overlaps:
            kept[-1] = (kept[-1][0], max(kept[-1][1], end), kept[-1][2])
    return kept


def splice(text, matches, replacement_of):
    pieces, copied = [], 0
    for match in matches:
        pieces += [text[copied : match[0]], replacement_of(match)]
        copied = match[1]
    return text[:0].join([*pieces, text[copied:]])


def random_positions(rng, needles, haystack_len):
    """Keywords for ``SearcherSet`` and for ``placed_occurrences``."""

    def offset():
        return rng.choice([0, rng.randint(0, haystack_len + 1), haystack_len])

    positions = {"at_start": rng.random() < 0.3, "at_end": rng.random() < 0.3}
    if rng.random() < 0.4:
        positions["separators"] = rng.choice([".", ".", ".- ", "", "a.", "k", "K"])
    if isinstance(needles[0], bytes) and rng.random() < 0.7:
        positions["bounds"] = [
            rng.choice([None, (offset(), None), (0, offset()), (offset(), offset())])
            for _ in needles
        ]
    return positions


def cut(rng, text, longest):
    """The text in chunks of random sizes, some empty."""
    chunks, start = [], 0
    while start < len(text):
        size = rng.randint(0, longest)
        chunks.append(text[start : start + size])
        start += size
    return chunks
