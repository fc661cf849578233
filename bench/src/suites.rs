//! What is measured, and against whom.

use crate::cells::{self, Cell, Inputs};
use crate::engines::Engine::{self, *};
use crate::engines::{OURS, flags};
use crate::pieces::{IN_CACHE, IN_MEMORY};
use crate::word_cells::{self, Words};
use crate::work::{Case, Work};
use crate::{
    cliff_cells, domain_cells, intrusion_cells, list_cells, prefix_cells, resembling_cells,
    set_cells, signature_cells, small_set_cells, text_cells,
};

const GRID: &[usize] = &[2, 4, 8, 16, 32, 64, 256, 1024];
const ALL_PEERS: &[Engine] = &[Memchr, StringZilla, Glibc, Std, Hyperscan];
const SET_PEERS: &[Engine] = &[Hyperscan, AhoCorasick, AhoCorasickDfa, Daachorse];
const LIST_PEERS: &[Engine] =
    &[Hyperscan, AhoCorasick, AhoCorasickDfa, Daachorse, DaachorseCharwise];
const SMALL_SET_PEERS: &[Engine] = &[AhoCorasick, AhoCorasickDfa, AhoCorasickPacked, Daachorse];
const SIGNATURE_PEERS: &[Engine] = &[YaraX, Yara, HyperscanSignatures];
const ASCII_WORDS: Engine = Ours("bmsearch (ASCII words)", flags::WHOLE_ASCII_WORDS);
const UNICODE_WORDS: Engine = Ours("bmsearch (Unicode words)", flags::WHOLE_UNICODE_WORDS);
const MERGING: Engine = Ours("bmsearch (listing)", flags::MERGING);
const OTHER_CLASSICS: &[Engine] = &[
    Ours("BAD_CHARACTER", flags::BAD_CHARACTER),
    Ours("GOOD_SUFFIX", flags::GOOD_SUFFIX),
    Ours("HORSPOOL", flags::HORSPOOL),
];

/// The suites that each kind of a user's own list is raced in.
pub const OF_OWN_LIST: &[&str] = &["set-lists", "set-lists-512", "set-lists-80"];
pub const OF_OWN_PATTERNS: &[&str] = &["set-intrusion"];
pub const OF_OWN_DOMAINS: &[&str] = &["set-domains", "set-domains-build"];
pub const OF_OWN_SIGNATURES: &[&str] = &["signatures", "one-signature", "signatures-build"];

pub struct Suite {
    pub name: &'static str,
    pub subject: Engine,
    /// A cell's ratio is the subject's speed over that of the fastest of these.
    pub peers: &'static [Engine],
    /// Timed alongside, but no part of the ratio.
    pub bystanders: &'static [Engine],
    pub cells: fn(&Inputs) -> Vec<Cell>,
}

pub fn all() -> Vec<Suite> {
    let suite =
        |name, subject, peers, cells| Suite { name, subject, peers, bystanders: &[], cells };
    let grid: fn(&Inputs) -> Vec<Cell> = |inputs| inputs.cells(&[Work::List], GRID);
    vec![
        Suite { bystanders: &[PlainRead], ..suite("list", OURS, ALL_PEERS, grid) },
        suite("list-avx2", Ours("bmsearch (AVX2)", flags::AVX2), ALL_PEERS, grid),
        suite("held-out", OURS, ALL_PEERS, |inputs| {
            inputs.cells_of(&inputs.held_out, IN_CACHE, &[Work::List], GRID)
        }),
        Suite {
            bystanders: &[PlainRead],
            ..suite("large", OURS, ALL_PEERS, |inputs| {
                inputs.cells_of(
                    inputs.named(&["english", "dna"]),
                    IN_MEMORY,
                    &[Work::List],
                    &[8, 32, 256, 1024],
                )
            })
        },
        suite("repeated", OURS, ALL_PEERS, cells::repeated_cells),
        suite("long", OURS, &[Memchr, StringZilla, Glibc, Std, Hyperscan, GramSkip], |inputs| {
            inputs.cells(&[Work::List], &[16, 24, 32, 48, 64, 128, 256])
        }),
        suite("memmem-loop", OURS, &[Memchr, StringZilla, Glibc], |inputs| {
            inputs.cells(&[Work::MemmemLoop], &[1, 2, 4, 8, 16, 64, 256])
        }),
        suite("find-loop", OURS, &[Memchr, StringZilla, Glibc, Std], |inputs| {
            inputs.cells(&[Work::FindLoop], &[1, 2, 4, 8, 16, 32, 64])
        }),
        suite("middling", OURS, ALL_PEERS, cells::middling_cells),
        suite("sentence", OURS, &[Memchr], cells::sentence_cells),
        suite("reverse", OURS, &[Memchr, StringZilla], |inputs| {
            inputs.cells(&[Work::Reverse], GRID)
        }),
        suite("records", OURS, ALL_PEERS, |inputs| {
            inputs.cells(&[32, 80, 256, 1500].map(Work::Records), &[4, 8, 24])
        }),
        suite("one-shot", OURS, &[Memchr, StringZilla, Glibc], |inputs| {
            inputs.cells(&[32, 256, 4 << 10, 64 << 10].map(Work::OneShot), &[4, 8, 24])
        }),
        suite("hostile", OURS, &[Memchr, Glibc], |_| cells::hostile_cells()),
        suite("two-letters", OURS, &[Memchr, Glibc], |_| cells::two_letter_cells()),
        suite("caseless", OURS, &[Hyperscan], |inputs| {
            inputs
                .cells(&[Work::List], GRID)
                .into_iter()
                .map(|cell| Cell { case: Case::Ascii, ..cell })
                .collect()
        }),
        suite("stream", OURS, &[Hyperscan], |inputs| {
            inputs.cells(&[64, 1500, 65536].map(Work::Stream), &[4, 16, 64])
        }),
        suite("sublinear", OURS, &[PlainRead], |inputs| {
            [IN_CACHE, IN_MEMORY]
                .into_iter()
                .flat_map(|len| {
                    inputs.cells_of(inputs.named(&["english"]), len, &[Work::List], &[1024])
                })
                .collect()
        }),
        Suite {
            bystanders: &[PlainRead],
            ..suite("lengths", OURS, &[Memchr, StringZilla], |inputs| {
                inputs.cells_of(
                    inputs.named(&["english"]),
                    IN_CACHE,
                    &[Work::List],
                    &Vec::from_iter(1..=300),
                )
            })
        },
        suite("one-byte", OURS, &[GlibcMemchr], cells::one_byte_cells),
        suite("count", OursCounting, &[OURS], grid),
        suite("masked", OursMasked, &[OURS], |inputs| inputs.cells(&[Work::List], &[8, 16])),
        suite("portable", Ours("bmsearch (portable)", flags::PORTABLE), &[Glibc], grid),
        Suite {
            bystanders: OTHER_CLASSICS,
            ..suite("classic", Ours("BOYER_MOORE", flags::BOYER_MOORE), &[Std], grid)
        },
        suite("construct", OURS, &[Memchr], |inputs| {
            inputs.cells_of(&inputs.corpora, 4096, &[Work::Construct], &[16])
        }),
        suite("set-all", OURS, SET_PEERS, |inputs| set_cells::grid(inputs, Work::SetAll, IN_CACHE)),
        suite("set-leftmost", OURS, &SET_PEERS[1..], |inputs| {
            set_cells::grid(inputs, Work::SetLeftmost, IN_CACHE)
        }),
        suite("set-packets", OURS, SET_PEERS, |inputs| set_cells::grid(inputs, Work::SetAll, 512)),
        suite("set-stream", OURS, &[Hyperscan], |inputs| {
            set_cells::grid(inputs, Work::SetStream, 1500)
        }),
        suite("set-build", OURS, &[AhoCorasick, Daachorse], set_cells::builds),
        suite("set-held-out", OURS, SET_PEERS, set_cells::held_out),
        suite("set-edges", OURS, SET_PEERS, set_cells::edges),
        suite("set-lists", OURS, LIST_PEERS, |inputs| list_cells::searches(inputs, IN_CACHE)),
        suite("set-lists-512", OURS, LIST_PEERS, |inputs| list_cells::searches(inputs, 512)),
        suite("set-lists-80", OURS, LIST_PEERS, |inputs| list_cells::searches(inputs, 80)),
        suite("set-lists-stream", OURS, &[Hyperscan], |inputs| list_cells::streams(inputs, 1500)),
        suite("set-lists-build", OURS, &[AhoCorasick, Daachorse], list_cells::builds),
        suite("set-small", OURS, SMALL_SET_PEERS, small_set_cells::cells),
        Suite {
            bystanders: &[AhoCorasickUnfiltered, OursOnTwin],
            ..suite("set-resembling", OURS, LIST_PEERS, resembling_cells::cells)
        },
        Suite {
            bystanders: &[AhoCorasickUnfiltered],
            ..suite("set-cliffs", OURS, &[OursOnTwin], cliff_cells::cells)
        },
        suite("set-intrusion", OURS, &[HyperscanOffsets], intrusion_cells::cells),
        suite("set-domains", OURS, &[HashTable], domain_cells::lookups),
        suite("set-domains-build", OURS, &[HashTable], domain_cells::builds),
        suite("set-prefixes", OURS, &[BinarySearch], prefix_cells::cells),
        suite("signatures", OURS, SIGNATURE_PEERS, signature_cells::sets),
        suite("one-signature", OURS, SIGNATURE_PEERS, signature_cells::single_signatures),
        suite("signatures-build", OURS, &[Yara], signature_cells::builds),
        suite("unicode", OURS, &[Regex, Hyperscan, Pcre2, StringZilla], text_cells::folded),
        suite("utf-16", OURS, &[Memchr, StringZilla, Glibc], |inputs| text_cells::wide(inputs, 2)),
        suite("utf-32", OURS, &[Memchr, StringZilla, Glibc, GlibcWcsstr], |inputs| {
            text_cells::wide(inputs, 4)
        }),
        suite("shared-prefix", OURS, &[OursWithSimplerCase], |_| text_cells::shared_prefixes()),
        suite("unicode-set-all", OURS, &[Hyperscan], |inputs| {
            text_cells::sets(inputs, Work::SetAll)
        }),
        suite("unicode-set-leftmost", OURS, &[Regex], |inputs| {
            text_cells::sets(inputs, Work::SetLeftmost)
        }),
        suite("ascii-words", ASCII_WORDS, &[OursWithoutWords], |inputs| {
            word_cells::cells(inputs, Words::Ascii, &[Work::SetAll, Work::SetLeftmost])
        }),
        suite("unicode-words", UNICODE_WORDS, &[OursWithoutWords], |inputs| {
            word_cells::cells(inputs, Words::Unicode, &[Work::SetAll, Work::SetLeftmost])
        }),
        suite(
            "ascii-words-peers",
            ASCII_WORDS,
            &[RegexWords(Words::Ascii), HyperscanWords],
            |inputs| word_cells::cells(inputs, Words::Ascii, &[Work::SetAll, Work::SetLeftmost]),
        ),
        suite("unicode-words-peers", UNICODE_WORDS, &[RegexWords(Words::Unicode)], |inputs| {
            word_cells::cells(inputs, Words::Unicode, &[Work::SetLeftmost])
        }),
        suite("stream-replace", OursReplacing, &[MERGING], |inputs| {
            set_cells::grid(inputs, Work::SetStream, 1500)
        }),
        suite("set-of-one", OursAsSet, &[OURS], grid),
    ]
}
