/* Offsets and counts past 4 GiB, and a needle at its limit. It needs 64 bits, and under 1 GiB. */
#include "../posix/posix.h"

#include <sys/resource.h>

#include "../check_set.h"

#define FOUR_GIB ((size_t)1 << 32)
#define LEN (FOUR_GIB + (1 << 20))
#define MARK "\1a mark, long enough for the skip to use"

static char *zeros;

static int keep_offset(void *last, uint64_t offset) { return *(uint64_t *)last = offset, 0; }

static void offsets_past_4_gib(void) {
    bmsearch_searcher *searcher = new_searcher(BYTES(MARK), 0);
    bmsearch_cursor cursor = {{0}};
    size_t offset;
    CHECK(bmsearch_rfind(searcher, zeros, LEN) == FOUR_GIB + 99);
    CHECK(bmsearch_find_all(searcher, zeros, LEN, &cursor, &offset, 1) == 1 && offset == FOUR_GIB - 5);
    CHECK(bmsearch_find_all(searcher, zeros, LEN, &cursor, &offset, 1) == 1 && offset == FOUR_GIB + 99);
    CHECK(bmsearch_find_all(searcher, zeros, LEN, &cursor, &offset, 1) == 0);

    bmsearch_stream *stream;
    uint64_t last = 0;
    CHECK(bmsearch_stream_new(searcher, &stream) == BMSEARCH_OK);
    CHECK(bmsearch_stream_feed(stream, zeros, FOUR_GIB + 110, keep_offset, &last) == BMSEARCH_OK);
    CHECK(last == FOUR_GIB - 5);
    CHECK(bmsearch_stream_feed(stream, zeros + FOUR_GIB + 110, 100, keep_offset, &last) == BMSEARCH_OK);
    CHECK(last == FOUR_GIB + 99);
    bmsearch_stream_free(stream);
    bmsearch_free(searcher);
}

/* Searches the first `len` bytes as one mapping, and as a stream that is cut inside the first mark. */
static void check_far_matches(bmsearch_set *set, size_t len, bmsearch_match *expected, size_t count) {
    struct set_expectation listed = {expected, count, 0}, streamed = listed;
    bmsearch_set_cursor cursor = {{0}};
    for (bmsearch_match match; bmsearch_set_find_all(set, zeros, len, &cursor, &match, 1) == 1;) expect_set_match(&listed, &match);
    CHECK(listed.seen == count);

    bmsearch_set_stream *stream;
    CHECK(bmsearch_set_stream_new(set, &stream) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_feed(stream, zeros, FOUR_GIB + 1, expect_set_match, &streamed) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_feed(stream, zeros + FOUR_GIB + 1, len - FOUR_GIB - 1, expect_set_match, &streamed) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_finish(stream, expect_set_match, &streamed) == BMSEARCH_OK && streamed.seen == count);
    bmsearch_set_stream_free(stream);
    bmsearch_set_free(set);
}

/* Each bound is at a mark's edge or one byte inside it, so one that was cut to 32 bits gives other matches. */
static void bounds_past_4_gib(void) {
    const uint64_t first = FOUR_GIB - 5, first_end = first + strlen(MARK), second = FOUR_GIB + 99, second_end = second + strlen(MARK);
    const bmsearch_needle marks[] = {{BYTES(MARK), 0}, {BYTES(MARK), 0}, {BYTES(MARK), 0}, {BYTES(MARK), 0}, {BYTES(MARK), 0}};
    const bmsearch_bounds bounds[] = {{second, 0}, {second + 1, 0}, {0, first_end}, {0, FOUR_GIB}, {first + 1, second_end - 1}};
    const struct positions positions = {bounds, NULL, 0};
    bmsearch_match expected[] = {{first, first_end, 2}, {second, second_end, 0}};
    check_far_matches(new_set_with((struct set_query){marks, 5, 0}, positions), LEN, expected, 2);
    check_far_matches(new_set_with((struct set_query){marks, 5, BMSEARCH_AT_END}, positions), second_end, expected + 1, 1);
    check_far_matches(new_set((struct set_query){marks, 1, BMSEARCH_AT_END}), second_end, expected + 1, 1);
}

static void counts_past_4_gib(void) {
    bmsearch_searcher *zero = new_searcher(BYTES("\0"), 0), *mark = new_searcher(BYTES(MARK), 0);
    CHECK(bmsearch_count(zero, zeros, LEN) == LEN - 2 * strlen(MARK));
    CHECK(bmsearch_replace(mark, zeros, LEN, NULL, 0, NULL, 0) == LEN - 2 * strlen(MARK));
    CHECK(bmsearch_rfind(mark, zeros + FOUR_GIB - 5, 100) == 0);
    zeros[FOUR_GIB - 5] = 0;
    CHECK(bmsearch_find(mark, zeros, LEN) == FOUR_GIB + 99);
    CHECK(bmsearch_memmem(zeros, LEN, BYTES(MARK)) == zeros + FOUR_GIB + 99);
    bmsearch_free(zero);
    bmsearch_free(mark);
}

static void sets_past_4_gib(void) {
    bmsearch_needle needles[] = {{BYTES(MARK), 0}, {BYTES("another needle, which is absent"), 0}};
    bmsearch_set *set;
    bmsearch_match match;
    CHECK(bmsearch_set_new(needles, 2, 0, &set) == BMSEARCH_OK);
    CHECK(bmsearch_set_find(set, zeros, LEN, &match) == BMSEARCH_OK && match.start == FOUR_GIB + 99);
    bmsearch_set_free(set);
}

/* The one mark that is left lies past 4 GiB: first within a huge row, and then in a row that starts there. */
static void columns_past_4_gib(void) {
    const bmsearch_needle needle = {BYTES(MARK), 0};
    const uint64_t huge[] = {0, 1, LEN, LEN}, late[] = {FOUR_GIB - 9, FOUR_GIB + 90, FOUR_GIB + 200, LEN};
    bmsearch_searcher *searcher = new_searcher(BYTES(MARK), BMSEARCH_WHOLE_ASCII_WORDS), *zero = new_searcher(BYTES("\0"), 0);
    bmsearch_set *set;
    CHECK(bmsearch_set_new(&needle, 1, 0, &set) == BMSEARCH_OK);

    bmsearch_column column = {zeros, LEN, huge, 3, 8};
    bmsearch_column_cursor cursor = {{0}};
    bmsearch_row_match match;
    uint64_t counts[3];
    CHECK(bmsearch_set_column_find_all(set, &column, &cursor, &match, 1) == 1 && match.row == 1 && match.start == FOUR_GIB + 98);
    CHECK(bmsearch_column_count(zero, &column, counts, 3) == (ptrdiff_t)(counts[1] + 1) && counts[1] == LEN - 2 * strlen(MARK));

    uint8_t bits;
    column.offsets = late;
    cursor = (bmsearch_column_cursor){{0}};
    CHECK(bmsearch_column_contains(searcher, &column, &bits, 1) == 1 && (bits & 7) == 2);
    CHECK(bmsearch_set_column_contains(set, &column, &bits, 1) == 1 && (bits & 7) == 2);
    CHECK(bmsearch_set_column_count(set, &column, counts, 3) == 1 && counts[1] == 1);
    CHECK(bmsearch_set_column_find_all(set, &column, &cursor, &match, 1) == 1 && match.row == 1 && match.start == 9);

    /* Offsets of 4 bytes are unsigned, so they reach past 2 GiB. */
    const uint32_t narrow[] = {UINT32_MAX - 100, UINT32_MAX - 50};
    column = (bmsearch_column){zeros, LEN, narrow, 1, 4};
    CHECK(bmsearch_column_count(zero, &column, counts, 1) == 50);
    bmsearch_set_free(set);
    bmsearch_free(searcher);
    bmsearch_free(zero);
}

static void needle_at_its_limit(void) {
    const size_t len = BMSEARCH_MAX_NEEDLE_LEN;
    const char *needle = zeros + FOUR_GIB + 200 - len;
    bmsearch_searcher *searcher = new_searcher(needle, len, 0);
    CHECK(bmsearch_find(searcher, needle - 1000, len + 2000) == 1000);
    CHECK(bmsearch_rfind(searcher, needle - 1000, len + 2000) == 1000);
    bmsearch_free(searcher);
    CHECK(bmsearch_memmem(needle - 1000, len + 2000, needle, len + 1) == needle);

    /* With no memory to be had, one byte more is still refused for its length. */
    struct rlimit none = {0, 0};
    CHECK(setrlimit(RLIMIT_AS, &none) == 0);
    CHECK(bmsearch_new(needle, len, 0, &searcher) == BMSEARCH_ERROR_OUT_OF_MEMORY);
    CHECK(bmsearch_new(needle, len + 1, 0, &searcher) == BMSEARCH_ERROR_TOO_LARGE);
}

int main(void) {
    zeros = guarded_pages(LEN, MAP_PRIVATE);
    memcpy(zeros + FOUR_GIB - 5, BYTES(MARK));
    memcpy(zeros + FOUR_GIB + 99, BYTES(MARK));
    for_each_backend(offsets_past_4_gib);
    engine = BMSEARCH_ALGORITHM_BOYER_MOORE;
    offsets_past_4_gib();
    engine = 0;
    bounds_past_4_gib();
    counts_past_4_gib();
    sets_past_4_gib();
    columns_past_4_gib();
    needle_at_its_limit();
}
