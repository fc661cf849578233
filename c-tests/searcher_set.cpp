// bmsearch::searcher_set.
#include <bmsearch.hpp>
#include <list>
#include <set>

#include "check.hpp"

using indices = std::vector<std::size_t>;

static std::string listed(const bmsearch::searcher_set &set, std::string_view text) {
    std::string all;
    for (auto [start, end, needle] : set.matches(text))
        all += std::to_string(needle) + std::string(text.substr(start, end - start)) + " ";
    return all;
}

// Each of its strings lives only as long as one turn of a loop.
struct numerals {
    struct iterator {
        int number;
        std::string operator*() const { return std::string(30, '0') + std::to_string(number); }
        void operator++() { number++; }
        bool operator!=(iterator other) const { return number != other.number; }
    };
    iterator begin() const { return {10}; }
    iterator end() const { return {99}; }
};

static void building() {
    const char *array[] = {"he", "she"};
    CHECK(listed({"he", "she", "hers"}, "ushers") == "1she 0he 2hers ");
    CHECK(listed(bmsearch::searcher_set({"he", "she"}), "she") == "1she 0he ");
    CHECK(listed(bmsearch::searcher_set({"he", std::string("hers")}, BMSEARCH_NON_OVERLAPPING), "hers") == "1hers ");
    CHECK(listed(bmsearch::searcher_set({"he"}, BMSEARCH_IGNORE_ASCII_CASE), "HE") == "0HE ");
    CHECK(listed(bmsearch::searcher_set(array), "she") == "1she 0he ");
    CHECK(listed(bmsearch::searcher_set(std::set<std::string>{"she", "he"}), "she") == "1she 0he ");
    CHECK(listed(bmsearch::searcher_set(std::list<std::vector<unsigned char>>{{'h'}, {'e'}}), "he") == "0h 1e ");
    CHECK(listed(bmsearch::searcher_set(std::vector<bmsearch_needle>{{"h", 1, 0}, {"e", 1, 1}}), "HE") == "1E ");
    CHECK(bmsearch::searcher_set(numerals()).which(std::string(40, '0') + "42") == indices{32});
    CHECK(!bmsearch::searcher_set(std::vector<std::string>()).contains("he"));
}

static void searching() {
    bmsearch::searcher_set set({"cat", "dog", "bird"}, BMSEARCH_NON_OVERLAPPING), copy = set;
    CHECK(copy.get() == set.get() && set.size() == 3);
    CHECK(set.find("a dog")->end == 5 && !set.find("a cow") && set.count("cat cat") == 2);
    CHECK(set.which("bird, cat, bird") == indices({0, 2}));
    CHECK(set.replace("cat, dog", "*") == "*, *");
    CHECK(set.replace("cat, dog", {"1", "", "3"}) == "1, ");
    CHECK(set.replace("cat, bird", std::vector<std::string>{"1", "2", "3"}) == "1, 3");

    const std::string run(5000, 'a');
    std::size_t seen = 0;
    for (bmsearch::match match : bmsearch::searcher_set{"a", "b"}.matches(run)) CHECK(match.start == seen++);
    CHECK(seen == run.size());
}

static int refusal(const bmsearch::searcher_set &set, const std::vector<std::string> &replacements) {
    return status_of([&] { set.replace("cat", replacements); });
}

static void replacing_from_an_array() {
    const bmsearch::searcher_set set({"cat", "dog", "bird"}, BMSEARCH_NON_OVERLAPPING);
    // Reading the unused one would crash.
    const char *sparse[] = {"1", nullptr, ""};
    CHECK(set.replace("a cat, a bird, a cat!", sparse) == "a 1, a , a 1!" && set.replace("", sparse).empty());
    CHECK(set.replace("cat, dog", std::vector<std::string_view>{"1", "2", "3"}) == "1, 2");
    CHECK(set.replace("cat, dog", std::vector<std::string>{"*"}) == "*, *");
    CHECK(refusal(set, {"1", "2"}) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(refusal({"cat", "at"}, {"1", "2"}) == BMSEARCH_ERROR_UNSUPPORTED);

    const auto names_the_flag = [](auto call) { return failure_of(call).message.find("BMSEARCH_NON_OVERLAPPING") != std::string::npos; };
    const bmsearch::searcher_set overlapping{"cat", "at"};
    CHECK(names_the_flag([&] { overlapping.replace("cat", "*"); }));
    CHECK(names_the_flag([&] { overlapping.replace("cat", std::vector<std::string>{"1", "2"}); }));
    CHECK(names_the_flag([&] { bmsearch::replacer(overlapping, "*"); }));
}

int main() {
    building();
    searching();
    replacing_from_an_array();
    CHECK(status_of([] { bmsearch::searcher_set({"a", ""}); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
}
