// std::boyer_moore_searcher behind a C interface.
#include <cstddef>
#include <functional>

using Searcher = std::boyer_moore_searcher<const unsigned char *>;

extern "C" {

Searcher *std_searcher_new(const unsigned char *needle, std::size_t len) {
    return new Searcher(needle, needle + len);
}

void std_searcher_free(Searcher *searcher) { delete searcher; }

// Returns `len` if there is no match.
std::size_t std_searcher_find(const Searcher *searcher, const unsigned char *text, std::size_t len) {
    return (*searcher)(text, text + len).first - text;
}

const char *std_searcher_compiler() { return __VERSION__; }
}
