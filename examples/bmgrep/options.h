/* bmgrep's command line. */
#ifndef BMGREP_OPTIONS_H
#define BMGREP_OPTIONS_H

#include "../common/list.h"

static const char usage[] =
    "usage: bmgrep [-cioruwx] [-E ENCODING] [--] NEEDLE [FILE...]\n"
    "       bmgrep [-cioruw] [-E ENCODING] (-e NEEDLE | -f LIST)... [FILE...]\n"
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
    "  -x           NEEDLE is a hex signature, such as '48 8B ?? 4?'; implies -r, and prints hex\n"
    "  -r           search the raw bytes, so that offsets are those of the file; it does not recurse\n"
    "  -E ENCODING  decode files that have no byte-order mark from ENCODING (see iconv -l);\n"
    "               with -r, encode the needle in it, and find that at any offset\n"
    "  -V           print the library's version and backend\n"
    "  -h           print this help\n"
    "\n"
    "Without -r, offsets count bytes of the text as UTF-8 with LF line ends and no mark.\n"
    "The exit status is 0 if there was a match, 1 if not, and 2 on any error.\n";

struct options {
    bool count, only_match, hex, raw, names, listed;
    uint32_t flags;
    const char *encoding;
    struct list needles;
};

static void add_argument(struct options *options, const char *needle) {
    if (!needle[0]) fail("NEEDLE", "is empty");
    add_needle(&options->needles, needle, strlen(needle));
}

/* Leaves `optind` at the first file. */
static struct options parse_options(int argc, char **argv) {
    struct options options = {0};
    if (argc == 2 && !strcmp(argv[1], "--help")) fputs(usage, stdout), exit_flushed(0);
    for (int option; (option = getopt(argc, argv, "ce:f:ioruwxE:Vh")) != -1;) {
        switch (option) {
        case 'c': options.count = true; break;
        case 'e': options.listed = true, add_argument(&options, optarg); break;
        case 'f': options.listed = true, read_list(&options.needles, optarg); break;
        case 'i': options.flags |= BMSEARCH_IGNORE_ASCII_CASE; break;
        case 'o': options.only_match = true; break;
        case 'r': options.raw = true; break;
        case 'u': options.flags |= BMSEARCH_IGNORE_UNICODE_CASE; break;
        case 'w': options.flags |= BMSEARCH_WHOLE_UNICODE_WORDS; break;
        case 'x': options.hex = options.raw = true; break;
        case 'E': options.encoding = optarg; break;
        case 'V': printf("bmsearch %s on %s\n", bmsearch_version(), bmsearch_backend_name(NULL)); exit_flushed(0);
        case 'h': fputs(usage, stdout); exit_flushed(0);
        default: fputs(usage, stderr); exit(EXIT_TROUBLE);
        }
    }
    if (!options.listed && optind == argc) fputs(usage, stderr), exit(EXIT_TROUBLE);
    if (!options.listed) add_argument(&options, argv[optind++]);
    options.names = argc - optind > 1;

    if (options.hex && options.needles.count != 1) fail("-x", "takes one signature");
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
