#include "check.h"

static int keep_first(void *context, const bmsearch_step *step) {
    *(bmsearch_step *)context = *step;
    return 1;
}

static bmsearch_step first_step(uint32_t algorithm, const char *needle, const char *text) {
    bmsearch_searcher *searcher = new_searcher(needle, strlen(needle), algorithm);
    bmsearch_step step;
    CHECK(bmsearch_trace(searcher, text, strlen(text), keep_first, &step) == BMSEARCH_STOPPED);
    bmsearch_free(searcher);
    return step;
}

static void first_shifts(void) {
    CHECK(first_step(BMSEARCH_ALGORITHM_BAD_CHARACTER, "ABBB", "AAAAAAAAAA").shift == 3);
    CHECK(first_step(BMSEARCH_ALGORITHM_BAD_CHARACTER, "ABBB", "ABCBBBBBBB").shift == 3);
    CHECK(first_step(BMSEARCH_ALGORITHM_BAD_CHARACTER, "ABBB", "ABABABABAB").shift == 2);
    CHECK(first_step(BMSEARCH_ALGORITHM_BAD_CHARACTER, "ABCABC", "BCBCBCBCBC").shift == 1);

    bmsearch_step step = first_step(BMSEARCH_ALGORITHM_BOYER_MOORE, "wowwow", "wowoowwowwow");
    CHECK(step.alignment == 0 && step.mismatch == 3 && step.comparisons == 3);
    CHECK(step.bad_character_shift == 1 && step.good_suffix_shift == 5);
    CHECK(step.shift == 5 && step.rule == BMSEARCH_RULE_GOOD_SUFFIX);
}

static void tables(void) {
    static const size_t match_jump[] = {8, 7, 6, 7, 3, 1};
    bmsearch_searcher *searcher = new_searcher(BYTES("wowwow"), BMSEARCH_ALGORITHM_BOYER_MOORE);
    ptrdiff_t last[256];
    size_t shifts[6];
    CHECK(bmsearch_bad_character_table(searcher, last) == BMSEARCH_OK);
    for (int byte = 0; byte < 256; byte++) CHECK(last[byte] == (byte == 'w' ? 5 : byte == 'o' ? 4 : -1));
    CHECK(bmsearch_good_suffix_table(searcher, NULL, 0) == 6);
    CHECK(bmsearch_good_suffix_table(searcher, shifts, 6) == 6);
    for (size_t k = 1; k <= 6; k++) CHECK(6 - k + shifts[k - 1] == match_jump[k - 1]);
    CHECK(bmsearch_bad_character_table(searcher, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_trace(searcher, BYTES("wow"), NULL, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    bmsearch_free(searcher);

    searcher = new_searcher(BYTES("wowwow"), 0);
    CHECK(bmsearch_trace(searcher, BYTES("wowwow"), keep_first, NULL) == BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(bmsearch_bad_character_table(searcher, last) == BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(bmsearch_good_suffix_table(searcher, shifts, 6) == BMSEARCH_ERROR_UNSUPPORTED);
    bmsearch_free(searcher);
}

int main(void) {
    first_shifts();
    tables();
}
