/* How bmgrep shows a match. */
#ifndef BMGREP_PRINT_H
#define BMGREP_PRINT_H

#include "options.h"

/* The most that is printed of a line on each side of an offset, and the bytes of a hex dump. */
enum { CONTEXT = 1024, HEX_BYTES = 16 };

static void print_name(const struct options *options, const char *name) {
    if (!options->names) return;
    print_escaped(stdout, name, strlen(name));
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

/* Shows the match of `match_len` bytes at `at` in the text. */
static void print_match(const struct options *options, const unsigned char *text, size_t len, size_t at, size_t match_len) {
    if (options->hex) {
        size_t end = at + (options->only_match ? match_len : HEX_BYTES);
        for (size_t i = at; i < end && i < len; i++) printf(i == at ? "%02X" : " %02X", text[i]);
    } else if (options->only_match) {
        print_escaped(stdout, text + at, match_len);
    } else {
        print_line(text, len, at);
    }
}

/* Shows a signature on one line, after a tab. */
static void print_signature(const bmsearch_needle *signature) {
    putchar('\t');
    print_escaped(stdout, signature->bytes, signature->len);
}

#endif
