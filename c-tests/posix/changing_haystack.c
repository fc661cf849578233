/* Another process rewrites the haystack during each search. The answers mean nothing, but every
 * read stays between the guard pages, and every offset inside the haystack. */
#include "posix.h"

#include <signal.h>
#include <sys/wait.h>

enum { LEN = 64 << 10 };
static char *text;

static void rewrite_while_alive(pid_t parent) {
    while (getppid() == parent) {
        size_t start = random_below(LEN), len = random_below(LEN - start);
        memset(text + start, "aaab."[random_below(5)], len);
        for (int i = 0; i < 2000; i++) text[random_below(LEN)] = "ab"[i % 2];
    }
    _exit(0);
}

static int check_offset(void *last, uint64_t offset) { return CHECK(offset <= *(size_t *)last), 0; }

static void search_regardless(void) {
    for (int round = 0; round < 60; round++) {
        size_t needle_len = 1 + random_below(round % 2 ? 9 : 300), last = LEN - needle_len, offsets[100];
        char *needle = random_text(needle_len, round % 3 ? "aaaaaaaaaaaaaaaaaab" : "ab"), out[100];
        bmsearch_searcher *searcher = new_searcher(needle, needle_len, (uint32_t)random_below(4));
        CHECK(bmsearch_find(searcher, text, LEN) <= (ptrdiff_t)last);
        CHECK(bmsearch_rfind(searcher, text, LEN) <= (ptrdiff_t)last);
        CHECK(bmsearch_replace(searcher, text, LEN, BYTES("xyz"), out, sizeof out) >= 0);
        const char *found = bmsearch_memmem(text, LEN, text + random_below(last), needle_len);
        CHECK(!found || (found >= text && found <= text + last));

        bmsearch_cursor cursor = {{0}};
        for (ptrdiff_t count; (count = bmsearch_find_all(searcher, text, LEN, &cursor, offsets, 100)) != 0;)
            CHECK(count > 0 && offsets[count - 1] <= last);
        bmsearch_stream *stream;
        CHECK(bmsearch_stream_new(searcher, &stream) == BMSEARCH_OK);
        for (size_t fed = 0; fed < LEN; fed += LEN / 8)
            CHECK(bmsearch_stream_feed(stream, text + fed, LEN / 8, check_offset, &last) == BMSEARCH_OK);
        bmsearch_stream_free(stream);
        bmsearch_free(searcher);
        free(needle);
    }
}

static int check_match(void *unused, const bmsearch_match *match) {
    return (void)unused, CHECK(match->start < match->end && match->end <= LEN), 0;
}

static void search_sets_regardless(void) {
    for (uint32_t round = 0; round < 12; round++) {
        char *letters = random_text(400, "aaaaaaab");
        bmsearch_needle needles[20];
        for (size_t i = 0; i < LENGTH(needles); i++)
            needles[i] = (bmsearch_needle){letters + random_below(200), 1 + round + random_below(150), i % 2};
        bmsearch_set *set;
        bmsearch_set_stream *stream;
        CHECK(bmsearch_set_new(needles, LENGTH(needles), engine | round % 4, &set) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_new(set, &stream) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_feed(stream, text, LEN, check_match, NULL) == BMSEARCH_OK);
        CHECK(bmsearch_set_stream_finish(stream, check_match, NULL) == BMSEARCH_OK);
        bmsearch_set_stream_free(stream);
        bmsearch_set_free(set);
        free(letters);
    }
}

int main(void) {
    text = guarded_pages(LEN, MAP_SHARED);
    pid_t parent = getpid(), writer = fork();
    CHECK(writer >= 0);
    if (writer == 0) rewrite_while_alive(parent);
    while (((volatile char *)text)[LEN / 2] == 0) usleep(1000);
    for_each_engine(search_regardless);
    for_each_backend(search_sets_regardless);
    CHECK(kill(writer, SIGKILL) == 0 && waitpid(writer, NULL, 0) == writer);
}
