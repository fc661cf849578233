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
