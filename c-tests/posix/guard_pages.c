/* The shipped binary, with haystacks and needles hard against unreadable pages. */
#include "posix.h"

#include "../check_set.h"

enum { SIZE = 64 << 10 };
static char *texts, *needles;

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
        struct set_query query = {list, LENGTH(list), set_rules[i % 3]};
        bmsearch_set *set = new_set(query);
        for (size_t len = 0; len <= 5000; len += len < 200 ? 1 : 397)
            check_set_calls(set, query, i % 2 ? texts : texts + SIZE - len, len);
        bmsearch_set_free(set);
    }
}

int main(void) {
    texts = guarded_pages(SIZE, MAP_PRIVATE);
    needles = guarded_pages(SIZE, MAP_PRIVATE);
    for (size_t i = 0; i < SIZE; i++) texts[i] = needles[i] = (char)random_below(2);
    CHECK(mprotect(texts, SIZE, PROT_READ) == 0);
    for_each_engine(at_every_length);
    for_each_backend(sets_at_every_length);
}
