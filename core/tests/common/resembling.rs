//! Lists of needles that resemble their text, so that a filter on the wrong bytes passes most of it.
//! The benchmark shares this file.
//!
//! A family's text is a series of records. Each holds an item that is drawn just as the needles are,
//! but only a few of the items are in the list.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use fastrand::Rng;

/// The most needles in a list. Every family can draw several times as many different ones.
const MAX_NEEDLES: usize = 20_000;
/// The usual distance in bytes between two records that hold a needle.
const MATCH_SPACING: usize = 4096;

const LATIN: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
const BASES: &[u8] = b"ACGT";

pub struct Sample {
    /// They are valid UTF-8 even in a UTF-16 family, and no two are equal in any ASCII case.
    pub needles: Vec<Vec<u8>>,
    pub text: Vec<u8>,
    /// As long as the text and with the same planted needles, but with prose for its other records.
    pub twin_text: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16,
}

impl Encoding {
    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        }
    }
}

/// Draws a needle, or an item that only looks like one.
type DrawItem = fn(&mut Rng) -> String;
/// Gives the piece of the text that holds an item.
type MakeRecord = fn(&mut Rng, &str) -> String;

#[derive(Clone, Copy)]
pub struct Family {
    pub name: &'static str,
    item: DrawItem,
    record: MakeRecord,
    encoding: Encoding,
}

impl Family {
    const fn new(name: &'static str, item: DrawItem, record: MakeRecord) -> Self {
        Self { name, item, record, encoding: Encoding::Utf8 }
    }

    const fn in_utf16(self, name: &'static str) -> Self {
        Self { name, encoding: Encoding::Utf16, ..self }
    }

    /// A text of 2 KiB or more has at least one match.
    pub fn sample(&self, seed: u64, needle_count: usize, text_len: usize) -> Sample {
        assert!((1..=MAX_NEEDLES).contains(&needle_count));
        let random = &mut Rng::with_seed(seed);
        let (mut items, mut listed) = (Vec::new(), HashSet::new());
        while items.len() < needle_count {
            let item = (self.item)(random);
            if listed.insert(item.to_ascii_lowercase()) {
                items.push(item);
            }
        }

        let (mut text, mut twin_text) = (Vec::new(), Vec::new());
        let mut next_match = random.usize(..=MATCH_SPACING.min(text_len / 2));
        while text.len() < text_len {
            if text.len() >= next_match {
                let item = &items[random.usize(..items.len())];
                let record = self.encoding.encode(&(self.record)(random, item));
                text.extend(&record);
                twin_text.extend(&record);
                next_match = text.len() + random.usize(..2 * MATCH_SPACING);
                continue;
            }
            let item = (self.item)(random);
            if !listed.contains(&item.to_ascii_lowercase()) {
                let record = self.encoding.encode(&(self.record)(random, &item));
                text.extend(&record);
                twin_text
                    .extend(&self.encoding.encode(&prose(random, record.len()))[..record.len()]);
            }
        }
        text.truncate(text_len);
        twin_text.truncate(text_len);
        let needles = items.iter().map(|item| self.encoding.encode(item)).collect();
        Sample { needles, text, twin_text }
    }
}

pub const FAMILIES: [Family; 23] = [
    URLS_WITH_ONE_START,
    ADDRESSES,
    URLS_WITH_BOTH_ENDS,
    PATHS,
    LOG_LINES,
    RUSSIAN_TITLES,
    PADDED_NAMES,
    RIGHT_ALIGNED_NAMES,
    SPACES_THEN_WORDS,
    WORDS_THEN_SPACES,
    ZEROS_THEN_TAGS,
    TAGS_THEN_ZEROS,
    ACCOUNT_NUMBERS,
    RULES_THEN_WORDS,
    WORDS_THEN_RULES,
    REPEATS_THEN_BASES,
    BASES_THEN_REPEATS,
    BINARY_DIGITS,
    DNA,
    HEX_DIGESTS,
    URLS_WITH_BOTH_ENDS.in_utf16("UTF-16 URLs"),
    PADDED_NAMES.in_utf16("UTF-16 padded names"),
    RUSSIAN_TITLES.in_utf16("UTF-16 Russian titles"),
];

// A shared start, a shared end, or both.

pub const URLS_WITH_ONE_START: Family = Family::new(
    "URLs with one start",
    |random| format!("https://shop.example.com/api/v1/products/{}", name(random)),
    line,
);

pub const ADDRESSES: Family = Family::new(
    "addresses at one domain",
    |random| format!("{}@mail.engineering.subsidiary.example.com", name(random)),
    line,
);

const URLS_WITH_BOTH_ENDS: Family = Family::new(
    "URLs that differ in the middle",
    |random| format!("https://www.example.com/users/{}/settings/notifications", name(random)),
    line,
);

const PATHS: Family = Family::new("paths", path, line);

const LOG_LINES: Family = Family::new(
    "log lines",
    |random| {
        format!("level=warn msg=\"connection to node-{:06} timed out\"", random.u32(..1_000_000))
    },
    |random, item| format!("2024-03-09T14:{:02}:{:02}Z {item}\n", random.u8(..60), random.u8(..60)),
);

const RUSSIAN_TITLES: Family = Family::new(
    "Russian titles",
    |random| format!("Постановление № {} о внесении изменений", random.u32(..1_000_000)),
    line,
);

// Padding.

pub const PADDED_NAMES: Family = Family::new(
    "padded names",
    |random| format!("{:<40}", name(random)),
    |_, item| format!("{item:<79}\n"),
);

const RIGHT_ALIGNED_NAMES: Family = Family::new(
    "right-aligned names",
    |random| format!("{:>40}", name(random)),
    |_, item| format!("{item:>79}\n"),
);

pub const SPACES_THEN_WORDS: Family = Family::new(
    "spaces then words",
    |random| run(random, " ", 8..=200) + &name(random),
    |random, item| run(random, " ", 0..=200) + item + "\n",
);

const WORDS_THEN_SPACES: Family = Family::new(
    "words then spaces",
    |random| name(random) + &run(random, " ", 8..=200),
    |random, item| format!("{item}{}\n", run(random, " ", 0..=200)),
);

const ZEROS_THEN_TAGS: Family =
    Family::new("zeros then tags", |random| run(random, "\0", 4..=60) + &tag(random), among_zeros);

const TAGS_THEN_ZEROS: Family =
    Family::new("tags then zeros", |random| tag(random) + &run(random, "\0", 4..=60), among_zeros);

const ACCOUNT_NUMBERS: Family = Family::new(
    "zero-padded numbers",
    |random| format!("{:020}", random.u32(..1_000_000)),
    |random, item| format!("{item},{:012}\n", random.u32(..10_000)),
);

// Short periods.

const RULES_THEN_WORDS: Family = Family::new(
    "rules then words",
    |random| format!("{} {}", "─".repeat(12), name(random)),
    |_, item| format!("{item:─>70}\n"),
);

const WORDS_THEN_RULES: Family = Family::new(
    "words then rules",
    |random| format!("{} {}", name(random), "─".repeat(12)),
    |_, item| format!("{item:─<70}\n"),
);

const REPEATS_THEN_BASES: Family = Family::new(
    "CA repeats then bases",
    |random| "CA".repeat(16) + &letters(random, BASES, 8),
    among_repeats,
);

const BASES_THEN_REPEATS: Family = Family::new(
    "bases then CA repeats",
    |random| letters(random, BASES, 8) + &"CA".repeat(16),
    among_repeats,
);

// Small alphabets.

pub const BINARY_DIGITS: Family =
    Family::new("binary digits", |random| letters(random, b"01", 32), |_, item| item.into());

const DNA: Family = Family::new("DNA", |random| letters(random, BASES, 24), |_, item| item.into());

const HEX_DIGESTS: Family =
    Family::new("hex digests", |random| letters(random, b"0123456789abcdef", 32), line);

fn line(_: &mut Rng, item: &str) -> String {
    format!("{item}\n")
}

fn among_zeros(random: &mut Rng, item: &str) -> String {
    run(random, "\0", 0..=120) + item
}

fn among_repeats(random: &mut Rng, item: &str) -> String {
    run(random, "CA", 0..=40) + item
}

/// The paths share their directories with some of the others, as in a real tree.
fn path(random: &mut Rng) -> String {
    let root = ["/usr/lib/python3/dist-packages", "/usr/local/lib/python3.11/site-packages"];
    let file = ["__init__.py", "__pycache__/__init__.cpython-311.pyc", "tests/__init__.py"];
    let (root, file) = (root[random.usize(..root.len())], file[random.usize(..file.len())]);
    format!("{root}/{}/{file}", name(random))
}

/// Six to twelve small letters.
pub fn name(random: &mut Rng) -> String {
    let len = random.usize(6..=12);
    letters(random, LATIN, len)
}

/// Four bytes such as mark a field in a binary file.
fn tag(random: &mut Rng) -> String {
    (0..4).map(|_| random.char('\x01'..='\x7f')).collect()
}

fn letters(random: &mut Rng, alphabet: &[u8], len: usize) -> String {
    (0..len).map(|_| char::from(alphabet[random.usize(..alphabet.len())])).collect()
}

fn run(random: &mut Rng, period: &str, repeats: RangeInclusive<usize>) -> String {
    period.repeat(random.usize(repeats))
}

/// Made-up words, of at least `len` bytes in all.
fn prose(random: &mut Rng, len: usize) -> String {
    let mut text = String::new();
    while text.len() < len {
        let word_len = random.usize(2..=9);
        text += &letters(random, LATIN, word_len);
        text.push(' ');
    }
    text
}
