/* The library's part in bmgrep: a stream of a set or of one searcher, or a set of signatures. */
#ifndef BMGREP_MATCHER_H
#define BMGREP_MATCHER_H

#include "encode.h"
#include "options.h"

struct matcher {
    bmsearch_searcher *searcher; /* NULL where there is either kind of set */
    bmsearch_stream *stream;
    bmsearch_set *set;
    bmsearch_set_stream *set_stream;
    bmsearch_signature_set *signatures;
    size_t longest; /* no match is longer */
    /* An encoded needle's match must also decode to this set's. NULL where every match does. */
    bmsearch_set *decoded;
    iconv_t decoder;
};

static void check(int status) {
    if (status != BMSEARCH_OK) fail("NEEDLE", bmsearch_status_message(status));
}

static struct matcher new_signature_matcher(const struct options *options) {
    struct matcher matcher = {0};
    const struct list *list = &options->needles;
    /* Only a searcher can ignore the case of bytes that are given in hex. */
    if (options->flags & BMSEARCH_IGNORE_ASCII_CASE) {
        if (list->count != 1 || bmsearch_new_hex(list->needles[0].bytes, options->flags, &matcher.searcher) != BMSEARCH_OK)
            fail("-i", "with -x takes one hex signature, with no range, alternative or ~; otherwise write \"text\" nocase");
        check(bmsearch_stream_new(matcher.searcher, &matcher.stream));
        matcher.longest = (size_t)bmsearch_needle_len(matcher.searcher);
        return matcher;
    }
    const char **texts = reallocate(NULL, (list->count + 1) * sizeof *texts);
    for (size_t i = 0; i < list->count; i++) texts[i] = list->needles[i].bytes;
    check(bmsearch_signature_set_new(texts, list->count, 0, &matcher.signatures));
    free(texts);
    matcher.longest = (size_t)bmsearch_signature_set_max_len(matcher.signatures);
    return matcher;
}

static struct matcher new_matcher(const struct options *options) {
    if (options->hex) return new_signature_matcher(options);
    struct matcher matcher = {0};
    struct list encoded = {0};
    const struct list *list = &options->needles;
    if (options->raw && options->encoding) {
        if (options->flags & BMSEARCH_IGNORE_UNICODE_CASE) fail("-u", "cannot be used with both -r and -E; leave out -r, or use -i");
        encoded = encode_needles(list, options->encoding, options->flags & BMSEARCH_IGNORE_ASCII_CASE);
        /* Half of a wide character may look like a letter, and must not fold. */
        if (options->flags) {
            check(bmsearch_set_new(list->needles, list->count, options->flags | BMSEARCH_NON_OVERLAPPING, &matcher.decoded));
            matcher.decoder = iconv_open("UTF-8", options->encoding);
        }
        list = &encoded;
    }
    /* The Kelvin sign is a k of three bytes. */
    matcher.longest = (options->flags & BMSEARCH_IGNORE_UNICODE_CASE ? 3 : 1) * list->longest;

    if (list->count == 1) {
        check(bmsearch_new(list->needles[0].bytes, list->needles[0].len, options->flags, &matcher.searcher));
    } else {
        check(bmsearch_set_new(list->needles, list->count, options->flags, &matcher.set));
    }
    check(matcher.set ? bmsearch_set_stream_new(matcher.set, &matcher.set_stream) : bmsearch_stream_new(matcher.searcher, &matcher.stream));
    free_list(&encoded);
    return matcher;
}

/* Whether a match of the bytes is one of the characters too. */
static bool is_true_match(const struct matcher *matcher, const unsigned char *bytes, size_t len) {
    if (!matcher->decoded) return true;
    char *text = reallocate(NULL, 4 * len);
    size_t text_len = convert(matcher->decoder, (const char *)bytes, len, text, 4 * len);
    bmsearch_match match;
    bool is_true = bmsearch_set_find(matcher->decoded, text, text_len, &match) == BMSEARCH_OK && match.end - match.start == text_len;
    free(text);
    return is_true;
}

static void free_matcher(struct matcher *matcher) {
    bmsearch_stream_free(matcher->stream);
    bmsearch_free(matcher->searcher);
    bmsearch_set_stream_free(matcher->set_stream);
    bmsearch_set_free(matcher->set);
    bmsearch_signature_set_free(matcher->signatures);
    if (matcher->decoded) iconv_close(matcher->decoder);
    bmsearch_set_free(matcher->decoded);
}

#endif
