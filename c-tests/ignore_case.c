#include "check.h"

static void only_letters_fold(void) {
    char every_byte[256];
    for (int byte = 0; byte < 256; byte++) every_byte[byte] = (char)byte;
    for (int byte = 0; byte < 256; byte++) {
        bmsearch_searcher *searcher = new_searcher(every_byte + byte, 1, BMSEARCH_IGNORE_ASCII_CASE);
        bool is_letter = lower(byte) >= 'a' && lower(byte) <= 'z';
        CHECK(bmsearch_count(searcher, every_byte, 256) == 1 + is_letter);
        CHECK(bmsearch_find(searcher, every_byte, 256) == (is_letter ? byte & ~0x20 : byte));
        CHECK(bmsearch_rfind(searcher, every_byte, 256) == lower(byte));
        bmsearch_free(searcher);
    }
}

static void beside_letters(void) {
    bmsearch_searcher *searcher = new_searcher(BYTES("Host[0]@\xC3"), BMSEARCH_IGNORE_ASCII_CASE);
    CHECK(bmsearch_find(searcher, BYTES("..hOST[0]@\xC3")) == 2);
    CHECK(!bmsearch_contains(searcher, BYTES("host{0]@\xC3 host[\x10]@\xC3 host[0]`\xC3 host[0]@\xE3")));
    bmsearch_free(searcher);
}

int main(void) {
    for_each_engine(only_letters_fold);
    for_each_engine(beside_letters);
}
