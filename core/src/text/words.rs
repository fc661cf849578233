//! Whole words: an occurrence counts only if no word character stands just before it or just after it.
//!
//! That is the rule of `grep -w`, and not that of `\b`. It looks at the character *outside* each end, so
//! `c++` is found in `c++ x` and not in `c++x`. The character *inside* matters only in the scripts that
//! are written without spaces, where every character's edge is a boundary.

use core::hint::select_unpredictable;

use super::encoding::{Encoding, MAX_CHARACTER_LEN, Unit};
use super::word_table;
use crate::support::arena::Integer;

/// Which characters make up a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WholeWords {
    /// `A`-`Z`, `a`-`z`, `0`-`9` and `_`. The text may be any bytes or units.
    Ascii,
    /// `\w` of UTS #18: alphabetic characters, marks, decimal digits, connector punctuation and the two
    /// joiners. Needles must be valid text, and bytes that are no character are a boundary. The
    /// variation selectors and the keycap, which end many emoji, are neither word characters nor marks.
    ///
    /// Han, Hiragana, Katakana, Thai, Lao, Khmer and Myanmar are written without spaces. So an end of an
    /// occurrence is also a boundary if the character on either side of it belongs to one of those, or is
    /// a sign that they share, such as for voicing. But a mark just after an occurrence always rejects it.
    Unicode,
}

/// The characters just outside a haystack that is part of a longer text. They count for whole words
/// alone. Each is a code point, or for [`WholeWords::Ascii`] any byte or unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Neighbours {
    /// The one before its start, if there is one.
    pub before: Option<u32>,
    /// The one after its end.
    pub after: Option<u32>,
}

/// The bytes that a stream keeps besides a match, for the word test. There is a character before it, and
/// after it a unit and a character that is cut short.
pub const WORD_CONTEXT: usize = 3 * MAX_CHARACTER_LEN - 1;

/// What the test needs to know of a character. The default is that of no character.
#[derive(Clone, Copy, Debug, Default)]
struct Class(u8);

impl Class {
    const WORD: u8 = 1;
    const MARK: u8 = 2;
    /// It belongs to a script that is written without spaces.
    const UNSPACED: u8 = 4;

    #[inline(always)]
    fn beyond_ascii(point: u32) -> Self {
        let has_begun = |run: &u32| run >> 8 <= point;
        let later_runs = match FIRST_RUNS.get(point as usize / PAGE) {
            Some(&first) => {
                let runs = word_table::RUNS.iter().skip(first.into());
                usize::from(first) + runs.take_while(|run| has_begun(run)).count()
            }
            None => word_table::RUNS.partition_point(has_begun),
        };
        Self(word_table::RUNS.get(later_runs.wrapping_sub(1)).map_or(0, |&run| run as u8))
    }

    /// Whether this character, just outside an occurrence, joins the one inside into a longer word.
    #[inline(always)]
    fn joins(self, inside: impl FnOnce() -> Self) -> bool {
        self.0 & (Self::WORD | Self::UNSPACED) == Self::WORD && inside().0 & Self::UNSPACED == 0
    }
}

/// The code points that share an entry of [`FIRST_RUNS`].
const PAGE: usize = 32;

/// For each page of the Basic Multilingual Plane, the first run that starts after the page does.
static FIRST_RUNS: [u16; 0x1_0000 / PAGE] = {
    let (mut firsts, mut page, mut run) = ([0; _], 0, 0);
    while page < 0x1_0000 / PAGE {
        while run < word_table::RUNS.len() && word_table::RUNS[run] as usize >> 8 <= page * PAGE {
            run += 1;
        }
        firsts[page] = run as u16;
        page += 1;
    }
    firsts
};

/// The code points that have one or two bytes in UTF-8.
const SHORT_CHARACTERS: usize = 0x800;

#[inline(always)]
fn is_short_word_character(point: usize) -> bool {
    static BITS: [u64; SHORT_CHARACTERS / 64] = {
        let (mut bits, mut point, mut run) = ([0; _], 0, 0);
        while point < SHORT_CHARACTERS {
            run += (word_table::RUNS[run + 1] as usize >> 8 == point) as usize;
            let class = word_table::RUNS[run] as u8;
            assert!(class & Class::UNSPACED == 0);
            bits[point / 64] |= ((class & Class::WORD) as u64) << (point % 64);
            point += 1;
        }
        bits
    };
    BITS[point % SHORT_CHARACTERS / 64] >> (point % 64) & 1 != 0
}

/// Tells which bytes, or wider units, are part of a word. Under Unicode's words, it decides only for ASCII.
pub trait WordBytes: Copy {
    fn has(self, point: u32) -> bool;
}

/// Those of [`WholeWords::Ascii`]. It takes no room in a searcher.
#[derive(Clone, Copy, Debug)]
pub struct AsciiWordBytes;

impl WordBytes for AsciiWordBytes {
    #[inline(always)]
    fn has(self, point: u32) -> bool {
        WordTable::ASCII.has(point)
    }
}

/// One for each byte that is part of a word, and zero for the others. The last entry stands for every wider unit.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct WordTable([u8; 257]);

// SAFETY: nothing but bytes.
unsafe impl Integer for WordTable {}

impl WordTable {
    pub const ASCII: &'static Self = &{
        let (mut table, mut byte) = ([0; _], 0);
        while byte < 128 {
            table[byte] = ((byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_') as u8;
            byte += 1;
        }
        Self(table)
    };

    /// Everything but the separators.
    #[cfg(feature = "sets")]
    pub fn all_but(is_separator: impl Fn(u8) -> bool) -> Self {
        Self(core::array::from_fn(|point| u8::from(!u8::try_from(point).is_ok_and(&is_separator))))
    }
}

impl WordBytes for &WordTable {
    #[inline(always)]
    fn has(self, point: u32) -> bool {
        self.0[point.min(256) as usize] != 0
    }
}

/// A set's test, which may have separators.
#[cfg(feature = "sets")]
pub type SetWordTest<'a> = WordTest<&'a WordTable>;

/// Tests the ends of occurrences in one text.
#[derive(Clone, Copy, Debug)]
pub struct WordTest<B = AsciiWordBytes> {
    pub words: WholeWords,
    pub encoding: Encoding,
    word_bytes: B,
    /// Those of the text's [`Neighbours`].
    before: Class,
    after: Class,
}

impl WordTest {
    /// With `fixed_width`, each unit is a code point by itself.
    pub const fn new(words: WholeWords, unit: Unit, fixed_width: bool) -> Self {
        let encoding = match words {
            WholeWords::Unicode if !fixed_width => Encoding::Utf(unit),
            _ => Encoding::Fixed(unit),
        };
        Self { words, encoding, word_bytes: AsciiWordBytes, before: Class(0), after: Class(0) }
    }

    #[cfg(feature = "sets")]
    pub fn with_table(self, word_bytes: &WordTable) -> SetWordTest<'_> {
        let Self { words, encoding, before, after, .. } = self;
        WordTest { words, encoding, word_bytes, before, after }
    }
}

#[cfg(feature = "sets")]
impl<'a> SetWordTest<'a> {
    pub fn table(&self) -> &'a WordTable {
        self.word_bytes
    }
}

impl<B: WordBytes> WordTest<B> {
    #[inline(always)]
    pub fn is_word_byte(&self, byte: u8) -> bool {
        self.word_bytes.has(byte.into())
    }

    #[inline(never)]
    pub fn between(self, Neighbours { before, after }: Neighbours) -> Self {
        Self { before: self.class_of(before), after: self.class_of(after), ..self }
    }

    /// Whether an occurrence from `start` to `end` is a whole word.
    #[inline(always)]
    pub fn accepts(&self, text: &[u8], start: usize, end: usize) -> bool {
        self.can_start(text, start) & self.can_end(text, end)
    }

    /// Whether a whole word can start at `at`.
    #[inline(always)]
    pub fn can_start(&self, text: &[u8], at: usize) -> bool {
        match (text.get(at.wrapping_sub(1)), text.get(at)) {
            (Some(&outside), Some(&inside)) if self.are_characters(outside, inside) => {
                !self.is_word_byte(outside)
            }
            _ => self.can_start_by_decoding(text, at),
        }
    }

    /// Whether a whole word can end just before `at`.
    #[inline(always)]
    pub fn can_end(&self, text: &[u8], at: usize) -> bool {
        match (text.get(at), text.get(at.wrapping_sub(1))) {
            (Some(&outside), Some(&inside)) if self.are_characters(outside, inside) => {
                !self.is_word_byte(outside)
            }
            _ => self.can_end_by_decoding(text, at),
        }
    }

    /// Whether two adjacent bytes show, by themselves, that there is no boundary between them.
    #[cfg(feature = "sets")]
    #[inline(always)]
    pub fn surely_joins(&self, outside: u8, inside: u8) -> bool {
        self.are_characters(outside, inside) & self.is_word_byte(outside)
    }

    /// The furthest that an occurrence can end in a text that may go on, and be followed by a whole
    /// character. `origin` is the text's offset in its stream.
    #[inline(always)]
    pub fn last_testable_end(&self, text: &[u8], origin: usize) -> usize {
        self.encoding
            .without_cut_end(text, origin)
            .len()
            .saturating_sub(self.encoding.unit().size())
    }

    /// Whether each of these bytes is a character by itself.
    #[inline(always)]
    fn are_characters(&self, a: u8, b: u8) -> bool {
        self.encoding.unit() == Unit::Byte && (self.words == WholeWords::Ascii || (a | b) < 0x80)
    }

    #[inline(never)]
    fn can_start_by_decoding(&self, text: &[u8], at: usize) -> bool {
        if let Some([outside, _]) = self.short_characters_around(text, at) {
            return !is_short_word_character(outside);
        }
        let outside = if at == 0 { self.before } else { self.class_before(text, at) };
        !outside.joins(|| self.class_from(text, at))
    }

    #[inline(never)]
    fn can_end_by_decoding(&self, text: &[u8], at: usize) -> bool {
        if let Some([_, outside]) = self.short_characters_around(text, at) {
            return !is_short_word_character(outside);
        }
        let outside = if at == text.len() { self.after } else { self.class_from(text, at) };
        outside.0 & Class::MARK == 0 && !outside.joins(|| self.class_before(text, at))
    }

    /// The code points before and after `at`, if each has one or two bytes in UTF-8. No such character
    /// belongs to a script without spaces. Letters and spaces mix unpredictably, so no branch tells them
    /// apart.
    #[inline(always)]
    fn short_characters_around(&self, text: &[u8], at: usize) -> Option<[usize; 2]> {
        let &[a, b, c, d] = text.get(at.checked_sub(2)?..)?.first_chunk()?;
        let is_pair = |lead: u8, last: u8| (0xC2..0xE0).contains(&lead) & (last >> 6 == 0b10);
        let point = |single: u8, lead: u8, last: u8| {
            let pair = usize::from(lead & 0x1F) << 6 | usize::from(last & 0x3F);
            select_unpredictable(single < 0x80, single.into(), pair)
        };
        let are_short = ((b < 0x80) | is_pair(a, b)) & ((c < 0x80) | is_pair(c, d));
        let is_utf8 = cfg!(feature = "unicode") && self.encoding == Encoding::UTF8;
        (is_utf8 && are_short).then(|| [point(b, a, b), point(c, c, d)])
    }

    #[inline(always)]
    fn class_of(&self, point: Option<u32>) -> Class {
        match point {
            None => Class::default(),
            Some(point @ 0x80..)
                if cfg!(feature = "unicode") && self.words == WholeWords::Unicode =>
            {
                Class::beyond_ascii(point)
            }
            Some(point) => Class(self.word_bytes.has(point).into()),
        }
    }

    #[inline(never)]
    fn class_before(&self, text: &[u8], at: usize) -> Class {
        let character = text.get(..at).and_then(|before| self.encoding.decode_last(before));
        self.class_of(character.map(|(point, _)| point))
    }

    #[inline(never)]
    fn class_from(&self, text: &[u8], at: usize) -> Class {
        let character = text.get(at..).and_then(|rest| self.encoding.decode(rest));
        self.class_of(character.map(|(point, _)| point))
    }
}
