/* A set of signatures is one allocation, and a scan makes none. It stands in for glibc's malloc. */
#include "../check.h"

void *__libc_malloc(size_t size);

static volatile long allocations, is_failing;

void *malloc(size_t size) { return is_failing ? NULL : (allocations++, __libc_malloc(size)); }

static int count(void *matches, const bmsearch_match *match) { return (void)match, ++*(int *)matches, 0; }

int main(void) {
    const char *signatures[] = {"\"Some\"", "\"text\" nocase", "\"here\" fullword", "\"wide\" wide", "53 [1-900] ( 21 | 3F )", "01 [4096]"};
    bmsearch_signature_set *set;
    long before = allocations;
    CHECK(bmsearch_signature_set_new(signatures, 6, 0, &set) == BMSEARCH_ERROR_TOO_LARGE && allocations == before);
    is_failing = 1;
    int status = bmsearch_signature_set_new(signatures, 5, 0, &set);
    is_failing = 0;
    CHECK(status == BMSEARCH_ERROR_OUT_OF_MEMORY && !set);

    int matches = 0;
    CHECK(bmsearch_signature_set_new(signatures, 5, 0, &set) == BMSEARCH_OK);
    CHECK(bmsearch_signature_set_scan(set, BYTES("Some TEXT here!"), count, &matches) == BMSEARCH_OK);
    CHECK(matches == 4 && allocations == before + 1);
    bmsearch_signature_set_free(set);
}
