// bmsearch for C++17: owning searchers and sets over bmsearch.h, which has the flags and the details.
// SPDX-License-Identifier: MIT
#ifndef BMSEARCH_HPP
#define BMSEARCH_HPP

#include <array>
#include <cstddef>
#include <cstdint>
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

#include "bmsearch.h"

namespace bmsearch {

/// Any failure but a lack of memory, which is std::bad_alloc.
class error : public std::runtime_error {
public:
    explicit error(int status) : std::runtime_error(bmsearch_status_message(status)), status_(status) {}

    /// A BMSEARCH_ERROR_ value.
    int status() const noexcept { return status_; }

private:
    int status_;
};

namespace detail {

inline std::size_t checked(std::ptrdiff_t result) {
    if (result == BMSEARCH_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (result < 0) throw error(static_cast<int>(result));
    return static_cast<std::size_t>(result);
}

inline std::optional<std::size_t> checked_offset(std::ptrdiff_t result) {
    if (result == BMSEARCH_NOT_FOUND) return std::nullopt;
    return checked(result);
}

template <class T>
constexpr bool is_byte = sizeof(T) == 1 && (std::is_integral_v<T> || std::is_enum_v<T>) && !std::is_same_v<T, bool>;

template <class Iterator>
using value_of = typename std::iterator_traits<Iterator>::value_type;

template <class Iterator, class Container>
constexpr bool iterates = std::is_same_v<Iterator, typename Container::iterator> ||
                          std::is_same_v<Iterator, typename Container::const_iterator>;

// C++17 cannot ask an iterator whether it is contiguous, so it has a list of those that are.
template <class Iterator>
constexpr bool is_contiguous =
#ifdef __cpp_lib_ranges
    std::contiguous_iterator<Iterator> ||
#endif
    std::is_pointer_v<Iterator> || iterates<Iterator, std::string> || iterates<Iterator, std::string_view> ||
    iterates<Iterator, std::vector<value_of<Iterator>>>;

}  // namespace detail

/// A view of bytes: whatever makes a std::string_view, or a contiguous range of a one-byte type.
/// A `char` array counts as a C string; for one with NULs, pass `{pointer, length}`.
class bytes {
public:
    bytes(const void *data, std::size_t size) noexcept : data_(data), size_(size) {}

    template <class Text, std::enable_if_t<std::is_convertible_v<const Text &, std::string_view>, int> = 0>
    bytes(const Text &text) {
        std::string_view view = text;
        *this = {view.data(), view.size()};
    }

    template <class Range, class Byte = std::decay_t<decltype(*std::data(std::declval<const Range &>()))>,
              std::enable_if_t<detail::is_byte<Byte> && !std::is_convertible_v<const Range &, std::string_view>, long> = 0>
    bytes(const Range &range) : bytes(std::data(range), std::size(range)) {}

    const void *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }

private:
    const void *data_;
    std::size_t size_;
};

class searcher;
class searcher_set;

namespace detail {

/// The matches in one haystack, which `Listing` fetches in batches.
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
    batched_range(std::shared_ptr<const typename Listing::handle> handle, bytes haystack) noexcept
        : handle_(std::move(handle)), haystack_(haystack) {}

private:
    iterator next() {
        if (read_ == count_) {
            // Batches start small, so a loop that stops early has searched little further.
            std::size_t wanted = count_ < batch_.size() / 2 ? 2 * count_ + 1 : batch_.size();
            count_ = checked(Listing::find_all(handle_.get(), haystack_.data(), haystack_.size(), &cursor_, batch_.data(), wanted));
            read_ = 0;
        }
        return read_ < count_ ? iterator(this, batch_[read_++]) : end();
    }

    std::shared_ptr<const typename Listing::handle> handle_;
    bytes haystack_;
    typename Listing::cursor cursor_{};
    std::array<match, 256> batch_{};
    std::size_t passed_ = 0, read_ = 0, count_ = 0;
};

struct offset_listing {
    using handle = bmsearch_searcher;
    using cursor = bmsearch_cursor;
    using match = std::size_t;
    static constexpr auto find_all = bmsearch_find_all;
};

/// A temporary string or vector would be gone before a loop over its matches began.
template <class Owner>
using if_temporary = std::enable_if_t<!std::is_reference_v<Owner> && !std::is_trivially_destructible_v<Owner>, int>;

/// Calls `write(out, capacity)` to measure a string, and again to fill it.
template <class Writer>
std::string written_by(Writer write) {
    std::string result;
    for (int pass = 0; pass < 2; pass++) result.resize(checked(write(result.data(), result.size())));
    return result;
}

}  // namespace detail

/// The offsets of the matches in one haystack, in order, for one pass. The haystack must outlive it.
class match_range : public detail::batched_range<detail::offset_listing> {
    friend class searcher;
    match_range(std::shared_ptr<const bmsearch_searcher> searcher, bytes haystack) noexcept
        : batched_range(std::move(searcher), haystack) {}
};

/// A needle, prepared for searching. It never changes, so copies share it and so can threads.
class searcher {
public:
    /// Copies the needle. `flags` are those of bmsearch.h.
    explicit searcher(bytes needle, std::uint32_t flags = 0) {
        adopt([&](auto out) { return bmsearch_new(needle.data(), needle.size(), flags, out); });
    }

    /// The same, as std::boyer_moore_searcher takes its needle.
    template <class Iterator, class Byte = detail::value_of<Iterator>>
    searcher(Iterator first, Iterator last, std::uint32_t flags = 0) : searcher(std::vector<Byte>(first, last), flags) {}

    /// Only the bits set in `mask`, which is as long as the needle, must match.
    static searcher masked(bytes needle, bytes mask, std::uint32_t flags = 0) {
        if (mask.size() != needle.size()) throw error(BMSEARCH_ERROR_INVALID_ARGUMENT);
        auto bits = static_cast<const std::uint8_t *>(mask.data());
        return searcher().adopt([&](auto out) { return bmsearch_new_masked(needle.data(), bits, needle.size(), flags, out); });
    }

    /// From a signature such as "48 8B ?? 4?".
    static searcher hex(std::string_view signature, std::uint32_t flags = 0) {
        if (signature.find('\0') != signature.npos) throw error(BMSEARCH_ERROR_INVALID_ARGUMENT);
        return searcher().adopt([&](auto out) { return bmsearch_new_hex(std::string(signature).c_str(), flags, out); });
    }

    std::optional<std::size_t> find(bytes haystack) const {
        return detail::checked_offset(bmsearch_find(get(), haystack.data(), haystack.size()));
    }

    std::optional<std::size_t> rfind(bytes haystack) const {
        return detail::checked_offset(bmsearch_rfind(get(), haystack.data(), haystack.size()));
    }

    bool contains(bytes haystack) const { return find(haystack).has_value(); }

    std::size_t count(bytes haystack) const { return detail::checked(bmsearch_count(get(), haystack.data(), haystack.size())); }

    /// For range-for.
    match_range matches(bytes haystack) const noexcept { return {handle_, haystack}; }

    template <class Owner, detail::if_temporary<Owner> = 0>
    match_range matches(Owner &&) const = delete;

    /// The haystack with each non-overlapping match replaced.
    std::string replace(bytes haystack, bytes replacement) const {
        return detail::written_by([&](char *out, std::size_t capacity) {
            return bmsearch_replace(get(), haystack.data(), haystack.size(), replacement.data(), replacement.size(), out, capacity);
        });
    }

    /// std::search's protocol: the first match, or `{last, last}`.
    template <class Iterator>
    std::pair<Iterator, Iterator> operator()(Iterator first, Iterator last) const {
        static_assert(detail::is_byte<detail::value_of<Iterator>> && detail::is_contiguous<Iterator>,
                      "bmsearch::searcher needs contiguous bytes; pass pointers if these are");
        auto offset = find({first == last ? nullptr : std::addressof(*first), static_cast<std::size_t>(last - first)});
        if (!offset) return {last, last};
        first += static_cast<std::ptrdiff_t>(*offset);
        return {first, first + static_cast<std::ptrdiff_t>(size())};
    }

    /// The needle's length, which is that of every match.
    std::size_t size() const { return detail::checked(bmsearch_needle_len(get())); }

    /// The handle, for streams and the other calls of bmsearch.h. It is null after a move.
    const bmsearch_searcher *get() const noexcept { return handle_.get(); }

private:
    searcher() = default;

    template <class Constructor>
    searcher &adopt(Constructor construct) {
        bmsearch_searcher *handle = nullptr;
        detail::checked(construct(&handle));
        handle_.reset(handle, bmsearch_free);
        return *this;
    }

    std::shared_ptr<const bmsearch_searcher> handle_;
};

#ifndef BMSEARCH_NO_SETS

/// An occurrence of one of a set's needles: `start`, `end`, and the index `needle`.
using match = bmsearch_match;

namespace detail {

struct set_listing {
    using handle = bmsearch_set;
    using cursor = bmsearch_set_cursor;
    using match = bmsearch_match;
    static constexpr auto find_all = bmsearch_set_find_all;
};

template <class Range>
using element_of = decltype(*std::begin(std::declval<Range &>()));

template <class Range>
using if_strings = std::enable_if_t<std::is_convertible_v<element_of<Range>, bytes>, int>;

/// Copies of a range's strings, as the C structs `Raw`. A range may make each one only for a moment.
template <class Raw>
class copied_strings {
public:
    template <class Range>
    explicit copied_strings(Range &&strings) {
        for (const auto &string : strings) {
            bytes view = string;
            text_.append(static_cast<const char *>(view.data()), view.size());
            raw.emplace_back().len = view.size();
        }
        const char *next = text_.data();
        for (Raw &string : raw) string.bytes = std::exchange(next, next + string.len);
    }
    copied_strings(const copied_strings &) = delete;

    std::vector<Raw> raw;

private:
    std::string text_;
};

}  // namespace detail

/// A set's matches in one haystack, in order, for one pass. The haystack must outlive it.
class set_match_range : public detail::batched_range<detail::set_listing> {
    friend class searcher_set;
    set_match_range(std::shared_ptr<const bmsearch_set> set, bytes haystack) noexcept
        : batched_range(std::move(set), haystack) {}
};

/// Many needles, prepared for searching at once. It never changes, so copies share it and so can threads.
class searcher_set {
public:
    /// Copies the needles. `flags` are those of bmsearch_set_new.
    searcher_set(std::initializer_list<bytes> needles, std::uint32_t flags = 0) { build(needles, flags); }

    /// The same from any range of strings, or of other runs of bytes.
    template <class Range, detail::if_strings<Range> = 0>
    explicit searcher_set(Range &&needles, std::uint32_t flags = 0) {
        build(needles, flags);
    }

    /// The same from needles with flags of their own.
    explicit searcher_set(const std::vector<bmsearch_needle> &needles, std::uint32_t flags = 0) { adopt(needles, flags); }

    std::optional<match> find(bytes haystack) const {
        match found{};
        if (!detail::checked_offset(bmsearch_set_find(get(), haystack.data(), haystack.size(), &found))) return std::nullopt;
        return found;
    }

    bool contains(bytes haystack) const { return find(haystack).has_value(); }

    std::size_t count(bytes haystack) const { return detail::checked(bmsearch_set_count(get(), haystack.data(), haystack.size())); }

    /// For range-for.
    set_match_range matches(bytes haystack) const noexcept { return {handle_, haystack}; }

    template <class Owner, detail::if_temporary<Owner> = 0>
    set_match_range matches(Owner &&) const = delete;

    /// The indices of the needles that are among the matches, in order.
    std::vector<std::size_t> which(bytes haystack) const {
        std::vector<std::uint8_t> seen(size_ / 8 + 1);
        detail::checked(bmsearch_set_which(get(), haystack.data(), haystack.size(), seen.data(), seen.size()));
        std::vector<std::size_t> indices;
        for (std::size_t index = 0; index < size_; index++)
            if (seen[index / 8] >> index % 8 & 1) indices.push_back(index);
        return indices;
    }

    /// The haystack with each match replaced. The set needs BMSEARCH_NON_OVERLAPPING.
    std::string replace(bytes haystack, bytes replacement) const { return replace(haystack, std::array{replacement}); }

    /// The same with a replacement for each needle.
    template <class Range, detail::if_strings<Range> = 0>
    std::string replace(bytes haystack, Range &&replacements) const {
        detail::copied_strings<bmsearch_replacement> copies(replacements);
        return detail::written_by([&](char *out, std::size_t capacity) {
            return bmsearch_set_replace(get(), haystack.data(), haystack.size(), copies.raw.data(), copies.raw.size(), out, capacity);
        });
    }

    std::string replace(bytes haystack, std::initializer_list<bytes> replacements) const {
        return replace(haystack, std::vector<bytes>(replacements));
    }

    /// The number of needles.
    std::size_t size() const noexcept { return size_; }

    /// The handle, for streams and the other calls of bmsearch.h. It is null after a move.
    const bmsearch_set *get() const noexcept { return handle_.get(); }

private:
    template <class Range>
    void build(Range &needles, std::uint32_t flags) {
        adopt(detail::copied_strings<bmsearch_needle>(needles).raw, flags);
    }

    void adopt(const std::vector<bmsearch_needle> &needles, std::uint32_t flags) {
        bmsearch_set *handle = nullptr;
        detail::checked(bmsearch_set_new(needles.data(), needles.size(), flags, &handle));
        handle_.reset(handle, bmsearch_set_free);
        size_ = needles.size();
    }

    std::shared_ptr<const bmsearch_set> handle_;
    std::size_t size_ = 0;
};

#endif

}  // namespace bmsearch

#endif
