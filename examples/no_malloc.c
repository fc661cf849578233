/* Builds a searcher on the stack. Nothing is allocated, so nothing is freed. */
#include <bmsearch.h>
#include <stdio.h>

int main(void) {
    char memory[512]; /* bmsearch_memory_size(4, 0) is the exact need */
    bmsearch_searcher *searcher;
    int status = bmsearch_init(memory, sizeof memory, "AABA", NULL, 4, 0, &searcher);
    if (status < 0) {
        fprintf(stderr, "no_malloc: %s\n", bmsearch_status_message(status));
        return 1;
    }
    printf("%td\n", bmsearch_count(searcher, "AABAACAADAABAABA", 16)); /* 3 */
}
