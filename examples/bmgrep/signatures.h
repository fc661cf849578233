/* The signatures of -x: reading them, and scanning part of a window for them in order. */
#ifndef BMGREP_SIGNATURES_H
#define BMGREP_SIGNATURES_H

#include "../common/list.h"

/* fullword looks so many bytes beyond each end of a match. */
enum { WORD_MARGIN = 2 };

/* Exits with an error about a text that goes wrong at `offset`. */
static void refuse_signature(const char *subject, ptrdiff_t offset, const char *expected) {
    char message[200];
    snprintf(message, sizeof message, "not a signature like '48 8B ?? 4?' or '\"text\" wide': at offset %td, expected %s", offset, expected);
    fail(subject, message);
}

static void add_signature(struct list *list, const char *signature) {
    const char *expected = bmsearch_signature_expectation(signature);
    if (expected) refuse_signature(signature, bmsearch_signature_error_offset(signature), expected);
    add_needle(list, signature, strlen(signature));
}

/* If the signature is malformed, exits with the line of the list on which it goes wrong. It lies within `list_text`,
 * where a NUL has replaced the line end after each earlier signature. */
static void check_listed_signature(const char *path, const char *list_text, const char *signature) {
    const char *expected = bmsearch_signature_expectation(signature);
    if (!expected) return;
    const char *error = signature + bmsearch_signature_error_offset(signature), *line = list_text;
    size_t line_number = 1;
    for (const char *at = list_text; at < error; at++)
        if (*at == '\n' || !*at) line = at + 1, line_number++;

    int line_len = (int)strcspn(line, "\n");
    size_t size = strlen(path) + (size_t)line_len + sizeof ":18446744073709551615: ";
    char *subject = reallocate(NULL, size);
    snprintf(subject, size, "%s:%zu: %.*s", path, line_number, line_len, line);
    refuse_signature(subject, error - line, expected);
}

/* Whether it has only white space and comments, so that a whole signature could still follow. */
static bool is_blank(const char *text) {
    size_t size = strlen(text) + sizeof "\n{00}";
    char *completed = reallocate(NULL, size);
    snprintf(completed, size, "%s\n{00}", text);
    bool is_valid = !bmsearch_signature_expectation(completed);
    free(completed);
    return is_valid;
}

/* The length of what is left of a quoted string, which ends with its line at the latest. */
static size_t rest_of_string(const char *text) {
    size_t len = 0;
    while (text[len] && text[len] != '"' && text[len] != '\n') len += text[len] == '\\' && text[len + 1] ? 2 : 1;
    return len + (text[len] == '"');
}

/* The first line end that is outside braces and comments, or else the end of the text. */
static char *end_of_signature(char *text) {
    bool is_in_braces = false;
    while (*text && (*text != '\n' || is_in_braces)) {
        if (text[0] == '/' && text[1] == '*') {
            char *close = strstr(text + 2, "*/");
            text = close ? close + 2 : text + strlen(text);
        } else if (text[0] == '/' && text[1] == '/') {
            text += strcspn(text, "\n");
        } else if (*text == '"') {
            text += 1 + rest_of_string(text + 1);
        } else {
            if (*text == '{' || *text == '}') is_in_braces = *text == '{';
            text++;
        }
    }
    return text;
}

/* The whole of a text file, in UTF-8 with LF line ends, and with room for one more byte. */
static char *read_file(const char *path, size_t *len) {
    struct reader reader = {.fd = strcmp(path, "-") ? open(path, O_RDONLY) : STDIN_FILENO, .name = path, .guesses_utf16 = true};
    if (reader.fd < 0 || !detect_encoding(&reader, NULL)) fail(path, strerror(errno));
    reader.unifies_line_ends = true;
    char *text = NULL;
    ssize_t added;
    for (*len = 0; !text || !is_finished(&reader); *len += (size_t)added) {
        text = reallocate(text, *len + TEXT_SIZE + 1);
        if ((added = read_text(&reader, text + *len)) < 0) fail(path, strerror(errno));
    }
    close_reader(&reader);
    return text;
}

/* Adds a signature for each line, or for each group of lines that braces or a comment hold together. */
static void read_signatures(struct list *list, const char *path) {
    size_t len, earlier = list->count;
    char *text = read_file(path, &len);
    if (memchr(text, 0, len)) fail(path, "has a NUL, so it is not a list of signatures");
    text[len] = 0;
    for (char *start = text, *end; start <= text + len; start = end + 1) {
        /* Lists that were joined by cat have byte-order marks inside. */
        if (!strncmp(start, "\xEF\xBB\xBF", 3)) start += 3;
        end = end_of_signature(start);
        *end = 0;
        if (is_blank(start)) continue;
        check_listed_signature(path, text, start);
        add_needle(list, start, strlen(start));
    }
    if (list->count == earlier) complain(path, "has no signatures");
    free(text);
}

/* Orders pointers to needles by their text, and then by their place in the list. */
static int compare_texts(const void *a, const void *b) {
    const bmsearch_needle *first = *(bmsearch_needle *const *)a, *second = *(bmsearch_needle *const *)b;
    int order = strcmp(first->bytes, second->bytes);
    return order ? order : (first > second) - (first < second);
}

/* Keeps the first of each signature that is given twice. */
static void drop_repeats(struct list *list) {
    bmsearch_needle **sorted = reallocate(NULL, (list->count + 1) * sizeof *sorted);
    for (size_t i = 0; i < list->count; i++) sorted[i] = &list->needles[i];
    qsort(sorted, list->count, sizeof *sorted, compare_texts);
    for (size_t i = 1; i < list->count; i++)
        if (!strcmp(sorted[i]->bytes, sorted[i - 1]->bytes)) sorted[i]->len = 0;
    free(sorted);

    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (list->needles[i].len) list->needles[kept++] = list->needles[i];
        else free((void *)list->needles[i].bytes);
    }
    list->count = kept;
}

/* The matches that start in part of a window. */
struct found {
    size_t scan_start, start, end; /* in the window */
    bool only_counts;
    bmsearch_match *matches;
    size_t count;
};

static int collect(void *context, const bmsearch_match *match) {
    struct found *found = context;
    bmsearch_match in_window = {found->scan_start + match->start, found->scan_start + match->end, match->needle};
    if (in_window.start < found->start || in_window.start >= found->end) return 0;
    if (!found->only_counts) {
        /* The room doubles at each power of two. */
        if ((found->count & (found->count - 1)) == 0) found->matches = reallocate(found->matches, (2 * found->count + 1) * sizeof *match);
        found->matches[found->count] = in_window;
    }
    found->count++;
    return 0;
}

static int compare_matches(const void *a, const void *b) {
    const bmsearch_match *first = a, *second = b;
    if (first->start != second->start) return first->start < second->start ? -1 : 1;
    return (first->needle > second->needle) - (first->needle < second->needle);
}

/* Finds the matches that start from `start` up to `end`, sorted by start and then signature. The caller frees them.
 * The window has all that they need on both sides, unless the input ends there. */
static struct found scan_part(const bmsearch_signature_set *set, const unsigned char *window, size_t len, size_t start, size_t end,
                              bool only_counts) {
    struct found found = {.scan_start = start > WORD_MARGIN ? start - WORD_MARGIN : 0, .start = start, .end = end, .only_counts = only_counts};
    if (start < end) bmsearch_signature_set_scan(set, window + found.scan_start, len - found.scan_start, collect, &found);
    if (found.matches) qsort(found.matches, found.count, sizeof *found.matches, compare_matches);
    return found;
}

#endif
