/* Reads a file or pipe for bmgrep as clean text: UTF-8, with LF line ends and no byte-order mark. */
#ifndef BMGREP_READER_H
#define BMGREP_READER_H

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "bmgrep_utf8.h"

enum {
    READ_SIZE = 64 << 10,
    /* The room that read_text needs: a byte can decode to three, and a CR may be waiting. */
    TEXT_SIZE = 3 * READ_SIZE + 1,
};

struct reader {
    int fd;
    const char *name;
    bool decodes;
    iconv_t decoder;
    size_t code_unit; /* the bytes to skip where decoding fails */
    bool drops_cr; /* before an LF */
    bool holds_cr; /* which ended the last text, and may yet meet an LF */
    bool at_end, warned_malformed;
    size_t raw_len;
    char raw[READ_SIZE];
};

static const struct {
    const char *bytes;
    size_t len;
    const char *encoding; /* NULL for UTF-8, which needs no decoding */
} byte_order_marks[] = {
    {"\xEF\xBB\xBF", 3, NULL},   {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"},
    {"\xFF\xFE", 2, "UTF-16LE"}, {"\xFE\xFF", 2, "UTF-16BE"},
};

static bool read_raw(struct reader *reader) {
    ssize_t len;
    do len = read(reader->fd, reader->raw + reader->raw_len, READ_SIZE - reader->raw_len);
    while (len < 0 && errno == EINTR);
    if (len < 0) return false;
    reader->at_end = len == 0;
    reader->raw_len += (size_t)len;
    return true;
}

static void consume_raw(struct reader *reader, size_t len) {
    reader->raw_len -= len;
    memmove(reader->raw, reader->raw + len, reader->raw_len);
}

/* In UTF-16, spaces, digits and most alphabets have a high byte below tab, which no text has. */
static bool looks_like_utf16(const char *bytes, size_t len) {
    size_t small[2] = {0, 0};
    for (size_t i = 0; i < len; i++) small[i % 2] += (unsigned char)bytes[i] < '\t';
    size_t more = small[small[1] > small[0]], fewer = small[0] + small[1] - more;
    return more >= 2 && more >= len / 32 && more > 8 * fewer;
}

static size_t code_unit_of(const char *encoding) {
    if (strncasecmp(encoding, "UTF", 3) && strncasecmp(encoding, "UCS", 3)) return 1;
    int width = atoi(encoding + 3 + (encoding[3] == '-'));
    return width == 16 || width == 2 ? 2 : width == 32 || width == 4 ? 4 : 1;
}

/* Chooses how to decode: by a byte-order mark, or else by `encoding`, which may be NULL. */
static bool detect_encoding(struct reader *reader, const char *encoding) {
    while (reader->raw_len < 4 && !reader->at_end)
        if (!read_raw(reader)) return false;
    for (size_t i = 0; i < sizeof byte_order_marks / sizeof *byte_order_marks; i++) {
        size_t len = byte_order_marks[i].len;
        if (len <= reader->raw_len && !memcmp(reader->raw, byte_order_marks[i].bytes, len)) {
            encoding = byte_order_marks[i].encoding;
            consume_raw(reader, len);
            break;
        }
    }
    if (encoding) {
        reader->code_unit = code_unit_of(encoding);
        reader->decoder = iconv_open("UTF-8", encoding);
        return reader->decodes = reader->decoder != (iconv_t)-1;
    }
    if (looks_like_utf16(reader->raw, reader->raw_len))
        complain(reader->name, "looks like UTF-16 without a byte-order mark; try -E UTF-16LE or -E UTF-16BE");
    /* A NUL means a binary file, whose offsets must stay true. */
    if (memchr(reader->raw, 0, reader->raw_len)) reader->drops_cr = false;
    return true;
}

static size_t decode(struct reader *reader, char *text) {
    char *in = reader->raw, *out = text;
    size_t in_left = reader->raw_len, out_left = TEXT_SIZE - 1;
    while (iconv(reader->decoder, &in, &in_left, &out, &out_left) == (size_t)-1) {
        if (errno == E2BIG || out_left < 3 || (errno == EINVAL && !reader->at_end)) break;
        if (!reader->warned_malformed) complain(reader->name, "has bytes that its encoding does not allow");
        reader->warned_malformed = true;
        memcpy(out, "\xEF\xBF\xBD", 3); /* U+FFFD */
        out += 3, out_left -= 3;
        size_t unit = reader->code_unit < in_left ? reader->code_unit : in_left;
        in += unit, in_left -= unit;
    }
    consume_raw(reader, reader->raw_len - in_left);
    return (size_t)(out - text);
}

static size_t drop_cr_before_lf(char *text, size_t len) {
    char *out = memchr(text, '\r', len);
    if (!out) return len;
    for (const char *in = out; in < text + len; in++)
        if (in[0] != '\r' || in + 1 == text + len || in[1] != '\n') *out++ = *in;
    return (size_t)(out - text);
}

static bool is_finished(const struct reader *reader) { return reader->at_end && reader->raw_len == 0; }

/* Writes the next text, at most TEXT_SIZE bytes and possibly none. Returns its length, or -1. */
static ssize_t read_text(struct reader *reader, char *text) {
    size_t held = reader->holds_cr, len = 0;
    if (held) text[0] = '\r';
    /* Bytes already here go first, since a read from a pipe may wait. */
    for (int attempt = 0; attempt < 2 && len == 0; attempt++) {
        if (attempt > 0 && !reader->at_end && !read_raw(reader)) return -1;
        if (reader->decodes) {
            len = decode(reader, text + held);
        } else {
            memcpy(text + held, reader->raw, len = reader->raw_len);
            reader->raw_len = 0;
        }
    }
    len += held;
    if (!reader->drops_cr) return (ssize_t)len;
    len = drop_cr_before_lf(text, len);
    reader->holds_cr = len > 0 && text[len - 1] == '\r' && !is_finished(reader);
    return (ssize_t)(len - reader->holds_cr);
}

#endif
