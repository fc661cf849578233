#include <bmsearch.h>
#include <stdio.h>

int main(void) {
    const char text[] = "THIS IS A TEST TEXT";
    bmsearch_searcher *searcher;
    if (bmsearch_new("TEST", 4, 0, &searcher) != BMSEARCH_OK) return 1;
    printf("%td\n", bmsearch_find(searcher, text, sizeof text - 1)); /* 10 */
    bmsearch_free(searcher);
}
