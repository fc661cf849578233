/* Sets of signatures: known answers, and bad arguments. */
#include "check.h"

/* A bit for each match in a short text: each signature has eight starts. */
struct found {
    uint64_t starts, total_len;
    int calls, stop_at;
};

static int note(void *context, const bmsearch_match *match) {
    struct found *found = context;
    found->starts |= (uint64_t)1 << (8 * match->needle + match->start);
    found->total_len += match->end - match->start;
    return ++found->calls == found->stop_at;
}

static void known_answers(void) {
    const char *signatures[] = {"{ 61 [0-3] 62 }", "( 61 | 62 ) ~62", "\"B\" nocase ascii wide fullword", "FF"};
    bmsearch_signature_set *set;
    CHECK(bmsearch_signature_set_new(signatures, LENGTH(signatures), engine, &set) == BMSEARCH_OK);
    CHECK(bmsearch_signature_set_max_len(set) == 5);

    struct found found = {0};
    CHECK(bmsearch_signature_set_scan(set, BYTES("aabb b"), note, &found) == BMSEARCH_OK);
    CHECK(found.starts == 0x200903 && found.calls == 5 && found.total_len == 3 + 2 + 2 + 2 + 1);
    found = (struct found){.stop_at = 2};
    CHECK(bmsearch_signature_set_scan(set, BYTES("aabb b"), note, &found) == BMSEARCH_STOPPED && found.calls == 2);
    CHECK(bmsearch_signature_set_scan(set, NULL, 0, note, &found) == BMSEARCH_OK && found.calls == 2);
    bmsearch_signature_set_free(set);

    CHECK(bmsearch_signature_set_new(NULL, 0, engine, &set) == BMSEARCH_OK && bmsearch_signature_set_max_len(set) == 0);
    CHECK(bmsearch_signature_set_scan(set, BYTES("a"), note, &found) == BMSEARCH_OK && found.calls == 2);
    bmsearch_signature_set_free(set);
}

static int status_of(const char *signature, uint32_t flags) {
    const char *signatures[] = {"61", signature};
    bmsearch_signature_set *set = (bmsearch_signature_set *)signatures;
    int status = bmsearch_signature_set_new(signatures, 2, flags, &set);
    CHECK((set != NULL) == (status == BMSEARCH_OK));
    bmsearch_signature_set_free(set);
    return status;
}

static void bad_arguments(void) {
    CHECK(status_of(NULL, 0) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(status_of("", 0) == BMSEARCH_ERROR_INVALID_ARGUMENT && status_of("/a+/", 0) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_of("61 [1-4095] 62", 0) == BMSEARCH_ERROR_TOO_LARGE && status_of("61 [1-4094] 62", 0) == BMSEARCH_OK);
    for (uint32_t flag = 1; flag; flag <<= 1)
        if (!(flag & 0x7000)) CHECK(status_of("62", flag | BMSEARCH_BACKEND_PORTABLE) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_of("62", BMSEARCH_BACKEND_NEON) == BMSEARCH_ERROR_UNSUPPORTED || status_of("62", BMSEARCH_BACKEND_SSE2) == BMSEARCH_ERROR_UNSUPPORTED);

    const char *one = "61";
    bmsearch_signature_set *set;
    CHECK(bmsearch_signature_set_new(NULL, 1, 0, &set) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_signature_set_new(&one, 1, 0, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_signature_set_new(&one, BMSEARCH_MAX_SET_NEEDLES + 1, 0, &set) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(bmsearch_signature_set_new(&one, 1, 0, &set) == BMSEARCH_OK);
    CHECK(bmsearch_signature_set_scan(NULL, BYTES("a"), note, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_signature_set_scan(set, NULL, 1, note, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_signature_set_scan(set, BYTES("a"), NULL, NULL) == BMSEARCH_ERROR_NULL_POINTER);
    CHECK(bmsearch_signature_set_max_len(NULL) == BMSEARCH_ERROR_NULL_POINTER);
    bmsearch_signature_set_free(set);

    CHECK(bmsearch_signature_error_offset("61 [2-6] 62") == BMSEARCH_NOT_FOUND && !bmsearch_signature_expectation("61 [2-6] 62"));
    CHECK(bmsearch_signature_error_offset("61 [2-] 62") == 3 && strstr(bmsearch_signature_expectation("61 [2-] 62"), "upper limit"));
    CHECK(bmsearch_signature_error_offset(NULL) == BMSEARCH_ERROR_NULL_POINTER && !bmsearch_signature_expectation(NULL));
}

int main(void) {
    for_each_backend(known_answers);
    bad_arguments();
}
