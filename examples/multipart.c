/* Splits a multipart body on standard input, of any size, and prints where each part lies.
 *
 *     multipart BOUNDARY < body
 */
#include <bmsearch.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MAX_BOUNDARY = 70 }; /* RFC 2046 */

struct body {
    uint64_t delimiters;
    uint64_t part_start;
    size_t delimiter_len;
};

static int on_delimiter(void *context, uint64_t offset) {
    struct body *body = context;
    /* The stream is two bytes ahead of the input, which cancels the CRLF after a delimiter. */
    if (body->delimiters > 0) {
        uint64_t end = offset - 2;
        printf("part %" PRIu64 ": %" PRIu64 " bytes at offset %" PRIu64 "\n", body->delimiters,
               end > body->part_start ? end - body->part_start : 0, body->part_start);
    }
    body->delimiters++;
    body->part_start = offset + body->delimiter_len;
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 2 || !argv[1][0] || strlen(argv[1]) > MAX_BOUNDARY) {
        fprintf(stderr, "usage: multipart BOUNDARY < body (a boundary has 1 to 70 bytes)\n");
        return 2;
    }
    char delimiter[MAX_BOUNDARY + 5];
    struct body body = {0, 0, (size_t)sprintf(delimiter, "\r\n--%s", argv[1])};

    bmsearch_searcher *searcher;
    bmsearch_stream *stream = NULL;
    int status = bmsearch_new(delimiter, body.delimiter_len, BMSEARCH_NON_OVERLAPPING, &searcher);
    if (status == BMSEARCH_OK) status = bmsearch_stream_new(searcher, &stream);

    /* The first delimiter may open the body, with no line break before it. */
    char chunk[4096] = "\r\n";
    for (size_t len = 2; status == BMSEARCH_OK && len > 0; len = fread(chunk, 1, sizeof chunk, stdin))
        status = bmsearch_stream_feed(stream, chunk, len, on_delimiter, &body);
    bmsearch_stream_free(stream);
    bmsearch_free(searcher);

    const char *problem = status < 0            ? bmsearch_status_message(status)
                          : ferror(stdin)       ? "cannot read standard input"
                          : body.delimiters < 2 ? "no part with this boundary and CRLF line ends"
                                                : NULL;
    if (problem) fprintf(stderr, "multipart: %s\n", problem);
    return problem != NULL;
}
