#include <bmsearch.h>
#include <stdio.h>

int main(void) {
    bmsearch_needle words[] = {{"he", 2, 0}, {"she", 3, 0}, {"hers", 4, 0}};
    bmsearch_set *set;
    if (bmsearch_set_new(words, 3, 0, &set) != BMSEARCH_OK) return 1;

    bmsearch_set_cursor cursor = {{0}};
    bmsearch_match found[64];
    for (ptrdiff_t count; (count = bmsearch_set_find_all(set, "ushers", 6, &cursor, found, 64)) > 0;)
        for (ptrdiff_t i = 0; i < count; i++)
            printf("%s at %d\n", (const char *)words[found[i].needle].bytes, (int)found[i].start);
    bmsearch_set_free(set);
}
