#include "check.h"

static void check_in_place(struct query query, const char *text, size_t len, size_t misalignment) {
    uint32_t flags = engine | query.flags;
    ptrdiff_t size = bmsearch_memory_size(query.len, flags);
    CHECK(size > 0);
    char *block = random_text(misalignment + (size_t)size, "\xA5"), *memory = block + misalignment;
    bmsearch_searcher *searcher;
    CHECK(bmsearch_init(memory, (size_t)size - 1, query.needle, query.mask, query.len, flags, &searcher) ==
          BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_init(memory, (size_t)size, query.needle, query.mask, query.len, flags, &searcher) == BMSEARCH_OK);
    bmsearch_free(searcher); /* does nothing */
    check_calls(searcher, query, text, len);

    size = bmsearch_stream_memory_size(searcher);
    CHECK(size > 0 && (size_t)size <= 2 * query.len + 256);
    char *stream_block = random_text(misalignment + (size_t)size, "\xA5");
    bmsearch_stream *stream;
    memory = stream_block + misalignment;
    CHECK(bmsearch_stream_init(memory, (size_t)size - 1, searcher, &stream) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_stream_init(memory, (size_t)size, searcher, &stream) == BMSEARCH_OK);
    bmsearch_stream_free(stream);
    struct expectation next = {query, text, len, 0, 0};
    for (size_t i = 0; i < len; i++) CHECK(bmsearch_stream_feed(stream, text + i, 1, expect_match, &next) == BMSEARCH_OK);
    CHECK(next.seen > 0 && next.seen == bmsearch_count(searcher, text, len));
    free(stream_block);
    free(block);
}

static void at_any_alignment(void) {
    static const size_t needle_lens[] = {1, 7, 33, 300};
    static const uint8_t mask[300] = {0xFF, 0xF0, 0xFF};
    char *text = random_text(2000, "abAB");
    for (size_t i = 0; i < 9 * LENGTH(needle_lens); i++) {
        bool is_classic = engine & 0xF00;
        struct query query = {text + i, i % 3 || is_classic ? NULL : mask, needle_lens[i / 9], i % 4};
        check_in_place(query, text, 2000, i % 9);
    }
    free(text);
}

int main(void) {
    for_each_engine(at_any_alignment);
    bmsearch_searcher *searcher;
    CHECK(bmsearch_init(NULL, 4096, "a", NULL, 1, 0, &searcher) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_memory_size(SIZE_MAX, 0) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_memory_size(16, 0) < 512);
}
