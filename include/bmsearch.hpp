// bmsearch for C++17: owning searchers and sets over bmsearch.h, which has the flags and the details.
// SPDX-License-Identifier: MIT
#ifndef BMSEARCH_HPP
#define BMSEARCH_HPP

// Microsoft's compiler leaves __cplusplus at 1997 unless it is asked not to.
#if __cplusplus < 201703L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
#error "bmsearch.hpp needs C++17 or later. Before that, and from C, include bmsearch.h."
#else

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>
#if __has_include(<version>)
#include <version>
#endif
#ifdef __cpp_lib_ranges
#include <ranges>
#endif

#include "bmsearch.h"

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define BMSEARCH_DETAIL_EXCEPTIONS
#endif

namespace bmsearch {

/// What every failure throws, except that a lack of memory throws std::bad_alloc. Where exceptions
/// are turned off, a failure prints its message and calls std::abort.
class error : public std::runtime_error {
public:
    explicit error(int status) : std::runtime_error(bmsearch_status_message(status)), status_(status) {}
    error(int status, const std::string &message) : std::runtime_error(message), status_(status) {}
    error(int status, const std::string &message, std::size_t needle) : std::runtime_error(message), status_(status), needle_(needle) {}

    /// A BMSEARCH_ERROR_ value.
    int status() const noexcept { return status_; }

    /// If a set could not be built because of a needle or a signature, the index of the first such one.
    std::optional<std::size_t> needle() const noexcept { return needle_; }

private:
    int status_;
    std::optional<std::size_t> needle_;
};

namespace detail {

template <class Exception>
[[noreturn]] void fail(const Exception &exception) {
#ifdef BMSEARCH_DETAIL_EXCEPTIONS
    throw exception;
#else
    std::fprintf(stderr, "bmsearch: %s\n", exception.what());
    std::abort();
#endif
}

[[noreturn]] inline void fail(int status, const std::string &reason) {
    fail(error(status, bmsearch_status_message(status) + (": " + reason)));
}

inline std::size_t checked(std::ptrdiff_t result) {
    if (result == BMSEARCH_ERROR_OUT_OF_MEMORY) fail(std::bad_alloc());
    if (result < 0) fail(error(static_cast<int>(result)));
    return static_cast<std::size_t>(result);
}

/// Passes on the result of a set's replacing, but explains the status for a set whose matches overlap.
inline std::ptrdiff_t replacing(std::ptrdiff_t result) {
    if (result == BMSEARCH_ERROR_UNSUPPORTED) fail(BMSEARCH_ERROR_UNSUPPORTED, "a set that replaces needs BMSEARCH_NON_OVERLAPPING");
    return result;
}

inline std::optional<std::size_t> checked_offset(std::ptrdiff_t result) {
    if (result == BMSEARCH_NOT_FOUND) return std::nullopt;
    return checked(result);
}

template <class T>
constexpr bool is_byte = sizeof(T) == 1 && (std::is_integral_v<T> || std::is_enum_v<T>) && !std::is_same_v<T, bool>;

template <class T>
constexpr bool is_wide = std::is_same_v<T, char16_t> || std::is_same_v<T, char32_t> || std::is_same_v<T, wchar_t>;

/// Whether the library can search an array of these.
template <class T>
constexpr bool is_unit = is_byte<T> || (std::is_integral_v<T> && (sizeof(T) == 2 || sizeof(T) == 4));

constexpr std::uint32_t flag_of_unit(std::size_t size) { return size == 4 ? BMSEARCH_UNIT_32 : size == 2 ? BMSEARCH_UNIT_16 : 0; }

/// Turns bytes into elements of 1, 2 or 4 bytes, by a shift, since a division is slow.
template <class Size>
constexpr Size in_elements(Size size, std::size_t unit) {
    return size >> unit / 2;
}

/// The first of `Chars` whose string view `Text` converts to, or void if there is none.
template <class Text, class... Chars>
struct character_among {
    using type = void;
};
template <class Text, class Char, class... Others>
struct character_among<Text, Char, Others...> {
    using type = std::conditional_t<std::is_convertible_v<const Text &, std::basic_string_view<Char>>, Char,
                                    typename character_among<Text, Others...>::type>;
};

/// The character type of a string, a string view or a literal, or void for anything else.
template <class Text>
#ifdef __cpp_char8_t
using character_of = typename character_among<Text, char, wchar_t, char16_t, char32_t, char8_t>::type;
#else
using character_of = typename character_among<Text, char, wchar_t, char16_t, char32_t>::type;
#endif

/// The characters of `text`. An array ends at its first NUL, or at its own end if it has none.
template <class Char, class Text>
std::basic_string_view<Char> characters_in(const Text &text) {
    if constexpr (std::extent_v<Text> > 0) {
        const std::basic_string_view<Char> array(text, std::extent_v<Text>);
        return array.substr(0, array.find(Char()));
    } else {
        return text;
    }
}

template <class Iterator>
using value_of = typename std::iterator_traits<Iterator>::value_type;

template <class Iterator, class Container>
constexpr bool iterates = std::is_same_v<Iterator, typename Container::iterator> ||
                          std::is_same_v<Iterator, typename Container::const_iterator>;

// Microsoft's std::array has an iterator class of the form Iterator<T, size>. Other libraries use a pointer.
template <class Iterator, template <class, std::size_t> class Array = std::array>
constexpr bool iterates_array = false;
template <template <class, std::size_t> class Iterator, class T, std::size_t size, template <class, std::size_t> class Array>
constexpr bool iterates_array<Iterator<T, size>, Array> = iterates<Iterator<T, size>, Array<T, size>>;

template <class Iterator, class... Chars>
constexpr bool iterates_text = ((iterates<Iterator, std::basic_string<Chars>> || iterates<Iterator, std::basic_string_view<Chars>>) || ...);

// C++17 cannot ask whether an iterator is contiguous, so this lists the standard ones that are.
template <class Iterator>
constexpr bool is_contiguous =
#ifdef __cpp_lib_concepts
    std::contiguous_iterator<Iterator> ||
#endif
    std::is_pointer_v<Iterator> || iterates_text<Iterator, char, wchar_t, char16_t, char32_t> ||
    iterates_array<Iterator> || iterates<Iterator, std::vector<value_of<Iterator>>>;

}  // namespace detail

/// A view of a needle, a haystack or a replacement. These convert to it:
///
///   - a string, a string view or a C string, of any character type;
///   - a contiguous range of a one-byte type, or of wide characters;
///   - `{pointer, length}`, whose length counts bytes.
///
/// An array of characters ends at its first NUL. For one that holds NULs, use the last form.
class bytes {
public:
    bytes(const void *data, std::size_t size) noexcept : data_(data), size_(size) {}

    template <class Text, class Char = detail::character_of<Text>, std::enable_if_t<!std::is_void_v<Char>, int> = 0>
    bytes(const Text &text) {
        const auto view = detail::characters_in<Char>(text);
        *this = of(view.data(), view.size());
    }

    template <class Range, class Element = std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<const Range &>()))>>,
              class = Element &,  // rules out a range whose data() is void *, such as bytes itself
              std::enable_if_t<(detail::is_byte<Element> || detail::is_wide<Element>) && std::is_void_v<detail::character_of<Range>>, long> = 0>
    bytes(const Range &range) : bytes(of(std::data(range), std::size(range))) {}

    /// A view of `count` integers or characters of 1, 2 or 4 bytes.
    template <class Element, std::enable_if_t<detail::is_unit<Element>, int> = 0>
    static bytes of(const Element *data, std::size_t count) noexcept {
        bytes view(data, count * sizeof(Element));
        view.unit_ = sizeof(Element);
        return view;
    }

    const void *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }
    /// The bytes in one element. Offsets into this view count elements.
    std::size_t unit() const noexcept { return unit_; }

private:
    const void *data_;
    std::size_t size_, unit_ = 1;
};

/// What a stream's callback may return. One that returns nothing always goes on.
enum class flow { go_on, stop };

class searcher;
class searcher_set;

namespace detail {

/// Returns `view`, or fails if its elements are wide and not of `unit` bytes. Plain bytes always fit.
inline bytes fitting(bytes view, std::size_t unit) {
    if (view.unit() != 1 && view.unit() != unit)
        fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "the text's characters are not as wide as the needle's");
    return view;
}

/// Whether a `T` points to bytes that outlive it. C++17 cannot ask, so this goes by the shape that
/// views have: one or two pointers' worth of members, and no destructor.
template <class T>
inline constexpr bool is_view =
#ifdef __cpp_lib_ranges
    std::ranges::enable_borrowed_range<T> ||
#endif
    (std::is_trivially_destructible_v<T> && !std::is_array_v<T> && alignof(T) == alignof(void *) && sizeof(T) <= 2 * sizeof(void *));
template <>
inline constexpr bool is_view<bytes> = true;
template <class T, std::size_t size>
inline constexpr bool is_view<std::array<T, size>> = false;
template <class T>
inline constexpr bool is_view<std::initializer_list<T>> = false;

/// Whether an argument deduced as `T &&` is a temporary that takes its bytes with it when it dies.
template <class T>
inline constexpr bool is_temporary_owner = !is_view<std::remove_cv_t<T>>;
template <class T>
inline constexpr bool is_temporary_owner<T &> = false;

template <class T>
using if_temporary_owner = std::enable_if_t<is_temporary_owner<T>, int>;

/// No template can deduce an argument in braces. A deleted overload for this type refuses `{owner}` too.
struct braced_temporary_owner {
    template <class Owner, if_temporary_owner<Owner> = 0>
    braced_temporary_owner(Owner &&);
};

template <class T>
using if_temporary_view = std::enable_if_t<!std::is_reference_v<T> && !is_temporary_owner<T> && std::is_convertible_v<T, bytes>, long>;

/// Returns `view`, or fails if it points into `source` and that is a temporary. This catches an
/// owner that is small enough to pass for a view.
template <class Source>
bytes outliving(Source &&source, bytes view) {
    const std::less<const void *> before;
    const bool is_inside = !before(view.data(), std::addressof(source)) && before(view.data(), std::addressof(source) + 1);
    if (!std::is_reference_v<Source> && is_inside)
        fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "a temporary owns the bytes, and would be gone before they are searched");
    return view;
}

/// A single-pass range of matches, which `Listing` fetches from the library in batches.
template <class Listing>
class batched_range {
    using match = typename Listing::match;

public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = match;
        using difference_type = std::ptrdiff_t;
        using pointer = const match *;
        using reference = match;

        iterator() = default;
        match operator*() const noexcept { return match_; }
        pointer operator->() const noexcept { return &match_; }

        iterator &operator++() { return *this = range_->next(); }
        iterator operator++(int) { return std::exchange(*this, range_->next()); }

        friend bool operator==(iterator a, iterator b) noexcept { return a.range_ == b.range_ && a.index_ == b.index_; }
        friend bool operator!=(iterator a, iterator b) noexcept { return !(a == b); }

    private:
        friend class batched_range;
        iterator(batched_range *range, match found) noexcept : range_(range), index_(range->passed_++), match_(found) {}

        batched_range *range_ = nullptr;
        std::size_t index_ = 0;
        match match_{};
    };

    /// Starts from the first match.
    iterator begin() {
        cursor_ = {};
        passed_ = read_ = count_ = 0;
        return next();
    }
    iterator end() const noexcept { return {}; }

protected:
    explicit batched_range(Listing listing) noexcept : listing_(std::move(listing)) {}

private:
    iterator next() {
        if (read_ == count_) {
            // Batches start small, so a loop that stops early has searched little further.
            std::size_t wanted = count_ < batch_.size() / 2 ? 2 * count_ + 1 : batch_.size();
            count_ = listing_.fetch(&cursor_, batch_.data(), wanted);
            read_ = 0;
        }
        return read_ < count_ ? iterator(this, batch_[read_++]) : end();
    }

    Listing listing_;
    typename Listing::cursor cursor_{};
    std::array<match, 256> batch_{};
    std::size_t passed_ = 0, read_ = 0, count_ = 0;
};

struct offset_listing {
    using cursor = bmsearch_cursor;
    using match = std::size_t;

    std::size_t fetch(cursor *position, match *offsets, std::size_t capacity) const {
        fitting(haystack, unit);
        const std::size_t count = checked(bmsearch_find_all(handle.get(), haystack.data(), haystack.size(), position, offsets, capacity));
        for (std::size_t i = 0; i < count; i++) offsets[i] = in_elements(offsets[i], haystack.unit());
        return count;
    }

    std::shared_ptr<const bmsearch_searcher> handle;
    bytes haystack;
    std::size_t unit;
};

/// Calls `write(out, capacity)` to measure a string, and again to fill it.
template <class Char, class Writer>
std::basic_string<Char> written_by(Writer write) {
    std::basic_string<Char> result;
    for (int pass = 0; pass < 2; pass++) result.resize(checked(write(result.data(), result.size() * sizeof(Char))) / sizeof(Char));
    return result;
}

/// Lets a C call invoke a C++ callback. An exception must not unwind through the library, so it
/// stops the stream, and is thrown again once the call has returned.
template <class Callback>
class c_callback {
public:
    explicit c_callback(Callback callback) : callback_(std::move(callback)) {}

    /// The function to pass to the C call, with this object's address as its context.
    template <class... Arguments>
    static int function(void *context, Arguments... arguments) noexcept {
        c_callback &self = *static_cast<c_callback *>(context);
#ifdef BMSEARCH_DETAIL_EXCEPTIONS
        try {
            return self.stops_at(arguments...);
        } catch (...) {
            self.thrown_ = std::current_exception();
            return 1;
        }
#else
        return self.stops_at(arguments...);
#endif
    }

    /// Takes the status that the C call returned.
    flow outcome(int status) const {
        if (thrown_) std::rethrow_exception(thrown_);
        return checked(status) == BMSEARCH_STOPPED ? flow::stop : flow::go_on;
    }

private:
    template <class... Arguments>
    bool stops_at(Arguments... arguments) {
        using result = decltype(callback_(arguments...));
        // With a bool, a reader could not tell whether true means to stop or to go on.
        static_assert(std::is_void_v<result> || std::is_same_v<result, flow>, "a callback returns nothing, or a bmsearch::flow");
        if constexpr (std::is_void_v<result>) {
            callback_(arguments...);
            return false;
        } else {
            return callback_(arguments...) == flow::stop;
        }
    }

    Callback callback_;
    std::exception_ptr thrown_;
};

/// The deleter of a std::unique_ptr to one of the library's handles.
struct free_stream {
    void operator()(bmsearch_stream *stream) const noexcept { bmsearch_stream_free(stream); }
#ifndef BMSEARCH_NO_SETS
    void operator()(bmsearch_set_stream *stream) const noexcept { bmsearch_set_stream_free(stream); }
#endif
};

template <class Offset>
using if_offset = std::enable_if_t<std::is_integral_v<Offset> && (sizeof(Offset) == 4 || sizeof(Offset) == 8), int>;

/// A column's data. It is no C string: it may hold NULs, and need not end with one.
template <class Data, class Offset>
bytes column_data(Data &&data, const Offset *offsets, std::size_t rows) {
    using Plain = std::remove_cv_t<std::remove_reference_t<Data>>;
    if constexpr (std::is_pointer_v<Plain>) {
        // The search refuses offsets that are missing or negative.
        const std::size_t len = offsets && rows > 0 && offsets[rows] > 0 ? static_cast<std::size_t>(offsets[rows]) : 0;
        if constexpr (std::is_void_v<std::remove_pointer_t<Plain>>) return {data, len};
        else return bytes::of(data, len / sizeof *data);
    } else if constexpr (std::extent_v<Plain> > 0) {
        return bytes::of(data, std::extent_v<Plain>);
    } else {
        return outliving(std::forward<Data>(data), data);
    }
}

inline std::size_t rows_of(std::size_t offsets) {
    if (offsets == 0) fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "even a column of no rows has one offset");
    return offsets - 1;
}

}  // namespace detail

/// A view of many strings in one buffer, as Arrow holds them. Row i is the bytes of `data` from
/// `offsets[i]` up to `offsets[i + 1]`. Both buffers must outlive it, so neither may be a temporary.
///
/// If `data` is a pointer, the last offset gives its length. Neither that nor an array ends at a NUL.
/// Offsets count bytes. For wide text, pass the data as `bytes{pointer, length}`.
class column {
public:
    /// `offsets` points to `rows + 1` integers of 4 or 8 bytes.
    template <class Data, class Offset, detail::if_offset<Offset> = 0, std::enable_if_t<!detail::is_temporary_owner<Data>, int> = 0>
    column(Data &&data, const Offset *offsets, std::size_t rows) {
        const bytes view = detail::column_data(std::forward<Data>(data), offsets, rows);
        if (view.unit() != 1) detail::fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "a column's offsets count bytes, so pass wide text as bytes");
        raw_ = {view.data(), view.size(), offsets, rows, sizeof(Offset)};
    }

    /// `offsets` is a contiguous range of such integers, with one more than there are rows.
    template <class Data, class Offsets,
              std::enable_if_t<!detail::is_temporary_owner<Data> && !detail::is_temporary_owner<Offsets>, int> = 0>
    column(Data &&data, Offsets &&offsets) : column(std::forward<Data>(data), std::data(offsets), detail::rows_of(std::size(offsets))) {
        detail::outliving(std::forward<Offsets>(offsets), {std::data(offsets), 0});
    }

    /// From the C struct, whose offsets may be at any address.
    column(const bmsearch_column &raw) noexcept : raw_(raw) {}

    /// The number of rows.
    std::size_t size() const noexcept { return raw_.rows; }

    /// The C struct, for the calls of bmsearch.h.
    const bmsearch_column *get() const noexcept { return &raw_; }

private:
    bmsearch_column raw_;
};

namespace detail {

/// Runs a searcher's or a set's `column_contains`, and unpacks its bits.
template <class Call, class Handle>
std::vector<bool> contains_each(Call call, const Handle *handle, const column &rows) {
    std::vector<std::uint8_t> bits(rows.size() / 8 + 1);
    checked(call(handle, rows.get(), bits.data(), bits.size()));
    std::vector<bool> found(rows.size());
    for (std::size_t byte = 0; byte < bits.size(); byte++)
        for (unsigned bit = 0; bits[byte] >> bit; bit++) found[8 * byte + bit] = bits[byte] >> bit & 1;
    return found;
}

/// Runs a searcher's or a set's `column_count`.
template <class Call, class Handle>
std::vector<std::uint64_t> count_each(Call call, const Handle *handle, const column &rows) {
    std::vector<std::uint64_t> counts(rows.size());
    checked(call(handle, rows.get(), counts.data(), counts.size()));
    return counts;
}

}  // namespace detail

/// The offsets of the matches in one haystack, in order, for one pass. The haystack must outlive it.
class match_range : public detail::batched_range<detail::offset_listing> {
    friend class searcher;
    match_range(std::shared_ptr<const bmsearch_searcher> searcher, bytes haystack, std::size_t unit) noexcept
        : batched_range({std::move(searcher), haystack, unit}) {}
};

/// A needle, prepared for searching. It never changes, so copies share it and so can threads.
///
/// A needle of wide characters selects their BMSEARCH_UNIT_ flag. Offsets and lengths count the
/// elements of the haystack that was passed: bytes in a std::string, char16_t in a std::u16string.
class searcher {
public:
    /// Copies the needle. `flags` are those of bmsearch.h, such as BMSEARCH_WHOLE_UNICODE_WORDS.
    explicit searcher(bytes needle, std::uint32_t flags = 0) {
        adopt(flags | detail::flag_of_unit(needle.unit()), [&](auto all, auto out) { return bmsearch_new(needle.data(), needle.size(), all, out); });
    }

    template <class Size, std::enable_if_t<std::is_same_v<Size, std::size_t> && !std::is_same_v<Size, std::uint32_t>, int> = 0>
    [[deprecated("this argument is taken for flags; for a length, write bmsearch::bytes{pointer, length}")]]
    explicit searcher(bytes needle, Size flags) : searcher(needle, static_cast<std::uint32_t>(flags)) {}

    /// Copies the needle from a pair of iterators, as std::boyer_moore_searcher takes it.
    template <class Iterator, class Element = detail::value_of<Iterator>>
    searcher(Iterator first, Iterator last, std::uint32_t flags = 0) {
        const std::vector<Element> needle(first, last);
        *this = searcher(bytes::of(needle.data(), needle.size()), flags);
    }

    /// Only the bits set in `mask`, which is as long as the needle, must match.
    static searcher masked(bytes needle, bytes mask, std::uint32_t flags = 0) {
        if (mask.size() != needle.size()) detail::fail(error(BMSEARCH_ERROR_INVALID_ARGUMENT));
        auto bits = static_cast<const std::uint8_t *>(mask.data());
        return searcher().adopt(flags | detail::flag_of_unit(needle.unit()), [&](auto all, auto out) {
            return bmsearch_new_masked(needle.data(), bits, needle.size(), all, out);
        });
    }

    /// From a signature such as "48 8B ?? 4?". An error says where it is wrong, and what was expected.
    static searcher hex(std::string_view signature, std::uint32_t flags = 0) {
        // A NUL would end the C string early, so another byte that no signature allows takes its place.
        std::string text(signature);
        for (char &character : text) character = character ? character : '\1';
        if (const char *expected = bmsearch_hex_expectation(text.c_str())) {
            bmsearch_searcher *none;
            int status = bmsearch_new_hex(text.c_str(), 0, &none);
            const std::string offset = std::to_string(bmsearch_hex_error_offset(text.c_str()));
            detail::fail(status, "at offset " + offset + " of the signature: expected " + expected);
        }
        return searcher().adopt(flags, [&](auto all, auto out) { return bmsearch_new_hex(text.c_str(), all, out); });
    }

    /// From bytes and a mask such as "xx?x", in which x must match and ? need not.
    static searcher wildcards(const void *needle, const char *mask, std::uint32_t flags = 0) {
        return searcher().adopt(flags, [&](auto all, auto out) { return bmsearch_new_wildcards(needle, mask, all, out); });
    }

    std::optional<std::size_t> find(bytes haystack) const { return in_elements(bmsearch_find, haystack); }

    std::optional<std::size_t> rfind(bytes haystack) const { return in_elements(bmsearch_rfind, haystack); }

    /// The length of the match at the very start of `text`, if there is one.
    std::optional<std::size_t> match_size(bytes text) const { return in_elements(bmsearch_match_len, text); }

    bool contains(bytes haystack) const { return find(haystack).has_value(); }

    std::size_t count(bytes haystack) const {
        return detail::checked(bmsearch_count(get(), detail::fitting(haystack, unit_).data(), haystack.size()));
    }

    /// The offset of each match, for a range-based for loop.
    match_range matches(bytes haystack) const noexcept { return {handle_, haystack, unit_}; }

    /// A temporary string, vector or array would be gone before the loop began. Name it first.
    template <class Owner, detail::if_temporary_owner<Owner> = 0>
    match_range matches(Owner &&) const = delete;
    match_range matches(detail::braced_temporary_owner) const = delete;

    template <class View, detail::if_temporary_view<View> = 0>
    match_range matches(View &&haystack) const {
        return {handle_, detail::outliving(std::forward<View>(haystack), haystack), unit_};
    }

    /// Whether each row has a match.
    std::vector<bool> contains_each(const column &rows) const { return detail::contains_each(bmsearch_column_contains, get(), rows); }

    /// Each row's number of matches.
    std::vector<std::uint64_t> count_each(const column &rows) const { return detail::count_each(bmsearch_column_count, get(), rows); }

    /// The haystack with each non-overlapping match replaced.
    std::string replace(bytes haystack, bytes replacement) const { return replaced<char>(haystack, replacement); }

    template <class Text, class Char = detail::character_of<Text>, std::enable_if_t<detail::is_wide<Char>, int> = 0>
    std::basic_string<Char> replace(const Text &haystack, std::basic_string_view<detail::character_of<Text>> replacement) const {
        return replaced<Char>(haystack, replacement);
    }

    /// For std::search. Returns the first match, or `{last, last}`.
    template <class Iterator>
    std::pair<Iterator, Iterator> operator()(Iterator first, Iterator last) const {
        static_assert(detail::is_unit<detail::value_of<Iterator>> && detail::is_contiguous<Iterator>,
                      "bmsearch::searcher needs contiguous characters; bmsearch::boyer_moore_searcher takes any");
        auto rest = [&] { return bytes::of(first == last ? nullptr : std::addressof(*first), static_cast<std::size_t>(last - first)); };
        auto offset = find(rest());
        if (!offset) return {last, last};
        first += static_cast<std::ptrdiff_t>(*offset);
        return {first, first + static_cast<std::ptrdiff_t>(folds_ ? match_size(rest()).value_or(0) : size() / sizeof *first)};
    }

    /// The needle's length in bytes, which is that of every match unless Unicode case is ignored.
    std::size_t size() const { return detail::checked(bmsearch_needle_len(get())); }

    /// The handle, for the calls of bmsearch.h. It is null after a move.
    const bmsearch_searcher *get() const noexcept { return handle_.get(); }

private:
    friend class stream;
    template <class, class, class>
    friend class boyer_moore_searcher;

    searcher() = default;

    template <class Constructor>
    searcher &adopt(std::uint32_t flags, Constructor construct) {
        bmsearch_searcher *handle = nullptr;
        detail::checked(construct(flags, &handle));
        handle_.reset(handle, bmsearch_free);
        unit_ = flags & BMSEARCH_UNIT_32 ? 4 : flags & BMSEARCH_UNIT_16 ? 2 : 1;
        folds_ = flags & BMSEARCH_IGNORE_UNICODE_CASE;
        return *this;
    }

    std::optional<std::size_t> in_elements(decltype(bmsearch_find) *call, bytes text) const {
        auto found = detail::checked_offset(call(get(), detail::fitting(text, unit_).data(), text.size()));
        if (found) *found = detail::in_elements(*found, text.unit());
        return found;
    }

    template <class Char>
    std::basic_string<Char> replaced(bytes haystack, bytes replacement) const {
        detail::fitting(haystack, unit_), detail::fitting(replacement, unit_);
        return detail::written_by<Char>([&](Char *out, std::size_t capacity) {
            return bmsearch_replace(get(), haystack.data(), haystack.size(), replacement.data(), replacement.size(), out, capacity);
        });
    }

    std::shared_ptr<const bmsearch_searcher> handle_;
    std::size_t unit_ = 1;
    bool folds_ = false;
};

/// A search of input that arrives in chunks. It keeps its searcher alive. One thread may use it at a time.
///
/// Callbacks take a match's offset from the start of the input, as a std::uint64_t. It counts the
/// chunks' elements, so all the chunks of one input must have elements of one size.
class stream {
public:
    explicit stream(searcher needle) : searcher_(std::move(needle)) {
        bmsearch_stream *handle = nullptr;
        detail::checked(bmsearch_stream_new(searcher_.get(), &handle));
        handle_.reset(handle);
    }

    /// Calls `on_match(offset)` for each match that `chunk` decides. Once a callback has stopped or
    /// thrown, every feed returns flow::stop until `finish` or `reset`.
    template <class Callback>
    flow feed(bytes chunk, Callback &&on_match) {
        detail::fitting(chunk, searcher_.unit_);
        if (chunk.size() > 0) {
            if (has_input_ && chunk.unit() != unit_) detail::fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "the chunks' characters differ in width");
            has_input_ = true;
            unit_ = chunk.unit();
        }
        detail::c_callback callback([&](std::uint64_t offset) { return on_match(detail::in_elements(offset, unit_)); });
        return callback.outcome(bmsearch_stream_feed(handle_.get(), chunk.data(), chunk.size(), &decltype(callback)::function, &callback));
    }

    /// Ends the input, and resets the stream. A whole word at the very end is reported only here.
    template <class Callback>
    flow finish(Callback &&on_match) {
        has_input_ = false;
        detail::c_callback callback([&](std::uint64_t offset) { return on_match(detail::in_elements(offset, unit_)); });
        return callback.outcome(bmsearch_stream_finish(handle_.get(), &decltype(callback)::function, &callback));
    }

    /// Forgets all input, and starts again at offset 0.
    void reset() noexcept {
        has_input_ = false;
        bmsearch_stream_reset(handle_.get());
    }

private:
    searcher searcher_;
    std::unique_ptr<bmsearch_stream, detail::free_stream> handle_;
    std::size_t unit_ = 1;
    bool has_input_ = false;
};

/// A drop-in for std::boyer_moore_searcher. As with that class, the needle must outlive it.
///
/// The library does the search if the haystack is contiguous, its elements are integers or characters
/// of 1, 2 or 4 bytes, and `Equal` is std::equal_to. Otherwise the standard's own searcher does.
template <class NeedleIterator, class Hash = std::hash<detail::value_of<NeedleIterator>>, class Equal = std::equal_to<>>
class boyer_moore_searcher {
    using element = detail::value_of<NeedleIterator>;
    // Whether equal elements are equal bytes. Enumerations are left out, since they may overload ==.
    static constexpr bool is_plain = detail::is_unit<element> && (std::is_integral_v<element> || std::is_same_v<element, std::byte>) &&
                                     (std::is_same_v<Equal, std::equal_to<>> || std::is_same_v<Equal, std::equal_to<element>>);

public:
    boyer_moore_searcher(NeedleIterator first, NeedleIterator last, Hash hash = Hash(), Equal equal = Equal())
        : standard_(std::make_shared<standard>(first, last, std::move(hash), std::move(equal))) {
        if constexpr (is_plain)
            if (static_cast<std::size_t>(last - first) <= BMSEARCH_MAX_NEEDLE_LEN / sizeof(element)) ours_ = searcher(first, last);
        if (!ours_.get()) standard_->get();
    }

    template <class Iterator>
    std::pair<Iterator, Iterator> operator()(Iterator first, Iterator last) const {
        if constexpr (is_plain && std::is_same_v<detail::value_of<Iterator>, element>)
            if constexpr (detail::is_contiguous<Iterator>)
                if (ours_.get()) return ours_(first, last);
        return standard_->get()(first, last);
    }

private:
    /// The standard's searcher, built when it is first needed.
    struct standard {
#ifdef __cpp_lib_boyer_moore_searcher
        using type = std::boyer_moore_searcher<NeedleIterator, Hash, Equal>;
        type *build() const { return new type(first, last, hash, equal); }
#else
        using type = std::default_searcher<NeedleIterator, Equal>;
        type *build() const { return new type(first, last, equal); }
#endif
        standard(NeedleIterator from, NeedleIterator to, Hash hasher, Equal same)
            : first(from), last(to), hash(std::move(hasher)), equal(std::move(same)) {}
        ~standard() { delete built.load(); }

        const type &get() {
            if (type *ready = built.load()) return *ready;
            type *fresh = build(), *none = nullptr;
            if (!built.compare_exchange_strong(none, fresh)) delete fresh;
            return *built.load();
        }

        NeedleIterator first, last;
        Hash hash;
        Equal equal;
        std::atomic<type *> built{nullptr};
    };

    std::shared_ptr<standard> standard_;
    // Its handle is null if the library cannot take the needle. With a std::optional here, GCC 12 warns
    // falsely of an uninitialised read.
    searcher ours_;
};

#ifndef BMSEARCH_NO_SETS

/// An occurrence of one of a set's needles: `start`, `end`, and the index `needle`.
using match = bmsearch_match;

/// A match in a column: its `row`, its `start` and `end` within that row, and the index `needle`.
using row_match = bmsearch_row_match;

/// What a searcher_set takes in place of its flags, to say where its needles may match.
struct set_options {
    /// Those of bmsearch_set_new, such as BMSEARCH_AT_END.
    std::uint32_t flags = 0;
    /// `{min_start, max_end}` for each needle, or none at all. A `max_end` of 0 is no limit.
    std::vector<bmsearch_bounds> bounds = {};
    /// With BMSEARCH_WHOLE_ASCII_WORDS, the only bytes that bound a word, besides the haystack's ends.
    std::optional<std::string> separators = std::nullopt;
};

namespace detail {

/// Options are a deduced parameter, which no argument in braces can match. So `{}` always means flags.
template <class Options>
using if_set_options = std::enable_if_t<std::is_base_of_v<set_options, Options>, int>;

/// The message never has the needle's bytes, since they may be secret.
[[noreturn]] inline void fail_for_needle(int status, std::size_t index, const char *fault) {
    const std::string reason = ": the needle at index " + std::to_string(index) + " " + fault;
    fail(error(status, bmsearch_status_message(status) + reason, index));
}

struct set_listing {
    using cursor = bmsearch_set_cursor;
    using match = bmsearch_match;

    std::size_t fetch(cursor *position, match *matches, std::size_t capacity) const {
        return checked(bmsearch_set_find_all(handle.get(), fitting(haystack, 1).data(), haystack.size(), position, matches, capacity));
    }

    std::shared_ptr<const bmsearch_set> handle;
    bytes haystack;
};

struct column_listing {
    using cursor = bmsearch_column_cursor;
    using match = bmsearch_row_match;

    std::size_t fetch(cursor *position, match *matches, std::size_t capacity) const {
        return checked(bmsearch_set_column_find_all(handle.get(), rows.get(), position, matches, capacity));
    }

    std::shared_ptr<const bmsearch_set> handle;
    column rows;
};

template <class Range>
using element_of = decltype(*std::begin(std::declval<Range &>()));

template <class Range>
using if_strings = std::enable_if_t<std::is_convertible_v<element_of<Range>, bytes>, int>;

/// Whether `Range` is an array of narrow strings. Replacements in such an array need no copying:
/// each can be looked up by its index when a match uses it.
template <class Range, class = void>
inline constexpr bool is_string_array = false;

template <class Range>
inline constexpr bool is_string_array<Range, std::void_t<decltype(std::data(std::declval<Range &>())), decltype(std::size(std::declval<Range &>()))>> =
    std::is_pointer_v<decltype(std::data(std::declval<Range &>()))> &&
    (std::is_same_v<std::decay_t<element_of<Range>>, std::string> || std::is_same_v<std::decay_t<element_of<Range>>, std::string_view> ||
     std::is_same_v<std::decay_t<element_of<Range>>, const char *>);

/// A range's strings as an array of the C struct `Raw`. They are copied, because a range may yield
/// temporaries.
template <class Raw>
class copied_strings {
public:
    template <class Range>
    explicit copied_strings(Range &&strings) {
        for (const auto &string : strings) {
            const bytes view = string;
            if (std::is_same_v<Raw, bmsearch_needle> && view.unit() != 1)
                fail_for_needle(BMSEARCH_ERROR_INVALID_ARGUMENT, raw.size(), "has wide characters");
            fitting(view, 1);
            const char *first = static_cast<const char *>(view.data());
            text_.insert(text_.end(), first, first + view.size());
            raw.emplace_back().len = view.size();
        }
        const char *next = text_.data();
        for (Raw &string : raw) string.bytes = std::exchange(next, next + string.len);
    }
    copied_strings(copied_strings &&) = default;
    copied_strings &operator=(copied_strings &&) = default;

    std::vector<Raw> raw;

private:
    // `raw` points into this. A vector's bytes stay in place when it moves, and a short string's do not.
    std::vector<char> text_;
};

}  // namespace detail

/// A set's matches in one haystack, in order, for one pass. The haystack must outlive it.
class set_match_range : public detail::batched_range<detail::set_listing> {
    friend class searcher_set;
    set_match_range(std::shared_ptr<const bmsearch_set> set, bytes haystack) noexcept
        : batched_range({std::move(set), haystack}) {}
};

/// A set's matches in a column, row by row, for one pass. The column's buffers must outlive it.
class row_match_range : public detail::batched_range<detail::column_listing> {
    friend class searcher_set;
    row_match_range(std::shared_ptr<const bmsearch_set> set, column rows) noexcept : batched_range({std::move(set), rows}) {}
};

/// Many needles, prepared for searching at once. It never changes, so copies share it and so can threads.
class searcher_set {
public:
    /// Copies the needles. `flags` are those of bmsearch_set_new. In `{{"cat", 2}}`, the number is a length.
    searcher_set(std::initializer_list<bytes> needles, std::uint32_t flags = 0) { build(needles, set_options{flags}); }

    /// The same from any range of strings, or of other runs of bytes.
    template <class Range, detail::if_strings<Range> = 0>
    explicit searcher_set(Range &&needles, std::uint32_t flags = 0) {
        build(needles, set_options{flags});
    }

    /// The same from needles with flags of their own.
    explicit searcher_set(const std::vector<bmsearch_needle> &needles, std::uint32_t flags = 0) { adopt(needles, set_options{flags}); }

    /// The same three with a bmsearch::set_options, to give bounds or separators too.
    template <class Options, detail::if_set_options<Options> = 0>
    searcher_set(std::initializer_list<bytes> needles, const Options &options) {
        build(needles, options);
    }

    template <class Range, class Options, detail::if_strings<Range> = 0, detail::if_set_options<Options> = 0>
    explicit searcher_set(Range &&needles, const Options &options) {
        build(needles, options);
    }

    template <class Options, detail::if_set_options<Options> = 0>
    explicit searcher_set(const std::vector<bmsearch_needle> &needles, const Options &options) {
        adopt(needles, options);
    }

    /// A set that searches an image from save() in place. The image must outlive the set and all its copies, and not
    /// change. `flags` are those of bmsearch_set_load.
    static searcher_set load(bytes image, std::uint32_t flags = 0) { return load(image, flags, nullptr); }

    /// The same, and the set keeps `owner` alive. Give it a deleter that unmaps a file, for example.
    static searcher_set load(bytes image, std::uint32_t flags, std::shared_ptr<const void> owner) {
        bmsearch_set *handle = nullptr;
        const std::size_t status = detail::checked(bmsearch_set_load(image.data(), image.size(), flags, &handle));
        if (status == BMSEARCH_REBUILT) owner = nullptr;
        auto release = [owner = std::move(owner)](bmsearch_set *set) { bmsearch_set_free(set); };
        std::shared_ptr<const bmsearch_set> shared(handle, std::move(release));
        return searcher_set(std::move(shared), detail::checked(bmsearch_set_len(handle)), status == BMSEARCH_REBUILT);
    }

    /// The same from a temporary string or vector, which the set then owns.
    template <class Owner, detail::if_temporary_owner<Owner> = 0>
    static searcher_set load(Owner &&image, std::uint32_t flags = 0) {
        const auto owner = std::make_shared<const Owner>(std::forward<Owner>(image));
        return load(bytes(*owner), flags, owner);
    }
    static searcher_set load(detail::braced_temporary_owner, std::uint32_t flags = 0) = delete;

    /// The set's image, which load() and every later release can read.
    std::vector<std::uint8_t> save() const {
        std::vector<std::uint8_t> image(detail::checked(bmsearch_set_save(get(), nullptr, 0)));
        detail::checked(bmsearch_set_save(get(), image.data(), image.size()));
        return image;
    }

    /// Whether load() could not use the image's tables, and built the set again. Saving it makes the next load quick.
    bool was_rebuilt() const noexcept { return was_rebuilt_; }

    std::optional<match> find(bytes haystack) const {
        match found{};
        if (!detail::checked_offset(bmsearch_set_find(get(), detail::fitting(haystack, 1).data(), haystack.size(), &found))) return std::nullopt;
        return found;
    }

    bool contains(bytes haystack) const { return find(haystack).has_value(); }

    std::size_t count(bytes haystack) const { return detail::checked(bmsearch_set_count(get(), detail::fitting(haystack, 1).data(), haystack.size())); }

    /// Each match, for a range-based for loop.
    set_match_range matches(bytes haystack) const noexcept { return {handle_, haystack}; }

    /// A temporary string, vector or array would be gone before the loop began. Name it first.
    template <class Owner, detail::if_temporary_owner<Owner> = 0>
    set_match_range matches(Owner &&) const = delete;
    set_match_range matches(detail::braced_temporary_owner) const = delete;

    template <class View, detail::if_temporary_view<View> = 0>
    set_match_range matches(View &&haystack) const {
        return {handle_, detail::outliving(std::forward<View>(haystack), haystack)};
    }

    /// The indices of the needles that are among the matches, in order.
    std::vector<std::size_t> which(bytes haystack) const {
        std::vector<std::uint8_t> seen(size_ / 8 + 1);
        detail::checked(bmsearch_set_which(get(), detail::fitting(haystack, 1).data(), haystack.size(), seen.data(), seen.size()));
        std::vector<std::size_t> indices;
        for (std::size_t index = 0; index < size_; index++)
            if (seen[index / 8] >> index % 8 & 1) indices.push_back(index);
        return indices;
    }

    /// Whether each row has a match.
    std::vector<bool> contains_each(const column &rows) const { return detail::contains_each(bmsearch_set_column_contains, get(), rows); }

    /// Each row's number of matches.
    std::vector<std::uint64_t> count_each(const column &rows) const { return detail::count_each(bmsearch_set_column_count, get(), rows); }

    /// Each row's first match, if it has one.
    std::vector<std::optional<match>> find_each(const column &rows) const {
        std::vector<match> matches(rows.size());
        detail::checked(bmsearch_set_column_find(get(), rows.get(), matches.data(), matches.size()));
        std::vector<std::optional<match>> firsts(rows.size());
        for (std::size_t row = 0; row < rows.size(); row++)
            if (matches[row].needle != UINT32_MAX) firsts[row] = matches[row];
        return firsts;
    }

    /// Each match of each row, for a range-based for loop.
    row_match_range matches_each(const column &rows) const noexcept { return {handle_, rows}; }

    /// The haystack with each match replaced. The set needs BMSEARCH_NON_OVERLAPPING. To hide secrets,
    /// add BMSEARCH_MERGE_OVERLAPS, or part of one that overlaps another is left showing.
    std::string replace(bytes haystack, bytes replacement) const { return replace(haystack, std::array{replacement}); }

    /// The same with a replacement for each needle. An array or vector of `std::string`,
    /// `std::string_view` or `const char *` is read only where a match needs it. Any other range is
    /// copied whole first.
    template <class Range, detail::if_strings<Range> = 0>
    std::string replace(bytes haystack, Range &&replacements) const {
        if constexpr (detail::is_string_array<Range>)
            if (static_cast<std::size_t>(std::size(replacements)) == size_) return replaced_from(haystack, std::data(replacements));
        detail::copied_strings<bmsearch_replacement> copies(replacements);
        return detail::written_by<char>([&](char *out, std::size_t capacity) {
            return detail::replacing(bmsearch_set_replace(get(), detail::fitting(haystack, 1).data(), haystack.size(), copies.raw.data(),
                                                          copies.raw.size(), out, capacity));
        });
    }

    std::string replace(bytes haystack, std::initializer_list<bytes> replacements) const {
        return replace(haystack, std::vector<bytes>(replacements));
    }

    /// The number of needles.
    std::size_t size() const noexcept { return size_; }

    /// A needle's bytes, folded if it ignores case.
    std::string needle(std::size_t index) const {
        std::string copy(detail::checked(bmsearch_set_needle(get(), index, nullptr, 0)), '\0');
        detail::checked(bmsearch_set_needle(get(), index, copy.data(), copy.size()));
        return copy;
    }

    /// The handle, for the calls of bmsearch.h. It is null after a move.
    const bmsearch_set *get() const noexcept { return handle_.get(); }

private:
    /// Three arguments keep it out of the choice among the public constructors.
    searcher_set(std::shared_ptr<const bmsearch_set> handle, std::size_t size, bool was_rebuilt)
        : handle_(std::move(handle)), size_(size), was_rebuilt_(was_rebuilt) {}

    /// Builds the result from the matches. bmsearch_set_replace needs a struct for every needle, and
    /// making those would cost more than searching a short haystack.
    template <class String>
    std::string replaced_from(bytes haystack, const String *replacements) const {
        const std::string_view text(static_cast<const char *>(detail::fitting(haystack, 1).data()), haystack.size());
        // A call on the empty haystack, only to fail for a set whose matches overlap.
        const bmsearch_replacement nothing{};
        detail::checked(detail::replacing(bmsearch_set_replace(get(), nullptr, 0, &nothing, 1, nullptr, 0)));
        std::string result;
        std::size_t copied = 0;
        for (match found : matches(haystack)) {
            result.append(text.substr(copied, static_cast<std::size_t>(found.start) - copied)).append(replacements[found.needle]);
            copied = static_cast<std::size_t>(found.end);
        }
        result.append(text.substr(copied));
        return result;
    }

    template <class Range>
    void build(Range &needles, const set_options &options) {
        adopt(detail::copied_strings<bmsearch_needle>(needles).raw, options);
    }

    /// The C struct, which points into `options`.
    static bmsearch_set_options raw_options(const set_options &options, std::size_t needles) {
        bmsearch_set_options raw{};
        raw.size = sizeof raw;
        raw.flags = options.flags;
        if (!options.bounds.empty()) {
            if (options.bounds.size() != needles)
                detail::fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "the number of bounds is " + std::to_string(options.bounds.size()) +
                                                                  ", but the number of needles is " + std::to_string(needles));
            raw.bounds = options.bounds.data();
        }
        if (options.separators) {
            if (!(options.flags & BMSEARCH_WHOLE_ASCII_WORDS))
                detail::fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "separators need BMSEARCH_WHOLE_ASCII_WORDS");
            raw.separators = options.separators->data();
            raw.separators_len = options.separators->size();
        }
        return raw;
    }

    /// Fails, and names the needle, if a build's failure with `status` was a needle's fault.
    static void blame_needle(int status, const std::vector<bmsearch_needle> &needles, const bmsearch_set_options &options) {
        const std::ptrdiff_t bad = bmsearch_set_bad_needle(needles.data(), needles.size(), &options);
        if (bad < 0) return;
        const auto index = static_cast<std::size_t>(bad);
        detail::fail_for_needle(status, index, needles[index].len == 0 ? "is empty" : "cannot be used");
    }

    void adopt(const std::vector<bmsearch_needle> &needles, const set_options &options) {
        const bmsearch_set_options raw = raw_options(options, needles.size());
        bmsearch_set *handle = nullptr;
        const int status = bmsearch_set_new_with(needles.data(), needles.size(), &raw, &handle);
        if (status != BMSEARCH_OK && status != BMSEARCH_ERROR_OUT_OF_MEMORY) blame_needle(status, needles, raw);
        detail::checked(status);
        handle_.reset(handle, bmsearch_set_free);
        size_ = needles.size();
    }

    std::shared_ptr<const bmsearch_set> handle_;
    std::size_t size_ = 0;
    bool was_rebuilt_ = false;
};

/// Gives each of a set's needles once for each haystack, and switches needles off without a new build.
/// Only making or copying one takes time for the set's size, so keep it. One thread may use it at a time.
class once_scanner {
public:
    explicit once_scanner(searcher_set set) : set_(std::move(set)), seen_(set_.size() / 8 + 1) {}

    /// The first match of each needle that is on, in the set's order. The match rule chooses first, so under
    /// BMSEARCH_NON_OVERLAPPING a match that is left out still hides those that it overlaps.
    std::vector<match> scan(bytes haystack) {
        detail::fitting(haystack, 1);
        std::vector<match> found;
        bmsearch_set_cursor cursor{};
        std::array<match, 64> batch;
        std::size_t count = 0;
        // The guard clears the bits that this scan sets however it ends, even if `found` cannot grow.
        const auto clear_bits = [&](once_scanner *) {
            for (const match &reported : found) clear(reported.needle);
            for (std::size_t i = 0; i < count; i++) clear(batch[i].needle);
        };
        {
            const std::unique_ptr<once_scanner, decltype(clear_bits)> guard(this, clear_bits);
            do {
                count = detail::checked(bmsearch_set_find_unseen(set_.get(), haystack.data(), haystack.size(), &cursor, seen_.data(),
                                                                 seen_.size(), batch.data(), batch.size()));
                found.insert(found.end(), batch.data(), batch.data() + count);
            } while (count == batch.size());
        }
        return found;
    }

    /// Leaves the needle with this index out of later scans. Every needle starts on.
    void switch_off(std::size_t needle) { seen_[checked_index(needle) / 8] |= bit_of(needle); }

    void switch_on(std::size_t needle) { clear(checked_index(needle)); }

    bool is_on(std::size_t needle) const { return !(seen_[checked_index(needle) / 8] & bit_of(needle)); }

private:
    static std::uint8_t bit_of(std::size_t needle) noexcept { return static_cast<std::uint8_t>(1u << needle % 8); }

    void clear(std::size_t needle) noexcept { seen_[needle / 8] &= static_cast<std::uint8_t>(~bit_of(needle)); }

    std::size_t checked_index(std::size_t needle) const {
        if (!set_.get()) detail::fail(error(BMSEARCH_ERROR_NULL_POINTER));
        if (needle >= set_.size()) detail::fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "the set has no needle at index " + std::to_string(needle));
        return needle;
    }

    searcher_set set_;
    // Between scans, only the needles that are off have their bits set.
    std::vector<std::uint8_t> seen_;
};

namespace detail {

/// What set_stream and replacer share: a stream, and the set that it keeps alive.
class set_stream_base {
public:
    /// How many of the last bytes fed could still be part of a match that has not been reported.
    std::size_t pending() const { return checked(bmsearch_set_stream_pending(handle_.get())); }

    /// Forgets all input, and starts again at offset 0.
    void reset() noexcept { bmsearch_set_stream_reset(handle_.get()); }

protected:
    explicit set_stream_base(searcher_set set) : set_(std::move(set)) {
        bmsearch_set_stream *handle = nullptr;
        checked(bmsearch_set_stream_new(set_.get(), &handle));
        handle_.reset(handle);
    }

    searcher_set set_;
    std::unique_ptr<bmsearch_set_stream, free_stream> handle_;
};

}  // namespace detail

/// A set's search of input that arrives in chunks. One thread may use it at a time.
class set_stream : public detail::set_stream_base {
public:
    explicit set_stream(searcher_set set) : set_stream_base(std::move(set)) {}

    /// Calls `on_match(match)` for each match that `chunk` decides, with offsets from the start of the
    /// input. Once a callback has stopped or thrown, every feed returns flow::stop until `finish` or `reset`.
    template <class Callback>
    flow feed(bytes chunk, Callback &&on_match) {
        detail::fitting(chunk, 1);
        detail::c_callback callback([&](const match *found) { return on_match(*found); });
        return callback.outcome(bmsearch_set_stream_feed(handle_.get(), chunk.data(), chunk.size(), &decltype(callback)::function, &callback));
    }

    /// Ends the input: reports the matches that were still undecided, and resets the stream.
    template <class Callback>
    flow finish(Callback &&on_match) {
        detail::c_callback callback([&](const match *found) { return on_match(*found); });
        return callback.outcome(bmsearch_set_stream_finish(handle_.get(), &decltype(callback)::function, &callback));
    }
};

/// searcher_set::replace for input that arrives in chunks, in constant memory. One thread may use it
/// at a time.
class replacer : public detail::set_stream_base {
public:
    /// Replaces every match alike. The set needs BMSEARCH_NON_OVERLAPPING. The replacement is copied.
    replacer(searcher_set set, bytes replacement) : replacer(std::move(set), std::array{replacement}) {}

    /// The same with a replacement for each needle.
    template <class Range, detail::if_strings<Range> = 0>
    replacer(searcher_set set, Range &&replacements) : set_stream_base(std::move(set)), replacements_(replacements) {
        // A call on the empty haystack, so that a wrong set or count fails here and not at the first feed.
        detail::checked(detail::replacing(bmsearch_set_replace(set_.get(), nullptr, 0, replacements_.raw.data(), replacements_.raw.size(), nullptr, 0)));
    }

    replacer(searcher_set set, std::initializer_list<bytes> replacements) : replacer(std::move(set), std::vector<bytes>(replacements)) {}

    /// Calls `write(std::string_view)` with the result so far, in pieces that live only for the call.
    /// It holds back only a tail that more input could change. It stops as set_stream::feed does.
    template <class Writer>
    flow feed(bytes chunk, Writer &&write) {
        detail::fitting(chunk, 1);
        detail::c_callback callback([&](const void *data, std::size_t size) { return write(piece(data, size)); });
        return callback.outcome(bmsearch_set_stream_replace(handle_.get(), chunk.data(), chunk.size(), replacements_.raw.data(),
                                                            replacements_.raw.size(), &decltype(callback)::function, &callback));
    }

    /// Ends the input: writes what was held back, and resets the stream.
    template <class Writer>
    flow finish(Writer &&write) {
        detail::c_callback callback([&](const void *data, std::size_t size) { return write(piece(data, size)); });
        return callback.outcome(bmsearch_set_stream_replace_finish(handle_.get(), replacements_.raw.data(), replacements_.raw.size(),
                                                                   &decltype(callback)::function, &callback));
    }

    /// Returns what `feed` would write.
    [[nodiscard]] std::string feed(bytes chunk) {
        std::string result;
        refuse_stopped(feed(chunk, [&](std::string_view text) { result += text; }));
        return result;
    }

    /// Returns what `finish` would write.
    [[nodiscard]] std::string finish() {
        std::string result;
        refuse_stopped(finish([&](std::string_view text) { result += text; }));
        return result;
    }

private:
    static std::string_view piece(const void *data, std::size_t size) noexcept { return {static_cast<const char *>(data), size}; }

    /// A stopped stream writes nothing, and an empty string would hide that the input was dropped.
    static void refuse_stopped(flow outcome) {
        if (outcome == flow::stop) detail::fail(BMSEARCH_ERROR_INVALID_ARGUMENT, "an earlier callback stopped the stream");
    }

    detail::copied_strings<bmsearch_replacement> replacements_;
};

/// Many signatures, in hex or as YARA's strings, which bmsearch_signature_set_new describes. Copies are cheap,
/// and threads can share one. Since 0.3.0.
class signature_set {
public:
    /// `flags` are 0 or a BMSEARCH_BACKEND_. An error has the bad signature's index, and says where it is wrong.
    signature_set(std::initializer_list<std::string_view> signatures, std::uint32_t flags = 0) { build(signatures, flags); }

    /// The same from any range of strings.
    template <class Range, std::enable_if_t<std::is_convertible_v<detail::element_of<Range>, std::string_view>, int> = 0>
    explicit signature_set(Range &&signatures, std::uint32_t flags = 0) {
        build(signatures, flags);
    }

    /// Calls `on_match(match)` once for each signature and offset at which it matches, in no promised order. Where
    /// several lengths match, the match is the shortest. It allocates nothing.
    template <class Callback>
    flow scan(bytes haystack, Callback &&on_match) const {
        detail::fitting(haystack, 1);
        detail::c_callback callback([&](const match *found) { return on_match(*found); });
        return callback.outcome(bmsearch_signature_set_scan(get(), haystack.data(), haystack.size(), &decltype(callback)::function, &callback));
    }

    /// Those matches, sorted by start and then index.
    std::vector<match> find_all(bytes haystack) const {
        std::vector<match> matches;
        scan(haystack, [&](const match &found) { matches.push_back(found); });
        std::sort(matches.begin(), matches.end(),
                  [](const match &a, const match &b) { return a.start != b.start ? a.start < b.start : a.needle < b.needle; });
        return matches;
    }

    /// The indices of the signatures that match, in order.
    std::vector<std::size_t> which(bytes haystack) const {
        std::vector<bool> seen(size_);
        scan(haystack, [&](const match &found) { seen[found.needle] = true; });
        std::vector<std::size_t> indices;
        for (std::size_t index = 0; index < size_; index++)
            if (seen[index]) indices.push_back(index);
        return indices;
    }

    bool contains(bytes haystack) const {
        return scan(haystack, [](const match &) { return flow::stop; }) == flow::stop;
    }

    /// The number of signatures.
    std::size_t size() const noexcept { return size_; }
    /// The length of the longest possible match.
    std::size_t max_len() const { return detail::checked(bmsearch_signature_set_max_len(get())); }
    const bmsearch_signature_set *get() const noexcept { return handle_.get(); }

private:
    [[noreturn]] static void fail_at(int status, std::size_t index, std::size_t offset, const char *expected) {
        const std::string reason = ": the signature at index " + std::to_string(index) + ", at offset " + std::to_string(offset) + ": expected ";
        detail::fail(error(status, bmsearch_status_message(status) + reason + expected, index));
    }

    template <class Range>
    void build(Range &signatures, std::uint32_t flags) {
        std::vector<std::string> copies;
        for (const auto &signature : signatures) {
            // A NUL would end the C string early.
            const std::size_t nul = copies.emplace_back(std::string_view(signature)).find('\0');
            if (nul != std::string::npos) fail_at(BMSEARCH_ERROR_INVALID_ARGUMENT, copies.size() - 1, nul, "no NUL; in text, write \\x00");
        }
        std::vector<const char *> texts;
        for (const std::string &copy : copies) texts.push_back(copy.c_str());

        bmsearch_signature_set *handle = nullptr;
        const int status = bmsearch_signature_set_new(texts.data(), texts.size(), flags, &handle);
        for (std::size_t index = 0; status != BMSEARCH_OK && index < texts.size(); index++) {
            if (const char *expected = bmsearch_signature_expectation(texts[index]))
                fail_at(status, index, static_cast<std::size_t>(bmsearch_signature_error_offset(texts[index])), expected);
        }
        detail::checked(status);
        handle_.reset(handle, bmsearch_signature_set_free);
        size_ = texts.size();
    }

    std::shared_ptr<const bmsearch_signature_set> handle_;
    std::size_t size_ = 0;
};

#endif

}  // namespace bmsearch

#undef BMSEARCH_DETAIL_EXCEPTIONS

#endif  // C++17
#endif
