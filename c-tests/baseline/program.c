/* Built against the first release's header, which lies beside it. Neither file ever changes. */
#include <bmsearch.h>
#include <stdio.h>
#include <string.h>

static int failures;
#define CHECK(condition) ((condition) ? 0 : (failures++, fprintf(stderr, "line %d: %s\n", __LINE__, #condition)))

static int add_offset(void *sum, uint64_t offset) { return *(uint64_t *)sum += offset, 0; }
static int keep_step(void *kept, const bmsearch_step *step) { return *(bmsearch_step *)kept = *step, 1; }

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
    return failures != 0;
}
