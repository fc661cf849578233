/* Prints the hosts on standard input that a list of domains blocks. The lists are read by the parts
 * in blocklist/ and common/. */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64
#define PROGRAM "blocklist"

#include "blocklist/entries.h"

static const char usage[] =
    "usage: blocklist LIST... < hosts\n"
    "Reads one host on each line, and prints those that are in a LIST or under a domain in it.\n"
    "A LIST has one domain on each line, or is a hosts file: 0.0.0.0 a.example b.example\n";

/* A domain matches at the end of a host, where it is the whole host or follows a dot. */
static bmsearch_set *new_domain_set(const struct list *domains) {
    const bmsearch_set_options options = {
        .size = sizeof options,
        .flags = BMSEARCH_AT_END | BMSEARCH_WHOLE_ASCII_WORDS | BMSEARCH_IGNORE_ASCII_CASE,
        .separators = ".",
        .separators_len = 1,
    };
    bmsearch_set *set;
    int status = bmsearch_set_new_with(domains->needles, domains->count, &options, &set);
    if (status != BMSEARCH_OK) fail("the lists", bmsearch_status_message(status));
    return set;
}

static void print_if_blocked(void *set, const struct line *line) {
    struct span host = trimmed(line->text), name = without_final_dot(host);
    if (bmsearch_set_contains(set, name.bytes, name.len)) {
        fwrite(host.bytes, 1, host.len, stdout);
        putchar('\n');
    } else if (host.len > 0 && !is_domain_name(name) && address_kind(host) == NOT_AN_ADDRESS) {
        /* Silence would say that a URL or a host with a port had been checked, and was allowed. */
        complain_at(line, host, "not a host name in ASCII");
    }
}

int main(int argc, char **argv) {
    int option = getopt(argc, argv, "h");
    if (option == 'h') {
        fputs(usage, stdout);
        exit_flushed(0);
    }
    if (option != -1 || optind == argc) {
        fputs(usage, stderr);
        return EXIT_TROUBLE;
    }
    if (is_also_output(STDIN_FILENO)) fail("standard input", "is also the output");

    struct list domains = {0};
    for (int i = optind; i < argc; i++) read_domains(&domains, argv[i]);
    bmsearch_set *set = new_domain_set(&domains);
    free_list(&domains);

    for_each_line(STDIN_FILENO, "standard input", print_if_blocked, set);
    bmsearch_set_free(set);
    exit_flushed(0);
}
