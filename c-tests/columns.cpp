// bmsearch::column, and the calls that take one.
#include "check.hpp"

using counts = std::vector<std::uint64_t>;
using narrow_offsets = std::vector<std::int32_t>;

template <class... Arguments>
constexpr bool makes_column = std::is_constructible_v<bmsearch::column, Arguments...>;

static_assert(makes_column<std::string &, narrow_offsets &> && makes_column<std::string_view, const std::uint64_t *, std::size_t>);
static_assert(!makes_column<std::string, narrow_offsets &> && !makes_column<std::string &, narrow_offsets>);
static_assert(!makes_column<std::array<char, 4>, const std::uint32_t *, std::size_t>);
static_assert(!makes_column<std::string &, const std::uint16_t *, std::size_t>);

static std::string listed(const bmsearch::searcher_set &set, const bmsearch::column &rows) {
    std::string all;
    for (auto [row, start, end, needle] : set.matches_each(rows))
        all += std::to_string(row) + ":" + std::to_string(start) + "-" + std::to_string(end) + "#" + std::to_string(needle) + " ";
    return all;
}

// The rows are "cat", "", "do", "g" and "dog cat cat".
static void searching(const bmsearch::column &rows) {
    const bmsearch::searcher dog("dog");
    const bmsearch::searcher_set pets{"cat", "dog"};
    CHECK(rows.size() == 5);
    CHECK(dog.contains_each(rows) == std::vector({false, false, false, false, true}) && dog.count_each(rows) == counts({0, 0, 0, 0, 1}));
    CHECK(pets.contains_each(rows) == std::vector({true, false, false, false, true}) && pets.count_each(rows) == counts({1, 0, 0, 0, 3}));
    CHECK(listed(pets, rows) == "0:0-3#0 4:0-3#1 4:4-7#0 4:8-11#0 ");
    const auto firsts = pets.find_each(rows);
    CHECK(firsts.size() == 5 && firsts[0] && firsts[0]->needle == 0 && !firsts[1] && !firsts[2] && !firsts[3]);
    CHECK(firsts[4] && firsts[4]->start == 0 && firsts[4]->end == 3 && firsts[4]->needle == 1);
}

static void more_rows_than_one_batch() {
    std::string data;
    std::vector<std::uint64_t> offsets{0};
    std::vector<bool> expected;
    for (int row = 0; row < 1003; row++) {
        expected.push_back(row % 30 < 13);
        offsets.push_back((data += expected.back() ? "ab" : "ba").size());
    }
    const bmsearch::searcher_set set{"ab"};
    CHECK(set.contains_each({data, offsets}) == expected);
    std::vector<bool> listed_rows(expected.size());
    for (bmsearch::row_match match : set.matches_each({data, offsets})) listed_rows[static_cast<std::size_t>(match.row)] = true;
    CHECK(listed_rows == expected);
}

static void wide_text_goes_as_bytes() {
    const std::u16string data = u"abab";
    const std::uint32_t offsets[] = {0, 2, 8};
    CHECK(bmsearch::searcher(u"ab").count_each({bmsearch::bytes{data.data(), 8}, offsets}) == counts({0, 1}));
    CHECK(status_of([&] { bmsearch::column(data, offsets); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
}

static void bad_offsets() {
    const bmsearch::searcher_set set{"a"};
    const narrow_offsets none, no_rows{0}, negative{0, -1}, too_far{0, 1, 9};
    CHECK(set.contains_each({"aa", no_rows}).empty() && set.count_each({"aa", no_rows}).empty() && listed(set, {"aa", no_rows}).empty());
    CHECK(status_of([&] { bmsearch::column("aa", none); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_of([&] { bmsearch::searcher("a").contains_each({"aa", negative}); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_of([&] { set.count_each({"aa", too_far}); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(set.find_each({"aa", no_rows}).empty());
    CHECK(status_of([&] { set.find_each({"aa", too_far}); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_of([&] { listed(set, {"aa", too_far}); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
}

// An Arrow buffer has no NUL at its end, and may have some inside.
static void a_pointer_is_as_long_as_the_last_offset() {
    char data[] = {'a', '\0', 'a', 'a'};
    char *pointer = data;
    const narrow_offsets offsets{0, 1, 4}, none, negative{0, -1}, falling{0, 4, 1};
    const bmsearch::searcher a("a");
    CHECK(bmsearch::column(pointer, offsets.data(), 2).get()->len == 4);
    CHECK(a.count_each({pointer, offsets}) == counts({1, 2}) && a.count_each({data, offsets}) == counts({1, 2}));
    CHECK(a.count_each({static_cast<const void *>(data), offsets.data() + 1, 1}) == counts({2}));
    CHECK(a.count_each({reinterpret_cast<const std::uint8_t *>(data), offsets}) == counts({1, 2}));
    CHECK(a.count_each({static_cast<const char *>(nullptr), none.data(), 0}).empty());
    CHECK(status_of([&] { a.count_each({pointer, none.data(), 1}); }) == BMSEARCH_ERROR_NULL_POINTER);
    for (const narrow_offsets &bad : {none, negative, falling})
        CHECK(status_of([&] { a.count_each({pointer, bad}); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_of([&] { bmsearch::column(+u"ab", offsets); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
}

int main() {
    const std::string data = "catdogdog cat cat";
    const narrow_offsets narrow{0, 3, 3, 5, 6, 17};
    const std::uint64_t wide[] = {0, 3, 3, 5, 6, 17};
    searching({data, narrow});
    searching({std::string_view(data), wide, 5});
    searching(bmsearch_column{data.data(), data.size(), wide, 5, 8});
    more_rows_than_one_batch();
    wide_text_goes_as_bytes();
    bad_offsets();
    a_pointer_is_as_long_as_the_last_offset();
}
