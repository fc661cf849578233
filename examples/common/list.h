/* A list of needles, from arguments, and from files as people save them. */
#ifndef EXAMPLES_LIST_H
#define EXAMPLES_LIST_H

#include <bmsearch.h>
#include <fcntl.h>

#include "reader.h"

struct list {
    bmsearch_needle *needles; /* each owns its bytes, and a NUL after them */
    size_t count, longest;
    bool beyond_ascii, has_marks, has_cr; /* whether any of them is so */
};

static void add_needle(struct list *list, const char *bytes, size_t len) {
    /* The room doubles at each power of two. */
    if ((list->count & (list->count - 1)) == 0)
        list->needles = reallocate(list->needles, (2 * list->count + 1) * sizeof *list->needles);
    unsigned char *copy = memcpy(reallocate(NULL, len + 1), bytes, len);
    copy[len] = 0;
    list->needles[list->count++] = (bmsearch_needle){copy, len, 0};
    for (size_t i = 0; i < len; i++) list->beyond_ascii |= copy[i] >= 0x80, list->has_cr |= copy[i] == '\r';
    list->has_marks |= holds(copy, len, combines);
    if (len > list->longest) list->longest = len;
}

/* Adds each line that is not empty. */
static inline void read_list(struct list *list, const char *path) {
    struct reader reader = {.fd = strcmp(path, "-") ? open(path, O_RDONLY) : STDIN_FILENO, .name = path, .guesses_utf16 = true};
    if (reader.fd < 0 || !detect_encoding(&reader, NULL)) fail(path, strerror(errno));
    reader.unifies_line_ends = true;

    char *text = NULL;
    size_t len = 0, room = 0;
    do {
        if (room < len + TEXT_SIZE) text = reallocate(text, room = 2 * room + TEXT_SIZE);
        ssize_t added = read_text(&reader, text + len);
        if (added < 0) fail(path, strerror(errno));
        len += (size_t)added;
    } while (!is_finished(&reader));
    close_reader(&reader);
    if (utf8_prefix((unsigned char *)text, len) < len)
        complain(path, "is not UTF-8, so its lines match only the same bytes; convert it with iconv");

    size_t earlier = list->count;
    bool has_padding = false;
    for (char *line = text, *end; line < text + len; line = end + (end < text + len)) {
        if (!(end = memchr(line, '\n', (size_t)(text + len - line)))) end = text + len;
        /* Lists that were joined by cat have byte-order marks inside. */
        if (end - line >= 3 && !memcmp(line, "\xEF\xBB\xBF", 3)) line += 3;
        if (end == line) continue;
        has_padding |= line[0] == ' ' || line[0] == '\t' || end[-1] == ' ' || end[-1] == '\t';
        add_needle(list, line, (size_t)(end - line));
    }
    if (has_padding) complain(path, "has a line that starts or ends with white space, which must match too");
    if (list->count == earlier) complain(path, "has no needles");
    free(text);
}

/* Refuses needles that -u or -w cannot take, and warns of what -i would miss. */
static inline void check_flags(const struct list *list, uint32_t flags) {
    const char *needs_utf8 = flags & BMSEARCH_IGNORE_UNICODE_CASE ? "-u" : flags & BMSEARCH_WHOLE_UNICODE_WORDS ? "-w" : NULL;
    bool folds_only_ascii = flags & BMSEARCH_IGNORE_ASCII_CASE && !(flags & BMSEARCH_IGNORE_UNICODE_CASE), misses_case = false;
    for (size_t i = 0; i < list->count; i++) {
        const bmsearch_needle *needle = &list->needles[i];
        if (needs_utf8 && utf8_prefix(needle->bytes, needle->len) < needle->len) fail(needs_utf8, "needs needles in UTF-8");
        misses_case = misses_case || (folds_only_ascii && holds(needle->bytes, needle->len, may_have_case));
    }
    if (misses_case) complain("-i", "ignores the case of A-Z only; for other letters, use -u");
}

static void free_list(struct list *list) {
    while (list->count > 0) free((void *)list->needles[--list->count].bytes);
    free(list->needles);
}

#endif
