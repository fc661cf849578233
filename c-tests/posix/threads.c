/* Racing first calls, and many threads on one searcher or set, each on a 64 KiB stack. */
#include "posix.h"

#include <limits.h>
#include <sched.h>
#include <stdatomic.h>

#include "../check_set.h"

enum { THREADS = 8, LEN = 200000, NEEDLE_AT = 150000, NEEDLE_LEN = 300, STACK = 64 << 10 };
static char *text;
static bmsearch_searcher *shared;
static atomic_int arrived;

static void check_searcher(const bmsearch_searcher *searcher) {
    bmsearch_stream *stream;
    ptrdiff_t streamed = 0;
    CHECK(bmsearch_find(searcher, text, LEN) == NEEDLE_AT && bmsearch_rfind(searcher, text, LEN) == NEEDLE_AT);
    CHECK(bmsearch_replace(searcher, text, LEN, NULL, 0, NULL, 0) == LEN - NEEDLE_LEN);
    CHECK(bmsearch_stream_new(searcher, &stream) == BMSEARCH_OK);
    CHECK(bmsearch_stream_feed(stream, text, LEN, count_match, &streamed) == BMSEARCH_OK && streamed == 1);
    bmsearch_stream_free(stream);
}

static void *first_calls(void *unused) {
    for (atomic_fetch_add(&arrived, 1); atomic_load(&arrived) < THREADS;) sched_yield();
    CHECK(bmsearch_memmem(text, LEN, text + NEEDLE_AT, NEEDLE_LEN) == text + NEEDLE_AT);
    bmsearch_searcher *own = new_searcher(text + NEEDLE_AT, NEEDLE_LEN, 0);
    check_searcher(own);
    bmsearch_free(own);
    CHECK(bmsearch_new_hex("41 ?? 43", 0, &own) == BMSEARCH_OK && bmsearch_count(own, text, LEN) > 0);
    bmsearch_free(own);
    return unused;
}

static void *use_shared(void *unused) { return check_searcher(shared), unused; }

static void run_threads(void *(*work)(void *)) {
    pthread_t threads[THREADS];
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, STACK > PTHREAD_STACK_MIN ? STACK : PTHREAD_STACK_MIN) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], &attributes, work, NULL) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    pthread_attr_destroy(&attributes);
}

static void share_one_searcher(void) {
    shared = new_searcher(text + NEEDLE_AT, NEEDLE_LEN, BMSEARCH_IGNORE_ASCII_CASE);
    run_threads(use_shared);
    bmsearch_free(shared);
}

static bmsearch_needle list[300];
static struct set_query set_query = {list, LENGTH(list), 0};
static bmsearch_set *shared_set;

static void *use_sets(void *unused) {
    bmsearch_set *sets[4] = {shared_set, new_set(set_query)};
    /* The second image is at an odd address, so that loading it builds too. */
    size_t size = (size_t)bmsearch_set_save(shared_set, NULL, 0), offsets[] = {0, size | 1};
    char *images = malloc(2 * size + 1);
    for (size_t i = 0; i < 2; i++) {
        CHECK(images != NULL && bmsearch_set_save(shared_set, images + offsets[i], size) == (ptrdiff_t)size);
        CHECK(bmsearch_set_load(images + offsets[i], size, engine, &sets[2 + i]) == (i ? BMSEARCH_REBUILT : BMSEARCH_OK));
    }
    for (size_t i = 0; i < LENGTH(sets); i++) {
        bmsearch_set_stream *stream;
        ptrdiff_t streamed = 0;
        CHECK(bmsearch_set_stream_new(sets[i], &stream) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_feed(stream, text, LEN, count_set_match, &streamed) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_finish(stream, count_set_match, &streamed) == BMSEARCH_OK);
        CHECK(streamed == LENGTH(list) && bmsearch_set_count(sets[i], text, LEN) == streamed);
        bmsearch_set_stream_free(stream);
    }
    for (size_t i = 1; i < LENGTH(sets); i++) bmsearch_set_free(sets[i]);
    free(images);
    return unused;
}

static void share_one_set(void) {
    for (size_t i = 0; i < LENGTH(list); i++) list[i] = (bmsearch_needle){text + 600 * i, 20 + i, i % 2};
    for (size_t rule = 0; rule < LENGTH(set_rules); rule++) {
        set_query.flags = set_rules[rule];
        shared_set = new_set(set_query);
        run_threads(use_sets);
        bmsearch_set_free(shared_set);
    }
}

/* Rows of 1000 bytes. By now the text has a space after every 20 letters. */
static uint32_t row_offsets[21];

static void *use_words_and_columns(void *unused) {
    const bmsearch_column column = {text, LEN, row_offsets, LENGTH(row_offsets) - 1, 4};
    const bmsearch_replacement nothing = {NULL, 0};
    bmsearch_set *own = new_set(set_query);
    uint64_t counts[LENGTH(row_offsets)];
    uint8_t bits[3];
    bmsearch_column_cursor cursor = {{0}};
    bmsearch_row_match match;
    CHECK(bmsearch_column_contains(shared, &column, bits, sizeof bits) == 1 && bmsearch_column_count(shared, &column, counts, LENGTH(counts)) == 1);
    CHECK(bmsearch_set_column_contains(shared_set, &column, bits, sizeof bits) == 3);
    CHECK(bmsearch_set_column_count(own, &column, counts, LENGTH(counts)) == 3);
    CHECK(bmsearch_set_column_find_all(shared_set, &column, &cursor, &match, 1) == 1 && match.end == 20);
    CHECK(bmsearch_rfind(shared, text, LEN) == 0);

    bmsearch_set_stream *stream;
    ptrdiff_t written = 0;
    CHECK(bmsearch_set_stream_new(shared_set, &stream) == BMSEARCH_OK);
    if (set_query.flags & BMSEARCH_NON_OVERLAPPING) {
        CHECK(bmsearch_set_stream_replace(stream, text, LEN, &nothing, 1, count_bytes, &written) == BMSEARCH_OK);
        CHECK(written + bmsearch_set_stream_pending(stream) == LEN - 3 * 20);
        CHECK(bmsearch_set_stream_replace_finish(stream, &nothing, 1, count_bytes, &written) == BMSEARCH_OK && written == LEN - 3 * 20);
    }
    bmsearch_set_stream_free(stream);
    bmsearch_set_free(own);
    return unused;
}

static void share_whole_words(void) {
    for (size_t i = 0; i < 3; i++) list[i] = (bmsearch_needle){text + 21 * 100 * i, 20, 0};
    for (size_t rule = 0; rule < LENGTH(set_rules); rule++) {
        uint32_t flags = rule % 2 ? BMSEARCH_WHOLE_UNICODE_WORDS | BMSEARCH_IGNORE_UNICODE_CASE : BMSEARCH_WHOLE_ASCII_WORDS;
        set_query = (struct set_query){list, 3, flags | set_rules[rule]};
        shared = new_searcher(text, 20, flags);
        shared_set = new_set(set_query);
        run_threads(use_words_and_columns);
        bmsearch_set_free(shared_set);
        bmsearch_free(shared);
    }
}

int main(void) {
    text = random_text(LEN, "ACGT");
    run_threads(first_calls);
    for_each_engine(share_one_searcher);
    for_each_backend(share_one_set);

    for (size_t i = 20; i < LEN; i += 21) text[i] = ' ';
    for (uint32_t row = 0; row < LENGTH(row_offsets); row++) row_offsets[row] = 1000 * row;
    for_each_backend(share_whole_words);
    free(text);
}
