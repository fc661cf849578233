#include "check.h"

struct record {
    uint64_t count, last, stop_at;
};

static int on_match(void *context, uint64_t offset) {
    struct record *record = context;
    record->last = offset;
    return ++record->count == record->stop_at ? -7 : 0;
}

static void stopping_and_resetting(void) {
    bmsearch_searcher *searcher = new_searcher(BYTES("abab"), 0);
    bmsearch_stream *stream;
    struct record record = {0, 0, 3};
    CHECK(bmsearch_stream_new(searcher, &stream) == BMSEARCH_OK);
    CHECK(bmsearch_stream_feed(stream, BYTES(".aba"), on_match, &record) == BMSEARCH_OK && record.count == 0);
    CHECK(bmsearch_stream_feed(stream, NULL, 0, on_match, &record) == BMSEARCH_OK);
    CHECK(bmsearch_stream_feed(stream, BYTES("b"), on_match, &record) == BMSEARCH_OK && record.last == 1);
    CHECK(bmsearch_stream_feed(stream, BYTES("abababa"), on_match, &record) == BMSEARCH_STOPPED);
    CHECK(bmsearch_stream_feed(stream, BYTES("babab"), on_match, &record) == BMSEARCH_STOPPED);
    CHECK(record.count == 3 && record.last == 5);

    bmsearch_stream_reset(stream);
    CHECK(bmsearch_stream_feed(stream, BYTES("b.abab"), on_match, &record) == BMSEARCH_OK);
    CHECK(record.count == 4 && record.last == 2);
    bmsearch_stream_free(stream);
    bmsearch_free(searcher);
}

static void long_needle_by_single_bytes(void) {
    enum { NEEDLE_LEN = 64 << 10, EXTRA = 5000 };
    char *needle = random_text(NEEDLE_LEN, "a");
    bmsearch_searcher *searcher = new_searcher(needle, NEEDLE_LEN, 0);
    bmsearch_stream *stream;
    struct record record = {0, 0, 0};
    CHECK(bmsearch_stream_new(searcher, &stream) == BMSEARCH_OK);
    for (int i = 0; i < NEEDLE_LEN + EXTRA; i++)
        CHECK(bmsearch_stream_feed(stream, BYTES("a"), on_match, &record) == BMSEARCH_OK);
    CHECK(record.count == EXTRA + 1 && record.last == EXTRA);
    bmsearch_stream_free(stream);
    bmsearch_free(searcher);
    free(needle);
}

int main(void) {
    for_each_engine(stopping_and_resetting);
    for_each_backend(long_needle_by_single_bytes);

    bmsearch_searcher *empty = new_searcher(NULL, 0, 0);
    bmsearch_stream *stream;
    CHECK(bmsearch_stream_new(empty, &stream) == BMSEARCH_ERROR_INVALID_ARGUMENT && stream == NULL);
    bmsearch_free(empty);
}
