/* What the C tests of sets share: a naive search, and a check of every call against it. */
#ifndef CHECK_SET_H
#define CHECK_SET_H

#include "check.h"

#define MERGED (BMSEARCH_NON_OVERLAPPING | BMSEARCH_MERGE_OVERLAPS)

static const uint32_t set_rules[] = {0, BMSEARCH_NON_OVERLAPPING, BMSEARCH_NON_OVERLAPPING | BMSEARCH_PREFER_FIRST, MERGED};

/* What a set was made from. */
struct set_query {
    const bmsearch_needle *needles;
    size_t count;
    uint32_t flags;
};

static inline bmsearch_set *new_set(struct set_query query) {
    bmsearch_set *set;
    CHECK(bmsearch_set_new(query.needles, query.count, engine | query.flags, &set) == BMSEARCH_OK);
    return set;
}

/* What a set's options add to its query. Either pointer may be NULL. */
struct positions {
    const bmsearch_bounds *bounds;
    const char *separators;
    size_t separators_len;
};

#define ANYWHERE ((struct positions){NULL, NULL, 0})
#define BOTH_ENDS (BMSEARCH_AT_START | BMSEARCH_AT_END)

static inline bmsearch_set_options options_of(uint32_t flags, struct positions positions) {
    return (bmsearch_set_options){sizeof(bmsearch_set_options), engine | flags, positions.bounds, positions.separators, positions.separators_len};
}

static inline bmsearch_set *new_set_with(struct set_query query, struct positions positions) {
    bmsearch_set_options options = options_of(query.flags, positions);
    bmsearch_set *set;
    CHECK(bmsearch_set_new_with(query.needles, query.count, &options, &set) == BMSEARCH_OK);
    return set;
}

static inline int count_set_match(void *count, const bmsearch_match *match) { return (void)match, ++*(ptrdiff_t *)count, 0; }

static inline int count_bytes(void *count, const void *bytes, size_t len) { return (void)bytes, *(ptrdiff_t *)count += (ptrdiff_t)len, 0; }

/* The naive matches, and how many of them a search has reported. */
struct set_expectation {
    bmsearch_match *matches;
    size_t count, seen;
};

static inline int by_end_start_index(const void *left, const void *right) {
    const bmsearch_match *a = (const bmsearch_match *)left, *b = (const bmsearch_match *)right;
    return (a->end != b->end ? a->end < b->end : a->start != b->start ? a->start < b->start : a->needle < b->needle) ? -1 : 1;
}

static inline bool separates(struct positions positions, char byte) { return memchr(positions.separators, byte, positions.separators_len) != NULL; }

/* Whether needle `index` occurs at `start`, and passes every test that comes before the match rule.
 * It folds only A-Z, so with Unicode's case the text must have no other letter. */
static inline bool needle_counts_at(struct set_query set, struct positions positions, size_t index, const char *text, size_t len, size_t start) {
    struct query needle = {(const char *)set.needles[index].bytes, NULL, set.needles[index].len, set.flags | set.needles[index].flags};
    if (needle.flags & BMSEARCH_IGNORE_UNICODE_CASE) needle.flags |= BMSEARCH_IGNORE_ASCII_CASE;
    size_t end = start + needle.len;
    if (end > len) return false;
    if (needle.flags & BMSEARCH_AT_START && start != 0) return false;
    if (needle.flags & BMSEARCH_AT_END && end != len) return false;
    if (positions.bounds) {
        bmsearch_bounds bounds = positions.bounds[index];
        if (start < bounds.min_start || (bounds.max_end != 0 && end > bounds.max_end)) return false;
    }
    if (!positions.separators) return counts_at(needle, text, len, start);
    return matches_at(needle, text + start) && (start == 0 || separates(positions, text[start - 1])) && (end == len || separates(positions, text[end]));
}

static inline struct set_expectation naive_set(struct set_query set, struct positions positions, const char *text, size_t len) {
    struct set_expectation all = {(bmsearch_match *)malloc((len * set.count + 1) * sizeof(bmsearch_match)), 0, 0};
    CHECK(all.matches != NULL);
    bool apart = set.flags & BMSEARCH_NON_OVERLAPPING, merges = set.flags & BMSEARCH_MERGE_OVERLAPS;
    for (size_t start = 0; start < len;) {
        size_t first = all.count;
        for (uint32_t i = 0; i < set.count; i++) {
            if (!needle_counts_at(set, positions, i, text, len, start)) continue;
            bmsearch_match match = {start, start + set.needles[i].len, i};
            if (!apart || all.count == first) all.matches[all.count++] = match;
            else if (!(set.flags & BMSEARCH_PREFER_FIRST) && match.end > all.matches[first].end) all.matches[first] = match;
        }
        if (merges && all.count > first && first > 0 && start < all.matches[first - 1].end) {
            if (all.matches[first].end > all.matches[first - 1].end) all.matches[first - 1].end = all.matches[first].end;
            all.count--;
        }
        start = apart && !merges && all.count > first ? (size_t)all.matches[first].end : start + 1;
    }
    qsort(all.matches, all.count, sizeof *all.matches, by_end_start_index);
    return all;
}

static inline int expect_set_match(void *context, const bmsearch_match *match) {
    struct set_expectation *all = (struct set_expectation *)context;
    CHECK(all->seen < all->count);
    const bmsearch_match *next = &all->matches[all->seen++];
    CHECK(match->start == next->start && match->end == next->end && match->needle == next->needle);
    return 0;
}

/* The length of the next chunk: often tiny, and never more than `left`. */
static inline size_t random_chunk(size_t left, size_t len) {
    size_t chunk = random_below(2) ? random_below(4) : random_below(len);
    return chunk < left ? chunk : left;
}

/* The text that a replacing stream has yet to write. */
struct expected_text {
    const char *bytes;
    size_t len;
};

static inline int expect_text(void *context, const void *bytes, size_t len) {
    struct expected_text *rest = (struct expected_text *)context;
    CHECK(len > 0 && len <= rest->len && !memcmp(bytes, rest->bytes, len));
    rest->bytes += len, rest->len -= len;
    return 0;
}

/* Both ways of replacing give the text with a # in place of each match. */
static inline void check_replacing(const bmsearch_set *set, bmsearch_set_stream *stream, struct set_expectation all, const char *text, size_t len) {
    const bmsearch_replacement hash = {"#", 1};
    char *expected = random_text(len, "?"), *replaced = random_text(len, "?");
    struct expected_text rest = {expected, 0};
    for (size_t at = 0, next = 0; at < len; rest.len++) {
        bool starts_match = next < all.count && all.matches[next].start == at;
        expected[rest.len] = starts_match ? '#' : text[at];
        at = starts_match ? (size_t)all.matches[next++].end : at + 1;
    }
    CHECK(bmsearch_set_replace(set, text, len, &hash, 1, replaced, len) == (ptrdiff_t)rest.len && !memcmp(replaced, expected, rest.len));

    for (size_t fed = 0, chunk; fed < len; fed += chunk) {
        chunk = random_chunk(len - fed, len);
        CHECK(bmsearch_set_stream_replace(stream, text + fed, chunk, &hash, 1, expect_text, &rest) == BMSEARCH_OK);
    }
    CHECK(bmsearch_set_stream_replace_finish(stream, &hash, 1, expect_text, &rest) == BMSEARCH_OK && rest.len == 0);
    free(expected);
    free(replaced);
}

/* With some bits set beforehand, bmsearch_set_find_unseen gives the first match of each other needle,
 * sets the bits of those alone, and clears none. Each call is checked, so a bit that is set early shows. */
static inline void check_unseen(const bmsearch_set *set, size_t needles, struct set_expectation all, const char *text, size_t len) {
    uint8_t seen[33], expected[sizeof seen];
    size_t size = (needles + 7) / 8;
    CHECK(size < sizeof seen);
    bool presets = random_below(2);
    for (size_t i = 0; i < sizeof seen; i++) seen[i] = expected[i] = presets ? (uint8_t)(random_below(256) & random_below(256)) : 0;

    bmsearch_set_cursor cursor = {{0}};
    bmsearch_match batch[20];
    size_t capacity = random_below(2) ? 1 : 1 + random_below(LENGTH(batch));
    ptrdiff_t count;
    do {
        count = bmsearch_set_find_unseen(set, text, len, &cursor, seen, size, batch, capacity);
        ptrdiff_t checked = 0;
        while ((size_t)checked < capacity && all.seen < all.count) {
            uint32_t needle = all.matches[all.seen].needle;
            if (expected[needle / 8] >> needle % 8 & 1) {
                all.seen++;
                continue;
            }
            expected[needle / 8] |= (uint8_t)(1 << needle % 8);
            CHECK(checked < count);
            expect_set_match(&all, &batch[checked++]);
        }
        CHECK(count == checked && !memcmp(seen, expected, sizeof seen));
    } while (count > 0);
}

/* Checks every call of a set against these matches. */
static inline void check_set_matches(const bmsearch_set *set, struct set_query query, struct set_expectation listed, const char *text, size_t len) {
    struct set_expectation streamed = listed, first = listed;
    bmsearch_match batch[100];
    CHECK(bmsearch_set_count(set, text, len) == (ptrdiff_t)listed.count);
    CHECK(bmsearch_set_contains(set, text, len) == (listed.count > 0));
    CHECK(bmsearch_set_find(set, text, len, batch) == (listed.count ? BMSEARCH_OK : BMSEARCH_NOT_FOUND));
    if (listed.count) expect_set_match(&first, batch);

    bmsearch_set_cursor cursor = {{0}};
    ptrdiff_t count;
    while ((count = bmsearch_set_find_all(set, text, len, &cursor, batch, 1 + random_below(LENGTH(batch)))) > 0)
        for (ptrdiff_t i = 0; i < count; i++) expect_set_match(&listed, &batch[i]);
    CHECK(count == 0 && listed.seen == listed.count);

    uint8_t seen[32], expected[32] = {0};
    for (size_t i = 0; i < listed.count; i++) {
        uint32_t needle = listed.matches[i].needle;
        count += !(expected[needle / 8] >> needle % 8 & 1);
        expected[needle / 8] |= (uint8_t)(1 << needle % 8);
    }
    CHECK(bmsearch_set_which(set, text, len, seen, sizeof seen) == count && !memcmp(seen, expected, (query.count + 7) / 8));
    check_unseen(set, query.count, streamed, text, len);

    bmsearch_set_stream *stream;
    CHECK(bmsearch_set_stream_new(set, &stream) == BMSEARCH_OK);
    for (size_t fed = 0, chunk; fed < len; fed += chunk) {
        chunk = random_chunk(len - fed, len);
        CHECK(bmsearch_set_stream_feed(stream, text + fed, chunk, expect_set_match, &streamed) == BMSEARCH_OK);
        /* No match that is still to come starts before the pending bytes. */
        size_t pending = (size_t)bmsearch_set_stream_pending(stream);
        CHECK(pending <= fed + chunk);
        for (size_t i = streamed.seen; i < streamed.count; i++) CHECK(streamed.matches[i].start >= fed + chunk - pending);
    }
    CHECK(bmsearch_set_stream_finish(stream, expect_set_match, &streamed) == BMSEARCH_OK && streamed.seen == listed.count);
    if (query.flags & BMSEARCH_NON_OVERLAPPING) check_replacing(set, stream, listed, text, len);
    bmsearch_set_stream_free(stream);
}

static inline void check_set_calls_with(const bmsearch_set *set, struct set_query query, struct positions positions, const char *text, size_t len) {
    struct set_expectation naive = naive_set(query, positions, text, len);
    check_set_matches(set, query, naive, text, len);
    free(naive.matches);
}

static inline void check_set_calls(const bmsearch_set *set, struct set_query query, const char *text, size_t len) {
    check_set_calls_with(set, query, ANYWHERE, text, len);
}

#endif
