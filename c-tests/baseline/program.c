/* Built against the last release's header, which lies beside it unedited. Checks are only ever added. */
#include <bmsearch.h>
#include <stdio.h>
#include <string.h>

static int failures;
#define CHECK(condition) ((condition) ? 0 : (failures++, fprintf(stderr, "line %d: %s\n", __LINE__, #condition)))

static int add_offset(void *sum, uint64_t offset) { return *(uint64_t *)sum += offset, 0; }
static int keep_step(void *kept, const bmsearch_step *step) { return *(bmsearch_step *)kept = *step, 1; }
static int add_end(void *sum, const bmsearch_match *match) { return *(uint64_t *)sum += match->end, 0; }
static int append(void *text, const void *piece, size_t len) { return strncat(text, piece, len), 0; }

static void sets_and_columns(void) {
    const bmsearch_needle needles[] = {{"red-7", 5, 0}, {"7-HORSE", 7, BMSEARCH_IGNORE_ASCII_CASE}, {"cat", 3, 0}};
    const char *text = "red-7-horse cats cat";
    const uint32_t offsets[] = {0, 11, 16, 20};
    const bmsearch_column column = {text, 20, offsets, 3, 4};
    const bmsearch_replacement star = {"*", 1};
    bmsearch_set *set;
    bmsearch_set_stream *stream;
    bmsearch_set_cursor cursor = {{0}};
    bmsearch_column_cursor column_cursor = {{0}};
    bmsearch_match matches[4];
    bmsearch_row_match in_rows[4];
    uint64_t sum = 0, counts[3];
    uint8_t bits;
    char out[32] = "";

    CHECK(bmsearch_set_new(needles, 3, BMSEARCH_NON_OVERLAPPING | BMSEARCH_MERGE_OVERLAPS | BMSEARCH_WHOLE_UNICODE_WORDS, &set) == BMSEARCH_OK);
    CHECK(bmsearch_set_find_all(set, text, 20, &cursor, matches, 4) == 2 && matches[0].end == 11 && matches[1].needle == 2);
    CHECK(bmsearch_set_column_contains(set, &column, &bits, 1) == 2 && bits == 5);
    CHECK(bmsearch_set_column_count(set, &column, counts, 3) == 2 && counts[1] == 0);
    CHECK(bmsearch_set_column_find_all(set, &column, &column_cursor, in_rows, 4) == 2 && in_rows[1].row == 2 && in_rows[1].start == 1);
    CHECK(bmsearch_set_stream_new(set, &stream) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_feed(stream, text, 20, add_end, &sum) == BMSEARCH_OK && bmsearch_set_stream_pending(stream) == 3);
    CHECK(bmsearch_set_stream_finish(stream, add_end, &sum) == BMSEARCH_OK && sum == 31);
    bmsearch_set_stream_reset(stream);
    CHECK(bmsearch_set_stream_replace(stream, text, 20, &star, 1, append, out) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_replace_finish(stream, &star, 1, append, out) == BMSEARCH_OK && !strcmp(out, "* cats *"));
    bmsearch_set_stream_free(stream);
    bmsearch_set_free(set);
}

int main(void) {
    static char memory[8192];
    const char *text = "AABAACAADAABAABA";
    bmsearch_searcher *searcher;
    bmsearch_stream *stream;
    bmsearch_cursor cursor = {{0}};
    bmsearch_step step;
    size_t offsets[4];
    uint64_t sum = 0;

    CHECK(bmsearch_new("aaba", 4, BMSEARCH_IGNORE_ASCII_CASE, &searcher) == BMSEARCH_OK);
    CHECK(bmsearch_find(searcher, text + 1, 15) == 8 && bmsearch_rfind(searcher, text, 16) == 12);
    CHECK(bmsearch_find(searcher, text, 3) == BMSEARCH_NOT_FOUND && !bmsearch_contains(searcher, text, 3));
    CHECK(bmsearch_find_all(searcher, text, 16, &cursor, offsets, 4) == 3 && offsets[1] == 9);
    CHECK(bmsearch_replace(searcher, text, 16, "-", 1, memory, 16) == 10 && !memcmp(memory, "-ACAAD-ABA", 10));
    CHECK(bmsearch_stream_new(searcher, &stream) == BMSEARCH_OK);
    CHECK(bmsearch_stream_feed(stream, text, 16, add_offset, &sum) == BMSEARCH_OK && sum == 21);
    bmsearch_stream_free(stream);
    bmsearch_free(searcher);

    CHECK(bmsearch_new_hex("41 4? 42", BMSEARCH_NON_OVERLAPPING | BMSEARCH_BACKEND_PORTABLE, &searcher) == BMSEARCH_OK);
    CHECK(bmsearch_count(searcher, text, 16) == 3 && bmsearch_needle_len(searcher) == 3);
    bmsearch_free(searcher);

    CHECK(bmsearch_init(memory, sizeof memory, "ACAA", NULL, 4, BMSEARCH_ALGORITHM_BAD_CHARACTER, &searcher) == BMSEARCH_OK);
    CHECK(bmsearch_trace(searcher, text, 16, keep_step, &step) == BMSEARCH_STOPPED);
    CHECK(step.mismatch == 2 && step.comparisons == 2 && step.shift == 3 && step.rule == BMSEARCH_RULE_BAD_CHARACTER);
    CHECK(bmsearch_memmem(text, 16, "AD", 2) == text + 7);
    CHECK(bmsearch_new(NULL, 1, 0, &searcher) == BMSEARCH_ERROR_NULL_POINTER);
    sets_and_columns();
    return failures != 0;
}
