/* bmgrep's command line. */
#ifndef BMGREP_OPTIONS_H
#define BMGREP_OPTIONS_H

#include "signatures.h"

static const char usage[] =
    "usage: bmgrep [-ciorsuwx] [-E ENCODING] [--] NEEDLE [FILE...]\n"
    "       bmgrep [-ciorsuwx] [-E ENCODING] (-e NEEDLE | -f LIST)... [FILE...]\n"
    "Prints OFFSET:LINE for each occurrence of a needle, overlaps included.\n"
    "With no FILE, or for -, it reads standard input.\n"
    "\n"
    "  -e NEEDLE    search for this needle too\n"
    "  -f LIST      search for each line of this file too; a needle given twice counts once\n"
    "  -c           print only the number of occurrences\n"
    "  -o           print only the match, in place of its line\n"
    "  -i           ignore the case of A-Z\n"
    "  -u           ignore case in any alphabet\n"
    "  -w           match only whole words, in any alphabet\n"
    "  -x           each needle is a signature, such as '48 8B [1-4] 4?' or '\"text\" wide nocase';\n"
    "               implies -r, and prints in hex the 16 bytes from each match's start\n"
    "  -s           with -x, also print the signature that matched, after a tab\n"
    "  -r           search the raw bytes, so that offsets are those of the file; it does not recurse\n"
    "  -E ENCODING  decode files that have no byte-order mark from ENCODING (see iconv -l);\n"
    "               with -r, encode the needle in it, and find that at any offset\n"
    "  -V           print the library's version and backend\n"
    "  -h           print this help\n"
    "\n"
    "Without -r, offsets count bytes of the text as UTF-8 with LF line ends and no mark.\n"
    "The exit status is 0 if there was a match, 1 if not, and 2 on any error.\n";

struct options {
    bool count, only_match, hex, raw, names, shows_signature;
    uint32_t flags;
    const char *encoding;
    struct list needles;
};

static void add_argument(struct options *options, const char *needle) {
    if (!needle[0]) fail("NEEDLE", "is empty");
    if (options->hex) add_signature(&options->needles, needle);
    else add_needle(&options->needles, needle, strlen(needle));
}

/* An argument of -e or -f. How it is read depends on -x, which may come later. */
struct source {
    const char *argument;
    bool is_list;
};

static void add_sources(struct options *options, const struct source *sources, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!sources[i].is_list) add_argument(options, sources[i].argument);
        else if (options->hex) read_signatures(&options->needles, sources[i].argument);
        else read_list(&options->needles, sources[i].argument);
    }
    if (options->hex) drop_repeats(&options->needles);
}

/* Leaves `optind` at the first file. */
static struct options parse_options(int argc, char **argv) {
    struct options options = {0};
    if (argc == 2 && !strcmp(argv[1], "--help")) fputs(usage, stdout), exit_flushed(0);
    struct source *sources = reallocate(NULL, (size_t)argc * sizeof *sources);
    size_t source_count = 0;
    for (int option; (option = getopt(argc, argv, "ce:f:iorsuwxE:Vh")) != -1;) {
        switch (option) {
        case 'c': options.count = true; break;
        case 'e':
        case 'f': sources[source_count++] = (struct source){optarg, option == 'f'}; break;
        case 'i': options.flags |= BMSEARCH_IGNORE_ASCII_CASE; break;
        case 'o': options.only_match = true; break;
        case 'r': options.raw = true; break;
        case 's': options.shows_signature = true; break;
        case 'u': options.flags |= BMSEARCH_IGNORE_UNICODE_CASE; break;
        case 'w': options.flags |= BMSEARCH_WHOLE_UNICODE_WORDS; break;
        case 'x': options.hex = options.raw = true; break;
        case 'E': options.encoding = optarg; break;
        case 'V': printf("bmsearch %s on %s\n", bmsearch_version(), bmsearch_backend_name(NULL)); exit_flushed(0);
        case 'h': fputs(usage, stdout); exit_flushed(0);
        default: fputs(usage, stderr); exit(EXIT_TROUBLE);
        }
    }
    if (!source_count && optind == argc) fputs(usage, stderr), exit(EXIT_TROUBLE);
    if (!source_count) sources[source_count++] = (struct source){argv[optind++], false};
    add_sources(&options, sources, source_count);
    free(sources);
    options.names = argc - optind > 1;

    if (options.shows_signature && !options.hex) fail("-s", "needs -x");
    if (options.hex && options.encoding) fail("-E", "cannot be used with -x, which spells out the bytes");
    if (options.hex && options.flags & BMSEARCH_IGNORE_UNICODE_CASE) fail("-u", "cannot be used with -x; -i can");
    if (options.flags & BMSEARCH_WHOLE_UNICODE_WORDS) {
        if (options.hex) fail("-w", "cannot be used with -x, since a signature is not text");
        if (options.raw && options.encoding) fail("-w", "cannot be used with both -r and -E; leave out -r");
    }
    if (options.encoding) {
        iconv_t decoder = iconv_open("UTF-8", options.encoding);
        if (decoder == (iconv_t)-1) fail(options.encoding, "unknown encoding; iconv -l lists them");
        iconv_close(decoder);
    }
    if (!options.hex) check_flags(&options.needles, options.flags);
    return options;
}

#endif
