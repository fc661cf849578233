/* The shipped binary, with haystacks and needles hard against unreadable pages. */
#include "posix.h"

#include "../check_column.h"

enum { SIZE = 64 << 10 };
static char *texts, *needles, *scratch;

static void at_every_length(void) {
    static const size_t needle_lens[] = {1, 2, 3, 8, 31, 33, 65, 256};
    for (size_t i = 0; i < 2 * LENGTH(needle_lens); i++) {
        size_t needle_len = needle_lens[i / 2];
        struct query query = {i % 2 ? needles : needles + SIZE - needle_len, NULL, needle_len, i % 3 == 0};
        bmsearch_searcher *searcher = new_searcher(query.needle, needle_len, query.flags);
        for (size_t len = 0; len <= needle_len + 330; len++) {
            const char *text = i % 2 ? texts : texts + SIZE - len;
            check_calls(searcher, query, text, len);
            ptrdiff_t first = naive_find(query, text, len, 0);
            CHECK(bmsearch_memmem(text, len, query.needle, needle_len) == (first < 0 ? NULL : text + first));
        }
        bmsearch_free(searcher);
    }
}

static void sets_at_every_length(void) {
    static const size_t shortest[] = {1, 4, 9, 20, 40};
    for (size_t i = 0; i < 2 * LENGTH(shortest); i++) {
        bmsearch_needle list[12];
        for (size_t j = 0; j < LENGTH(list); j++) {
            size_t len = shortest[i / 2] + j;
            list[j] = (bmsearch_needle){j % 2 ? needles : needles + SIZE - len, len, j % 5 == 0};
        }
        struct set_query query = {list, LENGTH(list), set_rules[i % LENGTH(set_rules)]};
        bmsearch_set *set = new_set(query);
        for (size_t len = 0; len <= 5000; len += len < 200 ? 1 : 397)
            check_set_calls(set, query, i % 2 ? texts : texts + SIZE - len, len);
        bmsearch_set_free(set);
    }
}

/* The byte at each edge belongs to a character that is cut short, and tempts a read of the rest. */
static void words_at_every_length(void) {
    static const bmsearch_needle list[] = {{BYTES("a"), 0}, {BYTES("a a"), 0}, {BYTES("aa"), 0}};
    for (size_t i = 0; i < 4 * LENGTH(set_rules); i++) {
        uint32_t flags = (i % 2 ? BMSEARCH_WHOLE_UNICODE_WORDS : BMSEARCH_WHOLE_ASCII_WORDS) | (i % 3 ? 0 : BMSEARCH_IGNORE_UNICODE_CASE);
        struct query query = {"a", NULL, 1, flags};
        struct set_query set_query = {list, LENGTH(list), flags | set_rules[i / 4]};
        bmsearch_searcher *searcher = new_searcher(query.needle, query.len, flags);
        bmsearch_set *set = new_set(set_query);
        for (size_t len = 0; len <= 140; len++) {
            bool at_start = i / 2 % 2;
            char *text = at_start ? scratch : scratch + SIZE - len;
            for (size_t j = 0; j < len; j++) text[j] = (at_start ? "aa \x80" : "aa \xF0")[random_below(4)];
            check_calls(searcher, query, text, len);
            check_set_calls(set, set_query, text, len);
        }
        bmsearch_free(searcher);
        bmsearch_set_free(set);
    }
}

/* The data and the offsets each lie against a page, so trusting a bad offset would fault. */
static void columns_at_every_length(void) {
    const bmsearch_needle list[] = {{needles, 2, 0}, {needles + 9, 5, 0}};
    for (size_t rows = 0; rows <= 70; rows++) {
        uint32_t offset_size = rows % 2 ? 4 : 8, words = rows % 3 ? 0 : BMSEARCH_WHOLE_UNICODE_WORDS;
        bool at_start = rows / 2 % 2;
        char *offsets = at_start ? scratch : scratch + SIZE - (rows + 1) * offset_size;
        size_t len = 0;
        for (size_t row = 0; row <= rows; row++) put_offset(offsets, offset_size, row, len += row ? random_below(12) : 0);
        bmsearch_column column = {at_start ? texts : texts + SIZE - len, len, offsets, rows, offset_size};
        bmsearch_searcher *searcher = new_searcher(needles, 3, words);
        bmsearch_set *set = new_set((struct set_query){list, 2, words | set_rules[random_below(LENGTH(set_rules))]});
        check_column(searcher, column);
        check_set_column(set, column);
        if (rows > 0) {
            put_offset(offsets, offset_size, 1 + random_below(rows), len + 1);
            check_column_refused(searcher, set, &column, BMSEARCH_ERROR_INVALID_ARGUMENT);
        }
        bmsearch_free(searcher);
        bmsearch_set_free(set);
    }
}

/* A needle at an end is compared where the page ends, often with a haystack that is shorter than it is. */
static void positions_at_every_length(void) {
    static const uint32_t ends[] = {0, BMSEARCH_AT_START, BMSEARCH_AT_END, BOTH_ENDS};
    static const size_t lens[] = {1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 33, 70};
    for (size_t i = 0; i < 12 * LENGTH(ends); i++) {
        bool at_start = i / 4 % 2, has_bounds = i / 8 % 3 == 1, has_separators = i / 8 % 3 == 2;
        bmsearch_needle list[LENGTH(lens)];
        /* The bounds lie against one of the scratch pages, and the separator against the other. */
        bmsearch_bounds *bounds = (bmsearch_bounds *)(void *)(at_start ? scratch : scratch + SIZE - sizeof(bmsearch_bounds[LENGTH(list)]));
        char *separator = at_start ? scratch + SIZE - 1 : scratch;
        *separator = 1;
        for (size_t j = 0; j < LENGTH(list); j++) {
            list[j] = (bmsearch_needle){j % 2 ? needles : needles + SIZE - lens[j], lens[j], i % 4 ? 0 : ends[j % 4]};
            bounds[j] = (bmsearch_bounds){random_below(2) * random_below(40), random_below(2) * random_below(140)};
        }
        struct positions positions = {has_bounds ? bounds : NULL, has_separators ? separator : NULL, has_separators};
        uint32_t flags = ends[i % 4] | (has_separators ? BMSEARCH_WHOLE_ASCII_WORDS : 0) | (i / 24 ? BMSEARCH_IGNORE_ASCII_CASE : 0);
        struct set_query query = {list, LENGTH(list), flags | set_rules[random_below(LENGTH(set_rules))]};
        bmsearch_set *set = new_set_with(query, positions);
        for (size_t len = 0; len <= 140; len++) check_set_calls_with(set, query, positions, at_start ? texts : texts + SIZE - len, len);

        const uint32_t offsets[] = {0, 0, 3, 20, 20, 90, 95, 95};
        check_set_column_with(set, query, positions, (bmsearch_column){at_start ? texts : texts + SIZE - 95, 95, offsets, LENGTH(offsets) - 1, 4});
        bmsearch_set_free(set);
    }
}

/* The bits end at a page, so touching a byte beyond the last needle's would fault. */
static void unseen_bits_against_a_page(void) {
    bmsearch_needle list[70];
    bmsearch_match found[LENGTH(list)];
    for (size_t count = 1; count <= LENGTH(list); count++) {
        list[count - 1] = (bmsearch_needle){needles, count, 0};
        size_t size = (count + 7) / 8;
        uint8_t *seen = memset(scratch + SIZE - size, 0, size);
        bmsearch_set *set = new_set((struct set_query){list, count, count % 2 ? BMSEARCH_AT_START : 0});
        bmsearch_set_cursor cursor = {{0}};
        CHECK(bmsearch_set_find_unseen(set, texts, 200, &cursor, seen, size, found, LENGTH(found)) == (ptrdiff_t)count);
        bmsearch_set_free(set);
    }
}

/* The far part of the haystack is unreadable, which shows that these sets take no time for it. */
static void far_bytes_are_not_read(void) {
    const size_t len = SIZE + (size_t)sysconf(_SC_PAGESIZE);
    const bmsearch_needle first[] = {{needles, 40, 0}, {needles, 50, 0}}, last[] = {{needles + SIZE - 40, 40, 0}, {needles + SIZE - 50, 50, 0}};
    const bmsearch_bounds early[] = {{0, 100}, {0, 200}};
    bmsearch_set *bounded = new_set_with((struct set_query){first, 2, 0}, (struct positions){early, NULL, 0});
    bmsearch_set *prefixes = new_set((struct set_query){first, 2, BMSEARCH_AT_START});
    bmsearch_set *suffixes = new_set((struct set_query){last, 2, BMSEARCH_AT_END});
    CHECK(bmsearch_set_count(bounded, texts, len) == 2);
    CHECK(bmsearch_set_count(prefixes, texts, len) == 2);
    CHECK(bmsearch_set_count(suffixes, texts + SIZE - len, len) == 2);
    bmsearch_set_free(bounded);
    bmsearch_set_free(prefixes);
    bmsearch_set_free(suffixes);
}

/* The image is read-only, and starts or ends within eight bytes of an unreadable page. */
static void images_against_a_page(void) {
    enum { ROOM = 256 << 10 };
    char *pages = guarded_pages(ROOM, MAP_PRIVATE);
    const bmsearch_needle list[] = {{needles, 300, 0}, {needles + 7, 12, BMSEARCH_IGNORE_ASCII_CASE}, {needles, 1, 0}};
    for (size_t turn = 0; turn < 12; turn++) {
        struct set_query query = {list, 1 + turn % 3, turn % 4 < 2 ? 0 : BMSEARCH_AT_START};
        bmsearch_set *built = new_set(query), *loaded;
        size_t size = (size_t)bmsearch_set_save(built, NULL, 0);
        char *image = turn % 2 ? pages : pages + (ROOM - size) / 8 * 8;
        CHECK(size <= ROOM && mprotect(pages, ROOM, PROT_READ | PROT_WRITE) == 0);
        CHECK(bmsearch_set_save(built, image, size) == (ptrdiff_t)size && mprotect(pages, ROOM, PROT_READ) == 0);
        CHECK(bmsearch_set_load(image, size, engine, &loaded) == BMSEARCH_OK);
        check_set_calls(loaded, query, texts, 700);
        bmsearch_set_free(loaded);
        bmsearch_set_free(built);
    }
}

int main(void) {
    texts = guarded_pages(SIZE, MAP_PRIVATE);
    needles = guarded_pages(SIZE, MAP_PRIVATE);
    scratch = guarded_pages(SIZE, MAP_PRIVATE);
    for (size_t i = 0; i < SIZE; i++) texts[i] = needles[i] = (char)random_below(2);
    CHECK(mprotect(texts, SIZE, PROT_READ) == 0);
    for_each_engine(at_every_length);
    for_each_backend(sets_at_every_length);
    for_each_backend(words_at_every_length);
    for_each_backend(columns_at_every_length);
    for_each_backend(positions_at_every_length);
    for_each_backend(unseen_bits_against_a_page);
    for_each_backend(far_bytes_are_not_read);
    for_each_backend(images_against_a_page);
}
