/* Finds an x86-64 instruction whatever its operand: a load from an address relative to RIP. */
#include <bmsearch.h>
#include <stdio.h>

int main(void) {
    const unsigned char code[] = {0x55, 0x48, 0x89, 0xE5, 0x48, 0x8B, 0x05, 0xD4, 0x2F, 0, 0, 0xC3};
    bmsearch_searcher *searcher;
    int status = bmsearch_new_hex("4? 8B ?5 ?? ?? 00 00", 0, &searcher);
    if (status < 0) {
        fprintf(stderr, "signature: %s\n", bmsearch_status_message(status));
        return 1;
    }
    printf("%td\n", bmsearch_find(searcher, code, sizeof code)); /* 4 */
    bmsearch_free(searcher);
}
