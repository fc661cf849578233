/* Unicode case and wide units, through the C calls. */
#include "check_set.h"

#define KELVIN "\xE2\x84\xAA"
#define PRIVET "\xD0\xBF\xD1\x80\xD0\xB8\xD0\xB2\xD0\xB5\xD1\x82"
#define PRIVET_UPPER "\xD0\x9F\xD0\xA0\xD0\x98\xD0\x92\xD0\x95\xD0\xA2"
#define UNICODE_CASE BMSEARCH_IGNORE_UNICODE_CASE

static int keep_offset(void *last, uint64_t offset) { return *(uint64_t *)last = offset, 0; }

static void utf8(void) {
    bmsearch_searcher *privet = new_searcher(BYTES(PRIVET_UPPER), UNICODE_CASE), *ok = new_searcher(BYTES("ok"), UNICODE_CASE);
    CHECK(bmsearch_find(privet, BYTES("\xD0" PRIVET " " PRIVET_UPPER)) == 1);
    CHECK(bmsearch_rfind(privet, BYTES(PRIVET " " PRIVET_UPPER "\xD0")) == 13);
    CHECK(bmsearch_match_len(ok, BYTES("O" KELVIN "!")) == 4 && bmsearch_match_len(ok, BYTES(" ok")) == BMSEARCH_NOT_FOUND);
    CHECK(bmsearch_match_len(ok, "O" KELVIN, 3) == BMSEARCH_NOT_FOUND && bmsearch_needle_len(ok) == 2);
    char out[8];
    CHECK(bmsearch_replace(ok, BYTES("o" KELVIN ", OK"), BYTES("+"), out, sizeof out) == 4 && !memcmp(out, "+, +", 4));

    bmsearch_stream *stream;
    uint64_t last = 0;
    CHECK(bmsearch_stream_memory_size(ok) <= 2 * 4 + 256 && bmsearch_stream_new(ok, &stream) == BMSEARCH_OK);
    for (const char *byte = "so" KELVIN; *byte; byte++)
        CHECK(last == 0 && bmsearch_stream_feed(stream, byte, 1, keep_offset, &last) == BMSEARCH_OK);
    CHECK(last == 1);
    bmsearch_stream_free(stream);
    bmsearch_free(ok);
    bmsearch_free(privet);
}

static void wide_units(void) {
    static const uint16_t needle16[] = {'a', 0xD801, 0xDC00}, text16[] = {'A', 0xD801, 0xDC28, 'A', 0xD801, 0xDC00};
    static const uint32_t needle32[] = {0x3A3, 'k'}, text32[] = {0x3C2, 0x212A, 0x3A3, 'K', 0x3A3, 'k'};
    static const uint32_t cases[] = {0, BMSEARCH_IGNORE_ASCII_CASE, UNICODE_CASE};
    for (ptrdiff_t i = 0; i < 3; i++) {
        char *odd = random_text(1 + sizeof text32, "?"), memory[1000];
        bmsearch_searcher *searcher = new_searcher(needle16, sizeof needle16, BMSEARCH_UNIT_16 | cases[i]);
        CHECK(bmsearch_count(searcher, memcpy(odd + 1, text16, sizeof text16), sizeof text16) == i);
        CHECK(bmsearch_count(searcher, odd, 1 + sizeof text16) == 0);
        bmsearch_free(searcher);
        CHECK(bmsearch_init(memory, sizeof memory, needle32, NULL, sizeof needle32, engine | BMSEARCH_UNIT_32 | cases[i], &searcher) == BMSEARCH_OK);
        CHECK(bmsearch_find(searcher, memcpy(odd + 1, text32, sizeof text32), sizeof text32) == 16 - 8 * i);
        CHECK(bmsearch_rfind(searcher, text32, sizeof text32) == 16 && bmsearch_match_len(searcher, text32 + 4, 8) == 8);
        free(odd);
    }
}

static void sets(void) {
    bmsearch_needle needles[] = {{BYTES(PRIVET), 0}, {BYTES("k"), 0}, {BYTES("kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk"), 0}};
    bmsearch_match expected[] = {{1, 13, 0}, {13, 48, 2}, {48, 51, 1}};
    struct set_expectation all = {expected, LENGTH(expected), 0};
    bmsearch_set *set = new_set((struct set_query){needles, 3, UNICODE_CASE | BMSEARCH_NON_OVERLAPPING});
    bmsearch_set_stream *stream;
    CHECK(bmsearch_set_stream_new(set, &stream) == BMSEARCH_OK);
    for (const char *byte = " " PRIVET_UPPER KELVIN "KKKKKKKKKKKKKKKKkkkkkkkkkkkkkkkk" KELVIN; *byte; byte++)
        CHECK(bmsearch_set_stream_feed(stream, byte, 1, expect_set_match, &all) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_finish(stream, expect_set_match, &all) == BMSEARCH_OK && all.seen == all.count);
    bmsearch_set_stream_free(stream);
    bmsearch_set_free(set);
}

static void any_searcher_has_a_match_length(void) {
    bmsearch_searcher *searcher = new_searcher(BYTES("ab"), BMSEARCH_IGNORE_ASCII_CASE);
    CHECK(bmsearch_match_len(searcher, BYTES("ABab")) == 2 && bmsearch_match_len(searcher, BYTES("aab")) == BMSEARCH_NOT_FOUND);
    CHECK(bmsearch_match_len(searcher, NULL, 0) == BMSEARCH_NOT_FOUND && bmsearch_match_len(searcher, NULL, 1) == BMSEARCH_ERROR_NULL_POINTER);
    bmsearch_free(searcher);
}

static void refusals(void) {
    bmsearch_searcher *searcher;
    bmsearch_set *set;
    bmsearch_needle broken = {BYTES("\xD0"), 0}, flagged = {BYTES("a"), UNICODE_CASE};
    CHECK(bmsearch_new(BYTES("\xD0"), UNICODE_CASE, &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(bmsearch_new(BYTES("ab"), BMSEARCH_UNIT_32, &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(bmsearch_new(BYTES("abcd"), BMSEARCH_UNIT_16 | BMSEARCH_UNIT_32, &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(bmsearch_new(BYTES("ab"), BMSEARCH_UNIT_16 | BMSEARCH_ALGORITHM_HORSPOOL, &searcher) == BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(bmsearch_new_hex("41", UNICODE_CASE, &searcher) == BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(bmsearch_set_new(&broken, 1, UNICODE_CASE, &set) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(bmsearch_set_new(&flagged, 1, 0, &set) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(bmsearch_set_new(&broken, 1, BMSEARCH_UNIT_16, &set) == BMSEARCH_ERROR_UNSUPPORTED);
}

int main(void) {
    for_each_backend(utf8);
    for_each_backend(wide_units);
    for_each_backend(sets);
    for_each_engine(any_searcher_has_a_match_length);
    refusals();
}
