// bmsearch.hpp, and its agreement with std::boyer_moore_searcher.
#include <algorithm>
#include <bmsearch.hpp>
#include <deque>
#include <functional>
#include <list>

#include "check.h"

using offsets = std::vector<std::size_t>;

template <class Haystack, class = void>
constexpr bool can_list = false;
template <class Haystack>
constexpr bool can_list<Haystack, std::void_t<decltype(std::declval<bmsearch::searcher>().matches(std::declval<Haystack>()))>> = true;

static_assert(can_list<std::string &> && can_list<std::string_view> && !can_list<std::string>);
static_assert(!std::is_convertible_v<std::vector<int>, bmsearch::bytes>);
static_assert(!bmsearch::detail::is_contiguous<std::deque<char>::iterator>);
static_assert(std::is_nothrow_move_constructible_v<bmsearch::searcher>);

template <class Container>
static Container random_container(std::size_t max_len) {
    Container bytes(random_below(max_len + 1), typename Container::value_type{});
    for (auto &byte : bytes) byte = static_cast<typename Container::value_type>(0xFE + random_below(3));
    return bytes;
}

template <class Container>
static void agrees_with_the_standard() {
    for (int round = 0; round < 2000; round++) {
        const auto needle = random_container<Container>(7);
        auto text = random_container<Container>(round % 2 ? 8 : 400);
        const std::boyer_moore_searcher theirs(needle.begin(), needle.end());
        const bmsearch::searcher ours(needle.begin(), needle.end());
        CHECK(ours(text.begin(), text.end()) == theirs(text.begin(), text.end()));
        CHECK(std::search(text.cbegin(), text.cend(), ours) == std::search(text.cbegin(), text.cend(), theirs));
        const auto *first = text.data(), *last = first + text.size();
        CHECK(ours(first, last) == theirs(first, last));
    }
}

static offsets listed(bmsearch::match_range range) { return offsets(range.begin(), range.end()); }

template <class Call>
static int status_thrown_by(Call call) {
    try {
        call();
    } catch (const bmsearch::error &error) {
        CHECK(!strcmp(error.what(), bmsearch_status_message(error.status())));
        return error.status();
    }
    return BMSEARCH_OK;
}

static void searches() {
    const std::string text = "AABAACAADAABAABA";
    bmsearch::searcher searcher("AABA");
    CHECK(searcher.find(text) == 0u && searcher.rfind(text) == 12u && searcher.count(text) == 3);
    CHECK(!searcher.find("AAB") && !searcher.contains(std::vector<std::byte>()));
    CHECK(searcher.replace(text, "-") == "-ACAAD-ABA");
    CHECK(listed(searcher.matches(text)) == offsets({0, 9, 12}));
    CHECK(listed(bmsearch::searcher("aaba", BMSEARCH_IGNORE_ASCII_CASE | BMSEARCH_NON_OVERLAPPING).matches(text)) == offsets({0, 9}));

    const std::string run(5000, 'a');
    std::size_t expected = 0;
    for (std::size_t offset : bmsearch::searcher("aa").matches(run)) CHECK(offset == expected++);
    CHECK(expected == 4999);

    const unsigned char code[] = {0, 0x48, 0, 0x4C};
    const std::list<char> needle = {0, 0x4C};
    CHECK(bmsearch::searcher(needle.begin(), needle.end()).find(code) == 2u);
    CHECK(bmsearch::searcher::hex("48 ?? 4?")(code, code + 4) == std::pair(code + 1, code + 4));
    CHECK(bmsearch::searcher::masked("\x40", "\xF0").rfind(code) == 3u);
}

static void errors() {
    CHECK(status_thrown_by([] { bmsearch::searcher("a", 0x80); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_thrown_by([] { bmsearch::searcher::hex("4"); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    CHECK(status_thrown_by([] { bmsearch::searcher::masked("ab", "a"); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    bmsearch::searcher source("b"), moved = std::move(source);
    CHECK(moved.find("ab") == 1u);
    CHECK(status_thrown_by([&] { source.contains("ab"); }) == BMSEARCH_ERROR_NULL_POINTER);
}

int main() {
    agrees_with_the_standard<std::string>();
    agrees_with_the_standard<std::vector<unsigned char>>();
    agrees_with_the_standard<std::vector<std::byte>>();
    searches();
    errors();
}
