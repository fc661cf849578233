/* Watches a serial line for a modem's replies, on a Cortex-M4 with no heap, libc or operating system.
 * It reports through semihosting, which a debugger or qemu provides. */
#define BMSEARCH_FREESTANDING
#include <bmsearch.h>

enum { SYS_WRITE0 = 0x04, SYS_EXIT = 0x18, EXIT_SUCCESS = 0x20026, EXIT_FAILURE = 0x20023 };

static void semihost(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

static int on_reply(void *context, uint64_t offset) {
    char *line = context;
    line[6] = (char)('0' + (unsigned)offset / 10 % 10);
    line[7] = (char)('0' + (unsigned)offset % 10);
    semihost(SYS_WRITE0, (uintptr_t)line);
    return 0;
}

static bool watch(void) {
    static const char received[] = "AT+CSQ\r\n+CSQ: 21,0\r\nOK\r\nAT\r\nok\r\n";
    char searcher_memory[256], stream_memory[2304], line[] = "OK at ..\n";
    bmsearch_searcher *searcher;
    bmsearch_stream *stream;
    int status = bmsearch_init(searcher_memory, sizeof searcher_memory, "OK\r\n", NULL, 4,
                               BMSEARCH_IGNORE_ASCII_CASE, &searcher);
    if (status == BMSEARCH_OK) status = bmsearch_stream_init(stream_memory, sizeof stream_memory, searcher, &stream);
    for (size_t i = 0; status == BMSEARCH_OK && received[i]; i++)
        status = bmsearch_stream_feed(stream, received + i, 1, on_reply, line);
    return status == BMSEARCH_OK;
}

static void on_reset(void) { semihost(SYS_EXIT, watch() ? EXIT_SUCCESS : EXIT_FAILURE); }
static void on_fault(void) { semihost(SYS_EXIT, EXIT_FAILURE); }

/* The linker script puts the initial stack pointer before these. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {on_reset, on_fault, on_fault};
