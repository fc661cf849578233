/* The shipped binary, with haystacks and needles hard against unreadable pages. */
#include "posix.h"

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

int main(void) {
    texts = guarded_pages(SIZE, MAP_PRIVATE);
    needles = guarded_pages(SIZE, MAP_PRIVATE);
    for (size_t i = 0; i < SIZE; i++) texts[i] = needles[i] = (char)random_below(2);
    CHECK(mprotect(texts, SIZE, PROT_READ) == 0);
    for_each_engine(at_every_length);
}
