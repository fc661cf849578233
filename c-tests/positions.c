/* Bounds, the two ends and separators: random sets against the naive search, and the known traps. */
#include "check_column.h"

#define DOMAINS (BMSEARCH_AT_END | BMSEARCH_WHOLE_ASCII_WORDS)
#define LONGEST BMSEARCH_NON_OVERLAPPING
#define FIRST (BMSEARCH_NON_OVERLAPPING | BMSEARCH_PREFER_FIRST)

/* ---- Random sets ---- */

enum { MOST_NEEDLES = 120, ROWS = 8 };

/* Which needles are at which end. The library has other code for sets whose needles are all at one. */
enum layout { NO_ENDS, ALL_AT_START, ALL_AT_END, ALL_AT_BOTH, EACH_AT_SOME_END, MIXED, LAYOUTS };
enum folding { EXACT, ALL_ASCII, SOME_ASCII, ALL_UNICODE, FOLDINGS };

struct random_case {
    char *text;
    size_t len;
    uint32_t offsets[ROWS + 1];
    bmsearch_needle needles[MOST_NEEDLES];
    bmsearch_bounds bounds[MOST_NEEDLES];
    struct set_query query;
    struct positions positions;
};

static uint32_t random_ends(enum layout layout) {
    static const uint32_t ends[] = {0, BMSEARCH_AT_START, BMSEARCH_AT_END, BOTH_ENDS};
    if (layout == EACH_AT_SOME_END) return ends[1 + random_below(3)];
    return ends[layout == MIXED ? random_below(4) : (size_t)layout];
}

/* Mostly at the edges of this occurrence or a byte off, where a mistake would show. */
static bmsearch_bounds random_bounds(size_t start, size_t end, size_t len) {
    const uint64_t starts[] = {0, 0, 0, start, start + 1, random_below(len), random_below(8) ? 0 : UINT64_MAX};
    const uint64_t ends[] = {0, 0, end, end, end - 1, random_below(len), UINT64_MAX};
    return (bmsearch_bounds){starts[random_below(LENGTH(starts))], ends[random_below(LENGTH(ends))]};
}

/* Takes a needle from a row or from the whole text, at the ends that it asks for, so that it often matches. */
static void choose_needle(struct random_case *test, size_t index, uint32_t flags, size_t shortest) {
    size_t row = random_below(ROWS), from = test->offsets[row], to = test->offsets[row + 1];
    if (from == to || random_below(3) == 0) {
        from = 0;
        to = test->len;
    }
    size_t len = shortest + random_below(9);
    if (len > to - from || (flags & BOTH_ENDS) == BOTH_ENDS) len = to - from;
    size_t room = to - from - len;
    size_t start = flags & BMSEARCH_AT_START ? 0 : flags & BMSEARCH_AT_END ? room : random_below(room + 1);
    test->needles[index] = (bmsearch_needle){test->text + from + start, len, flags};
    test->bounds[index] = random_bounds(start, start + len, test->len);
}

static void choose_words(struct random_case *test) {
    /* No separator at all, and a letter whose other case is not one, are the odd ones. */
    static const char *separators[] = {".", ".", ".-", "", "a"};
    size_t kind = random_below(6);
    if (kind >= 3) return;
    test->query.flags |= kind == 0 && random_below(2) ? BMSEARCH_WHOLE_UNICODE_WORDS : BMSEARCH_WHOLE_ASCII_WORDS;
    if (kind == 0) return;
    test->positions.separators = separators[random_below(LENGTH(separators))];
    test->positions.separators_len = strlen(test->positions.separators);
}

static void choose_case(struct random_case *test, enum layout layout, enum folding folding, uint32_t rule, bool has_bounds) {
    static const char *alphabets[] = {"a.", "ab", "aA.", "aAbB.-", "abcdefgKSks. -_"};
    static const size_t counts[] = {0, 1, 2, 3, 7, 30, MOST_NEEDLES}, shortest[] = {1, 1, 1, 3, 8, 30};
    size_t longest_row = random_below(12) ? 1 + random_below(40) : 400;
    test->offsets[0] = 0;
    for (size_t row = 0; row < ROWS; row++)
        test->offsets[row + 1] = test->offsets[row] + (uint32_t)(row == 0 || random_below(5) ? 1 + random_below(longest_row) : 0);
    test->len = test->offsets[ROWS];
    test->text = random_text(test->len, alphabets[random_below(LENGTH(alphabets))]);

    uint32_t case_flag = folding == ALL_ASCII ? BMSEARCH_IGNORE_ASCII_CASE : folding == ALL_UNICODE ? BMSEARCH_IGNORE_UNICODE_CASE : 0;
    test->query = (struct set_query){test->needles, counts[random_below(LENGTH(counts))], rule | case_flag};
    test->positions = (struct positions){has_bounds ? test->bounds : NULL, NULL, 0};
    choose_words(test);

    /* An end that all needles share may be the set's flag or each needle's. */
    uint32_t shared = layout <= ALL_AT_BOTH && random_below(2) ? random_ends(layout) : 0;
    test->query.flags |= shared;
    size_t least = shortest[random_below(LENGTH(shortest))];
    for (size_t i = 0; i < test->query.count; i++) {
        choose_needle(test, i, random_ends(layout), least);
        test->needles[i].flags &= ~shared;
        if (folding == SOME_ASCII && random_below(2)) test->needles[i].flags |= BMSEARCH_IGNORE_ASCII_CASE;
    }
}

static void check_case(const bmsearch_set *set, const struct random_case *test) {
    check_set_calls_with(set, test->query, test->positions, test->text, test->len);
    check_set_column_with(set, test->query, test->positions, (bmsearch_column){test->text, test->len, test->offsets, ROWS, 4});
}

static void check_in_caller_memory(const struct random_case *test) {
    size_t limit = (16 << 10) + (test->positions.bounds ? 32 * test->query.count : 0);
    for (size_t i = 0; i < test->query.count; i++) limit += 32 * test->needles[i].len;
    bmsearch_set_options options = options_of(test->query.flags, test->positions);
    ptrdiff_t size = bmsearch_set_memory_size_with(test->needles, test->query.count, &options);
    CHECK(size > 0 && (size_t)size <= limit);

    size_t misalignment = 1 + 2 * random_below(8);
    char *memory = malloc((size_t)size + misalignment);
    CHECK(memory != NULL);
    memset(memory, '?', (size_t)size + misalignment);
    bmsearch_set *set;
    CHECK(bmsearch_set_init_with(memory + misalignment, (size_t)size, test->needles, test->query.count, &options, &set) == BMSEARCH_OK);
    check_case(set, test);
    free(memory);
}

static void random_sets(void) {
    for (size_t round = 0; round < 4 * LENGTH(set_rules) * LAYOUTS * FOLDINGS; round++) {
        struct random_case test;
        size_t variant = round / LAYOUTS / FOLDINGS;
        choose_case(&test, round % LAYOUTS, round / LAYOUTS % FOLDINGS, set_rules[variant / 4], variant % 2);
        if (variant / 2 % 2) {
            check_in_caller_memory(&test);
        } else {
            bmsearch_set *set = new_set_with(test.query, test.positions);
            check_case(set, &test);
            bmsearch_set_free(set);
        }
        free(test.text);
    }
}

/* ---- Known answers ---- */

#define MATCHES(...) ((struct set_expectation){(bmsearch_match[]){__VA_ARGS__}, LENGTH(((bmsearch_match[]){__VA_ARGS__})), 0})
#define NO_MATCHES ((struct set_expectation){NULL, 0, 0})
#define WITHIN(...) ((struct positions){(bmsearch_bounds[]){__VA_ARGS__}, NULL, 0})
#define SEPARATED_BY(literal) ((struct positions){NULL, BYTES(literal)})

/* Every call gives these matches, and so does a stream that is cut in two anywhere. */
static void gives(struct set_query query, struct positions positions, const char *text, struct set_expectation expected) {
    size_t len = strlen(text);
    bmsearch_set *set = new_set_with(query, positions);
    check_set_matches(set, query, expected, text, len);

    bmsearch_set_stream *stream;
    CHECK(bmsearch_set_stream_new(set, &stream) == BMSEARCH_OK);
    for (size_t cut = 0; cut <= len; cut++) {
        expected.seen = 0;
        CHECK(bmsearch_set_stream_feed(stream, text, cut, expect_set_match, &expected) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_feed(stream, text + cut, len - cut, expect_set_match, &expected) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_finish(stream, expect_set_match, &expected) == BMSEARCH_OK && expected.seen == expected.count);
    }
    bmsearch_set_stream_free(stream);
    bmsearch_set_free(set);
}

static void equal_needles_with_different_bounds(void) {
    const bmsearch_needle same[] = {{BYTES("ab"), 0}, {BYTES("ab"), 0}, {BYTES("ab"), 0}};
    for (size_t rule = 0; rule < LENGTH(set_rules); rule++)
        gives((struct set_query){same, 3, set_rules[rule]}, WITHIN({6, 0}, {0, 2}, {1, 7}), "ab ab ab", MATCHES({0, 2, 1}, {3, 5, 2}, {6, 8, 0}));
}

static void a_longer_needle_fails_its_bounds_so_a_shorter_wins(void) {
    const bmsearch_needle nested[] = {{BYTES("abcd"), 0}, {BYTES("ab"), 0}, {BYTES("cd"), 0}};
    for (size_t rule = 0; rule < LENGTH(set_rules); rule++)
        gives((struct set_query){nested, 3, set_rules[rule]}, WITHIN({0, 3}, {0, 0}, {0, 0}), "abcd", MATCHES({0, 2, 1}, {2, 4, 2}));
    gives((struct set_query){nested, 3, LONGEST}, WITHIN({0, 4}, {0, 0}, {0, 0}), "abcd", MATCHES({0, 4, 0}));
    gives((struct set_query){nested, 2, LONGEST | BMSEARCH_AT_START}, WITHIN({0, 3}, {0, 0}), "abcd", MATCHES({0, 2, 1}));
}

/* Without positions, "a" always beats a later "ab", so a build may leave that out. */
static void a_needle_that_leftmost_first_would_have_dropped(void) {
    bmsearch_needle needles[] = {{BYTES("a"), 0}, {BYTES("ab"), 0}};
    gives((struct set_query){needles, 2, FIRST}, WITHIN({0, 1}, {0, 0}), "ab ab", MATCHES({0, 1, 0}, {3, 5, 1}));
    gives((struct set_query){needles, 2, FIRST | BMSEARCH_AT_END}, ANYWHERE, "ab ab", MATCHES({3, 5, 1}));
    gives((struct set_query){needles, 2, FIRST | BMSEARCH_WHOLE_ASCII_WORDS}, SEPARATED_BY("."), "a.ab", MATCHES({0, 1, 0}, {2, 4, 1}));
    needles[0].flags = BMSEARCH_AT_START;
    gives((struct set_query){needles, 2, FIRST}, ANYWHERE, "ab ab", MATCHES({0, 1, 0}, {3, 5, 1}));
}

static void bounds_that_nothing_can_meet(void) {
    const bmsearch_needle needles[] = {{BYTES("ab"), 0}, {BYTES("ab"), 0}, {BYTES("ab"), BMSEARCH_AT_START}, {BYTES("ab"), 0}};
    gives((struct set_query){needles, 4, 0}, WITHIN({0, 1}, {4, 2}, {1, 0}, {UINT64_MAX, UINT64_MAX}), "ababab", NO_MATCHES);
}

/* The Kelvin sign has three bytes, and bounds count those of the haystack. */
static void a_match_that_is_longer_than_its_needle(void) {
    const bmsearch_needle ok[] = {{BYTES("ok"), 0}, {BYTES("ok"), 0}};
    const char *text = "o\xE2\x84\xAA.O\xE2\x84\xAA";
    const uint32_t folds = BMSEARCH_IGNORE_UNICODE_CASE;
    gives((struct set_query){ok, 2, folds}, WITHIN({0, 3}, {0, 4}), text, MATCHES({0, 4, 1}));
    gives((struct set_query){ok, 2, folds}, WITHIN({5, 0}, {6, 0}), text, MATCHES({5, 9, 0}));
    gives((struct set_query){ok, 1, folds | BMSEARCH_AT_START}, ANYWHERE, text, MATCHES({0, 4, 0}));
    gives((struct set_query){ok, 1, folds | DOMAINS}, SEPARATED_BY("."), text, MATCHES({5, 9, 0}));
    gives((struct set_query){ok, 1, folds | BOTH_ENDS}, ANYWHERE, text + 5, MATCHES({0, 4, 0}));
}

/* Needles of over 4096 bytes do not go in the hash table. */
static void long_needles_at_an_end(void) {
    char *text = random_text(5000, "ab");
    for (size_t len = 4095; len <= 4097; len++) {
        const bmsearch_needle needles[] = {{text, len, 0}, {text + 5000 - len, len, 0}, {text + 4999, 1, 0}};
        for (uint32_t end = BMSEARCH_AT_START; end <= BMSEARCH_AT_END; end += BMSEARCH_AT_START) {
            struct set_query query = {needles, 3, end | set_rules[len % LENGTH(set_rules)]};
            bmsearch_set *set = new_set(query);
            CHECK(bmsearch_set_contains(set, text, 5000));
            check_set_calls(set, query, text, 5000);
            bmsearch_set_free(set);
        }
    }
    free(text);
}

static void a_match_at_the_very_end_of_a_stream(void) {
    /* With one needle the set is all at the end, and with both it is mixed. */
    const bmsearch_needle needles[] = {{BYTES("end"), BMSEARCH_AT_END}, {BYTES("absent"), 0}};
    for (size_t i = 0; i < 2 * LENGTH(set_rules); i++) {
        bmsearch_set *set = new_set((struct set_query){needles, 1 + i % 2, set_rules[i / 2]});
        struct set_expectation last = MATCHES({8, 11, 0});
        bmsearch_set_stream *stream;
        CHECK(bmsearch_set_stream_new(set, &stream) == BMSEARCH_OK);
        /* Neither the end of a chunk nor an empty chunk is the end of the input. */
        CHECK(bmsearch_set_stream_feed(stream, BYTES("the end"), expect_set_match, &last) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_feed(stream, NULL, 0, expect_set_match, &last) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_feed(stream, BYTES(" end"), expect_set_match, &last) == BMSEARCH_OK);
        CHECK(last.seen == 0 && bmsearch_set_stream_pending(stream) >= 3);
        CHECK(bmsearch_set_stream_finish(stream, expect_set_match, &last) == BMSEARCH_OK && last.seen == 1);
        /* The next input is empty, and nothing is left over from the last. */
        CHECK(bmsearch_set_stream_finish(stream, expect_set_match, &last) == BMSEARCH_OK);
        bmsearch_set_stream_free(stream);
        bmsearch_set_free(set);
    }
}

static void an_empty_row(void) {
    /* The rows are "", "ab", "", "", "a", "b", "ab" and "". */
    const uint32_t offsets[] = {0, 0, 2, 2, 2, 3, 4, 6, 6};
    const bmsearch_column column = {BYTES("ababab"), offsets, LENGTH(offsets) - 1, 4};
    const bmsearch_needle needle = {BYTES("ab"), 0};
    const uint32_t ends[] = {0, BMSEARCH_AT_START, BMSEARCH_AT_END, BOTH_ENDS};
    for (size_t i = 0; i < LENGTH(ends); i++) {
        struct set_query query = {&needle, 1, ends[i]};
        struct positions positions = ends[i] ? ANYWHERE : WITHIN({0, 2});
        bmsearch_set *set = new_set_with(query, positions);
        uint8_t bits;
        CHECK(bmsearch_set_column_contains(set, &column, &bits, 1) == 2 && bits == (1 << 1 | 1 << 6));
        CHECK(bmsearch_set_count(set, NULL, 0) == 0);
        check_set_column_with(set, query, positions, column);
        bmsearch_set_free(set);
    }
}

static void domains(void) {
    const bmsearch_needle names[] = {{BYTES("k.example"), 0}, {BYTES("b.k.example"), 0}};
    const struct set_query list = {names, 2, DOMAINS | BMSEARCH_IGNORE_ASCII_CASE};
    const struct positions dots = SEPARATED_BY(".");
    gives(list, dots, "k.example", MATCHES({0, 9, 0}));
    gives(list, dots, "A.K.Example", MATCHES({2, 11, 0}));
    gives(list, dots, "a.b.k.example", MATCHES({2, 13, 1}, {4, 13, 0}));
    const char *others[] = {"a-k.example", "ak.example", "k.example.org", "k.example.", "example", ""};
    for (size_t i = 0; i < LENGTH(others); i++) gives(list, dots, others[i], NO_MATCHES);

    /* Whole words alone would block two of those. */
    const struct set_query words = {names, 1, BMSEARCH_WHOLE_ASCII_WORDS};
    gives(words, ANYWHERE, "a-k.example", MATCHES({2, 11, 0}));
    gives(words, ANYWHERE, "k.example.org", MATCHES({0, 9, 0}));
}

/* A search may pad the haystack with zeros, and a zero that is no separator is part of a word. */
static void the_ends_bound_a_word_whatever_the_separators(void) {
    const bmsearch_needle needle = {BYTES("a"), 0};
    for (size_t rule = 0; rule < LENGTH(set_rules); rule++)
        gives((struct set_query){&needle, 1, BMSEARCH_WHOLE_ASCII_WORDS | set_rules[rule]}, SEPARATED_BY("."), "a", MATCHES({0, 1, 0}));
}

static void separators_of_any_value(void) {
    const bmsearch_needle needle = {BYTES("a"), 0};
    const struct set_query query = {&needle, 1, BMSEARCH_WHOLE_ASCII_WORDS};
    bmsearch_set *set = new_set_with(query, SEPARATED_BY("\0\xFF"));
    check_set_matches(set, query, MATCHES({0, 1, 0}, {2, 3, 0}), BYTES("a\0a\xFF" "a a"));
    bmsearch_set_free(set);
    gives(query, SEPARATED_BY(""), "a", MATCHES({0, 1, 0}));
    gives(query, SEPARATED_BY(""), "a a", NO_MATCHES);
}

static void a_needle_that_is_off_still_hides_what_it_overlaps(void) {
    const bmsearch_needle needles[] = {{BYTES("abc"), 0}, {BYTES("bc"), 0}};
    bmsearch_set *set = new_set((struct set_query){needles, 2, LONGEST});
    bmsearch_set_cursor cursor = {{0}};
    bmsearch_match found[2];
    uint8_t seen = 0x81;
    CHECK(bmsearch_set_find_unseen(set, BYTES("abc bc bc"), &cursor, &seen, 1, found, 2) == 1);
    CHECK(found[0].start == 4 && found[0].needle == 1 && seen == 0x83);
    bmsearch_set_free(set);
}

int main(void) {
    for_each_backend(the_ends_bound_a_word_whatever_the_separators);
    for_each_backend(equal_needles_with_different_bounds);
    for_each_backend(a_longer_needle_fails_its_bounds_so_a_shorter_wins);
    for_each_backend(a_needle_that_leftmost_first_would_have_dropped);
    for_each_backend(bounds_that_nothing_can_meet);
    for_each_backend(a_match_that_is_longer_than_its_needle);
    for_each_backend(long_needles_at_an_end);
    for_each_backend(a_match_at_the_very_end_of_a_stream);
    for_each_backend(an_empty_row);
    for_each_backend(domains);
    for_each_backend(separators_of_any_value);
    for_each_backend(a_needle_that_is_off_still_hides_what_it_overlaps);
    for_each_backend(random_sets);
}
