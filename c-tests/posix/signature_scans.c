/* One set of signatures, shared by threads with small stacks, and haystacks hard against unreadable pages. */
#include "posix.h"

#include <limits.h>

enum { SIZE = 64 << 10, STACK = 64 << 10, THREADS = 4, NESTING = 16, DEEP_LEN = 702 };
static char *zeros, *edges, deep[200], deep_text[DEEP_LEN];
static bmsearch_signature_set *set;

/* In zeros, each matches wherever its shortest length fits. The last four have atoms, and so make a set. */
static const struct {
    const char *text;
    size_t shortest;
} in_zeros[] = {
    {"00 00 ?? 00", 4}, {"?? 00 [70]", 72}, {"00 [0-90] 00 0? ~01", 4}, {"( 00 | 01 02 ) ~01", 2}, {"\"\\x00\" wide fullword", 2},
    {"\"edge\"", SIZE}, {"?? 65 64 67 65", SIZE}, {"\"Edge\" nocase fullword", SIZE}, {"65 64 67 65 [3]", SIZE},
};

static int count(void *counts, const bmsearch_match *match) { return ((size_t *)counts)[match->needle]++, 0; }

static void check_zeros(const char *text, size_t len) {
    size_t counts[LENGTH(in_zeros) + 1] = {0};
    CHECK(bmsearch_signature_set_scan(set, text, len, count, counts) == BMSEARCH_OK);
    for (size_t i = 0; i < LENGTH(in_zeros); i++) CHECK(counts[i] == (len < in_zeros[i].shortest ? 0 : len - in_zeros[i].shortest + 1));
}

static void *scan_all(void *unused) {
    for (size_t len = 0; len < 200; len++) check_zeros(zeros, len), check_zeros(zeros + SIZE - len, len);

    size_t counts[LENGTH(in_zeros) + 1] = {0};
    CHECK(bmsearch_signature_set_scan(set, edges, SIZE, count, counts) == BMSEARCH_OK);
    CHECK(counts[5] == 2 && counts[6] == 1 && counts[7] == 2 && counts[8] == 1);
    CHECK(bmsearch_signature_set_scan(set, deep_text, DEEP_LEN, count, counts) == BMSEARCH_OK && counts[LENGTH(in_zeros)] == 1);
    return unused;
}

static void share_one_set(void) {
    const char *signatures[LENGTH(in_zeros) + 1];
    for (size_t i = 0; i < LENGTH(in_zeros); i++) signatures[i] = in_zeros[i].text;
    signatures[LENGTH(in_zeros)] = deep;
    CHECK(bmsearch_signature_set_new(signatures, LENGTH(signatures), engine, &set) == BMSEARCH_OK);

    pthread_t threads[THREADS];
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, STACK > PTHREAD_STACK_MIN ? STACK : PTHREAD_STACK_MIN) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], &attributes, scan_all, NULL) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    pthread_attr_destroy(&attributes);
    bmsearch_signature_set_free(set);
}

int main(void) {
    zeros = guarded_pages(SIZE, MAP_PRIVATE);
    edges = memset(guarded_pages(SIZE, MAP_PRIVATE), ' ', SIZE);
    memcpy(edges, "edge", 4), memcpy(edges + SIZE - 4, "edge", 4);

    /* The deepest nesting with the widest state takes the most stack. */
    for (int i = 0; i < NESTING; i++) strcat(deep, "( 03 | ");
    strcat(deep, "01 [0-4000] 02");
    for (int i = 0; i < NESTING; i++) strcat(deep, " )");
    deep_text[0] = 1, deep_text[DEEP_LEN - 1] = 2;

    for_each_backend(share_one_set);
}
