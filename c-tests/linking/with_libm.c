/* Prints EDOM if sqrt is still the C library's. */
#include <bmsearch.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>

int main(int argc, char **argv) {
    volatile double negative = -argc;
    errno = 0;
    volatile double root = sqrt(negative);
    puts(errno == EDOM ? "EDOM" : "no error");
    return !(isnan(root) && fmod(negative, 2) == -1 && cbrt(negative) == -1 && bmsearch_memmem(argv[0], 1, "", 0));
}
