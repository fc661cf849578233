#include <bmsearch.h>
#include <string.h>

int main(int argc, char **argv) { return !bmsearch_memmem(argv[0], strlen(argv[0]), argv[argc - 1], strlen(argv[argc - 1])); }
