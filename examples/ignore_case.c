/* Lists every Set-Cookie header of an HTTP response, however it is capitalised. */
#include <bmsearch.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    const char *response = "HTTP/1.1 200 OK\r\nSET-COOKIE: a=1\r\nAge: 7\r\nSet-Cookie: b=2\r\n\r\n";
    const char *header = "\r\nset-cookie: ";
    bmsearch_searcher *searcher;
    if (bmsearch_new(header, strlen(header), BMSEARCH_IGNORE_ASCII_CASE, &searcher) < 0) return 1;

    bmsearch_cursor cursor = {{0}};
    size_t offsets[256];
    ptrdiff_t count;
    while ((count = bmsearch_find_all(searcher, response, strlen(response), &cursor, offsets, 256)) > 0) {
        for (ptrdiff_t i = 0; i < count; i++) {
            const char *value = response + offsets[i] + strlen(header);
            printf("%.*s\n", (int)strcspn(value, "\r"), value);
        }
    }
    bmsearch_free(searcher);
}
