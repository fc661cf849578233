/* The column calls: each row gets the answer that it would get alone. */
#include "check_column.h"

static const uint32_t kinds[] = {0, BMSEARCH_IGNORE_ASCII_CASE, BMSEARCH_IGNORE_UNICODE_CASE, BMSEARCH_WHOLE_ASCII_WORDS,
                                 BMSEARCH_WHOLE_UNICODE_WORDS, BMSEARCH_WHOLE_UNICODE_WORDS | BMSEARCH_IGNORE_UNICODE_CASE};

/* Makes a column of text whose rows are separated by |. The first offset is not 0, the offsets are at
 * an odd address, and the bytes before the first row and after the last belong to no row. */
static bmsearch_column new_column(const char *rows, uint32_t offset_size) {
    size_t count = 1, len = 2;
    for (const char *byte = rows; *byte; byte++) count += *byte == '|';
    char *data = random_text(strlen(rows) - (count - 1) + 4, "a"), *offsets = random_text(1 + (count + 1) * offset_size, "?") + 1;
    put_offset(offsets, offset_size, 0, len);
    for (size_t row = 1; row <= count; row++, rows++) {
        while (*rows && *rows != '|') data[len++] = *rows++;
        put_offset(offsets, offset_size, row, len);
    }
    return (bmsearch_column){data, len + 2, offsets, count, offset_size};
}

static void free_column(bmsearch_column column) {
    free((void *)column.data);
    free((char *)column.offsets - 1);
}

/* `expected` has a digit for each row: its number of matches. */
static void counts_are(const char *needle, size_t len, uint32_t flags, const char *rows, const char *expected) {
    bmsearch_searcher *searcher = new_searcher(needle, len, flags);
    for (uint32_t offset_size = 4; offset_size <= 8; offset_size *= 2) {
        bmsearch_column column = new_column(rows, offset_size);
        uint64_t counts[16];
        CHECK(column.rows == strlen(expected) && bmsearch_column_count(searcher, &column, counts, LENGTH(counts)) >= 0);
        for (size_t row = 0; row < column.rows; row++) CHECK(counts[row] == (uint64_t)(expected[row] - '0'));
        check_column(searcher, column);
        free_column(column);
    }
    bmsearch_free(searcher);
}

static void edges(void) {
    counts_are(BYTES("ab"), 0, "ab|a|b||abab|a||b|ab", "100020001");
    counts_are(BYTES("aa"), 0, "a|aaa|a", "020");
    /* The occurrence across the edge does not hide the one that it overlaps. */
    counts_are(BYTES("aa"), BMSEARCH_NON_OVERLAPPING, "a|aa|aaa|aaaa", "0112");
    counts_are(BYTES(""), 0, "|a||abc", "1214");
}

static void text_at_edges(void) {
    counts_are(BYTES("cat"), BMSEARCH_WHOLE_ASCII_WORDS, "bob|cat|s|cats|cat cat", "01002");
    /* A character that an edge cuts is broken on both sides. */
    counts_are(BYTES("k"), BMSEARCH_IGNORE_UNICODE_CASE, "\xE2\x84|\xAA|\xE2\x84\xAA", "001");
    counts_are(BYTES("x"), BMSEARCH_WHOLE_UNICODE_WORDS, "x\xC3|\xBCx|\xC3\xBCx", "110");
    /* Units are counted from the row's own start, which may be odd. */
    counts_are(BYTES("bb"), BMSEARCH_UNIT_16, "a|bb|abba|aabbb|bbbb", "01012");
    counts_are(BYTES("bbbb"), BMSEARCH_UNIT_32, "a|bbbb|abbbbaaa|aaaabbbbb", "0101");
    counts_are(BYTES(""), BMSEARCH_UNIT_16, "a|bb|ccc|", "1221");
}

static void listing(void) {
    static const bmsearch_needle needles[] = {{BYTES("ab"), 0}, {BYTES("abc"), 0}, {BYTES("cd"), 0}};
    bmsearch_set *set = new_set((struct set_query){needles, 3, MERGED});
    bmsearch_column column = new_column("ab|cd||.abcd", 4);
    bmsearch_column_cursor cursor = {{0}};
    bmsearch_row_match found[4];
    CHECK(bmsearch_set_column_find_all(set, &column, &cursor, found, 4) == 3);
    CHECK(found[0].row == 0 && found[0].start == 0 && found[0].end == 2 && found[0].needle == 0);
    CHECK(found[1].row == 1 && found[1].start == 0 && found[1].end == 2 && found[1].needle == 2);
    CHECK(found[2].row == 3 && found[2].start == 1 && found[2].end == 5 && found[2].needle == 1);

    /* A cursor with any content is memory-safe. */
    for (int round = 0; round < 200; round++) {
        for (size_t i = 0; i < LENGTH(cursor.opaque); i++) cursor.opaque[i] = random_below(3) ? random_below(9) : UINT64_MAX - random_below(9);
        ptrdiff_t count = bmsearch_set_column_find_all(set, &column, &cursor, found, 4);
        CHECK(count <= 4 && (count >= 0 || count == BMSEARCH_ERROR_INVALID_ARGUMENT));
    }
    free_column(column);
    bmsearch_set_free(set);
}

static void every_kind_of_searcher_and_set(void) {
    static const bmsearch_needle needles[] = {{BYTES("a"), 0}, {BYTES("ab a"), 0}, {BYTES("aa"), 0}, {BYTES("b\xC3\xA9"), 0}};
    for (size_t round = 0; round < LENGTH(kinds) * LENGTH(set_rules); round++) {
        char *rows = random_text(1500, round % 5 ? "aaaAb |\xC3\xA9" : "ab|||");
        rows[1499] = 0;
        bmsearch_column column = new_column(rows, round % 7 % 2 ? 4 : 8);
        uint32_t kind = kinds[round % LENGTH(kinds)], rule = set_rules[round / LENGTH(kinds)];
        bmsearch_searcher *searcher = new_searcher("aab", 1 + round % 3, kind | (rule & BMSEARCH_NON_OVERLAPPING));
        bmsearch_set *set = new_set((struct set_query){needles, LENGTH(needles), kind | rule});
        check_column(searcher, column);
        check_set_column(set, column);
        bmsearch_free(searcher);
        bmsearch_set_free(set);

        CHECK(bmsearch_new_hex("61 ?? 6?", engine, &searcher) == BMSEARCH_OK);
        check_column(searcher, column);
        bmsearch_free(searcher);
        free_column(column);
        free(rows);
    }
}

static void bad_columns(const bmsearch_searcher *searcher, const bmsearch_set *set) {
    static const uint32_t good[] = {0, 2, 4}, falls[] = {0, 3, 2, 4}, falls_at_the_end[] = {0, 4, 3}, passes[] = {0, 2, 5}, starts_late[] = {5, 5};
    static const uint64_t over_32_bits[] = {0, (uint64_t)1 << 32 | 2}, negative[] = {0, UINT64_MAX, 4};
    static const bmsearch_column invalid[] = {
        {"abab", 4, falls, 3, 4},        {"xxxx", 4, falls, 3, 4},    {"abab", 4, falls_at_the_end, 2, 4}, {"abab", 4, passes, 2, 4},
        {"abab", 4, starts_late, 1, 4},  {"abab", 4, negative, 2, 8}, {"abab", 4, over_32_bits, 1, 8},     {"abab", 4, good, 2, 0},
        {"abab", 4, good, 2, 2},
    };
    for (size_t i = 0; i < LENGTH(invalid); i++) check_column_refused(searcher, set, &invalid[i], BMSEARCH_ERROR_INVALID_ARGUMENT);
    check_column_refused(searcher, set, NULL, BMSEARCH_ERROR_NULL_POINTER);
    check_column_refused(NULL, NULL, &(bmsearch_column){"abab", 4, good, 2, 4}, BMSEARCH_ERROR_NULL_POINTER);
    check_column_refused(searcher, set, &(bmsearch_column){NULL, 4, good, 2, 4}, BMSEARCH_ERROR_NULL_POINTER);
    check_column_refused(searcher, set, &(bmsearch_column){"abab", 4, NULL, 2, 4}, BMSEARCH_ERROR_NULL_POINTER);
    check_column_refused(searcher, set, &(bmsearch_column){"abab", SIZE_MAX, good, 2, 4}, BMSEARCH_ERROR_TOO_LARGE);
    check_column_refused(searcher, set, &(bmsearch_column){"abab", 4, good, SIZE_MAX, 4}, BMSEARCH_ERROR_TOO_LARGE);

    /* A listing fails only in the call that reaches a bad offset, and in each one after it. */
    bmsearch_column_cursor cursor = {{0}};
    bmsearch_row_match found[4];
    const bmsearch_column column = {"abab", 4, passes, 2, 4};
    CHECK(bmsearch_set_column_find_all(set, &column, &cursor, found, 1) == 1 && found[0].row == 0);
    for (int call = 0; call < 2; call++) CHECK(bmsearch_set_column_find_all(set, &column, &cursor, found, 4) == BMSEARCH_ERROR_INVALID_ARGUMENT);
}

static void bad_outputs(const bmsearch_searcher *searcher, const bmsearch_set *set) {
    bmsearch_column nine = new_column("ab||||||||ab", 4);
    bmsearch_column_cursor cursor = {{0}};
    bmsearch_row_match match;
    bmsearch_match firsts[10] = {[9] = {.needle = 77}};
    uint64_t counts[10] = {[9] = 77};
    uint8_t bits[3] = {[2] = 77};
    CHECK(bmsearch_column_contains(searcher, &nine, bits, 1) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_column_count(searcher, &nine, counts, 8) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_set_column_contains(set, &nine, bits, 1) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_set_column_count(set, &nine, counts, 8) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_column_contains(searcher, &nine, NULL, 2) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_column_count(searcher, &nine, NULL, 9) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_column_contains(set, &nine, NULL, 2) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_column_count(set, &nine, NULL, 9) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_column_find(set, &nine, firsts, 8) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_set_column_find(set, &nine, NULL, 9) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_column_find_all(set, &nine, NULL, &match, 1) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_column_find_all(set, &nine, &cursor, NULL, 1) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_column_find_all(set, &nine, &cursor, &match, 0) == BMSEARCH_ERROR_INVALID_ARGUMENT);

    /* Room beyond the last row is left as it was. */
    CHECK(bmsearch_column_contains(searcher, &nine, bits, 3) == 2 && bmsearch_set_column_contains(set, &nine, bits, 3) == 2 && bits[2] == 77);
    CHECK(bmsearch_column_count(searcher, &nine, counts, 10) == 2 && bmsearch_set_column_count(set, &nine, counts, 10) == 2 && counts[9] == 77);
    CHECK(bmsearch_set_column_find(set, &nine, firsts, 10) == 2 && firsts[1].needle == UINT32_MAX && firsts[9].needle == 77);
    free_column(nine);
}

static void no_rows(const bmsearch_searcher *searcher, const bmsearch_set *set) {
    const bmsearch_column empty = {NULL, 0, NULL, 0, 4};
    bmsearch_column_cursor cursor = {{0}};
    bmsearch_row_match match;
    CHECK(bmsearch_column_contains(searcher, &empty, NULL, 0) == 0 && bmsearch_column_count(searcher, &empty, NULL, 0) == 0);
    CHECK(bmsearch_set_column_contains(set, &empty, NULL, 0) == 0 && bmsearch_set_column_count(set, &empty, NULL, 0) == 0);
    CHECK(bmsearch_set_column_find(set, &empty, NULL, 0) == 0);
    CHECK(bmsearch_set_column_find_all(set, &empty, &cursor, &match, 1) == 0);
}

int main(void) {
    for_each_engine(edges);
    for_each_backend(text_at_edges);
    for_each_backend(listing);
    for_each_backend(every_kind_of_searcher_and_set);

    bmsearch_searcher *searcher = new_searcher(BYTES("ab"), 0);
    bmsearch_set *set = new_set((struct set_query){&(bmsearch_needle){BYTES("ab"), 0}, 1, 0});
    bad_columns(searcher, set);
    bad_outputs(searcher, set);
    no_rows(searcher, set);
    bmsearch_free(searcher);
    bmsearch_set_free(set);
}
