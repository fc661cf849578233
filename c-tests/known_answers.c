#include "check.h"

static ptrdiff_t find(const char *needle, const char *text) {
    bmsearch_searcher *searcher = new_searcher(needle, strlen(needle), 0);
    ptrdiff_t offset = bmsearch_find(searcher, text, strlen(text));
    bmsearch_free(searcher);
    return offset;
}

static void textbook_cases(void) {
    CHECK(find("TEST", "THIS IS A TEST TEXT") == 10);
    CHECK(find("ee", "findinahaystackneedle") == 16);
    CHECK(find("TEXT", "THIS IS A TEST TEXT") == 15);
    CHECK(find("\xFF\x80", "\x7F\xFF\xFF\x80") == 2);
    CHECK(find("longer", "long") == BMSEARCH_NOT_FOUND);
}

static void listing(void) {
    char needle[] = "AABA";
    bmsearch_searcher *all = new_searcher(needle, 4, 0), *apart = new_searcher(needle, 4, BMSEARCH_NON_OVERLAPPING);
    memset(needle, 0, 4); /* a searcher has its own copy */
    bmsearch_cursor cursor = {{0}};
    size_t offsets[2];
    CHECK(bmsearch_find_all(all, BYTES("AABAACAADAABAABA"), &cursor, offsets, 2) == 2);
    CHECK(offsets[0] == 0 && offsets[1] == 9);
    CHECK(bmsearch_find_all(all, BYTES("AABAACAADAABAABA"), &cursor, offsets, 2) == 1 && offsets[0] == 12);
    CHECK(bmsearch_find_all(all, BYTES("AABAACAADAABAABA"), &cursor, offsets, 2) == 0);
    CHECK(bmsearch_count(apart, BYTES("AABAACAADAABAABA")) == 2);
    CHECK(bmsearch_rfind(apart, BYTES("AABAACAADAABAABA")) == 12);
    bmsearch_free(all);
    bmsearch_free(apart);
}

static void empty_needle(void) {
    bmsearch_searcher *searcher = new_searcher(NULL, 0, 0);
    CHECK(bmsearch_find(searcher, NULL, 0) == 0);
    CHECK(bmsearch_rfind(searcher, BYTES("abc")) == 3);
    CHECK(bmsearch_count(searcher, BYTES("abc")) == 4);
    bmsearch_free(searcher);
}

int main(void) {
    for_each_engine(textbook_cases);
    for_each_engine(listing);
    for_each_engine(empty_needle);

    const char text[] = "a\0b\0c";
    CHECK(bmsearch_memmem(BYTES(text), BYTES("\0c")) == text + 3);
    CHECK(bmsearch_memmem(BYTES(text), NULL, 0) == text);
    CHECK(bmsearch_memmem(BYTES(text), BYTES("c\0")) == NULL);

    CHECK(!strcmp(bmsearch_version(), BMSEARCH_VERSION_STRING));
    bmsearch_searcher *portable = new_searcher(BYTES("x"), BMSEARCH_BACKEND_PORTABLE);
    CHECK(!strcmp(bmsearch_backend_name(portable), "portable"));
    bmsearch_free(portable);
    const char *expected = getenv("BMSEARCH_EXPECTED_BACKEND");
    bmsearch_searcher *best = new_searcher(BYTES("x"), 0);
    CHECK(!strcmp(bmsearch_backend_name(best), expected ? expected : bmsearch_backend_name(NULL)));
    bmsearch_free(best);
}
