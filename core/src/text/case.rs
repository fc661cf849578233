//! Simple case folding. The code points that fold to the same one are its *spellings*.
//!
//! A spelling is *rare* if UTF-8 gives it another length than its folding: the Kelvin sign, the long
//! s and some forty more. Filters look for the *usual* spellings, and for rare ones apart.

use super::case_table;

const RUNS: &[(u32, u32, u32, i32)] =
    if cfg!(feature = "unicode") { case_table::RUNS } else { &[] };

/// The most spellings of one character.
pub const MAX_SPELLINGS: usize = 4;

/// The code points that share a page of the look-up table.
const PAGE: usize = 64;
const SIZES: Sizes = Sizes::of_runs();
static TABLE: Table = Table::of_runs();

/// Each rare spelling and its folding, in order.
pub static RARE: [(u32, u32); SIZES.rare] = Table::rare_spellings();

/// A character's simple case folding, by Unicode's CaseFolding.txt. Characters match under
/// `ignore_unicode_case` if theirs are equal.
///
/// ```
/// assert_eq!(['Σ', 'σ', 'ς'].map(bmsearch_core::fold_case), ['σ'; 3]);
/// ```
#[cfg(feature = "unicode")]
#[inline]
pub fn fold_case(character: char) -> char {
    char::from_u32(fold(character.into())).unwrap_or(character)
}

#[inline(always)]
pub fn fold(point: u32) -> u32 {
    let page = TABLE.directory.get(point as usize / PAGE).map_or(0, |&page| usize::from(page));
    let run = TABLE.pages.get(page).map_or(0, |page| usize::from(page[point as usize % PAGE]));
    point.wrapping_add_signed(TABLE.distances.get(run).copied().unwrap_or(0))
}

/// The spellings of a folded code point: itself first, and as padding.
pub fn spellings(folded: u32) -> [u32; MAX_SPELLINGS] {
    let (mut all, mut count) = ([folded; MAX_SPELLINGS], 0);
    // Only the first run, A-Z, and rare spellings fold into ASCII.
    let near = if folded < 0x80 { 1 } else { RUNS.len() };
    let runs = RUNS.iter().take(near).map(|run| folded.wrapping_add_signed(-run.3));
    let rare = RARE.iter().filter(|rare| rare.1 == folded).map(|rare| rare.0);
    for point in runs.chain(rare) {
        if fold(point) == folded && !all.contains(&point) {
            count += 1;
            all[count % MAX_SPELLINGS] = point;
        }
    }
    all
}

#[inline(always)]
pub const fn utf8_len(point: u32) -> usize {
    1 + (point >= 0x80) as usize + (point >= 0x800) as usize + (point >= 0x1_0000) as usize
}

#[inline(always)]
pub fn is_rare(spelling: u32) -> bool {
    utf8_len(spelling) != utf8_len(fold(spelling))
}

/// The greatest of a folded code point's own and rare spellings. No spelling is longer, in any encoding.
pub fn widest_spelling(folded: u32) -> u32 {
    RARE.iter().fold(
        folded,
        |widest, &(rare, folding)| if folding == folded { widest.max(rare) } else { widest },
    )
}

/// Evaluates `$body` for each code point that folds. A constant can have no closure.
macro_rules! for_each_folding {
    ($run:ident, $from:ident, $to:ident => $body:expr) => {{
        let mut $run = 0;
        while $run < RUNS.len() {
            let (mut $from, last, step, distance) = RUNS[$run];
            while $from <= last {
                let $to = $from.wrapping_add_signed(distance);
                $body;
                $from += step;
            }
            $run += 1;
        }
    }};
}

struct Sizes {
    directory: usize,
    pages: usize,
    rare: usize,
}

impl Sizes {
    const fn of_runs() -> Self {
        let mut sizes = Self { directory: 0, pages: 1, rare: 0 };
        for_each_folding!(run, from, to => {
            sizes.pages += (from as usize / PAGE >= sizes.directory) as usize;
            sizes.directory = from as usize / PAGE + 1;
            sizes.rare += (utf8_len(from) != utf8_len(to)) as usize;
        });
        sizes
    }
}

/// The runs, spread out so that a look-up has no branch. Page 0 and distance 0 fold nothing.
struct Table {
    directory: [u8; SIZES.directory],
    pages: [[u8; PAGE]; SIZES.pages],
    distances: [i32; RUNS.len() + 1],
}

impl Table {
    const fn of_runs() -> Self {
        assert!(RUNS.len() < 256 && SIZES.pages <= 256);
        let (mut table, mut pages) =
            (Self { directory: [0; _], pages: [[0; _]; _], distances: [0; _] }, 0);
        for_each_folding!(run, from, to => {
            let page = &mut table.directory[from as usize / PAGE];
            pages += (*page == 0) as u8;
            *page = pages;
            table.pages[pages as usize][from as usize % PAGE] = run as u8 + 1;
            table.distances[run + 1] = to as i32 - from as i32;
        });
        table
    }

    const fn rare_spellings() -> [(u32, u32); SIZES.rare] {
        let (mut rare, mut count) = ([(0, 0); SIZES.rare], 0);
        for_each_folding!(run, from, to => if utf8_len(from) != utf8_len(to) {
            rare[count] = (from, to);
            count += 1;
        });
        rare
    }
}
