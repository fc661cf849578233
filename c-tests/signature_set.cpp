// bmsearch::signature_set.
#include <bmsearch.hpp>
#include <list>

#include "check.hpp"

static std::string listed(const bmsearch::signature_set &set, std::string_view text) {
    std::string all;
    for (auto [start, end, index] : set.find_all(text)) all += std::to_string(index) + std::string(text.substr(start, end - start)) + " ";
    return all;
}

static void scanning() {
    const bmsearch::signature_set set{"63 [0-2] ( 74 | 64 )", "\"cat\" nocase fullword", "FF"};
    CHECK(listed(set, "CAT, cat, coldcat") == "1CAT 0cat 1cat 0cold 0cat ");
    CHECK((set.which("a cat") == std::vector<std::size_t>{0, 1}));
    CHECK(set.contains("cd") && !set.contains("dog") && set.size() == 3 && set.max_len() == 4);

    int calls = 0;
    CHECK(set.scan("cat cat", [&](bmsearch::match) { calls++; }) == bmsearch::flow::go_on && calls == 4);
    CHECK(set.scan("cat cat", [&](bmsearch::match) { return calls++, bmsearch::flow::stop; }) == bmsearch::flow::stop && calls == 5);
    CHECK(status_of([&] { set.scan("cat", [](bmsearch::match) { bmsearch::searcher::hex("4"); }); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_of([&] { set.contains(u"cat"); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
}

static void building() {
    const char *array[] = {"61", "62"};
    CHECK(listed(bmsearch::signature_set(array), "ba") == "1b 0a ");
    CHECK(listed(bmsearch::signature_set({"61", "62"}), "ba") == "1b 0a ");
    CHECK(listed(bmsearch::signature_set(std::list<std::string>{"61"}, BMSEARCH_BACKEND_PORTABLE), "ba") == "0a ");
    CHECK(listed(bmsearch::signature_set(std::vector<std::string>{}), "ba") == "");
}

static void errors() {
    const failure bad = failure_of([] { bmsearch::signature_set{"61", "62", "\"a\" xor", "4"}; });
    CHECK(bad.status == BMSEARCH_ERROR_INVALID_ARGUMENT && bad.message.find("index 2, at offset 4: expected wide") != std::string::npos);
#ifdef __cpp_exceptions
    CHECK(bad.needle == 2u);
#endif
    CHECK(status_of([] { bmsearch::signature_set{"61 [4096]"}; }) == BMSEARCH_ERROR_TOO_LARGE);
    CHECK(status_of([] { bmsearch::signature_set({"61"}, BMSEARCH_IGNORE_ASCII_CASE); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(failure_of([] { bmsearch::signature_set{std::string_view("61\0 62", 6)}; }).message.find("offset 2") != std::string::npos);
}

int main() {
    scanning();
    building();
    errors();
}
