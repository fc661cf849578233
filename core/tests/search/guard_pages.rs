//! A read outside a buffer ends these tests with a segmentation fault.

use bmsearch_core::{Backend, Column, OffsetSize, Set, SetOptions};

use crate::model::Query;
use crate::{column_model, position_model, random_bytes, set_model, text_model, word_model};

/// Readable memory with an unreadable page on either side.
struct Fenced {
    start: *mut u8,
}

/// A multiple of every page size in use.
const LEN: usize = 1 << 18;

impl Fenced {
    fn new() -> Self {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: a fresh mapping, of which the middle third becomes accessible.
        unsafe {
            let mapping = libc::mmap(std::ptr::null_mut(), 3 * LEN, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            assert_eq!(
                libc::mprotect(mapping.byte_add(LEN), LEN, libc::PROT_READ | libc::PROT_WRITE),
                0
            );
            Self { start: mapping.cast::<u8>().add(LEN) }
        }
    }

    /// Two places of `len` bytes: against the first fence, and against the second.
    fn ends(&mut self, len: usize) -> [&mut [u8]; 2] {
        // SAFETY: the accessible part of the mapping, borrowed from `self`.
        let (low, high) =
            unsafe { std::slice::from_raw_parts_mut(self.start, LEN) }.split_at_mut(LEN / 2);
        [&mut low[..len], &mut high[LEN / 2 - len..]]
    }

    fn holding(&mut self, bytes: &[u8]) -> [&[u8]; 2] {
        self.ends(bytes.len()).map(|place| {
            place.copy_from_slice(bytes);
            &*place
        })
    }
}

fn check_against_fences(
    text: &[u8],
    needle_lens: impl IntoIterator<Item = usize>,
    [haystack_memory, needle_memory]: &mut [Fenced; 2],
) {
    let haystacks = haystack_memory.holding(text);
    for len in needle_lens.into_iter().filter(|&len| len <= text.len()) {
        // A needle from one end makes the search in one direction run right up to the fence.
        let [first, _] = needle_memory.holding(&text[..len]);
        Query::exact(first).check_each(&haystacks);
        Query::caseless(first).check_each(&haystacks);
        let [_, last] = needle_memory.holding(&text[text.len() - len..]);
        Query::exact(last).check_each(&haystacks);
        Query::masked(last, &vec![0xF7; len]).check_each(&haystacks);
    }
}

#[test]
fn every_length_up_to_300() {
    let memory = &mut [Fenced::new(), Fenced::new()];
    for len in 0..=300 {
        let needle_lens = [0, 1, 2, 3, 4, 5, 8, 9, 17, 33, 65, len / 2, len.max(1) - 1, len];
        check_against_fences(&random_bytes(len, 1), needle_lens, memory);
        check_against_fences(&vec![b'a'; len], [7, 40, len], memory);
    }
}

#[test]
fn haystacks_long_enough_to_skip() {
    let memory = &mut [Fenced::new(), Fenced::new()];
    for len in (2000..2064).chain([20_000, 20_001, 32_768]) {
        check_against_fences(&random_bytes(len, 2), [3, 16, 32, 120, 254, 255, 300, 900], memory);
    }
    // These earn a table on the stack, which a short needle needs only in a small alphabet.
    for len in 70_000..70_004 {
        let text =
            Vec::from_iter(random_bytes(len, 2).iter().map(|byte| b"ACGT"[usize::from(byte % 4)]));
        check_against_fences(&text, [3, 16, 23, 31, 100, 300, 4000], memory);
    }
}

#[test]
fn sets_and_their_memory() {
    let [mut texts, mut tables] = [Fenced::new(), Fenced::new()];
    for seed in set_model::seeds(150) {
        let ((needles, text), rule) =
            (set_model::random_case(seed), set_model::RULES[seed as usize % 3]);
        let needles = Vec::from_iter(needles.into_iter().take(30).map(|(bytes, _)| (bytes, false)));
        let (expected, haystacks) = (set_model::naive(&needles, rule, &text), texts.holding(&text));
        let needles = Vec::from_iter(needles.into_iter().map(|(bytes, _)| bytes));
        for options in
            Backend::available().map(|backend| SetOptions::new().rule(rule).backend(backend))
        {
            let memories = tables.ends(Set::memory_size(&needles, options).unwrap());
            for (memory, haystack) in memories.into_iter().zip(haystacks) {
                assert!(
                    Set::new(&needles, options, memory)
                        .unwrap()
                        .matches(haystack)
                        .eq(expected.iter().copied())
                );
            }
        }
    }
}

/// An end index reads words at the very ends of the haystack.
#[test]
fn positions_and_their_memory() {
    let [mut texts, mut tables] = [Fenced::new(), Fenced::new()];
    for seed in set_model::seeds(600) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (query, text) = position_model::case((12, 300), |limit| random.usize(..limit));
        let (needles, options) = (query.listed(), query.options(SetOptions::new()));
        let memories = tables.ends(Set::memory_size(&needles, options).unwrap());
        for (memory, haystack) in memories.into_iter().zip(texts.holding(&text)) {
            assert!(
                Set::new(&needles, options, memory)
                    .unwrap()
                    .matches(haystack)
                    .eq(query.naive(&text))
            );
        }
    }
}

#[test]
fn text_in_any_unit() {
    let [mut texts, mut needles] = [Fenced::new(), Fenced::new()];
    for seed in set_model::seeds(600) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (query, text) = text_model::case(usize::MAX, |limit| random.usize(..limit));
        for (needle, haystack) in
            needles.holding(&query.needle).into_iter().zip(texts.holding(&text))
        {
            query.check_at(needle, Backend::available(), haystack, seed);
        }
    }
}

/// The word test reads on each side of a match, and a column's search reads offsets and views.
#[test]
fn whole_words_in_a_set_and_in_a_column() {
    let [mut texts, mut layouts] = [Fenced::new(), Fenced::new()];
    for seed in set_model::seeds(200) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (needles, text) =
            word_model::set_case(set_model::ANY_SIZE, |limit| random.usize(..limit));
        let rows = column_model::cut(&text, |limit| random.usize(..limit));
        let mut offsets = vec![0_u32];
        rows.iter().for_each(|row| offsets.push(offsets[offsets.len() - 1] + row.len() as u32));
        let offsets = Vec::from_iter(offsets.into_iter().flat_map(u32::to_ne_bytes));

        let options = SetOptions::new().rule(set_model::RULES_AND_MERGING[seed as usize % 4]);
        let options = options.whole_words(word_model::KINDS.get(seed as usize % 3).copied());
        set_model::with_set(&needles, options.ignore_unicode_case(random.bool()), |set| {
            let (whole, by_row) = (set.count(&text), rows.iter().map(|row| set.count(row)).sum());
            for (data, offsets) in texts.holding(&text).into_iter().zip(layouts.holding(&offsets)) {
                assert_eq!(set.count(data), whole);
                let column = Column::with_offsets(data, offsets, OffsetSize::U32).unwrap();
                assert_eq!(set.column_count(&column, &mut vec![0; rows.len()]), Ok(by_row));
            }
        });
    }
}

/// A searcher reads its own copy of the needle, so that must keep inside its memory too.
#[test]
fn searcher_memory_against_a_fence() {
    let mut fenced = Fenced::new();
    let text = random_bytes(1000, 3);
    for len in 1..=300 {
        for query in [Query::exact(&text[500..][..len]), Query::caseless(&text[500..][..len])] {
            let expected = query.naive(&text);
            for options in query.engines() {
                for memory in
                    fenced.ends(bmsearch_core::Searcher::memory_size(len, options).unwrap())
                {
                    let searcher =
                        bmsearch_core::Searcher::new(query.needle, options, memory).unwrap();
                    assert!(searcher.matches(&text).eq(expected.iter().copied()));
                    assert_eq!(searcher.rfind(&text), expected.last().copied());
                }
            }
        }
    }
}

/// The skip checks a hit against the words beside it, which the last sample may lack.
#[test]
fn a_hit_on_the_last_sample() {
    let (mut fenced, needle) = (Fenced::new(), random_bytes(48, 4));
    for gap in 20_000..20_048 {
        let zeros = vec![0; gap];
        for text in [[&zeros[..], &needle].concat(), [&needle[..], &zeros].concat()] {
            let (query, haystacks) = (Query::exact(&needle), fenced.holding(&text));
            query.check_with(&query.engines()[..Backend::available().count()], &haystacks);
        }
    }
}
