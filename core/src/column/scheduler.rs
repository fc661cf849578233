//! Searches groups and single rows, and chooses between the two.
//!
//! A pass saves starting a search for each row, but has to map each occurrence to its row. After each pass
//! the scheduler estimates which way would have cost less. A pass that is sure to lose stops early.
//!
//! The first group is small, and groups grow while passes win. After a pass has lost, some thousands of rows
//! are searched alone, and then it starts again with a small group.
//!
//! A set is slow to start on each row. So its `contains` gives those rows a *skipping pass* instead, which
//! goes on at the next row after each match.

use super::answers::{Answers, Entries};
use super::pass::{Group, Mapper, Outcome};
use super::row_search::RowSearch;
use super::tuning::*;

pub struct Scheduler<'s, 'a> {
    pub search: &'s dyn RowSearch,
    answers: Answers<'a>,
    group_rows: usize,
    /// After a loss, a full pass is next tried at this row.
    retry_row: usize,
    /// Whether the rows until then get a skipping pass.
    can_skip: bool,
}

impl<'s, 'a> Scheduler<'s, 'a> {
    #[inline(always)]
    pub fn new(search: &'s dyn RowSearch, answers: Answers<'a>) -> Self {
        let can_skip = matches!(answers.entries, Entries::Bits(_)) && search.can_skip();
        Self { search, answers, group_rows: FIRST_GROUP_ROWS, retry_row: 0, can_skip }
    }

    /// One that makes nothing but skipping passes.
    #[cfg(feature = "sets")]
    #[inline(always)]
    pub fn always_skipping(self) -> Self {
        debug_assert!(self.can_skip);
        Self { retry_row: usize::MAX, ..self }
    }

    /// The most rows for a group that starts at this one.
    #[inline(always)]
    pub fn group_rows_at(&self, row: usize) -> usize {
        match self.retry_row.saturating_sub(row) {
            0 => self.group_rows,
            until_retry => until_retry.min(MAX_GROUP_ROWS),
        }
    }

    /// Whether a pass of either kind is worth making from this row on.
    #[inline(always)]
    pub fn wants_pass_at(&self, row: usize) -> bool {
        row >= self.retry_row || self.can_skip
    }

    #[inline(always)]
    pub fn search_alone(&mut self, row: usize, bytes: &[u8]) {
        let search = self.search;
        self.answers.decide(row, || search.contains(bytes), || search.count(bytes));
    }

    #[inline(never)]
    pub fn search_group(&mut self, group: &Group<'_>) {
        let row_count = group.offsets.row_count();
        if group.text.len() > MAX_MEAN_ROW_LEN * row_count {
            for index in 0..row_count {
                self.search_alone_in(group, index);
            }
            return;
        }

        // Views make two groups of the same rows, so the second may come just after a loss on the first.
        let follows_loss = group.first_row < self.retry_row;
        // Mapping more than these would cost more than starting a search of every row.
        let max_occurrences = row_count * self.search.costs().row / MAPPING_COST;
        let (outcome, mut searched_alone) = (&mut Outcome::new(), 0);
        let mapper = &mut Mapper::new(group, &mut self.answers, outcome, max_occurrences);
        match group.text {
            [] => {}
            text if follows_loss && self.can_skip => self.search.skipping_pass(text, mapper),
            text => self.search.pass(text, mapper),
        }
        outcome.for_each_marked(|index| {
            searched_alone += usize::from(self.search_alone_in(group, index))
        });

        if follows_loss {
            return;
        }
        if self.has_won(group, outcome.occurrences, searched_alone) {
            self.group_rows = MAX_GROUP_ROWS.min(GROUP_GROWTH * self.group_rows);
        } else if row_count >= MIN_ROWS_FOR_A_LOSS {
            self.retry_row = group.first_row + row_count + ROWS_AFTER_A_LOSS;
            self.group_rows = FIRST_GROUP_ROWS;
        }
    }

    /// Returns whether it searched the row. An empty one may stand for a row that has its answer already.
    #[inline(never)]
    fn search_alone_in(&mut self, group: &Group<'_>, index: usize) -> bool {
        let Some(bytes @ [_, ..]) = group.row(index) else { return false };
        self.search_alone(group.first_row + index, bytes);
        true
    }

    /// Whether a pass has cost less than the other way would have. What both ways spend is left out.
    #[inline(always)]
    fn has_won(&self, group: &Group<'_>, occurrences: usize, searched_alone: usize) -> bool {
        let (costs, row_count) = (self.search.costs(), group.offsets.row_count());
        let mut pass_cost = occurrences * MAPPING_COST + searched_alone * costs.row;
        if let Entries::Bits(_) = self.answers.entries {
            // The search of one row stops at its first match, and so skips half of that row on average.
            let skipped = occurrences.min(row_count) * (group.text.len() / row_count.max(1)) / 2;
            pass_cost += occurrences * LISTING_COST + skipped / costs.bytes_per_nanosecond;
        }
        pass_cost < row_count * if self.can_skip { SKIPPING_ROW_COST } else { costs.row }
    }
}
