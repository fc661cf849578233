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
    bmsearch_set *sets[] = {shared_set, new_set(set_query)};
    for (size_t i = 0; i < LENGTH(sets); i++) {
        bmsearch_set_stream *stream;
        ptrdiff_t streamed = 0;
        CHECK(bmsearch_set_stream_new(sets[i], &stream) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_feed(stream, text, LEN, count_set_match, &streamed) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_finish(stream, count_set_match, &streamed) == BMSEARCH_OK);
        CHECK(streamed == LENGTH(list) && bmsearch_set_count(sets[i], text, LEN) == streamed);
        bmsearch_set_stream_free(stream);
    }
    bmsearch_set_free(sets[1]);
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

int main(void) {
    text = random_text(LEN, "ACGT");
    run_threads(first_calls);
    for_each_engine(share_one_searcher);
    for_each_backend(share_one_set);
    free(text);
}
