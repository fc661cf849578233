/* Counts the library's allocations, and fails each in turn. It stands in for glibc's malloc, so it
 * cannot run under a memory checker. */
#include "../check_set.h"

void *__libc_malloc(size_t size);
void __libc_free(void *block);

static volatile long allocations, frees, failing = -1;

void *malloc(size_t size) {
    if (allocations == failing) return failing = -1, NULL;
    return allocations++, __libc_malloc(size);
}

void free(void *block) { frees += block != NULL, __libc_free(block); }

static char text[100000];

static int ignore_match(void *context, uint64_t offset) { return (void)context, (void)offset, 0; }

static void caller_memory_and_searches_allocate_nothing(void) {
    static char memory[100000], stream_memory[10000], out[100];
    long before = allocations + frees;
    for (size_t len = 1; len < 2000; len *= 4) {
        bmsearch_searcher *searcher;
        bmsearch_stream *stream;
        bmsearch_cursor cursor = {{0}};
        size_t offset;
        CHECK(bmsearch_init(memory, sizeof memory, text, NULL, len, engine | len % 3, &searcher) == BMSEARCH_OK);
        CHECK(bmsearch_stream_init(stream_memory, sizeof stream_memory, searcher, &stream) == BMSEARCH_OK);
        CHECK(bmsearch_find(searcher, text, sizeof text) == 0 && bmsearch_rfind(searcher, text, sizeof text) >= 0);
        CHECK(bmsearch_count(searcher, text, sizeof text) > 0);
        CHECK(bmsearch_find_all(searcher, text, sizeof text, &cursor, &offset, 1) == 1);
        CHECK(bmsearch_replace(searcher, text, sizeof text, BYTES("x"), out, sizeof out) > 0);
        CHECK(bmsearch_memmem(text + 1, sizeof text - 1, text + sizeof text - len, len) != NULL);
        CHECK(bmsearch_stream_feed(stream, text, sizeof text, ignore_match, NULL) == BMSEARCH_OK);
        bmsearch_stream_free(stream);
        bmsearch_free(searcher);
    }
    CHECK(allocations + frees == before);
}

static const bmsearch_needle needles[] = {{text, 3, 0}, {text + 50, 12, 1}, {text + 99, 70, 0}};

static void sets_allocate_nothing_either(void) {
    static char memory[32 * 85 + (16 << 10)], stream_memory[2 * 70 + 512], out[100];
    long before = allocations + frees;
    bmsearch_set *set;
    bmsearch_set_stream *stream;
    bmsearch_replacement nothing = {NULL, 0};
    ptrdiff_t streamed = 0;
    uint8_t seen;
    CHECK(bmsearch_set_init(memory, sizeof memory, needles, 3, engine | BMSEARCH_NON_OVERLAPPING, &set) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_init(stream_memory, sizeof stream_memory, set, &stream) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_feed(stream, text, sizeof text, count_set_match, &streamed) == BMSEARCH_OK);
    CHECK(bmsearch_set_stream_finish(stream, count_set_match, &streamed) == BMSEARCH_OK);
    CHECK(bmsearch_set_count(set, text, sizeof text) == streamed && bmsearch_set_contains(set, text, sizeof text));
    CHECK(bmsearch_set_which(set, text, sizeof text, &seen, 1) > 0);
    CHECK(bmsearch_set_replace(set, text, sizeof text, &nothing, 1, out, sizeof out) > 0);
    bmsearch_set_stream_free(stream);
    bmsearch_set_free(set);

    /* A limit is refused before anything is allocated. */
    bmsearch_needle huge[] = {{text, BMSEARCH_MAX_NEEDLE_LEN, 0}, {text, 1, 0}};
    bmsearch_searcher *searcher;
    CHECK(bmsearch_new_hex("48 [4096]", 0, &searcher) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_set_new(huge, 2, 0, &set) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_set_new(huge, BMSEARCH_MAX_SET_NEEDLES + 1, 0, &set) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(allocations + frees == before);
}

static void words_redacting_and_columns_allocate_nothing(void) {
    static char memory[2000], stream_memory[1000], set_memory[32 * 85 + (16 << 10)], set_stream_memory[2 * 3 * 70 + 512];
    static const uint32_t offsets[] = {0, 3, 50, 62, sizeof text};
    static const uint32_t kinds[] = {BMSEARCH_WHOLE_ASCII_WORDS, BMSEARCH_WHOLE_UNICODE_WORDS | BMSEARCH_IGNORE_UNICODE_CASE};
    const bmsearch_column column = {text, sizeof text, offsets, 4, 4};
    const bmsearch_replacement star = {BYTES("*")};
    long before = allocations + frees;
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        bmsearch_searcher *searcher;
        bmsearch_stream *stream;
        uint64_t counts[4];
        uint8_t bits;
        CHECK(bmsearch_init(memory, sizeof memory, text, NULL, 3, engine | kinds[i], &searcher) == BMSEARCH_OK);
        CHECK(bmsearch_stream_init(stream_memory, sizeof stream_memory, searcher, &stream) == BMSEARCH_OK);
        CHECK(bmsearch_stream_feed(stream, text, 3, ignore_match, NULL) == BMSEARCH_OK);
        CHECK(bmsearch_stream_finish(stream, ignore_match, NULL) == BMSEARCH_OK);
        CHECK(bmsearch_column_contains(searcher, &column, &bits, 1) == 1 && bmsearch_column_count(searcher, &column, counts, 4) == 1);

        bmsearch_set *set;
        bmsearch_set_stream *set_stream;
        bmsearch_column_cursor cursor = {{0}};
        bmsearch_row_match found[3];
        ptrdiff_t written = 0;
        CHECK(bmsearch_set_init(set_memory, sizeof set_memory, needles, 3, engine | kinds[i] | MERGED, &set) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_init(set_stream_memory, sizeof set_stream_memory, set, &set_stream) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_replace(set_stream, text, sizeof text, &star, 1, count_bytes, &written) == BMSEARCH_OK);
        CHECK(written + bmsearch_set_stream_pending(set_stream) == sizeof text);
        CHECK(bmsearch_set_stream_replace_finish(set_stream, &star, 1, count_bytes, &written) == BMSEARCH_OK);
        CHECK(bmsearch_set_column_contains(set, &column, &bits, 1) == 2 && bmsearch_set_column_count(set, &column, counts, 4) == 2);
        CHECK(bmsearch_set_column_find_all(set, &column, &cursor, found, 3) == 2);
    }
    CHECK(allocations + frees == before);
}

static void positions_allocate_nothing(void) {
    static char memory[32 * 85 + 32 * 3 + (16 << 10)], stream_memory[2 * 70 + 512];
    static const bmsearch_bounds bounds[] = {{0, 3}, {50, 62}, {100, 0}};
    static const uint32_t offsets[] = {0, 3, sizeof text};
    const bmsearch_column column = {text, sizeof text, offsets, 2, 4};
    const struct {
        bmsearch_set_options options;
        size_t len;
        ptrdiff_t matches;
    } cases[] = {
        {options_of(0, (struct positions){bounds, NULL, 0}), sizeof text, 2},
        {options_of(BMSEARCH_AT_START, ANYWHERE), sizeof text, 1},
        {options_of(BMSEARCH_AT_END | BMSEARCH_WHOLE_ASCII_WORDS, (struct positions){NULL, BYTES(".")}), 3, 1},
    };
    long before = allocations + frees;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        bmsearch_set *set;
        bmsearch_set_stream *stream;
        bmsearch_set_cursor cursor = {{0}};
        bmsearch_match found[3];
        ptrdiff_t streamed = 0;
        uint8_t seen = 0, bits;
        CHECK(bmsearch_set_bad_needle(needles, 3, &cases[i].options) == BMSEARCH_NOT_FOUND);
        CHECK(bmsearch_set_memory_size_with(needles, 3, &cases[i].options) > 0);
        CHECK(bmsearch_set_init_with(memory, sizeof memory, needles, 3, &cases[i].options, &set) == BMSEARCH_OK);
        CHECK(bmsearch_set_find_unseen(set, text, cases[i].len, &cursor, &seen, 1, found, 3) == cases[i].matches);
        CHECK(bmsearch_set_stream_init(stream_memory, sizeof stream_memory, set, &stream) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_feed(stream, text, cases[i].len, count_set_match, &streamed) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_finish(stream, count_set_match, &streamed) == BMSEARCH_OK && streamed == cases[i].matches);
        CHECK(bmsearch_set_column_contains(set, &column, &bits, 1) > 0);
    }
    CHECK(allocations + frees == before);
}

static void saving_and_loading_allocate_only_the_handle(void) {
    static uint64_t image[8 << 10];
    static char memory[6 << 10];
    bmsearch_set *set = new_set((struct set_query){needles, 3, 0}), *loaded;
    long before = allocations + frees;
    CHECK(bmsearch_set_save(set, image, sizeof image) <= (ptrdiff_t)sizeof image);
    CHECK(bmsearch_set_load_init(memory, sizeof memory, image, sizeof image, engine, &loaded) == BMSEARCH_OK);
    CHECK(bmsearch_set_count(loaded, text, sizeof text) == bmsearch_set_count(set, text, sizeof text));
    CHECK(allocations + frees == before);

    failing = allocations;
    CHECK(bmsearch_set_load(image, sizeof image, engine, &loaded) == BMSEARCH_ERROR_OUT_OF_MEMORY && loaded == NULL);
    CHECK(bmsearch_set_load(image, sizeof image, engine, &loaded) == BMSEARCH_OK);
    bmsearch_set_free(loaded);
    CHECK(allocations + frees == before + 2);
    bmsearch_set_free(set);
}

/* Builds one of each object, and returns the first failure. */
static int build_everything(void) {
    bmsearch_searcher *plain, *masked = NULL, *hex = NULL;
    bmsearch_stream *stream = NULL;
    int status = bmsearch_new(text, 300, engine, &plain);
    CHECK((status == BMSEARCH_OK) == (plain != NULL));
    if (status == BMSEARCH_OK) status = bmsearch_new_masked(text, (uint8_t *)text, 20, 0, &masked);
    if (status == BMSEARCH_OK) status = bmsearch_new_hex("48 ?? 8B", 0, &hex);
    if (status == BMSEARCH_OK) status = bmsearch_stream_new(plain, &stream);
    CHECK((status == BMSEARCH_OK) == (stream != NULL));
    bmsearch_set *set = NULL;
    bmsearch_set_stream *set_stream = NULL;
    if (status == BMSEARCH_OK) status = bmsearch_set_new(needles, 3, 0, &set);
    if (status == BMSEARCH_OK) status = bmsearch_set_stream_new(set, &set_stream);
    CHECK((status == BMSEARCH_OK) == (set_stream != NULL));
    bmsearch_set *suffixes = NULL;
    const bmsearch_set_options at_end = {sizeof at_end, BMSEARCH_AT_END, NULL, NULL, 0};
    if (status == BMSEARCH_OK) status = bmsearch_set_new_with(needles, 3, &at_end, &suffixes);
    CHECK((status == BMSEARCH_OK) == (suffixes != NULL));
    bmsearch_set_free(suffixes);
    bmsearch_set_stream_free(set_stream);
    bmsearch_set_free(set);
    bmsearch_stream_free(stream);
    bmsearch_free(hex);
    bmsearch_free(masked);
    bmsearch_free(plain);
    return status;
}

static void each_allocation_fails_in_turn(void) {
    long before = allocations, live = allocations - frees;
    CHECK(build_everything() == BMSEARCH_OK);
    long needed = allocations - before;
    CHECK(needed >= 7);
    for (long turn = 0; turn < needed; turn++) {
        failing = allocations + turn;
        CHECK(build_everything() == BMSEARCH_ERROR_OUT_OF_MEMORY);
    }
    bmsearch_searcher *refused;
    CHECK(bmsearch_new_hex("48", BMSEARCH_ALGORITHM_HORSPOOL, &refused) == BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(allocations - frees == live);
}

int main(void) {
    for (size_t i = 0; i < sizeof text; i++) text[i] = "ACGT"[random_below(4)];
    for_each_engine(caller_memory_and_searches_allocate_nothing);
    for_each_backend(sets_allocate_nothing_either);
    for_each_backend(words_redacting_and_columns_allocate_nothing);
    for_each_backend(positions_allocate_nothing);
    for_each_backend(saving_and_loading_allocate_only_the_handle);
    for_each_engine(each_allocation_fails_in_turn);
}
