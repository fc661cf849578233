/* What the C tests of columns share: a check of each call against a loop over the rows. */
#ifndef CHECK_COLUMN_H
#define CHECK_COLUMN_H

#include "check_set.h"

/* Offsets may be at any address, so they are copied and not cast. */
static inline void put_offset(void *offsets, uint32_t size, size_t index, uint64_t wide) {
    uint32_t narrow = (uint32_t)wide;
    memcpy((char *)offsets + index * size, size == 4 ? (void *)&narrow : (void *)&wide, size);
}

static inline size_t offset_at(bmsearch_column column, size_t index) {
    uint32_t narrow = 0;
    uint64_t wide = 0;
    memcpy(column.offset_size == 4 ? (void *)&narrow : (void *)&wide, (const char *)column.offsets + index * column.offset_size, column.offset_size);
    return (size_t)(wide + narrow);
}

/* A row as the two arguments of a search. */
#define ROW(column, row) (const char *)(column).data + offset_at(column, row), offset_at(column, (row) + 1) - offset_at(column, row)

/* Outputs of just the size needed, full of rubbish, so that a memory checker sees a write beyond them. */
struct column_outputs {
    size_t bits_size;
    uint8_t *bits;
    uint64_t *counts;
};

static inline struct column_outputs new_outputs(size_t rows) {
    size_t bits_size = (rows + 7) / 8;
    return (struct column_outputs){bits_size, (uint8_t *)random_text(bits_size, "\xFF\x55"), (uint64_t *)(void *)random_text(8 * rows, "\xFF")};
}

/* The bits and both calls' results agree with the counts. Frees the outputs. */
static inline void check_totals(struct column_outputs outputs, size_t rows, ptrdiff_t matching_rows, ptrdiff_t matches) {
    for (size_t row = 0; row < rows; row++) {
        CHECK((outputs.bits[row / 8] >> row % 8 & 1) == (outputs.counts[row] > 0));
        matching_rows -= outputs.counts[row] > 0;
        matches -= (ptrdiff_t)outputs.counts[row];
    }
    CHECK(matching_rows == 0 && matches == 0);
    CHECK(rows % 8 == 0 || outputs.bits[rows / 8] >> rows % 8 == 0);
    free(outputs.bits);
    free(outputs.counts);
}

static inline void check_column(const bmsearch_searcher *searcher, bmsearch_column column) {
    struct column_outputs outputs = new_outputs(column.rows);
    ptrdiff_t matching_rows = bmsearch_column_contains(searcher, &column, outputs.bits, outputs.bits_size);
    ptrdiff_t matches = bmsearch_column_count(searcher, &column, outputs.counts, column.rows);
    for (size_t row = 0; row < column.rows; row++) CHECK(outputs.counts[row] == (uint64_t)bmsearch_count(searcher, ROW(column, row)));
    check_totals(outputs, column.rows, matching_rows, matches);
}

static inline void check_first_matches(const bmsearch_set *set, bmsearch_column column) {
    bmsearch_match *firsts = (bmsearch_match *)(void *)random_text(column.rows * sizeof *firsts, "\x55");
    ptrdiff_t matching_rows = bmsearch_set_column_find(set, &column, firsts, column.rows);
    for (size_t row = 0; row < column.rows; row++) {
        bmsearch_set_cursor cursor = {{0}};
        bmsearch_match expected = {0, 0, UINT32_MAX};
        matching_rows -= bmsearch_set_find_all(set, ROW(column, row), &cursor, &expected, 1);
        CHECK(firsts[row].start == expected.start && firsts[row].end == expected.end && firsts[row].needle == expected.needle);
    }
    CHECK(matching_rows == 0);
    free(firsts);
}

static inline void check_set_column(const bmsearch_set *set, bmsearch_column column) {
    struct column_outputs outputs = new_outputs(column.rows);
    ptrdiff_t matching_rows = bmsearch_set_column_contains(set, &column, outputs.bits, outputs.bits_size);
    ptrdiff_t matches = bmsearch_set_column_count(set, &column, outputs.counts, column.rows);
    for (size_t row = 0; row < column.rows; row++) CHECK(outputs.counts[row] == (uint64_t)bmsearch_set_count(set, ROW(column, row)));
    check_totals(outputs, column.rows, matching_rows, matches);
    check_first_matches(set, column);

    bmsearch_column_cursor cursor = {{0}};
    bmsearch_row_match batch[9];
    ptrdiff_t used = 0, count = 0;
    for (size_t row = 0; row < column.rows; row++) {
        bmsearch_set_cursor alone = {{0}};
        for (bmsearch_match match; bmsearch_set_find_all(set, ROW(column, row), &alone, &match, 1) > 0; used++, matches--) {
            if (used == count) {
                ptrdiff_t capacity = 1 + (ptrdiff_t)random_below(LENGTH(batch));
                used = 0, count = bmsearch_set_column_find_all(set, &column, &cursor, batch, (size_t)capacity);
                CHECK(count == (matches < capacity ? matches : capacity));
            }
            CHECK(batch[used].row == row && batch[used].start == match.start && batch[used].end == match.end && batch[used].needle == match.needle);
        }
    }
    CHECK(matches == 0 && bmsearch_set_column_find_all(set, &column, &cursor, batch, 1) == 0);
}

/* The column's calls agree with each row alone, and each row alone with the naive search. */
static inline void check_set_column_with(const bmsearch_set *set, struct set_query query, struct positions positions, bmsearch_column column) {
    check_set_column(set, column);
    for (size_t row = 0; row < column.rows; row++) check_set_calls_with(set, query, positions, ROW(column, row));
}

/* All six calls fail with `status`. The listing may first give the matches of earlier rows. */
static inline void check_column_refused(const bmsearch_searcher *searcher, const bmsearch_set *set, const bmsearch_column *column, int status) {
    uint64_t counts[128];
    uint8_t bits[LENGTH(counts) / 8];
    CHECK(bmsearch_column_contains(searcher, column, bits, sizeof bits) == status);
    CHECK(bmsearch_column_count(searcher, column, counts, LENGTH(counts)) == status);
    CHECK(bmsearch_set_column_contains(set, column, bits, sizeof bits) == status);
    CHECK(bmsearch_set_column_count(set, column, counts, LENGTH(counts)) == status);
    bmsearch_match firsts[LENGTH(counts)];
    CHECK(bmsearch_set_column_find(set, column, firsts, LENGTH(firsts)) == status);

    bmsearch_column_cursor cursor = {{0}};
    bmsearch_row_match batch[9];
    ptrdiff_t count;
    do count = bmsearch_set_column_find_all(set, column, &cursor, batch, LENGTH(batch));
    while (count > 0);
    CHECK(count == status);
}

#endif
