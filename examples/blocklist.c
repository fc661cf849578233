/* Prints the hosts on standard input that a list of domains blocks. The lists are read by the parts
 * in blocklist/ and common/. */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64
#define PROGRAM "blocklist"

#include "blocklist/compiled.h"
#include "blocklist/entries.h"

static const char usage[] =
    "usage: blocklist LIST... < hosts\n"
    "       blocklist -o COMPILED LIST...\n"
    "       blocklist -c COMPILED < hosts\n"
    "Reads one host on each line, and prints those that are in a LIST or under a domain in it.\n"
    "A LIST has one domain on each line, or is a hosts file: 0.0.0.0 a.example b.example\n"
    "  -o  Compile the lists to a file, and read no hosts\n"
    "  -c  Start from such a file, which is far quicker than reading the lists\n";

/* A domain matches at the end of a host, where it is the whole host or follows a dot. */
static bmsearch_set *new_domain_set(const struct list *domains) {
    const bmsearch_set_options options = {
        .size = sizeof options,
        .flags = BMSEARCH_NON_OVERLAPPING | BMSEARCH_AT_END | BMSEARCH_WHOLE_ASCII_WORDS | BMSEARCH_IGNORE_ASCII_CASE,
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

static bmsearch_set *read_lists(char **paths, int count) {
    struct list domains = {0};
    for (int i = 0; i < count; i++) {
        if (is_compiled(paths[i])) fail(paths[i], "is a compiled list; give it alone, after -c");
        read_domains(&domains, paths[i]);
    }
    bmsearch_set *set = new_domain_set(&domains);
    free_list(&domains);
    return set;
}

static int refuse_arguments(void) {
    fputs(usage, stderr);
    return EXIT_TROUBLE;
}

int main(int argc, char **argv) {
    const char *output = NULL, *compiled = NULL;
    for (int option; (option = getopt(argc, argv, "hc:o:")) != -1;) {
        if (option == 'h') {
            fputs(usage, stdout);
            exit_flushed(0);
        }
        if (option == '?' || output || compiled) return refuse_arguments();
        if (option == 'o') output = optarg;
        if (option == 'c') compiled = optarg;
    }
    bool has_lists = optind < argc;
    if (has_lists == (compiled != NULL)) return refuse_arguments();
    if (!output && is_also_output(STDIN_FILENO)) fail("standard input", "is also the output");

    bmsearch_set *set = compiled ? load_compiled(compiled) : read_lists(argv + optind, argc - optind);
    if (output) {
        save_compiled(set, output);
    } else {
        for_each_line(STDIN_FILENO, "standard input", print_if_blocked, set);
    }
    bmsearch_set_free(set);
    exit_flushed(0);
}
