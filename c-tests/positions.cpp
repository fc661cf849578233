// bmsearch::set_options, bmsearch::once_scanner, and errors that name a needle.
#include <bmsearch.hpp>

#include "check.hpp"

using bmsearch::searcher_set;
using bmsearch::set_options;

// Each match as "needle@start ".
template <class Matches>
static std::string listed(Matches &&matches) {
    std::string all;
    for (bmsearch::match match : matches) all += std::to_string(match.needle) + "@" + std::to_string(match.start) + " ";
    return all;
}

static bool mentions(const failure &failed, const char *words) { return failed.message.find(words) != std::string::npos; }

static void each_constructor_takes_options() {
    set_options options;
    options.bounds = {{0, 2}, {3, 0}};
    const std::vector<std::string> strings{"ab", "ab"};
    const std::vector<bmsearch_needle> needles{{"ab", 2, 0}, {"AB", 2, BMSEARCH_IGNORE_ASCII_CASE | BMSEARCH_AT_END}};
    CHECK(listed(searcher_set({"ab", "ab"}, options).matches("ab ab ab")) == "0@0 1@3 1@6 ");
    CHECK(listed(searcher_set(strings, options).matches("ab ab ab")) == "0@0 1@3 1@6 ");
    CHECK(listed(searcher_set(needles, options).matches("ab ab ab")) == "0@0 1@6 ");
    CHECK(searcher_set(strings, set_options{}).count("ab") == 2);
}

static void separators() {
    const searcher_set domains({"k.example"}, set_options{BMSEARCH_AT_END | BMSEARCH_WHOLE_ASCII_WORDS, {}, "."});
    CHECK(domains.contains("a.k.example") && !domains.contains("a-k.example") && !domains.contains("k.example.org"));

    // An empty string leaves only the haystack's ends, which is not the same as giving no separators.
    CHECK(searcher_set({"a"}, set_options{BMSEARCH_WHOLE_ASCII_WORDS, {}, ""}).count("a a") == 0);
    CHECK(searcher_set({"a"}, set_options{BMSEARCH_WHOLE_ASCII_WORDS}).count("a a") == 2);
    CHECK(searcher_set({"a"}, set_options{BMSEARCH_WHOLE_ASCII_WORDS, {}, std::string(1, '\0')}).count({"a\0a", 3}) == 2);
}

#ifdef __clang__
#pragma clang diagnostic ignored "-Wbraced-scalar-init"
#endif

static void braces_still_mean_flags() {
    const std::vector<std::string> strings{"a"};
    const std::vector<bmsearch_needle> needles{{"a", 1, 0}};
    const std::integral_constant<std::uint32_t, BMSEARCH_IGNORE_ASCII_CASE> converts_to_flags;
    CHECK(searcher_set({"a"}, {}).count("aA") == 1 && searcher_set(strings, {}).count("aA") == 1 && searcher_set(needles, {}).count("aA") == 1);
    CHECK(searcher_set({"a"}, {converts_to_flags}).count("aA") == 2 && searcher_set(strings, {converts_to_flags}).count("aA") == 2);
}

static void bad_options() {
    const failure too_few = failure_of([] { searcher_set({"a", "b"}, set_options{0, {{0, 1}}}); });
    CHECK(too_few.status == BMSEARCH_ERROR_INVALID_ARGUMENT && mentions(too_few, "bounds is 1, but the number of needles is 2"));
    CHECK(status_of([] { searcher_set({"a"}, set_options{0, {{0, 1}, {0, 1}}}); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(mentions(failure_of([] { searcher_set({"a"}, set_options{0, {}, "."}); }), "BMSEARCH_WHOLE_ASCII_WORDS"));
}

static void an_error_names_the_needle() {
    const failure empty = failure_of([] { searcher_set({"a", "b", ""}); });
    CHECK(empty.status == BMSEARCH_ERROR_INVALID_ARGUMENT && empty.needle == 2u && mentions(empty, "index 2 is empty"));

    const failure malformed = failure_of([] { searcher_set({"a", "hunter2\xFF"}, BMSEARCH_IGNORE_UNICODE_CASE); });
    CHECK(malformed.needle == 1u && mentions(malformed, "index 1") && !mentions(malformed, "hunter2"));

    const failure null = failure_of([] { searcher_set(std::vector<bmsearch_needle>{{nullptr, 1, 0}}, set_options{}); });
    CHECK(null.status == BMSEARCH_ERROR_NULL_POINTER && null.needle == 0u);

    CHECK(failure_of([] { searcher_set({"a", u"wide"}); }).needle == 1u);

    const failure flags = failure_of([] { searcher_set({"a", ""}, BMSEARCH_PREFER_FIRST); });
    CHECK(flags.status == BMSEARCH_ERROR_INVALID_ARGUMENT && !flags.needle);
    const failure replacement = failure_of([] { searcher_set({"a"}, BMSEARCH_NON_OVERLAPPING).replace("a", u"wide"); });
    CHECK(replacement.status == BMSEARCH_ERROR_INVALID_ARGUMENT && !replacement.needle);
}

static void each_needle_once() {
    bmsearch::once_scanner scanner({"cat", "dog", "bird"});
    CHECK(listed(scanner.scan("dog cat dog cat")) == "1@0 0@4 ");
    CHECK(listed(scanner.scan("cat dog")) == "0@0 1@4 " && scanner.scan("").empty());

    scanner.switch_off(0);
    CHECK(listed(scanner.scan("cat dog")) == "1@4 " && !scanner.is_on(0) && scanner.is_on(1));
    bmsearch::once_scanner copy = scanner;
    scanner.switch_on(0);
    CHECK(listed(scanner.scan("cat")) == "0@0 " && copy.scan("cat").empty());

    CHECK(status_of([&] { scanner.switch_off(3); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_of([&] { scanner.scan(u"cat"); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    const bmsearch::once_scanner moved = std::move(copy);
    CHECK(!moved.is_on(0) && status_of([&] { copy.switch_on(0); }) == BMSEARCH_ERROR_NULL_POINTER);
}

static void more_needles_than_one_batch() {
    for (std::size_t count : {0u, 63u, 64u, 65u, 200u}) {
        bmsearch::once_scanner scanner{searcher_set(std::vector<std::string>(count, "a"))};
        CHECK(scanner.scan("aa").size() == count && scanner.scan("aa").size() == count);
    }
}

int main() {
    each_constructor_takes_options();
    separators();
    braces_still_mean_flags();
    bad_options();
    an_error_names_the_needle();
    each_needle_once();
    more_needles_than_one_batch();
}
