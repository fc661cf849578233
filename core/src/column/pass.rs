//! Searches one group of rows in one pass, and maps each occurrence to its row.

use core::ops::Range;

use super::offsets::{Offsets, RowFinder, bytes_at};
use super::tuning::{Costs, LISTING_COST, MAPPING_COST, MAX_GROUP_ROWS};
use crate::support::invariant::OrBug;
use crate::support::summary::Summary;
use crate::text::Unit;

/// A searcher or a set.
pub trait RowSearch {
    fn needs(&self) -> Needs;
    fn costs(&self) -> Costs;
    /// No match has fewer bytes than this.
    fn min_match_len(&self) -> usize;
    fn contains(&self, row: &[u8]) -> bool;
    fn count(&self, row: &[u8]) -> u64;
    /// Tells `mapper` of the matches in a group's text.
    fn pass(&self, text: &[u8], mapper: &mut Mapper<'_, '_>);
}

/// How rows must be laid out for a search to take them in one pass.
#[derive(Clone, Copy, PartialEq)]
pub enum Needs {
    /// They can be searched where they lie.
    Nothing,
    /// They must be copied, so that each is whole units. For a set of whole words, a unit of zero follows each, which
    /// makes its edges boundaries.
    Copies { unit: Unit, has_separators: bool },
    /// No pass is possible.
    EachAlone,
}

/// Where the answers go. It starts out as zeros.
pub enum Answers<'a> {
    Contains(&'a mut [u8]),
    Counts(&'a mut [u64]),
}

impl Answers<'_> {
    #[inline(always)]
    fn add(&mut self, row: usize, matches: u64) {
        match self {
            Self::Contains(bits) => {
                bits.get_mut(row / 8).map(|byte| *byte |= u8::from(matches > 0) << (row % 8))
            }
            Self::Counts(counts) => counts.get_mut(row).map(|count| *count += matches),
        }
        .or_bug()
    }

    /// Gives a row the answer that it gets alone.
    #[inline(always)]
    pub fn search_alone(&mut self, search: &dyn RowSearch, row: usize, bytes: &[u8]) {
        match self {
            // A match that a pass has found wholly inside the row stands.
            Self::Contains(bits)
                if bits.get(row / 8).is_some_and(|byte| byte >> (row % 8) & 1 != 0) => {}
            Self::Contains(_) => self.add(row, search.contains(bytes).into()),
            Self::Counts(counts) => {
                counts.get_mut(row).map(|count| *count = search.count(bytes)).or_bug()
            }
        }
    }
}

/// Consecutive rows, which lie one after another in one text.
///
/// A row that is searched in some other way stands here as an empty one, which no pass can match.
pub struct Group<'a> {
    pub text: &'a [u8],
    /// They do not go down, unless another process has rewritten them since they were checked.
    pub offsets: Offsets<'a>,
    /// The offset at which `text` starts.
    pub base: u64,
    /// The bytes before each row's end offset that are not part of it.
    pub separator_len: u64,
    /// The first row's index among the answers.
    pub first_index: usize,
}

/// How a pass did against searching each row alone.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Won,
    Lost,
}

impl Group<'_> {
    #[inline(never)]
    pub fn search(&self, search: &dyn RowSearch, answers: &mut Answers<'_>) -> Verdict {
        let rows = self.offsets.rows();
        debug_assert!(rows <= MAX_GROUP_ROWS);
        if self.text.is_empty() {
            return Verdict::Won;
        }
        let mut mapper = Mapper {
            group: self,
            answers,
            finder: RowFinder::default(),
            marked: [0; _],
            marked_until: 0,
            occurrences: 0,
        };
        search.pass(self.text, &mut mapper);

        let Mapper { ref marked, marked_until, occurrences, .. } = mapper;
        let mut searched_again = 0;
        for (word, &(mut bits)) in marked.iter().enumerate().take(marked_until.div_ceil(64)) {
            while bits != 0 {
                let row = 64 * word + bits.trailing_zeros() as usize;
                if let Some(bytes @ [_, ..]) = self.row(row) {
                    answers.search_alone(search, self.first_index + row, bytes);
                    searched_again += 1;
                }
                bits &= bits - 1;
            }
        }

        // Only what one of the two ways spends and the other does not is counted.
        let costs = search.costs();
        let mut pass_cost = occurrences * MAPPING_COST + searched_again * costs.row;
        if let Answers::Contains(_) = answers {
            // The search of one row stops at its first match, and so skips half of that row on average.
            let skipped = occurrences.min(rows) * (self.text.len() / rows.max(1)) / 2;
            pass_cost += occurrences * LISTING_COST + skipped / costs.bytes_per_nanosecond;
        }
        if pass_cost < rows * costs.row { Verdict::Won } else { Verdict::Lost }
    }

    /// `None` only if the offsets have been rewritten.
    #[inline(always)]
    fn row(&self, row: usize) -> Option<&[u8]> {
        let Range { start, end } = self.offsets.span(row..row + 1)?;
        let end = end.checked_sub(self.separator_len)?;
        bytes_at(self.text, start.checked_sub(self.base)?..end.checked_sub(self.base)?)
    }
}

/// What an occurrence that lies inside one row shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    /// It is one of the row's matches.
    Match,
    /// The row may have a match, and has to be searched alone.
    Candidate,
}

/// Takes a pass's occurrences in order.
pub struct Mapper<'m, 'a> {
    group: &'m Group<'m>,
    answers: &'m mut Answers<'a>,
    finder: RowFinder,
    /// A bit for each row that is to be searched alone after the pass.
    marked: [u64; MAX_GROUP_ROWS.div_ceil(64)],
    /// The row after the last of those.
    marked_until: usize,
    occurrences: usize,
}

impl Mapper<'_, '_> {
    /// Anchors never go down, here or from one call to the next.
    #[inline(always)]
    pub fn take(
        &mut self,
        summaries: impl IntoIterator<Item = Summary, IntoIter: ExactSizeIterator>,
        evidence: Evidence,
    ) {
        // Copies, which can stay in registers.
        let Group { offsets, base, separator_len, first_index, .. } = *self.group;
        let (mut finder, summaries) = (self.finder, summaries.into_iter());
        let offset_of = |position: usize| base + position as u64;
        self.occurrences += summaries.len();
        for Summary { anchor, range, count } in summaries {
            // Some row holds every anchor, unless the offsets have been rewritten.
            let Some(row) = finder.find(offsets, offset_of(anchor)) else { continue };
            let (start, end) = (offset_of(range.start), offset_of(range.end));
            let is_inside = row.span.start <= start && end + separator_len <= row.span.end;
            if is_inside && evidence == Evidence::Match {
                self.answers.add(first_index + row.index, count);
            } else {
                self.mark(row.index, end);
            }
        }
        self.finder = finder;
    }

    /// Marks the row `first`, and each later one that starts before the offset `end`.
    #[inline(never)]
    fn mark(&mut self, first: usize, end: u64) {
        let mut row = first.max(self.marked_until);
        while self.group.offsets.span(row..row + 1).is_some_and(|span| span.start < end) {
            self.marked.get_mut(row / 64).map(|bits| *bits |= 1 << (row % 64)).or_bug();
            row += 1;
        }
        self.marked_until = row;
    }
}
