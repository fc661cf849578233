// bmsearch for C++17: an owning searcher over bmsearch.h, which has the flags and the details.
// SPDX-License-Identifier: MIT
#ifndef BMSEARCH_HPP
#define BMSEARCH_HPP

#include <array>
#include <cstddef>
#include <cstdint>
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

/// The offsets of the matches in one haystack, in order, for one pass. The haystack must outlive it.
class match_range {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = std::size_t;
        using difference_type = std::ptrdiff_t;
        using pointer = const std::size_t *;
        using reference = std::size_t;

        iterator() = default;
        std::size_t operator*() const noexcept { return offset_; }

        iterator &operator++() { return *this = range_->next(); }
        iterator operator++(int) { return std::exchange(*this, range_->next()); }

        friend bool operator==(iterator a, iterator b) noexcept { return a.range_ == b.range_ && a.offset_ == b.offset_; }
        friend bool operator!=(iterator a, iterator b) noexcept { return !(a == b); }

    private:
        friend class match_range;
        iterator(match_range *range, std::size_t offset) noexcept : range_(range), offset_(offset) {}

        match_range *range_ = nullptr;
        std::size_t offset_ = 0;
    };

    /// Starts from the first match.
    iterator begin() {
        cursor_ = {};
        read_ = count_ = 0;
        return next();
    }
    iterator end() const noexcept { return {}; }

private:
    friend class searcher;
    match_range(std::shared_ptr<const bmsearch_searcher> searcher, bytes haystack) noexcept
        : searcher_(std::move(searcher)), haystack_(haystack) {}

    iterator next() {
        if (read_ == count_) {
            // Batches start small, so a loop that stops early has searched little further.
            std::size_t wanted = count_ < offsets_.size() / 2 ? 2 * count_ + 1 : offsets_.size();
            count_ = detail::checked(
                bmsearch_find_all(searcher_.get(), haystack_.data(), haystack_.size(), &cursor_, offsets_.data(), wanted));
            read_ = 0;
        }
        return read_ < count_ ? iterator(this, offsets_[read_++]) : end();
    }

    std::shared_ptr<const bmsearch_searcher> searcher_;
    bytes haystack_;
    bmsearch_cursor cursor_{};
    std::array<std::size_t, 256> offsets_{};
    std::size_t read_ = 0, count_ = 0;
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

    /// A temporary string or vector would be gone before the loop began.
    template <class Owner, std::enable_if_t<!std::is_reference_v<Owner> && !std::is_trivially_destructible_v<Owner>, int> = 0>
    match_range matches(Owner &&) const = delete;

    /// The haystack with each non-overlapping match replaced.
    std::string replace(bytes haystack, bytes replacement) const {
        std::string result;
        for (int pass = 0; pass < 2; pass++)
            result.resize(detail::checked(bmsearch_replace(get(), haystack.data(), haystack.size(), replacement.data(),
                                                           replacement.size(), result.data(), result.size())));
        return result;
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

}  // namespace bmsearch

#endif
