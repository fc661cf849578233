#include "check.h"

static void random_masks(void) {
    static const uint8_t kinds[] = {0xFF, 0xFF, 0, 0, 0xF0, 0x0F, 0x21};
    for (int round = 0; round < 200; round++) {
        size_t len = random_below(round % 50 ? 600 : 50000), needle_len = 1 + random_below(round % 8 ? 10 : 90);
        char *text = random_text(len, "aAbq1"), *needle = random_text(needle_len, "aAbq1");
        uint8_t mask[90];
        for (size_t i = 0; i < needle_len; i++) mask[i] = round % 40 ? kinds[random_below(LENGTH(kinds))] : 0;
        if (needle_len <= len) memcpy(text + random_below(len - needle_len + 1), needle, needle_len);

        struct query query = {needle, mask, needle_len, (uint32_t)random_below(4)};
        bmsearch_searcher *searcher;
        CHECK(bmsearch_new_masked(needle, mask, needle_len, engine | query.flags, &searcher) == BMSEARCH_OK);
        check_calls(searcher, query, text, len);
        bmsearch_free(searcher);
        free(text);
        free(needle);
    }
}

static ptrdiff_t find_hex(const char *signature) {
    bmsearch_searcher *searcher;
    int status = bmsearch_new_hex(signature, engine, &searcher);
    ptrdiff_t result = status < 0 ? status : bmsearch_find(searcher, BYTES("\x48\x8B\x48\x8B\x05\x4C"));
    bmsearch_free(searcher);
    return result;
}

static void signatures(void) {
    static const char *const spellings[] = {
        "48 8B ?? 4?", "488b??4?", "48\t8b\r\n? ?C", "\\x48\\x8B\\x05", "0x48, 0x8b, 0x05,", " { 48 8B 0? } ",
    };
    static const char *const malformed[] = {"", " ", "{}", "4", "48 8", "4 8", "48 GG", "{48", "48}", "0x", "48 \xFF"};
    for (size_t i = 0; i < LENGTH(spellings); i++) CHECK(find_hex(spellings[i]) == 2);
    for (size_t i = 0; i < LENGTH(malformed); i++) CHECK(find_hex(malformed[i]) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(find_hex("?? ?? 05") == 2 && find_hex("4C ??") == BMSEARCH_NOT_FOUND && find_hex("? ?") == 0);
    CHECK(find_hex(NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(find_hex("{ [2] /* two */ 05 }") == 2 && find_hex("05 [4294967297]") == BMSEARCH_ERROR_TOO_LARGE);

    CHECK(bmsearch_hex_error_offset("6A [2-6] 68") == 3 && strstr(bmsearch_hex_expectation("6A [2-6] 68"), "range"));
    CHECK(bmsearch_hex_error_offset("6A [2] 68") == BMSEARCH_NOT_FOUND && !bmsearch_hex_expectation("6A [2] 68"));
    CHECK(bmsearch_hex_error_offset(NULL) == BMSEARCH_ERROR_NULL_POINTER && !bmsearch_hex_expectation(NULL));
}

static void code_style_masks(void) {
    bmsearch_searcher *searcher;
    CHECK(bmsearch_new_wildcards("\x48\x8B\x00\x05", "xx?x", engine, &searcher) == BMSEARCH_OK);
    CHECK(bmsearch_find(searcher, BYTES("\x48\x8B\x00\x06\x48\x8B\x77\x05")) == 4);
    bmsearch_free(searcher);
    CHECK(bmsearch_new_wildcards("ab", "xX", 0, &searcher) == BMSEARCH_ERROR_INVALID_ARGUMENT && !searcher);
    CHECK(bmsearch_new_wildcards("ab", NULL, 0, &searcher) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_new_wildcards(NULL, "x", 0, &searcher) == BMSEARCH_ERROR_NULL_POINTER);
    static char long_mask[BMSEARCH_MAX_MASKED_NEEDLE_LEN + 2];
    memset(long_mask, 'x', sizeof long_mask - 1);
    CHECK(bmsearch_new_wildcards(long_mask, long_mask, 0, &searcher) == BMSEARCH_ERROR_TOO_LARGE);
}

int main(void) {
    for_each_backend(code_style_masks);
    for_each_backend(random_masks);
    for_each_backend(signatures);

    static uint8_t zeros[BMSEARCH_MAX_MASKED_NEEDLE_LEN + 1];
    bmsearch_searcher *searcher;
    CHECK(bmsearch_new_masked(zeros, zeros, sizeof zeros, 0, &searcher) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_new_masked(zeros, NULL, 1, 0, &searcher) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_new_hex("00", BMSEARCH_ALGORITHM_HORSPOOL, &searcher) == BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(bmsearch_new_masked(zeros, zeros, sizeof zeros - 1, 0, &searcher) == BMSEARCH_OK);
    CHECK(bmsearch_needle_len(searcher) == BMSEARCH_MAX_MASKED_NEEDLE_LEN);
    CHECK(bmsearch_count(searcher, zeros, sizeof zeros) == 2);
    bmsearch_free(searcher);
}
