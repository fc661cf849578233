// What converts to bmsearch::bytes, and which temporaries a range of matches refuses.
#include "check.hpp"
#ifdef __cpp_lib_span
#include <span>
#endif

template <class Searcher, class Haystack, class = void>
constexpr bool can_list = false;
template <class Searcher, class Haystack>
constexpr bool can_list<Searcher, Haystack, std::void_t<decltype(std::declval<Searcher>().matches(std::declval<Haystack>()))>> = true;

template <class Searcher, class Haystack, class = void>
constexpr bool can_list_braced = false;
template <class Searcher, class Haystack>
constexpr bool can_list_braced<Searcher, Haystack, std::void_t<decltype(std::declval<Searcher>().matches({std::declval<Haystack>()}))>> = true;

template <class Haystack>
constexpr bool accepted = can_list<bmsearch::searcher, Haystack> && can_list<bmsearch::searcher_set, Haystack> &&
                          can_list_braced<bmsearch::searcher, Haystack> && can_list_braced<bmsearch::searcher_set, Haystack>;
template <class Haystack>
constexpr bool refused = !can_list<bmsearch::searcher, Haystack> && !can_list<bmsearch::searcher_set, Haystack> &&
                         !can_list_braced<bmsearch::searcher, Haystack> && !can_list_braced<bmsearch::searcher_set, Haystack>;

template <class... Owners>
constexpr bool only_by_name = ((refused<Owners> && refused<const Owners> && accepted<Owners &> && accepted<const Owners &>) && ...);

template <std::size_t capacity>
struct packet {
    std::size_t len;
    char buffer[capacity];
    const char *data() const { return buffer; }
    std::size_t size() const { return len; }
};

struct name {
    char letters[8];
    operator std::string_view() const { return {letters, sizeof letters}; }
};

// As other libraries' spans are.
struct slice {
    const char *start;
    std::size_t len;
    const char *data() const { return start; }
    std::size_t size() const { return len; }
};

static_assert(only_by_name<std::string, std::vector<std::byte>, std::initializer_list<char>, packet<64>, name, char[16]>);
static_assert(only_by_name<std::array<char, 1>, std::array<unsigned char, 16>, std::array<char32_t, 2>, std::array<std::byte, 1500>>);
static_assert(accepted<std::string_view> && accepted<const std::u16string_view> && accepted<const char *>);
static_assert(accepted<bmsearch::bytes> && accepted<slice> && accepted<const char (&)[]>);
#ifdef __cpp_lib_span
static_assert(accepted<std::span<const std::byte>> && accepted<std::span<char, 4>>);
#endif

template <class Searcher>
static void temporaries(const Searcher &searcher) {
    const auto count = [](auto range) { return std::distance(range.begin(), range.end()); };
    CHECK(count(searcher.matches(slice{"aba", 3})) == 2 && count(searcher.matches(std::string_view("aba"))) == 2);
    CHECK(count(searcher.matches("aba")) == 2 && count(searcher.matches({"a\0a", 3})) == 2);

    // This owner has the size of a view, so it is caught only when the program runs.
    const packet<4> small{3, "aba"};
    CHECK(count(searcher.matches(small)) == 2);
    CHECK(status_of([&] { searcher.matches(packet<4>(small)); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
}

// These literals are of char in C++17, and of char8_t since.
static void utf8_literals() {
    const std::string text = "\xD0\xBE \xD0\xBC\xD0\xB8\xD1\x80!";
    const bmsearch::searcher searcher(u8"мир");
    const auto *pointer = u8"мир";
    CHECK(searcher.size() == 6 && searcher.find(text) == 3u && bmsearch::searcher(pointer).find(std::basic_string(u8"о мир")) == 3u);
    CHECK(searcher.replace(u8"мир!", u8"да") == "\xD0\xB4\xD0\xB0!");
    CHECK(bmsearch::searcher::masked(u8"A", u8"_").contains("a"));

    const bmsearch::searcher_set set({u8"мир", u8"о"}, BMSEARCH_NON_OVERLAPPING);
    CHECK(set.count(text) == 2 && set.replace(text, u8"*") == "* *!" && set.replace(u8"о мир", {u8"1", u8"2"}) == "2 1");
    CHECK(bmsearch::searcher_set(std::vector{pointer}).contains(text));
    CHECK(set.replace(text, std::vector{+u8"1", +u8"2"}) == "2 1!");
}

template <class Char>
static void an_array_ends_at_its_nul_or_its_end() {
    const struct {
        Char full[2], padded[4];
    } arrays{{'a', 'b'}, {'c', 0, 'd', 0}};
    CHECK(bmsearch::bytes(arrays.full).size() == 2 * sizeof(Char) && bmsearch::bytes(arrays.padded).size() == sizeof(Char));
}

int main() {
    temporaries(bmsearch::searcher("a"));
    temporaries(bmsearch::searcher_set{"a", "c"});
    utf8_literals();
    an_array_ends_at_its_nul_or_its_end<char>();
    an_array_ends_at_its_nul_or_its_end<decltype(u8'a')>();
    an_array_ends_at_its_nul_or_its_end<char16_t>();
}
