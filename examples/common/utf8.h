/* UTF-8 checks, and output that is safe for a terminal. */
#ifndef EXAMPLES_UTF8_H
#define EXAMPLES_UTF8_H

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* The length of the character that starts `bytes`, or 0 if it is malformed. The result is over
 * `len` for a character that is cut short. */
static size_t utf8_length(const unsigned char *bytes, size_t len) {
    unsigned char lead = bytes[0];
    if (lead < 0x80) return 1;
    if (lead < 0xC2 || lead > 0xF4) return 0;
    size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    /* The second byte's range rules out overlong forms, surrogates and values past U+10FFFF. */
    unsigned char low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    unsigned char high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (size_t i = 1; i < length && i < len; i++, low = 0x80, high = 0xBF)
        if (bytes[i] < low || bytes[i] > high) return 0;
    return length;
}

/* How many of `len` bytes are whole, well-formed characters. */
static size_t utf8_prefix(const unsigned char *bytes, size_t len) {
    size_t valid = 0, length;
    while (valid < len && (length = utf8_length(bytes + valid, len - valid)) && length <= len - valid)
        valid += length;
    return valid;
}

/* Writes text, with \xNN for each byte of a control character (but tab) or of malformed UTF-8. */
static void print_escaped(FILE *out, const void *text, size_t len) {
    const unsigned char *bytes = text, *end = bytes + len, *unwritten = bytes;
    while (bytes < end) {
        size_t left = (size_t)(end - bytes), length = utf8_length(bytes, left);
        bool safe = length > 0 && length <= left && (bytes[0] >= ' ' || bytes[0] == '\t') &&
                    bytes[0] != 0x7F && !(bytes[0] == 0xC2 && bytes[1] < 0xA0);
        if (safe) {
            bytes += length;
        } else {
            fwrite(unwritten, 1, (size_t)(bytes - unwritten), out);
            fprintf(out, "\\x%02X", *bytes++);
            unwritten = bytes;
        }
    }
    fwrite(unwritten, 1, (size_t)(end - unwritten), out);
}

#endif
