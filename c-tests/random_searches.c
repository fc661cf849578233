/* Every call, flag and engine against the naive search, on text that is full of near misses. */
#include "check.h"

static void search_at_random(void) {
    static const char *const alphabets[] = {"ab", "aAbB", "ACGT", "etaoin shrdlu@`[{"};
    for (int round = 0; round < 120; round++) {
        const char *alphabet = alphabets[random_below(LENGTH(alphabets))];
        size_t len = random_below(round % 30 ? 400 : 80000), needle_len = random_below(round % 4 ? 12 : 300);
        char *text = random_text(len, alphabet), *needle = random_text(needle_len, alphabet);
        for (int copy = 0; copy < 3 && needle_len <= len; copy++)
            memcpy(text + random_below(len - needle_len + 1), needle, needle_len);

        struct query query = {needle, NULL, needle_len, (uint32_t)random_below(4)};
        bmsearch_searcher *searcher = new_searcher(needle, needle_len, query.flags);
        check_calls(searcher, query, text, len);
        bmsearch_free(searcher);

        query.flags = 0;
        ptrdiff_t first = naive_find(query, text, len, 0);
        CHECK(bmsearch_memmem(text, len, needle, needle_len) == (first < 0 ? NULL : text + first));
        free(text);
        free(needle);
    }
}

int main(void) { for_each_engine(search_at_random); }
