/* An intrusion detector's first stage. One search of a packet gives the rules whose content is in
 * the right place, each once. Only those need the detector's slower checks. */
#include <bmsearch.h>
#include <stdio.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))
/* A string literal as a pointer and a length, since content may hold NULs. */
#define BYTES(literal) (literal), (sizeof(literal) - 1)

/* As in Snort's rules, the content must lie within the `depth` bytes that start at `offset`. */
static const struct rule {
    const char *name, *content;
    size_t len;
    uint64_t offset, depth; /* a depth of 0 is no limit */
    bool nocase;
} rules[] = {
    {"HTTP TRACE", BYTES("TRACE "), 0, 6, false},
    {"path traversal", BYTES("../"), 4, 60, false},
    {"SQL injection", BYTES("union select"), 0, 0, true},
    {"SMB version 1", BYTES("\xFFSMB"), 4, 4, false},
};

static const struct packet {
    const char *bytes;
    size_t len;
} packets[] = {
    {BYTES("GET /../../../etc/passwd HTTP/1.1")},
    {BYTES("GET /help?about=TRACE HTTP/1.1")},
    {BYTES("TRACE /../?id=1 UNION SELECT 2 HTTP/1.1")},
    {BYTES("\0\0\0\x2F\xFFSMBr")},
};

static int build_set(bmsearch_set **set) {
    bmsearch_needle needles[LENGTH(rules)];
    bmsearch_bounds bounds[LENGTH(rules)];
    for (size_t i = 0; i < LENGTH(rules); i++) {
        const struct rule *rule = &rules[i];
        needles[i] = (bmsearch_needle){rule->content, rule->len, rule->nocase ? BMSEARCH_IGNORE_ASCII_CASE : 0};
        bounds[i] = (bmsearch_bounds){rule->offset, rule->depth ? rule->offset + rule->depth : 0};
    }
    const bmsearch_set_options options = {.size = sizeof options, .bounds = bounds};
    return bmsearch_set_new_with(needles, LENGTH(rules), &options, set);
}

/* A bit for each rule. One that is set between packets switches its rule off. */
static uint8_t seen[(LENGTH(rules) + 7) / 8];

static bool inspect(const bmsearch_set *set, size_t number, struct packet packet) {
    /* No rule comes twice, so with room for them all, one call is enough. */
    static bmsearch_match found[LENGTH(rules)];
    bmsearch_set_cursor cursor = {{0}};
    ptrdiff_t count = bmsearch_set_find_unseen(set, packet.bytes, packet.len, &cursor, seen, sizeof seen, found, LENGTH(found));
    for (ptrdiff_t i = 0; i < count; i++) {
        uint32_t rule = found[i].needle;
        printf("packet %zu: %s at %llu\n", number, rules[rule].name, (unsigned long long)found[i].start);
        /* Clearing only these bits takes no time for the number of rules, and leaves off those that are off. */
        seen[rule / 8] &= (uint8_t)~(1u << rule % 8);
    }
    return count >= 0;
}

int main(void) {
    bmsearch_set *set;
    if (build_set(&set) != BMSEARCH_OK) return 1;
    bool ok = true;
    for (size_t i = 0; ok && i < LENGTH(packets); i++) ok = inspect(set, i + 1, packets[i]);
    bmsearch_set_free(set);
    return !ok;
}
