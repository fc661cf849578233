/* Bad arguments to the calls that take a set's options, and to bmsearch_set_find_unseen. */
#include "check_set.h"

static const bmsearch_needle good[] = {{BYTES("cat"), 0}, {BYTES("dog"), BMSEARCH_AT_END}};
static char memory[64 << 10];

/* All three ways to build fail with `status`, and leave no handle. */
static void check_refused(const bmsearch_needle *needles, size_t count, const bmsearch_set_options *options, int status) {
    bmsearch_set *on_heap = (bmsearch_set *)(void *)memory, *in_place = on_heap;
    CHECK(bmsearch_set_memory_size_with(needles, count, options) == status);
    CHECK(bmsearch_set_new_with(needles, count, options, &on_heap) == status && on_heap == NULL);
    CHECK(bmsearch_set_init_with(memory, sizeof memory, needles, count, options, &in_place) == status && in_place == NULL);
}

static void check_bad_options(bmsearch_set_options options, int status) {
    check_refused(good, 2, &options, status);
    CHECK(bmsearch_set_bad_needle(good, 2, &options) == status);
}

static void bad_options(void) {
    check_refused(good, 2, NULL, BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_bad_needle(good, 2, NULL) == BMSEARCH_ERROR_NULL_POINTER);

    const size_t size = sizeof(bmsearch_set_options), wrong_sizes[] = {0, sizeof(size_t), size - 1, size + 1, size + 8, SIZE_MAX};
    for (size_t i = 0; i < LENGTH(wrong_sizes); i++)
        check_bad_options((bmsearch_set_options){wrong_sizes[i], 0, NULL, NULL, 0}, BMSEARCH_ERROR_INVALID_ARGUMENT);

    const struct positions dot = {NULL, BYTES(".")}, none = {NULL, BYTES("")}, missing = {NULL, NULL, 1}, endless = {NULL, ".", SIZE_MAX};
    check_bad_options(options_of(0, dot), BMSEARCH_ERROR_INVALID_ARGUMENT);
    check_bad_options(options_of(0, none), BMSEARCH_ERROR_INVALID_ARGUMENT);
    check_bad_options(options_of(BMSEARCH_WHOLE_UNICODE_WORDS, dot), BMSEARCH_ERROR_INVALID_ARGUMENT);
    check_bad_options(options_of(BMSEARCH_WHOLE_ASCII_WORDS, missing), BMSEARCH_ERROR_NULL_POINTER);
    check_bad_options(options_of(BMSEARCH_WHOLE_ASCII_WORDS, endless), BMSEARCH_ERROR_TOO_LARGE);
    check_bad_options(options_of(0x80000000u, ANYWHERE), BMSEARCH_ERROR_INVALID_ARGUMENT);
    check_bad_options(options_of(BMSEARCH_PREFER_FIRST, ANYWHERE), BMSEARCH_ERROR_INVALID_ARGUMENT);
    check_bad_options(options_of(BMSEARCH_UNIT_16, ANYWHERE), BMSEARCH_ERROR_UNSUPPORTED);
}

static void bad_lists_and_outputs(void) {
    const bmsearch_set_options options = options_of(0, ANYWHERE);
    check_refused(NULL, 2, &options, BMSEARCH_ERROR_NULL_POINTER);
    check_refused(good, BMSEARCH_MAX_SET_NEEDLES + 1, &options, BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_set_bad_needle(NULL, 2, &options) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_bad_needle(good, BMSEARCH_MAX_SET_NEEDLES + 1, &options) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_set_bad_needle(NULL, 0, &options) == BMSEARCH_NOT_FOUND);
    CHECK(bmsearch_set_bad_needle(good, 2, &options) == BMSEARCH_NOT_FOUND);

    bmsearch_set *set;
    size_t size = (size_t)bmsearch_set_memory_size_with(good, 2, &options);
    CHECK(bmsearch_set_new_with(good, 2, &options, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_init_with(memory, size, good, 2, &options, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_init_with(NULL, size, good, 2, &options, &set) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_init_with(memory, size - 1, good, 2, &options, &set) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
}

static void a_searcher_refuses_the_ends(void) {
    const uint32_t ends[] = {BMSEARCH_AT_START, BMSEARCH_AT_END, BOTH_ENDS};
    for (size_t i = 0; i < LENGTH(ends); i++) {
        bmsearch_searcher *searcher;
        CHECK(bmsearch_new(BYTES("a"), ends[i], &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT);
        CHECK(bmsearch_new_masked("a", (const uint8_t *)"\xFF", 1, ends[i], &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT);
        CHECK(bmsearch_new_hex("61", ends[i], &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT);
        CHECK(bmsearch_new_wildcards("a", "x", ends[i], &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT);
        CHECK(bmsearch_memory_size(1, ends[i]) == BMSEARCH_ERROR_INVALID_ARGUMENT);
        CHECK(bmsearch_init(memory, sizeof memory, "a", NULL, 1, ends[i], &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    }
}

/* The last is a fault only where needles must be text. A needle that is too long is never read. */
static const struct {
    bmsearch_needle needle;
    int status;
} faults[] = {
    {{"", 0, 0}, BMSEARCH_ERROR_INVALID_ARGUMENT},
    {{NULL, 3, 0}, BMSEARCH_ERROR_NULL_POINTER},
    {{BYTES("cow"), BMSEARCH_NON_OVERLAPPING}, BMSEARCH_ERROR_INVALID_ARGUMENT},
    {{"cow", BMSEARCH_MAX_NEEDLE_LEN + 1, 0}, BMSEARCH_ERROR_TOO_LARGE},
    {{"cow", SIZE_MAX, 0}, BMSEARCH_ERROR_TOO_LARGE},
    {{BYTES("co\xFF"), 0}, BMSEARCH_ERROR_INVALID_ARGUMENT},
};

static void each_kind_of_bad_needle(void) {
    const uint32_t kinds[] = {0, BMSEARCH_AT_END, BMSEARCH_IGNORE_UNICODE_CASE, BMSEARCH_WHOLE_UNICODE_WORDS};
    for (size_t kind = 0; kind < LENGTH(kinds); kind++) {
        const bmsearch_set_options options = options_of(kinds[kind], ANYWHERE);
        bool needs_text = kind >= 2;
        for (size_t i = 0; i < 3 * LENGTH(faults); i++) {
            size_t fault = i / 3, index = i % 3;
            bmsearch_needle needles[] = {good[0], good[0], good[0]};
            needles[index] = faults[fault].needle;
            bool is_fault = needs_text || fault < LENGTH(faults) - 1;
            CHECK(bmsearch_set_bad_needle(needles, 3, &options) == (is_fault ? (ptrdiff_t)index : BMSEARCH_NOT_FOUND));
            if (is_fault) check_refused(needles, 3, &options, faults[fault].status);
        }
    }
}

static void the_needle_that_takes_the_list_over_its_limit(void) {
    const bmsearch_set_options options = options_of(0, ANYWHERE);
    const bmsearch_needle needles[] = {{memory, BMSEARCH_MAX_NEEDLE_LEN - 1, 0}, {memory, 1, 0}, {memory, 1, 0}, {memory, 1, 0}};
    CHECK(bmsearch_set_bad_needle(needles, 2, &options) == BMSEARCH_NOT_FOUND);
    CHECK(bmsearch_set_bad_needle(needles, 4, &options) == 2);
    check_refused(needles, 4, &options, BMSEARCH_ERROR_TOO_LARGE);
}

static void the_first_of_two_bad_needles_is_named(void) {
    const bmsearch_set_options options = options_of(BMSEARCH_IGNORE_UNICODE_CASE, ANYWHERE);
    for (size_t first = 0; first < LENGTH(faults); first++) {
        for (size_t second = 0; second < LENGTH(faults); second++) {
            const bmsearch_needle needles[] = {good[0], faults[first].needle, good[1], faults[second].needle};
            CHECK(bmsearch_set_bad_needle(needles, 4, &options) == 1);
            ptrdiff_t status = bmsearch_set_memory_size_with(needles, 4, &options);
            CHECK(status == faults[first].status || status == faults[second].status);
        }
    }
}

static void bad_arguments_to_find_unseen(void) {
    bmsearch_needle nine[9];
    for (size_t i = 0; i < LENGTH(nine); i++) nine[i] = good[0];
    bmsearch_set *set = new_set((struct set_query){nine, 9, 0}), *empty = new_set((struct set_query){NULL, 0, 0});
    bmsearch_set_cursor cursor = {{0}};
    bmsearch_match match;
    uint8_t seen[2] = {0, 0};
    CHECK(bmsearch_set_find_unseen(NULL, BYTES("cat"), &cursor, seen, 2, &match, 1) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_find_unseen(set, NULL, 3, &cursor, seen, 2, &match, 1) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_find_unseen(set, BYTES("cat"), NULL, seen, 2, &match, 1) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_find_unseen(set, BYTES("cat"), &cursor, NULL, 2, &match, 1) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_find_unseen(set, BYTES("cat"), &cursor, seen, 2, NULL, 1) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_find_unseen(set, "cat", SIZE_MAX, &cursor, seen, 2, &match, 1) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_set_find_unseen(set, BYTES("cat"), &cursor, seen, 1, &match, 1) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_set_find_unseen(set, BYTES("cat"), &cursor, seen, 2, &match, 0) == BMSEARCH_ERROR_INVALID_ARGUMENT);

    /* None of those set a bit or moved the cursor. */
    CHECK(bmsearch_set_find_unseen(set, BYTES("cat"), &cursor, seen, 2, &match, 1) == 1 && seen[0] == 1 && seen[1] == 0);
    cursor = (bmsearch_set_cursor){{0}};
    CHECK(bmsearch_set_find_unseen(empty, BYTES("cat"), &cursor, NULL, 0, &match, 1) == 0);
    bmsearch_set_free(set);
    bmsearch_set_free(empty);
}

int main(void) {
    bad_options();
    bad_lists_and_outputs();
    a_searcher_refuses_the_ends();
    each_kind_of_bad_needle();
    the_needle_that_takes_the_list_over_its_limit();
    the_first_of_two_bad_needles_is_named();
    bad_arguments_to_find_unseen();
}
