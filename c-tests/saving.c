/* Saving a set and loading it, and each bad argument to those calls. */
#include "check_set.h"

/* Exactly as long as it is, so that a memory checker sees any read beyond it. */
struct image {
    char *bytes;
    size_t len;
};

static struct image saved(const bmsearch_set *set) {
    ptrdiff_t size = bmsearch_set_save(set, NULL, 0);
    CHECK(size > 0);
    struct image image = {malloc((size_t)size), (size_t)size};
    CHECK(image.bytes != NULL && bmsearch_set_save(set, image.bytes, image.len) == size);
    return image;
}

static void check_needles(const bmsearch_set *set, struct set_query query) {
    CHECK(bmsearch_set_len(set) == (ptrdiff_t)query.count);
    for (size_t i = 0; i < query.count; i++) {
        char copy[400];
        const char *given = query.needles[i].bytes;
        bool folds = (query.flags | query.needles[i].flags) & (BMSEARCH_IGNORE_ASCII_CASE | BMSEARCH_IGNORE_UNICODE_CASE);
        CHECK(bmsearch_set_needle(set, i, copy, sizeof copy) == (ptrdiff_t)query.needles[i].len);
        for (size_t at = 0; at < query.needles[i].len; at++) CHECK(copy[at] == (folds ? lower(given[at]) : given[at]));
    }
}

static void check_loading(struct set_query query, struct positions positions, const char *text, size_t len) {
    bmsearch_set *built = new_set_with(query, positions), *sets[3];
    struct image image = saved(built);
    bmsearch_set_free(built);

    const size_t size = (size_t)bmsearch_set_load_memory_size();
    char *memory = malloc(size + 1), *odd = malloc(image.len + 1);
    CHECK(memory != NULL && odd != NULL);
    memcpy(odd + 1, image.bytes, image.len);
    CHECK(bmsearch_set_load(image.bytes, image.len, engine, &sets[0]) == BMSEARCH_OK);
    CHECK(bmsearch_set_load_init(memory + 1, size, odd + 1, image.len, engine, &sets[1]) == BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(bmsearch_set_load_init(memory + 1, size, image.bytes, image.len, engine | BMSEARCH_TRUSTED, &sets[1]) == BMSEARCH_OK);
    CHECK(bmsearch_set_load(odd + 1, image.len, engine, &sets[2]) == BMSEARCH_REBUILT);
    free(odd);

    struct image again = saved(sets[2]);
    CHECK(again.len == image.len && !memcmp(again.bytes, image.bytes, image.len));
    for (size_t i = 0; i < LENGTH(sets); i++) {
        check_needles(sets[i], query);
        check_set_calls_with(sets[i], query, positions, text, len);
        bmsearch_set_free(sets[i]);
    }
    free(again.bytes);
    free(memory);
    free(image.bytes);
}

static void every_kind_of_set(void) {
    static const uint32_t kinds[] = {0, BMSEARCH_IGNORE_ASCII_CASE, BMSEARCH_IGNORE_UNICODE_CASE, BMSEARCH_WHOLE_ASCII_WORDS, BMSEARCH_AT_END};
    enum { LEN = 600 };
    char *text = random_text(LEN, "aaabbB .");
    for (size_t turn = 0; turn < 40; turn++) {
        bmsearch_needle needles[30];
        bmsearch_bounds bounds[LENGTH(needles)];
        size_t count = turn % 8 < 2 ? turn % 8 : random_below(LENGTH(needles));
        for (size_t i = 0; i < count; i++) {
            size_t len = 1 + random_below(random_below(10) ? 12 : 300);
            needles[i] = (bmsearch_needle){text + (random_below(3) ? random_below(LEN - len) : LEN - len), len, turn % 3 == 0 && i % 2};
            bounds[i] = (bmsearch_bounds){random_below(100), random_below(LEN)};
        }
        uint32_t kind = kinds[turn % LENGTH(kinds)];
        struct positions positions = {turn % 7 == 3 ? bounds : NULL, NULL, 0};
        if (kind == BMSEARCH_WHOLE_ASCII_WORDS && turn % 2) positions.separators = ".", positions.separators_len = 1;
        check_loading((struct set_query){needles, count, kind | set_rules[random_below(LENGTH(set_rules))]}, positions, text, LEN);
    }
    free(text);
}

static void refused(const void *image, size_t len, uint32_t flags, int status) {
    static char memory[6 << 10];
    bmsearch_set *set = (bmsearch_set *)memory;
    CHECK(bmsearch_set_load(image, len, flags, &set) == status && set == NULL);
    set = (bmsearch_set *)memory;
    CHECK(bmsearch_set_load_init(memory, sizeof memory, image, len, flags, &set) == status && set == NULL);
}

static void bad_arguments(void) {
    const bmsearch_needle needles[] = {{BYTES("abc"), 0}, {BYTES("b"), 0}};
    bmsearch_set *set = new_set((struct set_query){needles, 2, 0}), *loaded;
    struct image image = saved(set);
    char out[] = "....";

    CHECK(bmsearch_set_len(NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_needle(NULL, 0, out, 4) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_needle(set, 0, NULL, 4) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_needle(set, 2, out, 4) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(bmsearch_set_needle(set, 0, NULL, 0) == 3 && bmsearch_set_needle(set, 0, out, 2) == 3 && !strcmp(out, "ab.."));
    CHECK(bmsearch_set_save(NULL, NULL, 0) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_save(set, NULL, 1) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_save(set, out, 4) == (ptrdiff_t)image.len && !strcmp(out, "ab.."));

    refused(NULL, 1, 0, BMSEARCH_ERROR_NULL_POINTER);
    refused(NULL, 0, 0, BMSEARCH_ERROR_CORRUPT);
    refused(BYTES("A list of needles is not a saved set, however long its lines may be."), BMSEARCH_TRUSTED, BMSEARCH_ERROR_CORRUPT);
    refused(image.bytes, image.len - 1, BMSEARCH_TRUSTED, BMSEARCH_ERROR_CORRUPT);
    refused(image.bytes, image.len, BMSEARCH_IGNORE_ASCII_CASE, BMSEARCH_ERROR_INVALID_ARGUMENT);
    refused(image.bytes, image.len, 0xF000, BMSEARCH_ERROR_INVALID_ARGUMENT);
    bool has_neon = !strcmp(bmsearch_backend_name(NULL), "neon");
    refused(image.bytes, image.len, has_neon ? BMSEARCH_BACKEND_SSE2 : BMSEARCH_BACKEND_NEON, BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(bmsearch_set_load(image.bytes, image.len, 0, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_set_load_init(NULL, 9000, image.bytes, image.len, 0, &loaded) == BMSEARCH_ERROR_NULL_POINTER);
    size_t size = (size_t)bmsearch_set_load_memory_size();
    CHECK(size < 6 << 10 && bmsearch_set_load_init(out, size - 1, image.bytes, image.len, 0, &loaded) == BMSEARCH_ERROR_BUFFER_TOO_SMALL);
    CHECK(bmsearch_set_new(needles, 2, BMSEARCH_TRUSTED, &loaded) == BMSEARCH_ERROR_INVALID_ARGUMENT);

    /* The manual has the format number at offset 24. A trusted load does not test the checksum first. */
    image.bytes[24]++;
    refused(image.bytes, image.len, 0, BMSEARCH_ERROR_CORRUPT);
    refused(image.bytes, image.len, BMSEARCH_TRUSTED, BMSEARCH_ERROR_UNSUPPORTED);
    CHECK(strstr(bmsearch_status_message(BMSEARCH_ERROR_CORRUPT), "damaged") && strstr(bmsearch_status_message(BMSEARCH_REBUILT), "again"));
    free(image.bytes);
    bmsearch_set_free(set);
}

int main(void) {
    bad_arguments();
    for_each_backend(every_kind_of_set);
}
