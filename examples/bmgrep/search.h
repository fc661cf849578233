/* One file's search. A window slides over its text, and keeps what printing a match needs. */
#ifndef BMGREP_SEARCH_H
#define BMGREP_SEARCH_H

#include <inttypes.h>

#include "matcher.h"
#include "print.h"

enum { EXIT_MATCH, EXIT_NO_MATCH };

struct search {
    const struct options *options;
    const struct matcher *matcher;
    const char *name;
    unsigned char *window;
    size_t window_len;
    uint64_t window_offset, matches;
    bmsearch_match last;
    /* These matter only for needles beyond ASCII, and the first for whole words too. */
    bool expects_utf8, has_marks;
};

/* Returns whether the output has failed. */
static int print_found(const struct search *search, size_t at, size_t len, uint32_t needle) {
    print_name(search->options, search->name);
    printf("%" PRIu64 ":", search->window_offset + at);
    print_match(search->options, search->window, search->window_len, at, len);
    if (search->options->shows_signature) print_signature(&search->options->needles.needles[needle]);
    putchar('\n');
    return ferror(stdout);
}

static int on_set_match(void *context, const bmsearch_match *match) {
    struct search *search = context;
    size_t at = (size_t)(match->start - search->window_offset), len = (size_t)(match->end - match->start);
    bool is_repeat = match->start == search->last.start && match->end == search->last.end;
    search->last = *match;
    if (is_repeat || !is_true_match(search->matcher, search->window + at, len)) return 0;
    search->matches++;
    return search->options->count ? 0 : print_found(search, at, len, match->needle);
}

static int on_match(void *context, uint64_t offset) {
    struct search *search = context;
    size_t at = (size_t)(offset - search->window_offset), len = search->matcher->longest;
    if (search->options->only_match) len = (size_t)bmsearch_match_len(search->matcher->searcher, search->window + at, search->window_len - at);
    return on_set_match(search, &(bmsearch_match){offset, offset + len, 0});
}

static int scan_for_signatures(struct search *search, size_t start, size_t end) {
    struct found found = scan_part(search->matcher->signatures, search->window, search->window_len, start, end, search->options->count);
    search->matches += found.count;
    int has_failed = 0;
    for (size_t i = 0; found.matches && i < found.count && !has_failed; i++) {
        const bmsearch_match *match = &found.matches[i];
        has_failed = print_found(search, (size_t)match->start, (size_t)(match->end - match->start), match->needle);
    }
    free(found.matches);
    return has_failed;
}

static int feed(struct search *search, size_t start, size_t end) {
    const struct matcher *matcher = search->matcher;
    if (matcher->signatures) return scan_for_signatures(search, start, end);
    if (matcher->set) return bmsearch_set_stream_feed(matcher->set_stream, search->window + start, end - start, on_set_match, search);
    return bmsearch_stream_feed(matcher->stream, search->window + start, end - start, on_match, search);
}

/* Reports a whole word at the very end, which was waiting for the character after it. */
static void finish(struct search *search) {
    const struct matcher *matcher = search->matcher;
    if (matcher->set) bmsearch_set_stream_finish(matcher->set_stream, on_set_match, search);
    else if (matcher->searcher) bmsearch_stream_finish(matcher->stream, on_match, search);
}

/* How much of the window can be searched: a match there has all of its line or context after it. */
static size_t printable_len(const struct search *search) {
    size_t len = search->window_len;
    if (search->matcher->signatures) {
        size_t needed = search->matcher->longest + WORD_MARGIN + HEX_BYTES;
        return len > needed ? len - needed : 0;
    }
    while (len > 0 && search->window_len - len < CONTEXT && (search->options->hex || search->window[len - 1] != '\n')) len--;
    return len;
}

/* Looks from `checked` on for what would hide a needle beyond ASCII or split a word, and returns how far it got. */
static size_t inspect(struct search *search, size_t checked, bool finished) {
    const unsigned char *text = search->window + checked;
    size_t len = search->window_len - checked, valid = utf8_prefix(text, len);
    search->has_marks = search->has_marks || (!search->matches && holds(text, valid, combines));
    search->expects_utf8 = valid == len || (!finished && utf8_length(text + valid, len - valid));
    if (!search->expects_utf8)
        complain(search->name, search->options->needles.beyond_ascii
                                   ? "is not UTF-8, so matches may be missed; name its encoding with -E"
                                   : "is not UTF-8, so part of a word may pass for a whole one; name its encoding with -E");
    return checked + valid;
}

static bool search_text(struct search *search, struct reader *reader) {
    /* A whole word is reported one character after its end. */
    size_t kept = search->matcher->longest + MAX_UTF8_LENGTH + 2 * CONTEXT + 1, fed = 0, checked = 0;
    unsigned char *window = search->window = reallocate(NULL, kept + TEXT_SIZE);
    ssize_t added;
    while ((added = read_text(reader, (char *)window + search->window_len)) >= 0) {
        size_t len = search->window_len += (size_t)added;
        bool finished = is_finished(reader);
        if (search->expects_utf8) checked = inspect(search, checked, finished);

        size_t end = finished ? len : printable_len(search);
        if (feed(search, fed, end) || finished) break;
        fflush(stdout);

        size_t dropped = len > kept ? len - kept : 0;
        memmove(window, window + dropped, search->window_len = len - dropped);
        search->window_offset += dropped;
        fed = end - dropped;
        checked -= dropped;
    }
    if (added >= 0) finish(search);
    free(window);
    return added >= 0;
}

/* In grep, -r recurses, so whoever gives a directory may expect that. */
static const char *explain_errno(const struct options *options) {
    if (errno != EISDIR) return strerror(errno);
    return options->raw && !options->hex ? "Is a directory; here -r means raw bytes, and does not recurse, so name the files"
                                         : "Is a directory; bmgrep does not recurse, so name the files";
}

static int search_file(const char *path, const struct options *options, const struct matcher *matcher) {
    bool is_stdin = !strcmp(path, "-"), beyond_ascii = !options->hex && options->needles.beyond_ascii;
    bool reads_characters = beyond_ascii || options->flags & BMSEARCH_WHOLE_UNICODE_WORDS;
    struct search search = {.options = options, .matcher = matcher, .name = is_stdin ? "(standard input)" : path,
                            .expects_utf8 = reads_characters && !options->raw, .has_marks = options->needles.has_marks};
    struct reader reader = {.fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY), .name = search.name,
                            .unifies_line_ends = !options->raw && !options->needles.has_cr};
    bmsearch_stream_reset(matcher->stream);
    bmsearch_set_stream_reset(matcher->set_stream);
    bool loops = reader.fd >= 0 && is_also_output(reader.fd);
    bool succeeded = !loops && reader.fd >= 0 && (options->raw || detect_encoding(&reader, options->encoding)) && search_text(&search, &reader);
    if (!succeeded) complain(search.name, loops ? "is also the output, so it is not searched" : explain_errno(options));
    close_reader(&reader);
    if (!succeeded) return EXIT_TROUBLE;

    if (!search.matches && beyond_ascii && search.has_marks)
        complain(search.name, "no match; combining marks in the needle or the text may be the cause, since neither is normalised");
    if (options->count) {
        print_name(options, search.name);
        printf("%" PRIu64 "\n", search.matches);
    }
    return search.matches ? EXIT_MATCH : EXIT_NO_MATCH;
}

#endif
