/* Gives a text file or a pipe one line at a time, however it was saved. */
#ifndef EXAMPLES_LINES_H
#define EXAMPLES_LINES_H

#include "reader.h"

/* Some bytes of a line. They may hold NULs, and do not end with one. */
struct span {
    const char *bytes;
    size_t len;
};

struct line {
    const char *file;
    size_t number; /* from 1 */
    struct span text; /* without its line end, and valid only during the callback */
};

typedef void line_fn(void *context, const struct line *line);

static bool starts_with(struct span text, const char *prefix) {
    return text.len >= strlen(prefix) && !strncasecmp(text.bytes, prefix, strlen(prefix));
}

static struct span after(struct span text, size_t len) { return (struct span){text.bytes + len, text.len - len}; }

/* Warns about some text of a line, which may be hostile, and so is escaped and cut short. */
static void complain_at(const struct line *line, struct span text, const char *message) {
    enum { LONGEST_QUOTE = 80 };
    fputs(PROGRAM ": ", stderr);
    print_escaped(stderr, line->file, strlen(line->file));
    fprintf(stderr, ":%zu: ", line->number);
    print_escaped(stderr, text.bytes, text.len < LONGEST_QUOTE ? text.len : LONGEST_QUOTE);
    fprintf(stderr, "%s: %s\n", text.len > LONGEST_QUOTE ? "..." : "", message);
}

static void give_line(struct line *line, struct span text, line_fn *on_line, void *context) {
    /* Files that were joined by cat have byte-order marks inside. */
    while (starts_with(text, "\xEF\xBB\xBF")) text = after(text, 3);
    line->number++;
    line->text = text;
    on_line(context, line);
}

/* Calls `on_line` for each line, and closes the file. Standard output is flushed before each read,
 * so that the answer to a line on a live pipe does not wait for the next. */
static void for_each_line(int fd, const char *name, line_fn *on_line, void *context) {
    struct reader reader = {.fd = fd, .name = name, .guesses_utf16 = true};
    if (!detect_encoding(&reader, NULL)) fail(name, strerror(errno));
    reader.unifies_line_ends = true;

    struct line line = {.file = name};
    char *text = NULL;
    size_t kept = 0, room = 0; /* `kept` bytes of a line are waiting for its end */
    do {
        if (fflush(stdout)) fail("standard output", strerror(errno));
        if (room < kept + TEXT_SIZE) {
            room = 2 * room + TEXT_SIZE;
            text = reallocate(text, room);
        }
        ssize_t added = read_text(&reader, text + kept);
        if (added < 0) fail(name, strerror(errno));

        const char *start = text, *unsearched = text + kept, *end = unsearched + added;
        for (const char *line_end; (line_end = memchr(unsearched, '\n', (size_t)(end - unsearched)));) {
            give_line(&line, (struct span){start, (size_t)(line_end - start)}, on_line, context);
            start = unsearched = line_end + 1;
        }
        kept = (size_t)(end - start);
        if (start > text) memmove(text, start, kept);
    } while (!is_finished(&reader));
    if (kept > 0) give_line(&line, (struct span){text, kept}, on_line, context);
    free(text);
    close_reader(&reader);
}

#endif
