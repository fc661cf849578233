/*
 * bmsearch: Boyer-Moore substring search.
 * SPDX-License-Identifier: MIT
 *
 * This header is the whole reference. It is generated from the Rust source by `make header`.
 *
 * Results
 *   A negative result is a status, and anything else is the answer. Besides the failures listed
 *   with it, any call fails with NULL_POINTER or TOO_LARGE as those statuses describe. A failed
 *   constructor sets `*out` to NULL.
 *
 * Pointers
 *   A pointer that is not NULL must be valid for the call: a handle is live, data is readable for
 *   its length, and an output is writable for its capacity and overlaps no other argument.
 *   `(NULL, 0)` is an empty buffer. No call keeps a caller's buffer, except the image of a saved
 *   set. None reads outside a buffer or writes to a haystack.
 *
 * Bytes
 *   Needles and haystacks are bytes of any value, NUL included, and offsets count bytes. In valid
 *   UTF-8, a valid UTF-8 needle matches whole characters only. For UTF-16 and UTF-32, see the
 *   UNIT_ flags. The empty needle matches at every offset from 0 to the haystack's length that
 *   starts a unit.
 *
 * Costs
 *   With a haystack of n bytes and a needle of m, the tuned engine takes O(n + m) time on any
 *   input, unless the needle has a mask. Only `bmsearch_set_load` and the calls with `new` in their
 *   name allocate. No call aborts, prints, starts a thread or installs a signal handler.
 *
 * Threads
 *   Any call may run on any thread at any time, except that a stream or a cursor is used by one
 *   thread at a time, and nothing is freed while in use.
 *
 * Smaller builds
 *   A freestanding build lacks signatures and the calls that allocate and free, and a build may
 *   leave sets out. Define BMSEARCH_FREESTANDING or BMSEARCH_NO_SETS to hide what is missing.
 */

#ifndef BMSEARCH_H
#define BMSEARCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The version of this header. */
#define BMSEARCH_VERSION_MAJOR 0
#define BMSEARCH_VERSION_MINOR 3
#define BMSEARCH_VERSION_PATCH 0
#define BMSEARCH_VERSION_STRING "0.3.0"

/* ---- Statuses -------------------------------------------------------------------------------- */

/**
 * Success.
 */
#define BMSEARCH_OK 0

/**
 * A callback returned non-zero.
 */
#define BMSEARCH_STOPPED 1

/**
 * Success, but a saved set's tables could not be used, so it was built again. Since 0.3.0.
 */
#define BMSEARCH_REBUILT 2

/**
 * The haystack has no match.
 */
#define BMSEARCH_NOT_FOUND -1

/**
 * A NULL handle, output or callback, or NULL data with a non-zero length.
 */
#define BMSEARCH_ERROR_NULL_POINTER -2

/**
 * An unknown flag, flags that contradict each other, zero capacity, a malformed signature, a needle that is not valid text where it
 * must be, the empty needle where it makes no sense, or a column's bad offsets.
 */
#define BMSEARCH_ERROR_INVALID_ARGUMENT -3

/**
 * A needle over its limit, or a length or result over `PTRDIFF_MAX`.
 */
#define BMSEARCH_ERROR_TOO_LARGE -4

/**
 * `malloc` failed.
 */
#define BMSEARCH_ERROR_OUT_OF_MEMORY -5

/**
 * A backend that this CPU or build lacks, a feature that the algorithm, mask or set cannot have, a trace or
 * table that the searcher's algorithm does not have, replacing a set's overlapping matches, or a saved set
 * that this release or call cannot load.
 */
#define BMSEARCH_ERROR_UNSUPPORTED -6

/**
 * Caller memory is smaller than the size call asked for.
 */
#define BMSEARCH_ERROR_BUFFER_TOO_SMALL -7

/**
 * The bytes are not a saved set, or it is cut short or damaged. Since 0.3.0.
 */
#define BMSEARCH_ERROR_CORRUPT -8

/* ---- Flags ----------------------------------------------------------------------------------- */

/**
 * Combine them with `|`. With none (0), a searcher matches exact bytes and reports every
 * occurrence, using the tuned engine on the CPU's best backend.
 *
 * A-Z match a-z. No other byte folds, whatever the locale.
 */
#define BMSEARCH_IGNORE_ASCII_CASE 0x1u

/**
 * A match starts at or after the end of the one before: "aa" is in "aaaa" twice, not three times.
 */
#define BMSEARCH_NON_OVERLAPPING 0x2u

/**
 * Characters match if their simple case foldings in Unicode are equal. The text is UTF-8, or with
 * a unit flag UTF-16 or UTF-32. The needle must be valid, or it is an `INVALID_ARGUMENT`. In the
 * haystack, what is not a character matches nothing, and hides no character after it.
 *
 * A match may be longer or shorter than the needle, as the Kelvin sign is longer than k: ask
 * `bmsearch_match_len`. There is no locale and no normalisation, and sharp s is not ss. It is
 * `UNSUPPORTED` with a mask or a classic algorithm, and in a build that leaves its table out.
 */
#define BMSEARCH_IGNORE_UNICODE_CASE 0x4u

/**
 * For a set, and only with `BMSEARCH_NON_OVERLAPPING`: the first needle listed beats the longest.
 */
#define BMSEARCH_PREFER_FIRST 0x8u

/**
 * For a set, and only with `BMSEARCH_NON_OVERLAPPING` and without `BMSEARCH_PREFER_FIRST`: occurrences
 * that share a byte, directly or through others, are one match that covers them all. Those that only
 * touch stay apart. Its needle is the longest at its start. With "ab" and "bc", "abcab" gives 0 to 3
 * and 3 to 5. Use it to hide secrets. Since 0.2.0.
 */
#define BMSEARCH_MERGE_OVERLAPS 0x10000u

/**
 * For a set, or for one of its needles: an occurrence counts only if it starts the haystack, a stream's
 * input or a column's row. The test comes before a match rule chooses. Since 0.3.0.
 */
#define BMSEARCH_AT_START 0x20000u

/**
 * Likewise, only if it ends it. Both at once mean the whole haystack. If any needle has this flag, a stream
 * reports each match once it has seen the next byte, so it must be finished. Since 0.3.0.
 */
#define BMSEARCH_AT_END 0x40000u

/**
 * For loading a saved set: check nothing beyond its header. The image must then be just as it was saved, or
 * the behaviour is undefined. Since 0.3.0.
 */
#define BMSEARCH_TRUSTED 0x80000u

/**
 * At most one kind of whole words. An occurrence then counts only if no word character stands just
 * before it or just after it, as with `grep -w`: "c++" is in "c++ x" and not in "c++x". The haystack's
 * ends are boundaries. The test comes before a match rule chooses, so with "new" and "new york" in a
 * set, "new yorker" gives "new".
 *
 * The empty needle is an `INVALID_ARGUMENT`, and a mask or a classic algorithm is `UNSUPPORTED`. A stream
 * reports a whole word once it has seen the next character, so it must be finished. Since 0.2.0.
 *
 * The word characters are A-Z, a-z, 0-9 and _. The text may be any bytes or units.
 */
#define BMSEARCH_WHOLE_ASCII_WORDS 0x40u

/**
 * The word characters are Unicode's: alphabetic characters, marks, decimal digits, connector
 * punctuation and the two joiners. The text is UTF-8, or with a unit flag UTF-16 or UTF-32. The needle
 * must be valid, or it is an `INVALID_ARGUMENT`. In the haystack, what is not a character is a boundary.
 * The variation selectors (U+FE00 to FE0F, U+E0100 to E01EF) and U+20E3, which end many emoji, are
 * neither word characters nor marks.
 *
 * Han, Hiragana, Katakana, Thai, Lao, Khmer and Myanmar are written without spaces. So an end of an
 * occurrence is also a boundary if the character on either side of it belongs to one of those, by its Script
 * property, or is a sign that they share: U+3006, U+302A to 302D, U+3031 to 3035, U+303C, U+3099, U+309A, U+30FC,
 * U+FF70, U+FF9E or U+FF9F. But a mark just after an occurrence always rejects it. It is `UNSUPPORTED`
 * in a build without Unicode.
 */
#define BMSEARCH_WHOLE_UNICODE_WORDS 0x80u

/**
 * At most one unit, in the CPU's byte order. A match then starts a whole number of units from the
 * haystack's start, which may be at any address. Offsets and lengths still count bytes, and a
 * needle that is not whole units is an `INVALID_ARGUMENT`. `BMSEARCH_IGNORE_ASCII_CASE` folds only
 * the units whose value is a letter. Units are `UNSUPPORTED` with a classic algorithm, and in a set.
 *
 * Two bytes, as in UTF-16.
 */
#define BMSEARCH_UNIT_16 0x10u

/**
 * Four bytes, as in UTF-32.
 */
#define BMSEARCH_UNIT_32 0x20u

/**
 * At most one classic algorithm, in place of the tuned engine. They give the same answers more
 * slowly, and can be traced.
 *
 * The bad-character rule alone. O(nm) at worst.
 */
#define BMSEARCH_ALGORITHM_BAD_CHARACTER 0x100u

/**
 * The strong good-suffix rule alone. O(nm) at worst.
 */
#define BMSEARCH_ALGORITHM_GOOD_SUFFIX 0x200u

/**
 * The larger shift of both rules, with Galil's rule. O(n + m).
 */
#define BMSEARCH_ALGORITHM_BOYER_MOORE 0x300u

/**
 * Horspool's shift on the byte under the needle's end. O(nm) at worst.
 */
#define BMSEARCH_ALGORITHM_HORSPOOL 0x400u

/**
 * At most one backend, in place of the CPU's best.
 *
 * Integer arithmetic, on any CPU.
 */
#define BMSEARCH_BACKEND_PORTABLE 0x1000u

/**
 * Any x86-64 CPU.
 */
#define BMSEARCH_BACKEND_SSE2 0x2000u

/**
 * x86-64 with AVX2, BMI1, BMI2, LZCNT and POPCNT.
 */
#define BMSEARCH_BACKEND_AVX2 0x3000u

/**
 * x86-64 with those, and AVX-512 F, BW and VL.
 */
#define BMSEARCH_BACKEND_AVX512 0x4000u

/**
 * AArch64.
 */
#define BMSEARCH_BACKEND_NEON 0x5000u

/**
 * WebAssembly, in a build with SIMD.
 */
#define BMSEARCH_BACKEND_SIMD128 0x6000u

/* ---- Limits ---------------------------------------------------------------------------------- */

/**
 * The longest needle, and the most bytes in all of a set's needles: 256 MiB.
 */
#define BMSEARCH_MAX_NEEDLE_LEN 268435456

/**
 * The longest needle with a mask, and the most bytes in a hex signature.
 */
#define BMSEARCH_MAX_MASKED_NEEDLE_LEN 4096

/**
 * The most needles in a set.
 */
#define BMSEARCH_MAX_SET_NEEDLES 16777216

/* ---- What decided a traced shift ------------------------------------------------------------- */

/**
 * The bad-character rule, or Horspool's form of it.
 */
#define BMSEARCH_RULE_BAD_CHARACTER 1

/**
 * The good-suffix rule, which also takes a tie between the two.
 */
#define BMSEARCH_RULE_GOOD_SUFFIX 2

/**
 * The needle matched, and no rule had a say: it moves by one, or past the match if matches may
 * not overlap.
 */
#define BMSEARCH_RULE_MATCH 3

/* ---- Types ----------------------------------------------------------------------------------- */

/**
 * A needle, prepared for searching. It never changes, so any number of threads can use it at once.
 */
typedef struct bmsearch_searcher bmsearch_searcher;

#if !defined(BMSEARCH_NO_SETS)
/**
 * Many needles, prepared for searching at once. It never changes, so threads can share it.
 */
typedef struct bmsearch_set bmsearch_set;
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * A set's search of input that arrives in chunks. One thread may use it at a time.
 */
typedef struct bmsearch_set_stream bmsearch_set_stream;
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * Many signatures, prepared for scanning at once. It never changes, so threads can share it. Since 0.3.0.
 */
typedef struct bmsearch_signature_set bmsearch_signature_set;
#endif

/**
 * A search of input that arrives in chunks. One thread may use it at a time.
 */
typedef struct bmsearch_stream bmsearch_stream;

/**
 * Where `bmsearch_find_all` resumes. All zero is the start: `bmsearch_cursor cursor = {{0}};`.
 * It belongs to one searcher and one haystack; with any other content it is still memory-safe.
 */
typedef struct bmsearch_cursor {
  /**
   * Private to the library.
   */
  uint64_t opaque[4];
} bmsearch_cursor;

/**
 * Receives a match's offset from the start of the stream. Returns 0 to go on, or anything else to
 * stop. It must return normally, and must not use the stream that called it.
 */
typedef int (*bmsearch_match_fn)(void *context, uint64_t offset);

#if !defined(BMSEARCH_NO_SETS)
/**
 * One of a set's needles.
 */
typedef struct bmsearch_needle {
  /**
   * Its bytes, which the set does not keep.
   */
  const void *bytes;
  /**
   * At least 1.
   */
  size_t len;
  /**
   * For this needle alone, any of `BMSEARCH_IGNORE_ASCII_CASE`, `BMSEARCH_AT_START` and `BMSEARCH_AT_END`.
   */
  uint32_t flags;
} bmsearch_needle;
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Where one needle's occurrences count. Offsets are from the start of the haystack, of a stream's input or
 * of a column's row. Bounds that nothing can meet are no error. Since 0.3.0.
 */
typedef struct bmsearch_bounds {
  /**
   * The least offset of an occurrence's first byte.
   */
  uint64_t min_start;
  /**
   * The greatest offset just after its last, or 0 for no limit.
   */
  uint64_t max_end;
} bmsearch_bounds;
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * A set's options, for the calls that end in `_with`. The set keeps no pointer to any of it. Since 0.3.0.
 */
typedef struct bmsearch_set_options {
  /**
   * `sizeof(bmsearch_set_options)`, so that later releases can add fields.
   */
  size_t size;
  /**
   * As for `bmsearch_set_new`.
   */
  uint32_t flags;
  /**
   * One for each needle, or NULL.
   */
  const bmsearch_bounds *bounds;
  /**
   * With `BMSEARCH_WHOLE_ASCII_WORDS`, the only bytes that bound a word, besides the haystack's ends; or NULL.
   */
  const char *separators;
  /**
   * The number of those bytes. With none, but not NULL, only the haystack's ends bound a word.
   */
  size_t separators_len;
} bmsearch_set_options;
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Where `bmsearch_set_find_all` resumes. All zero is the start. It belongs to one set and one
 * haystack; with any other content it is still memory-safe.
 */
typedef struct bmsearch_set_cursor {
  /**
   * Private to the library.
   */
  uint64_t opaque[16];
} bmsearch_set_cursor;
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * An occurrence of one of a set's needles.
 */
typedef struct bmsearch_match {
  /**
   * The offset of its first byte.
   */
  uint64_t start;
  /**
   * The offset just after its last.
   */
  uint64_t end;
  /**
   * The needle's index.
   */
  uint32_t needle;
} bmsearch_match;
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * What takes a match's place.
 */
typedef struct bmsearch_replacement {
  /**
   * Its bytes.
   */
  const void *bytes;
  /**
   * 0 deletes the match.
   */
  size_t len;
} bmsearch_replacement;
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Receives a match, with offsets from the start of the stream. Returns 0 to go on, or anything
 * else to stop. It must return normally, and must not use the stream that called it.
 */
typedef int (*bmsearch_set_match_fn)(void *context, const bmsearch_match *match);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Receives the next bytes of a result, which live only for the call. There is at least one. Returns 0 to
 * go on, or anything else to stop. It must return normally, and must not use the stream that called it.
 */
typedef int (*bmsearch_write_fn)(void *context, const void *bytes, size_t len);
#endif

/**
 * Many strings in one buffer, as Arrow, Parquet readers and ClickHouse hold them. Since 0.2.0.
 */
typedef struct bmsearch_column {
  /**
   * Row `i` is the bytes from `data[offsets[i]]` up to `data[offsets[i + 1]]`.
   */
  const void *data;
  /**
   * The bytes at `data`.
   */
  size_t len;
  /**
   * `rows + 1` unsigned integers, at any address. The first need not be 0. With no rows, none is read.
   */
  const void *offsets;
  /**
   * The number of rows.
   */
  size_t rows;
  /**
   * The bytes of each offset: 4 or 8.
   */
  uint32_t offset_size;
} bmsearch_column;

#if !defined(BMSEARCH_NO_SETS)
/**
 * Where `bmsearch_set_column_find_all` resumes. All zero is the start. It belongs to one set and one
 * column; with any other content it is still memory-safe. Since 0.2.0.
 */
typedef struct bmsearch_column_cursor {
  /**
   * Private to the library.
   */
  uint64_t opaque[24];
} bmsearch_column_cursor;
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * A match in one of a column's rows. Since 0.2.0.
 */
typedef struct bmsearch_row_match {
  /**
   * The row's index.
   */
  uint64_t row;
  /**
   * The offset of its first byte, from the start of the row.
   */
  uint64_t start;
  /**
   * The offset just after its last.
   */
  uint64_t end;
  /**
   * The needle's index.
   */
  uint32_t needle;
} bmsearch_row_match;
#endif

/**
 * One alignment of a classic algorithm. Later releases may add fields at the end.
 */
typedef struct bmsearch_step {
  /**
   * The haystack offset of the needle's first byte.
   */
  size_t alignment;
  /**
   * The needle index that differed, or -1 for a match.
   */
  ptrdiff_t mismatch;
  /**
   * The bytes compared, from the needle's end leftwards.
   */
  size_t comparisons;
  /**
   * What the bad-character rule proposed, or 0 if it was not asked.
   */
  size_t bad_character_shift;
  /**
   * What the good-suffix rule proposed, or 0 if it was not asked.
   */
  size_t good_suffix_shift;
  /**
   * How far the needle then moved.
   */
  size_t shift;
  /**
   * A `BMSEARCH_RULE_` value.
   */
  uint32_t rule;
} bmsearch_step;

/**
 * Receives a step, which lives only for the call. Returns 0 to go on, or anything else to stop.
 */
typedef int (*bmsearch_step_fn)(void *context, const bmsearch_step *step);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/* ---- Creating a searcher --------------------------------------------------------------------- */

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Prepares a copy of `needle`, in O(m) time and memory, and stores the searcher in `*out`.
 *
 * Returns `BMSEARCH_OK`, or fails with `INVALID_ARGUMENT` for an unknown flag, `TOO_LARGE` over
 * `BMSEARCH_MAX_NEEDLE_LEN`, `UNSUPPORTED` for a missing backend, `OUT_OF_MEMORY`, or as a flag says.
 */
int bmsearch_new(const void *needle,
                 size_t needle_len,
                 uint32_t flags,
                 bmsearch_searcher **out);
#endif

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Like `bmsearch_new`, but byte `i` matches where `(haystack[i] & mask[i]) == (needle[i] & mask[i])`.
 * `mask` has `needle_len` bytes. With `BMSEARCH_IGNORE_ASCII_CASE`, the letters whose mask is 0xFF
 * fold.
 *
 * A masked search is not linear: hostile input can make it compare the whole needle at every
 * offset, a vector at a time.
 *
 * Also fails with `TOO_LARGE` over `BMSEARCH_MAX_MASKED_NEEDLE_LEN`, and with `UNSUPPORTED` for a
 * classic algorithm.
 */
int bmsearch_new_masked(const void *needle,
                        const uint8_t *mask,
                        size_t needle_len,
                        uint32_t flags,
                        bmsearch_searcher **out);
#endif

/**
 * Returns the needle's length, which is that of every match unless Unicode case is ignored.
 */
ptrdiff_t bmsearch_needle_len(const bmsearch_searcher *searcher);

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Frees a searcher that no thread or stream is using any more. Does nothing for NULL, or for a
 * searcher in caller memory.
 */
void bmsearch_free(bmsearch_searcher *searcher);
#endif

/* ---- Signatures ------------------------------------------------------------------------------ */

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Like `bmsearch_new_masked`, from a NUL-terminated signature such as "48 8B ?? 4?".
 *
 *   8B 8b             A byte. It may follow \x or 0x, and precede a comma.
 *   4? ?B             A byte with one digit free.
 *   ?? ** xx ..       Any byte. So is ? with no digit after it, and * by itself.
 *   `[3]`             Any three bytes. So is `[3-3]`.
 *
 * White space and comments, as in C, may stand between bytes, and braces may surround the whole.
 *
 * Also fails with `INVALID_ARGUMENT` for an empty signature, or anything else in it. That includes
 * YARA's alternatives and ranges of several lengths, since a match has one length and one spelling.
 * A set of signatures reads those.
 */
int bmsearch_new_hex(const char *signature, uint32_t flags, bmsearch_searcher **out);
#endif

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Returns the offset of the first byte that `bmsearch_new_hex` cannot read, or `BMSEARCH_NOT_FOUND`
 * if it reads them all. A signature that ends too soon gives its length. A range, an alternative
 * and a jump beyond the limit give their opening bracket.
 */
ptrdiff_t bmsearch_hex_error_offset(const char *signature);
#endif

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Returns what should be at that offset, as a static string in English such as "a closing brace",
 * or NULL if there is no such offset.
 */
const char *bmsearch_hex_expectation(const char *signature);
#endif

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Like `bmsearch_new_masked`, in scanners' "code style". `mask` is a NUL-terminated string with an
 * x for each byte of `needle` that must match and a ? for each that need not, such as "xxx????xx".
 *
 * Also fails with `INVALID_ARGUMENT` for any other character.
 */
int bmsearch_new_wildcards(const void *needle,
                           const char *mask,
                           uint32_t flags,
                           bmsearch_searcher **out);
#endif

/* ---- Searching ------------------------------------------------------------------------------- */

/**
 * Returns the offset of the first match, or `BMSEARCH_NOT_FOUND`.
 */
ptrdiff_t bmsearch_find(const bmsearch_searcher *searcher, const void *haystack, size_t len);

/**
 * Returns the offset of the last match, or `BMSEARCH_NOT_FOUND`. It searches from the end, so
 * `BMSEARCH_NON_OVERLAPPING` makes no difference.
 */
ptrdiff_t bmsearch_rfind(const bmsearch_searcher *searcher,
                         const void *haystack,
                         size_t len);

/**
 * Returns whether there is a match: false wherever `bmsearch_find` is negative, errors included.
 */
bool bmsearch_contains(const bmsearch_searcher *searcher, const void *haystack, size_t len);

/**
 * Returns the length of the match that starts at `text`, or `BMSEARCH_NOT_FOUND` if none does. It cannot
 * see before `text`, so for whole words it takes that as a boundary.
 */
ptrdiff_t bmsearch_match_len(const bmsearch_searcher *searcher,
                             const void *text,
                             size_t len);

/**
 * Returns the number of matches.
 */
ptrdiff_t bmsearch_count(const bmsearch_searcher *searcher,
                         const void *haystack,
                         size_t len);

/**
 * Writes the offsets of the next matches to `offsets`, in order, and returns how many: `capacity`
 * until the last batch, and 0 once there are no more. Call it in a loop with the same haystack and
 * cursor. The whole loop is linear at any capacity; a few hundred or more is fastest.
 *
 * Fails with `INVALID_ARGUMENT` if `capacity` is 0.
 */
ptrdiff_t bmsearch_find_all(const bmsearch_searcher *searcher,
                            const void *haystack,
                            size_t len,
                            bmsearch_cursor *cursor,
                            size_t *offsets,
                            size_t capacity);

/**
 * Replaces each non-overlapping match, whatever the searcher's flags, as Python's `bytes.replace`
 * does. Like `snprintf`, it returns the whole result's length and writes at most `capacity` bytes
 * of it, so `(NULL, 0)` measures. It adds no NUL. `out` must not overlap either input.
 *
 * Fails with `TOO_LARGE` if the result would be longer than `PTRDIFF_MAX`.
 */
ptrdiff_t bmsearch_replace(const bmsearch_searcher *searcher,
                           const void *haystack,
                           size_t len,
                           const void *replacement,
                           size_t replacement_len,
                           void *out,
                           size_t capacity);

/**
 * A drop-in `memmem`: returns a pointer to the first match, `haystack` for the empty needle, or
 * NULL for no match or a bad argument. It needs no searcher, allocates nothing, takes a needle of
 * any length and runs in O(n + m) time.
 */
void *bmsearch_memmem(const void *haystack, size_t len, const void *needle, size_t needle_len);

/* ---- Streams --------------------------------------------------------------------------------- */

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Starts a stream, in O(m) memory, and stores it in `*out`. The searcher must outlive the stream,
 * and may serve many streams at once.
 *
 * Returns `BMSEARCH_OK`, or fails with `INVALID_ARGUMENT` for the empty needle, or `OUT_OF_MEMORY`.
 */
int bmsearch_stream_new(const bmsearch_searcher *searcher, bmsearch_stream **out);
#endif

/**
 * Calls `on_match(context, offset)` for each match that ends in `chunk`, in order. However the
 * input is cut, the matches are those of the whole, and so is the bound on the total time. A whole word
 * waits for the next character, or for `bmsearch_stream_finish`.
 *
 * Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` from the feed whose callback stopped until a reset.
 * Fails with `TOO_LARGE` if the stream would reach 2^64 bytes. A failed feed consumes nothing.
 */
int bmsearch_stream_feed(bmsearch_stream *stream,
                         const void *chunk,
                         size_t len,
                         bmsearch_match_fn on_match,
                         void *context);

/**
 * Ends the input: reports a whole word that was waiting for the next character, and resets the stream.
 * Any searcher's stream may be finished. Since 0.2.0.
 *
 * Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` if the callback stops, or had stopped a feed.
 */
int bmsearch_stream_finish(bmsearch_stream *stream,
                           bmsearch_match_fn on_match,
                           void *context);

/**
 * Forgets all input, and starts again at offset 0. Does nothing for NULL.
 */
void bmsearch_stream_reset(bmsearch_stream *stream);

#if !defined(BMSEARCH_FREESTANDING)
/**
 * Frees a stream. Does nothing for NULL, or for a stream in caller memory.
 */
void bmsearch_stream_free(bmsearch_stream *stream);
#endif

/* ---- Without malloc -------------------------------------------------------------------------- */

/**
 * These calls build the same objects in memory of any alignment. It must stay in place, and be
 * used for nothing else, while the object is in use. Nothing needs freeing.
 *
 * Returns the bytes that `bmsearch_init` needs for such a needle, with or without a mask. The
 * size may differ between releases. Fails with `INVALID_ARGUMENT`, `UNSUPPORTED` or `TOO_LARGE`.
 */
ptrdiff_t bmsearch_memory_size(size_t needle_len, uint32_t flags);

/**
 * Like `bmsearch_new` if `mask` is NULL, and otherwise like `bmsearch_new_masked`, in the `size`
 * bytes at `memory`. These must not overlap the needle or the mask.
 *
 * Also fails with `BUFFER_TOO_SMALL`.
 */
int bmsearch_init(void *memory,
                  size_t size,
                  const void *needle,
                  const uint8_t *mask,
                  size_t needle_len,
                  uint32_t flags,
                  bmsearch_searcher **out);

/**
 * Returns the bytes that `bmsearch_stream_init` needs: at most 2m + 256, where m is the longest
 * possible match. Fails with
 * `INVALID_ARGUMENT` for the empty needle.
 */
ptrdiff_t bmsearch_stream_memory_size(const bmsearch_searcher *searcher);

/**
 * Like `bmsearch_stream_new`, in the `size` bytes at `memory`.
 *
 * Also fails with `BUFFER_TOO_SMALL`.
 */
int bmsearch_stream_init(void *memory,
                         size_t size,
                         const bmsearch_searcher *searcher,
                         bmsearch_stream **out);

/* ---- Sets ------------------------------------------------------------------------------------ */

#if !defined(BMSEARCH_NO_SETS)
/**
 * A set searches for many needles in one pass, in O(n + matches) time. Its flags are:
 *
 *   none                    Every occurrence, ordered by end, then start, then index.
 *   NON_OVERLAPPING         The leftmost match; of those the longest, then the lowest index;
 *                           then on from its end.
 *   that | PREFER_FIRST     Of the leftmost matches the lowest index, as a regex's a|ab chooses.
 *   that | MERGE_OVERLAPS   One match for each group of occurrences that overlap.
 *   a WHOLE_ flag           For every needle.
 *   IGNORE_ASCII_CASE       For every needle.
 *   IGNORE_UNICODE_CASE     For every needle, in UTF-8.
 *   AT_START, AT_END        For every needle.
 *   a BACKEND_              As for a searcher.
 *
 * With `BMSEARCH_IGNORE_UNICODE_CASE`, two cases are not linear:
 *
 *   - Occurrences of over 32 bytes overlap, in text that mixes spellings of different lengths (such as
 *     k and the Kelvin sign). That is linear if the needles concerned have at most three different
 *     lengths when every occurrence is wanted, two when merging or testing words or positions, and any
 *     number otherwise. Beyond that, an occurrence can cost its own length.
 *   - For whole words, one needle lies at an end of another, and next to it there is a character whose
 *     spellings differ for the word test: k or s for ASCII words, or iota after a script without spaces.
 *     So "cat" is no whole word in "cats", but is one if that s is a long s, which matches too. Each such
 *     occurrence is then tested by itself, even in a count or in a column.
 *
 * If any needle has bounds or an `AT_` flag, or a letter is a separator, each occurrence may be tested by itself,
 * even in a count.
 *
 * Returns the bytes that `bmsearch_set_init` needs: at most 32 for each byte of the needles, plus
 * 16 KiB. It reads their bytes only for Unicode's case or words. With that case it counts them as folded.
 *
 * Fails with `INVALID_ARGUMENT` for an empty or malformed needle or a flag that makes no sense,
 * `UNSUPPORTED` for an algorithm or a unit, or `TOO_LARGE` over `BMSEARCH_MAX_SET_NEEDLES` needles or
 * `BMSEARCH_MAX_NEEDLE_LEN` bytes in all.
 */
ptrdiff_t bmsearch_set_memory_size(const bmsearch_needle *needles,
                                   size_t count,
                                   uint32_t flags);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Builds a set in the `size` bytes at `memory`, as `bmsearch_init` builds a searcher, and stores
 * it in `*out`. It keeps no pointer to the needles. A set of none matches nothing.
 *
 * Returns `BMSEARCH_OK`. Fails as `bmsearch_set_memory_size` does, or with `UNSUPPORTED` for a
 * missing backend, or `BUFFER_TOO_SMALL`.
 */
int bmsearch_set_init(void *memory,
                      size_t size,
                      const bmsearch_needle *needles,
                      size_t count,
                      uint32_t flags,
                      bmsearch_set **out);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * The same on the heap, where it may fail with `OUT_OF_MEMORY`.
 */
int bmsearch_set_new(const bmsearch_needle *needles,
                     size_t count,
                     uint32_t flags,
                     bmsearch_set **out);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * These three calls are the same with options. Bounds add at most 32 bytes for each needle to the size. They
 * also fail with `INVALID_ARGUMENT` for separators without `BMSEARCH_WHOLE_ASCII_WORDS`, or for a `size` of
 * the options that no release has had. Since 0.3.0.
 *
 * A list of domains has `BMSEARCH_AT_END | BMSEARCH_WHOLE_ASCII_WORDS`, and the separator ".". Then
 * "k.example" matches "k.example" and "a.k.example", but not "a-k.example" or "k.example.org".
 */
ptrdiff_t bmsearch_set_memory_size_with(const bmsearch_needle *needles,
                                        size_t count,
                                        const bmsearch_set_options *options);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * `bmsearch_set_init` with options. Since 0.3.0.
 */
int bmsearch_set_init_with(void *memory,
                           size_t size,
                           const bmsearch_needle *needles,
                           size_t count,
                           const bmsearch_set_options *options,
                           bmsearch_set **out);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * `bmsearch_set_new` with options. Since 0.3.0.
 */
int bmsearch_set_new_with(const bmsearch_needle *needles,
                          size_t count,
                          const bmsearch_set_options *options,
                          bmsearch_set **out);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Returns the index of the first needle for which building would fail, or `BMSEARCH_NOT_FOUND`. That is one
 * that is empty, has a NULL pointer or a flag that a needle cannot have, is not valid text where it must be, or
 * takes the list over `BMSEARCH_MAX_NEEDLE_LEN` bytes.
 *
 * Fails as `bmsearch_set_memory_size_with` does for the options and the count. Since 0.3.0.
 */
ptrdiff_t bmsearch_set_bad_needle(const bmsearch_needle *needles,
                                  size_t count,
                                  const bmsearch_set_options *options);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Returns the number of needles. Since 0.3.0.
 */
ptrdiff_t bmsearch_set_len(const bmsearch_set *set);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Writes as much of a needle as fits in `out`, with no NUL after it, and returns its whole length. If it ignores
 * case, its bytes are folded.
 *
 * Fails with `INVALID_ARGUMENT` if there is no needle at that index. Since 0.3.0.
 */
ptrdiff_t bmsearch_set_needle(const bmsearch_set *set,
                              size_t index,
                              void *out,
                              size_t capacity);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * Frees a set. Does nothing for NULL, or for a set in caller memory.
 */
void bmsearch_set_free(bmsearch_set *set);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Writes the next matches to `matches`, in the set's order, and returns how many: `capacity` until
 * the last batch, and 0 once there are no more. Call it in a loop with the same haystack and
 * cursor. The whole loop is linear at any capacity; a few hundred or more is fastest.
 *
 * Fails with `INVALID_ARGUMENT` if `capacity` is 0.
 */
ptrdiff_t bmsearch_set_find_all(const bmsearch_set *set,
                                const void *haystack,
                                size_t len,
                                bmsearch_set_cursor *cursor,
                                bmsearch_match *matches,
                                size_t capacity);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Like `bmsearch_set_find_all`, but it passes over a match whose needle's bit in `seen` is set, and sets the
 * bit of each that it reports. So it gives each needle once, with the place of its first match. The bits are
 * those of `bmsearch_set_which`. It clears none, and takes no time for the set's size.
 *
 * Set a bit beforehand to switch that needle off. The match rule chooses first, so under
 * `BMSEARCH_NON_OVERLAPPING` a match that is passed over still hides those that it overlaps.
 *
 * Also fails with `BUFFER_TOO_SMALL` if `size` bytes do not hold a bit for each needle. Since 0.3.0.
 */
ptrdiff_t bmsearch_set_find_unseen(const bmsearch_set *set,
                                   const void *haystack,
                                   size_t len,
                                   bmsearch_set_cursor *cursor,
                                   uint8_t *seen,
                                   size_t size,
                                   bmsearch_match *matches,
                                   size_t capacity);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Stores the first of the set's matches in `*out` and returns `BMSEARCH_OK`, or returns
 * `BMSEARCH_NOT_FOUND`. It takes time in proportion to the distance to that match's end plus the
 * longest needle. Each call starts afresh, so list matches with `bmsearch_set_find_all`, not a loop of these.
 */
int bmsearch_set_find(const bmsearch_set *set,
                      const void *haystack,
                      size_t len,
                      bmsearch_match *out);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Returns whether there is a match: false for an error too. It costs at most what `bmsearch_set_find` does.
 */
bool bmsearch_set_contains(const bmsearch_set *set,
                           const void *haystack,
                           size_t len);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Returns the number of matches, in O(n) time however many there are, but for the exceptions under "Sets".
 *
 * Fails with `TOO_LARGE` if that is over `PTRDIFF_MAX`.
 */
ptrdiff_t bmsearch_set_count(const bmsearch_set *set,
                             const void *haystack,
                             size_t len);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Sets bit `i % 8` of `seen[i / 8]` if needle `i` is among the matches, and clears it if not.
 * Returns the number of bits set. Bytes beyond the last needle's are left as they were.
 *
 * Fails with `BUFFER_TOO_SMALL` if `size` bytes do not hold a bit for each needle.
 */
ptrdiff_t bmsearch_set_which(const bmsearch_set *set,
                             const void *haystack,
                             size_t len,
                             uint8_t *seen,
                             size_t size);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Like `bmsearch_replace`. `count` is the number of needles, each with its own replacement, or 1
 * to replace them all alike. A replacement is read and checked only when a match uses it, even one
 * beyond `capacity`, so unused ones cost nothing and may hold anything.
 *
 * To hide secrets, build the set with `BMSEARCH_MERGE_OVERLAPS`. Under another rule, a secret that
 * overlaps an earlier match is left partly in the open.
 *
 * Fails with `UNSUPPORTED` for a set without `BMSEARCH_NON_OVERLAPPING`, `INVALID_ARGUMENT` for
 * any other count, or `TOO_LARGE`. A bad replacement that is used fails with `NULL_POINTER` or
 * `TOO_LARGE`; `out` then holds what fits of the result before that match, and the rest of it is
 * left as it was.
 */
ptrdiff_t bmsearch_set_replace(const bmsearch_set *set,
                               const void *haystack,
                               size_t len,
                               const bmsearch_replacement *replacements,
                               size_t count,
                               void *out,
                               size_t capacity);
#endif

/* ---- Streams of a set ------------------------------------------------------------------------ */

#if !defined(BMSEARCH_NO_SETS)
/**
 * However the input is cut, a stream gives the matches of the whole, in the same order.
 *
 * Returns the bytes that `bmsearch_set_stream_init` needs: at most 512 more than twice the longest
 * possible match.
 */
ptrdiff_t bmsearch_set_stream_memory_size(const bmsearch_set *set);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Starts a stream in the `size` bytes at `memory`, and stores it in `*out`. The set must outlive
 * the stream, and may serve many streams at once.
 *
 * Returns `BMSEARCH_OK`, or fails with `BUFFER_TOO_SMALL`.
 */
int bmsearch_set_stream_init(void *memory,
                             size_t size,
                             const bmsearch_set *set,
                             bmsearch_set_stream **out);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * The same on the heap, where it may fail with `OUT_OF_MEMORY`.
 */
int bmsearch_set_stream_new(const bmsearch_set *set, bmsearch_set_stream **out);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Calls `on_match(context, match)` for each match that `chunk` decides. Without
 * `BMSEARCH_NON_OVERLAPPING`, those are the ones that end in it. With it, a match may wait until the
 * stream has passed its start by the longest possible occurrence, or if it is merged, its end. A whole
 * word also waits for the next character.
 *
 * Returns and fails as `bmsearch_stream_feed` does. Also fails with `INVALID_ARGUMENT` if this input
 * is being replaced.
 */
int bmsearch_set_stream_feed(bmsearch_set_stream *stream,
                             const void *chunk,
                             size_t len,
                             bmsearch_set_match_fn on_match,
                             void *context);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Ends the input: reports the matches that were still undecided, and resets the stream.
 *
 * Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` if the callback stops, or had stopped a feed. Fails
 * with `INVALID_ARGUMENT` if this input is being replaced.
 */
int bmsearch_set_stream_finish(bmsearch_set_stream *stream,
                               bmsearch_set_match_fn on_match,
                               void *context);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Returns how many of the last bytes fed could still be part of a match that has not been reported, under
 * any rule. A caller that edits the text itself may pass on everything before them. If the input is being
 * replaced, they are the bytes that are held back. A stream that has stopped has none.
 *
 * It judges by the needles' first 32 bytes. With Unicode's case or words, it also counts a character that is
 * cut short. It takes time in proportion to the longest needle at most. Since 0.2.0.
 */
ptrdiff_t bmsearch_set_stream_pending(const bmsearch_set_stream *stream);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Forgets all input, and starts again at offset 0. Does nothing for NULL.
 */
void bmsearch_set_stream_reset(bmsearch_set_stream *stream);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * Frees a stream. Does nothing for NULL, or for a stream in caller memory.
 */
void bmsearch_set_stream_free(bmsearch_set_stream *stream);
#endif

/* ---- Replacing in a stream ------------------------------------------------------------------- */

#if !defined(BMSEARCH_NO_SETS)
/**
 * `bmsearch_set_replace` for a stream: all the writes together are its result for the whole input. Each
 * call writes all that it can, and holds back only the bytes that `bmsearch_set_stream_pending` counts.
 * With the needle "hunter2", "is hunter2. a hunt" writes "is ***. a " at once. The stream needs no more
 * memory for this, even inside a merged match of any length: its replacement is written as soon as it
 * starts. Since 0.2.0.
 *
 * Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` from the call whose callback stopped until a reset.
 *
 * Fails, and consumes nothing, with `UNSUPPORTED` for a set without `BMSEARCH_NON_OVERLAPPING`, or with
 * `INVALID_ARGUMENT` for a wrong `count` or if this input has been given to `bmsearch_set_stream_feed`, even
 * as an empty chunk. A
 * bad replacement fails with `NULL_POINTER` or `TOO_LARGE` when a match uses it. The result up to that
 * match has then been written, and the stream has stopped.
 */
int bmsearch_set_stream_replace(bmsearch_set_stream *stream,
                                const void *chunk,
                                size_t len,
                                const bmsearch_replacement *replacements,
                                size_t count,
                                bmsearch_write_fn write,
                                void *context);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Ends the input: writes what was held back, and resets the stream. Since 0.2.0.
 *
 * Returns and fails as `bmsearch_set_stream_replace` does. Unless it refuses its arguments, the stream is
 * reset whatever it returns.
 */
int bmsearch_set_stream_replace_finish(bmsearch_set_stream *stream,
                                       const bmsearch_replacement *replacements,
                                       size_t count,
                                       bmsearch_write_fn write,
                                       void *context);
#endif

/* ---- Saved sets ------------------------------------------------------------------------------ */

#if !defined(BMSEARCH_NO_SETS)
/**
 * A set's image is one block of bytes that can be searched in place. So any number of processes can map one
 * file read-only and share it, and firmware can search it in flash. Every later release loads it.
 *
 * Returns the size of the set's image, and writes it to `out` if it fits. If not, it writes nothing, and takes
 * no time for the set's size. In one release and on one target, the same needles, options and backend
 * always give the same image.
 *
 * Fails with `TOO_LARGE` if folding Unicode case has taken the needles over `BMSEARCH_MAX_NEEDLE_LEN` bytes.
 * Since 0.3.0.
 */
ptrdiff_t bmsearch_set_save(const bmsearch_set *set,
                            void *out,
                            size_t capacity);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * Stores in `*out` a set that searches the image in place, and returns `BMSEARCH_OK`. The image may be read-only.
 * It must outlive the set and not change, so never write to a file that is mapped: rename a new one over it.
 * Bytes after the image are ignored. `flags` are `BMSEARCH_TRUSTED`, a `BACKEND_`, both or neither.
 *
 * If the image's tables are for another release, byte order or kind of backend, or its address is not a multiple
 * of 8, it builds the set from the needles in the image, and returns `BMSEARCH_REBUILT`. That is a success too, so
 * test for a negative status. Such a set no longer needs the image.
 *
 * It tests a checksum of every byte, and validates any tables that it uses, in linear time. No image can then cause a
 * stray read or an endless search, though one that was made up can give wrong or slow answers. With
 * `BMSEARCH_TRUSTED` it does neither, and unless it rebuilds, takes no time for the number of needles.
 *
 * Fails with `CORRUPT`; `UNSUPPORTED` for a later format, a missing backend, or Unicode in a build without it;
 * `INVALID_ARGUMENT` for any other flag; or `OUT_OF_MEMORY`. Since 0.3.0.
 */
int bmsearch_set_load(const void *image,
                      size_t len,
                      uint32_t flags,
                      bmsearch_set **out);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Returns the bytes that `bmsearch_set_load_init` needs for any image: under 6 KiB. Since 0.3.0.
 */
ptrdiff_t bmsearch_set_load_memory_size(void);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * `bmsearch_set_load` without malloc, in the `size` bytes at `memory`. A set of one long needle is quicker
 * with up to 32 KiB more than it needs.
 *
 * It cannot rebuild, and fails with `UNSUPPORTED` instead. So for a CPU without vectors, save a set that was built
 * with `BMSEARCH_BACKEND_PORTABLE`. Also fails with `BUFFER_TOO_SMALL`. Since 0.3.0.
 */
int bmsearch_set_load_init(void *memory,
                           size_t size,
                           const void *image,
                           size_t len,
                           uint32_t flags,
                           bmsearch_set **out);
#endif

/* ---- Sets of signatures ---------------------------------------------------------------------- */

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * Builds a set of `count` NUL-terminated signatures, and stores it in `*out`. It keeps no pointer to them. A set
 * of none matches nothing. The flags are 0 or a `BACKEND_`. A signature is anything that `bmsearch_new_hex`
 * reads, or one of YARA's strings:
 *
 *   `[2-6]`           From two to six bytes of any value. It needs a byte or group on each side, in its branch.
 *   ( 8B | 89 4D )    Alternatives, nested up to 16 deep.
 *   ~00 ~4?           Any byte but that.
 *   "text"            Those bytes, with the escapes \" \\ \t \n \r and \xNN. These four may follow:
 *   wide              Each byte is followed by a zero. A match may start at any offset.
 *   ascii             With wide, the plain form matches too.
 *   nocase            A-Z match a-z.
 *   fullword          No ASCII letter or digit stands before or after it. In the wide form, one counts only
 *                     if a zero follows it.
 *
 * Returns `BMSEARCH_OK`. Fails with `INVALID_ARGUMENT` for another flag or a malformed signature, which includes
 * regular expressions, xor, base64 and a range without an upper limit; `UNSUPPORTED` for a missing backend; or
 * `OUT_OF_MEMORY`. It fails with `TOO_LARGE` for deeper nesting, if a match could be over
 * `BMSEARCH_MAX_MASKED_NEEDLE_LEN` bytes, over `BMSEARCH_MAX_SET_NEEDLES` signatures and alternatives, or over
 * `BMSEARCH_MAX_NEEDLE_LEN` bytes of text in all. Call `bmsearch_signature_error_offset` on each signature to
 * learn which is bad. Since 0.3.0.
 */
int bmsearch_signature_set_new(const char *const *signatures,
                               size_t count,
                               uint32_t flags,
                               bmsearch_signature_set **out);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * Frees a set of signatures. Does nothing for NULL. Since 0.3.0.
 */
void bmsearch_signature_set_free(bmsearch_signature_set *set);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * Calls `on_match` once for each signature and offset at which it matches, in no promised order. Where several
 * lengths match, the match is the shortest. Its `needle` is the signature's index. It allocates nothing.
 *
 * Nothing backtracks. At worst, a signature written in m characters takes O(nm) time, times 1 + r/64 if its
 * longest match is r bytes longer than its shortest.
 *
 * Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` if the callback stops. Since 0.3.0.
 */
int bmsearch_signature_set_scan(const bmsearch_signature_set *set,
                                const void *haystack,
                                size_t len,
                                bmsearch_set_match_fn on_match,
                                void *context);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * Returns the length of the longest possible match. To scan a large input in pieces, give each piece so many more
 * bytes after it, and keep the matches that start in the piece. For fullword, give it two more on each side.
 * Since 0.3.0.
 */
ptrdiff_t bmsearch_signature_set_max_len(const bmsearch_signature_set *set);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * As `bmsearch_hex_error_offset`, for a signature in a set. Since 0.3.0.
 */
ptrdiff_t bmsearch_signature_error_offset(const char *signature);
#endif

#if (!defined(BMSEARCH_NO_SETS) && !defined(BMSEARCH_FREESTANDING))
/**
 * As `bmsearch_hex_expectation`, for a signature in a set. Since 0.3.0.
 */
const char *bmsearch_signature_expectation(const char *signature);
#endif

/* ---- Columns --------------------------------------------------------------------------------- */

/**
 * These calls search a whole column in one pass, and allocate nothing. Each row gets exactly the answer
 * that it would get alone, under every flag. So no match crosses a row's edge, and an edge is a word
 * boundary. They take O(len + rows + matches reported) time, unless a row alone would not be linear.
 *
 * Each fails with `INVALID_ARGUMENT` for any other `offset_size` than 4 or 8, or for offsets that go down
 * or pass `len`. Its output then means nothing. All exist since 0.2.0.
 *
 * Sets bit `i % 8` of `bits[i / 8]` if row `i` has a match, and clears it if not. Returns how many have.
 * The last byte's spare bits are cleared, and later bytes are left as they were.
 *
 * Fails with `BUFFER_TOO_SMALL` if `size` bytes do not hold a bit for each row.
 */
ptrdiff_t bmsearch_column_contains(const bmsearch_searcher *searcher,
                                   const bmsearch_column *column,
                                   uint8_t *bits,
                                   size_t size);

/**
 * Writes each row's number of matches to `counts`, and returns their sum.
 *
 * Fails with `BUFFER_TOO_SMALL` if `capacity` is less than the number of rows, or with `TOO_LARGE` if the
 * sum is over `PTRDIFF_MAX`.
 */
ptrdiff_t bmsearch_column_count(const bmsearch_searcher *searcher,
                                const bmsearch_column *column,
                                uint64_t *counts,
                                size_t capacity);

#if !defined(BMSEARCH_NO_SETS)
/**
 * `bmsearch_column_contains` for a set.
 */
ptrdiff_t bmsearch_set_column_contains(const bmsearch_set *set,
                                       const bmsearch_column *column,
                                       uint8_t *bits,
                                       size_t size);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * `bmsearch_column_count` for a set.
 */
ptrdiff_t bmsearch_set_column_count(const bmsearch_set *set,
                                    const bmsearch_column *column,
                                    uint64_t *counts,
                                    size_t capacity);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Writes each row's first match, as `bmsearch_set_find` gives it, and returns how many rows have one. Any
 * other row gets the needle `UINT32_MAX`, and offsets of 0.
 *
 * Fails with `BUFFER_TOO_SMALL` if `capacity` is less than the number of rows. Since 0.3.0.
 */
ptrdiff_t bmsearch_set_column_find(const bmsearch_set *set,
                                   const bmsearch_column *column,
                                   bmsearch_match *matches,
                                   size_t capacity);
#endif

#if !defined(BMSEARCH_NO_SETS)
/**
 * Like `bmsearch_set_find_all`. Matches come by row, and within a row in the set's order.
 *
 * Fails with `INVALID_ARGUMENT` if `capacity` is 0. It fails so for bad offsets only in the call that
 * reaches them, and in every later one. The matches that such a call has written are not counted.
 */
ptrdiff_t bmsearch_set_column_find_all(const bmsearch_set *set,
                                       const bmsearch_column *column,
                                       bmsearch_column_cursor *cursor,
                                       bmsearch_row_match *matches,
                                       size_t capacity);
#endif

/* ---- Watching a classic algorithm ------------------------------------------------------------ */

/**
 * These calls fail with `UNSUPPORTED` for the tuned engine, for the empty needle, and for a table
 * that the searcher's algorithm does not use.
 *
 * Runs the real search forwards over the whole haystack, and calls `on_step(context, step)` at
 * each alignment. Returns `BMSEARCH_OK` or `BMSEARCH_STOPPED`.
 */
int bmsearch_trace(const bmsearch_searcher *searcher,
                   const void *haystack,
                   size_t len,
                   bmsearch_step_fn on_step,
                   void *context);

/**
 * Writes 256 entries to `last`: each byte value's rightmost index in the needle, or -1. Horspool's
 * table leaves out the needle's last byte. Returns `BMSEARCH_OK`.
 */
int bmsearch_bad_character_table(const bmsearch_searcher *searcher, ptrdiff_t *last);

/**
 * Sets `shifts[j]` to the good-suffix shift after a mismatch at needle index `j`, for at most
 * `capacity` entries. `shifts[0]` is also the shift after a match. Returns the needle's length.
 */
ptrdiff_t bmsearch_good_suffix_table(const bmsearch_searcher *searcher,
                                     size_t *shifts,
                                     size_t capacity);

/* ---- About the library ----------------------------------------------------------------------- */

/**
 * These calls return static strings, never NULL.
 *
 * Returns the running library's version, in the form of `BMSEARCH_VERSION_STRING`.
 */
const char *bmsearch_version(void);

/**
 * Describes a status in English. Any value is allowed.
 */
const char *bmsearch_status_message(ptrdiff_t status);

/**
 * Returns the searcher's backend, or for NULL the CPU's best: "portable", "sse2", "avx2",
 * "avx512", "neon" or "simd128". The classic algorithms make no use of their backend.
 */
const char *bmsearch_backend_name(const bmsearch_searcher *searcher);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* BMSEARCH_H */
