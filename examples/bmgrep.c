/* Searches files and pipes of any size, in constant memory. */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64

#include <bmsearch.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>

#define PROGRAM "bmgrep"
#include "common/reader.h"

static const char usage[] =
    "usage: bmgrep [-cirx] [-E ENCODING] [--] NEEDLE [FILE...]\n"
    "Prints OFFSET:LINE for each occurrence of NEEDLE, overlaps included.\n"
    "With no FILE, or for -, it reads standard input.\n"
    "\n"
    "  -c           print only the number of occurrences\n"
    "  -i           ignore the case of A-Z\n"
    "  -x           NEEDLE is a hex signature, such as '48 8B ?? 4?'; implies -r, and prints hex\n"
    "  -r           search the raw bytes, so that offsets are those of the file\n"
    "  -E ENCODING  decode files that have no byte-order mark from ENCODING (see iconv -l)\n"
    "  -V           print the library's version and backend\n"
    "  -h           print this help\n"
    "\n"
    "Without -r, offsets count bytes of the text as UTF-8 with LF line ends and no mark.\n"
    "The exit status is 0 if there was a match, 1 if not, and 2 on any error.\n";

enum { EXIT_MATCH, EXIT_NO_MATCH };
/* The most that is printed of a line on each side of an offset, and the bytes of a hex dump. */
enum { CONTEXT = 1024, HEX_BYTES = 16 };

struct options {
    bool count, hex, raw, names;
    uint32_t flags;
    const char *encoding, *needle;
};

/* One file's search. The window slides over its text, and keeps what printing a match needs. */
struct search {
    const struct options *options;
    const char *name;
    unsigned char *window;
    size_t window_len;
    uint64_t window_offset, matches;
};

static void print_name(const struct search *search) {
    if (!search->options->names) return;
    print_escaped(stdout, search->name, strlen(search->name));
    putchar(':');
}

static void print_line(const unsigned char *text, size_t len, size_t at) {
    size_t start = at, end = at;
    while (start > 0 && at - start < CONTEXT && text[start - 1] != '\n') start--;
    while (end < len && end - at < CONTEXT && text[end] != '\n') end++;
    if (start > 0 && text[start - 1] != '\n') fputs("...", stdout);
    print_escaped(stdout, text + start, end - start);
    if (end < len && text[end] != '\n') fputs("...", stdout);
}

static int on_match(void *context, uint64_t offset) {
    struct search *search = context;
    search->matches++;
    if (search->options->count) return 0;
    size_t at = (size_t)(offset - search->window_offset);
    print_name(search);
    printf("%" PRIu64 ":", offset);
    if (search->options->hex) {
        for (size_t i = at; i < at + HEX_BYTES && i < search->window_len; i++)
            printf(i == at ? "%02X" : " %02X", search->window[i]);
    } else {
        print_line(search->window, search->window_len, at);
    }
    putchar('\n');
    return ferror(stdout);
}

/* How much of the window can be searched: a match there has all of its line or context after it. */
static size_t printable_len(const struct search *search) {
    size_t len = search->window_len;
    while (len > 0 && search->window_len - len < CONTEXT &&
           (search->options->hex || search->window[len - 1] != '\n'))
        len--;
    return len;
}

static bool is_ascii(const char *text) {
    while (*text && !(*text & 0x80)) text++;
    return !*text;
}

static bool search_text(struct search *search, struct reader *reader, bmsearch_stream *stream) {
    const struct options *options = search->options;
    /* A signature has no more bytes than characters. */
    size_t kept = strlen(options->needle) + 2 * CONTEXT + 1, fed = 0, checked = 0;
    bool expects_utf8 = !options->raw && !is_ascii(options->needle);
    unsigned char *window = search->window = malloc(kept + TEXT_SIZE);
    ssize_t added = -1;

    while (window && (added = read_text(reader, (char *)window + search->window_len)) >= 0) {
        size_t len = search->window_len += (size_t)added;
        bool finished = is_finished(reader);
        if (expects_utf8) {
            checked += utf8_prefix(window + checked, len - checked);
            expects_utf8 = checked == len || (!finished && utf8_length(window + checked, len - checked));
            if (!expects_utf8)
                complain(search->name, "is not UTF-8, so matches may be missed; name its encoding with -E");
        }

        size_t end = finished ? len : printable_len(search);
        if (bmsearch_stream_feed(stream, window + fed, end - fed, on_match, search) || finished) break;
        fflush(stdout);

        size_t dropped = len > kept ? len - kept : 0;
        memmove(window, window + dropped, search->window_len = len - dropped);
        search->window_offset += dropped;
        fed = end - dropped;
        checked -= dropped;
    }
    free(window);
    return added >= 0;
}

static int search_file(const char *path, const struct options *options, bmsearch_stream *stream) {
    bool is_stdin = !strcmp(path, "-");
    struct search search = {.options = options, .name = is_stdin ? "(standard input)" : path};
    struct reader reader = {
        .fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY),
        .name = search.name,
        .unifies_line_ends = !options->raw && !strchr(options->needle, '\r'),
    };
    bmsearch_stream_reset(stream);
    bool succeeded = reader.fd >= 0 && (options->raw || detect_encoding(&reader, options->encoding)) &&
                     search_text(&search, &reader, stream);
    if (!succeeded) complain(search.name, strerror(errno));
    if (reader.decodes) iconv_close(reader.decoder);
    if (!is_stdin && reader.fd >= 0) close(reader.fd);

    if (succeeded && options->count) {
        print_name(&search);
        printf("%" PRIu64 "\n", search.matches);
    }
    return !succeeded ? EXIT_TROUBLE : search.matches ? EXIT_MATCH : EXIT_NO_MATCH;
}

static struct options parse_options(int argc, char **argv) {
    struct options options = {0};
    if (argc == 2 && !strcmp(argv[1], "--help")) fputs(usage, stdout), exit(0);
    for (int option; (option = getopt(argc, argv, "cirxE:Vh")) != -1;) {
        switch (option) {
        case 'c': options.count = true; break;
        case 'i': options.flags |= BMSEARCH_IGNORE_ASCII_CASE; break;
        case 'r': options.raw = true; break;
        case 'x': options.hex = options.raw = true; break;
        case 'E': options.encoding = optarg; break;
        case 'V': printf("bmsearch %s on %s\n", bmsearch_version(), bmsearch_backend_name(NULL)); exit(0);
        case 'h': fputs(usage, stdout); exit(0);
        default: fputs(usage, stderr); exit(EXIT_TROUBLE);
        }
    }
    if (optind == argc) fputs(usage, stderr), exit(EXIT_TROUBLE);
    options.needle = argv[optind++];
    options.names = argc - optind > 1;

    if (!options.needle[0]) fail("NEEDLE", "is empty");
    if (options.encoding) {
        if (options.raw) fail("-E", "cannot be used with -r or -x, which decode nothing");
        iconv_t decoder = iconv_open("UTF-8", options.encoding);
        if (decoder == (iconv_t)-1) fail(options.encoding, "unknown encoding; iconv -l lists them");
        iconv_close(decoder);
    }
    return options;
}

int main(int argc, char **argv) {
    struct options options = parse_options(argc, argv);
    bmsearch_searcher *searcher;
    bmsearch_stream *stream = NULL;
    int status = options.hex ? bmsearch_new_hex(options.needle, options.flags, &searcher)
                             : bmsearch_new(options.needle, strlen(options.needle), options.flags, &searcher);
    if (status == BMSEARCH_ERROR_INVALID_ARGUMENT) fail(options.needle, "not a signature like '48 8B ?? 4?'");
    if (status == BMSEARCH_OK) status = bmsearch_stream_new(searcher, &stream);
    if (status != BMSEARCH_OK) fail("NEEDLE", bmsearch_status_message(status));

    bool seen[EXIT_TROUBLE + 1] = {false};
    if (optind == argc) seen[search_file("-", &options, stream)] = true;
    for (int i = optind; i < argc; i++) seen[search_file(argv[i], &options, stream)] = true;
    bmsearch_stream_free(stream);
    bmsearch_free(searcher);

    if (fflush(stdout) || ferror(stdout)) fail("standard output", "cannot write");
    return seen[EXIT_TROUBLE] ? EXIT_TROUBLE : seen[EXIT_MATCH] ? EXIT_MATCH : EXIT_NO_MATCH;
}
