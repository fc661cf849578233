/* Hides a password: one call measures the result, and a second writes it. */
#include <bmsearch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    const char *log = "login hunter2 failed; login hunter2 failed\n";
    bmsearch_searcher *searcher;
    if (bmsearch_new("hunter2", 7, 0, &searcher) < 0) return 1;

    ptrdiff_t len = bmsearch_replace(searcher, log, strlen(log), "***", 3, NULL, 0);
    char *hidden = len < 0 ? NULL : malloc((size_t)len + 1);
    if (!hidden) return 1;
    bmsearch_replace(searcher, log, strlen(log), "***", 3, hidden, (size_t)len);
    fwrite(hidden, 1, (size_t)len, stdout);

    free(hidden);
    bmsearch_free(searcher);
}
