// bmsearch::boyer_moore_searcher, wherever std::boyer_moore_searcher can stand.
#include <algorithm>
#include <bmsearch.hpp>
#include <deque>

#include "check.h"

struct member {
    std::string needle = "needle";
    bmsearch::boyer_moore_searcher<std::string::const_iterator> searcher{needle.cbegin(), needle.cend()};
};

static_assert(std::is_same_v<decltype(bmsearch::boyer_moore_searcher(L"a", L"a")),
                             bmsearch::boyer_moore_searcher<const wchar_t *, std::hash<wchar_t>, std::equal_to<>>>);
static_assert(bmsearch::detail::is_contiguous<std::wstring::iterator> && bmsearch::detail::is_contiguous<std::array<int, 2>::iterator>);

template <class Container>
static Container random_container(std::size_t max_len, const std::vector<typename Container::value_type> &values) {
    Container elements;
    for (std::size_t len = random_below(max_len + 1); len > 0; len--) elements.push_back(values[random_below(values.size())]);
    return elements;
}

template <class Needle, class Haystack = Needle, class... Functions>
static void agrees(const std::vector<typename Needle::value_type> &values, Functions... functions) {
    for (int round = 0; round < 300; round++) {
        const auto needle = random_container<Needle>(4, values);
        auto text = random_container<Haystack>(90, values);
        bmsearch::boyer_moore_searcher original(needle.begin(), needle.end(), functions...), ours = original;
        ours = original;
#ifdef __cpp_lib_boyer_moore_searcher
        std::boyer_moore_searcher standard(needle.begin(), needle.end(), functions...);
#else
        std::default_searcher standard(needle.begin(), needle.end(), std::get<sizeof...(functions)>(std::tuple(std::equal_to<>(), functions...)));
#endif
        CHECK(ours(text.begin(), text.end()) == standard(text.begin(), text.end()));
        CHECK(std::search(text.cbegin(), text.cend(), ours) == std::search(text.cbegin(), text.cend(), standard));
    }
}

int main() {
    const std::string text = "a needle";
    CHECK(std::search(text.begin(), text.end(), member().searcher) == text.begin() + 2);

    agrees<std::string>({'a', 'b', '\xFF'});
    agrees<std::vector<std::byte>>({std::byte{0}, std::byte{1}});
    agrees<std::wstring>({1, 256, 257});
    agrees<std::u16string>({1, 256, 0xD800});
    agrees<std::vector<short>>({-1, 255, -256});
    agrees<std::vector<int>>({1, 1 << 8, 1 << 24});
    agrees<std::deque<char>, std::string>({'a', 'b'});

    agrees<std::string, std::deque<char>>({'a', 'b'});
    agrees<std::deque<int>>({1, 2});
    agrees<std::vector<long long>>({1, 1LL << 32});
    agrees<std::vector<float>>({0.0f, -0.0f, 1.0f});
    agrees<std::vector<std::string>>({"a", "b"});
    struct fold {
        std::size_t operator()(char letter) const { return static_cast<std::size_t>(lower(letter)); }
        bool operator()(char a, char b) const { return lower(a) == lower(b); }
    };
    agrees<std::string>({'a', 'A', 'b'}, fold(), fold());
    agrees<std::string>({'a', 'A', 'b'}, fold(), std::equal_to<char>());
}
