#include "check.h"

static void check_replace(const char *text, const char *needle, const char *replacement, uint32_t flags,
                          const char *expected) {
    bmsearch_searcher *searcher = new_searcher(needle, strlen(needle), flags);
    size_t len = strlen(expected);
    for (size_t capacity = 0; capacity <= len + 1; capacity++) {
        char out[32];
        memset(out, '#', sizeof out);
        CHECK(bmsearch_replace(searcher, text, strlen(text), replacement, strlen(replacement), capacity ? out : NULL,
                               capacity) == (ptrdiff_t)len);
        size_t written = capacity < len ? capacity : len;
        CHECK(!memcmp(out, expected, written) && out[written] == '#');
    }
    bmsearch_free(searcher);
}

static void as_python_does(void) {
    check_replace("one two one", "one", "1", 0, "1 two 1");
    check_replace("aaaaa", "aa", "<aa>", 0, "<aa><aa>a");
    check_replace("abcabc", "bc", "", 0, "aa");
    check_replace("abc", "x", "y", 0, "abc");
    check_replace("abc", "", "-", 0, "-a-b-c-");
    check_replace("", "", "-", 0, "-");
    check_replace("Tea TEA", "tea", "rum", BMSEARCH_IGNORE_ASCII_CASE, "rum rum");
}

int main(void) {
    for_each_engine(as_python_does);

    /* Measuring reads no byte of the replacement. */
    bmsearch_searcher *searcher = new_searcher(BYTES("a"), 0);
    CHECK(bmsearch_replace(searcher, BYTES("aa"), "", PTRDIFF_MAX / 2, NULL, 0) == PTRDIFF_MAX - 1);
    CHECK(bmsearch_replace(searcher, BYTES("aa.."), "", PTRDIFF_MAX / 2, NULL, 0) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_replace(searcher, BYTES("aaaaa"), "", PTRDIFF_MAX / 2, NULL, 0) == BMSEARCH_ERROR_TOO_LARGE);
    bmsearch_free(searcher);
}
