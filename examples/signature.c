/* Scans for signatures in hex and in text, as YARA's rules write them. */
#include <bmsearch.h>
#include <stdio.h>

static int print(void *signatures, const bmsearch_match *match) {
    printf("%s at %d\n", ((const char **)signatures)[match->needle], (int)match->start);
    return 0;
}

int main(void) {
    const char *signatures[] = {"{ 48 8B ?5 [2-6] ( C3 | E9 ) }", "\"cmd.exe\" nocase fullword"};
    const char file[] = "\x55\x48\x8B\x05\xD4\x2F\0\0\xC3 mycmd.exe";
    bmsearch_signature_set *set;
    if (bmsearch_signature_set_new(signatures, 2, 0, &set) != BMSEARCH_OK) return 1;
    bmsearch_signature_set_scan(set, file, sizeof file - 1, print, signatures);
    bmsearch_signature_set_free(set);
}
