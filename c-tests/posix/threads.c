/* Racing first calls, and many threads on one searcher, each on a 64 KiB stack. */
#include "posix.h"

#include <limits.h>
#include <sched.h>
#include <stdatomic.h>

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

int main(void) {
    text = random_text(LEN, "ACGT");
    run_threads(first_calls);
    for_each_engine(share_one_searcher);
    free(text);
}
