//! Finds which rows have a match of a set, by witnesses where those pay.
//!
//! Where most rows match, starting a search of the set for each is most of the cost. So the first rows of each
//! *span* are a sample, from whose matches the witnesses are learnt. The span's other rows are tested for those.
//! The few that have none are gathered, and searched in one pass. If the witnesses decide too little of the
//! sample, the span is searched as any column is. If they stop deciding enough later, the span ends early.

use core::ops::Range;

use super::answers::{Answers, Entries};
use super::gathered::Gathered;
use super::grouping::{search_rows, search_rows_by};
use super::rows::Column;
use super::scheduler::Scheduler;
use super::tuning::*;
use super::witnesses::Witnesses;
use crate::error::Error;
use crate::set::Set;
use crate::support::invariant::OrBug;

/// Rows are tested so many at a time, which is one `u64` of answers. The sample is one such step.
const STEP: usize = 64;

/// `bits` has one for each row, and they start out clear.
pub fn contains(set: &Set<'_>, column: &Column<'_>, bits: &mut [u8]) -> Result<(), Error> {
    const { assert!(WITNESS_SPAN_ROWS.is_multiple_of(STEP) && MIN_WITNESS_SPAN_ROWS > STEP) };
    let search = &mut Search { set, column, bits };
    let mut start = 0;
    while column.rows() - start >= MIN_WITNESS_SPAN_ROWS
        && let Some(mut witnesses) = Witnesses::for_set(set)
    {
        let mut end = column.rows().min(start + WITNESS_SPAN_ROWS);
        let mut next = start + STEP;
        search.without_witnesses(start..next)?;
        if search.learn(&mut witnesses, start)? {
            next = search.with_witnesses(&witnesses, next..end)?;
            // If the witnesses gave out early, the rows have changed. Search some without them, and then sample again.
            end = end.min(next + MIN_WITNESS_SPAN_ROWS);
        }
        search.without_witnesses(next..end)?;
        start = end;
    }
    search.without_witnesses(start..column.rows())
}

struct Search<'a> {
    set: &'a Set<'a>,
    column: &'a Column<'a>,
    bits: &'a mut [u8],
}

impl Search<'_> {
    fn without_witnesses(&mut self, rows: Range<usize>) -> Result<(), Error> {
        debug_assert!(rows.is_empty() || rows.start.is_multiple_of(8));
        let bits = self.bits.get_mut(rows.start / 8..).or_bug();
        search_rows(self.set, self.column, rows, Entries::Bits(bits))
    }

    /// Learns from the sample that starts at this row. Returns whether the witnesses decide enough of it.
    fn learn(&self, witnesses: &mut Witnesses, first_row: usize) -> Result<bool, Error> {
        let sample = self.bits.get(first_row / 8..).and_then(<[u8]>::first_chunk).copied().or_bug();
        let sample = u64::from_le_bytes(sample);
        if sample.count_ones() < MIN_WITNESSED_ROWS {
            return Ok(false);
        }
        let (mut unexplained, mut witnessed, mut failures) = (sample, 0, 0);
        while unexplained != 0 && !witnesses.is_full() && failures < MAX_WITNESS_FAILURES {
            let row = self.column.row(first_row + unexplained.trailing_zeros() as usize)?;
            if witnesses.learn_from(self.set, row) {
                witnessed = witnesses.find(self.column, first_row, STEP);
            } else {
                failures += 1;
            }
            unexplained &= (unexplained - 1) & !witnessed;
        }
        Ok(witnessed.count_ones() >= MIN_WITNESSED_ROWS)
    }

    /// Searches the rows for as long as the witnesses decide enough of them. Returns the first that is left.
    #[inline(never)]
    fn with_witnesses(
        &mut self,
        witnesses: &Witnesses,
        rows: Range<usize>,
    ) -> Result<usize, Error> {
        let (undecided, mut next, mut credit) =
            (&mut Gathered::new(), rows.start, MAX_WITNESS_CREDIT);
        while next < rows.end && credit > 0 {
            let row_count = STEP.min(rows.end - next);
            let witnessed = witnesses.find(self.column, next, row_count);
            let bytes = self.bits.iter_mut().skip(next / 8);
            bytes.zip(witnessed.to_le_bytes()).for_each(|(byte, bits)| *byte = bits);
            // Credit rises by the rows decided, and falls by a fixed number each step. At zero the witnesses are dropped.
            credit = (credit + witnessed.count_ones())
                .saturating_sub(MIN_WITNESSED_ROWS)
                .min(MAX_WITNESS_CREDIT);

            let mut others = !witnessed & u64::MAX >> (STEP - row_count);
            while others != 0 {
                self.gather(next + others.trailing_zeros() as usize, undecided)?;
                others &= others - 1;
            }
            next += row_count;
        }
        self.search_gathered(undecided)?;
        Ok(next)
    }

    #[inline(always)]
    fn gather(&mut self, row: usize, undecided: &mut Gathered) -> Result<(), Error> {
        let bytes = self.column.row(row)?;
        if bytes.len() > MAX_COPIED_ROW_LEN {
            self.answer(row, self.set.contains(bytes));
            return Ok(());
        }
        // Any shorter row fits once the others have been searched. An empty one has no match.
        const { assert!(MAX_COPIED_ROW_LEN <= GATHERED_ROOM) };
        while !bytes.is_empty() && !undecided.push(row, bytes, 0) {
            self.search_gathered(undecided)?;
        }
        Ok(())
    }

    /// Answers the rows, and forgets them.
    #[inline(never)]
    fn search_gathered(&mut self, gathered: &mut Gathered) -> Result<(), Error> {
        let (copies, mut bits) = (&gathered.as_column(), [0; MAX_GATHERED_ROWS.div_ceil(8)]);
        // So few rows could not repay trying a full pass first.
        let answers = Answers { first_row: 0, entries: Entries::Bits(&mut bits) };
        search_rows_by(
            &mut Scheduler::new(self.set, answers).always_skipping(),
            copies,
            0..copies.rows(),
        )?;
        for (index, &row) in gathered.rows().iter().enumerate() {
            self.answer(row, bits.get(index / 8).copied().or_bug() >> (index % 8) & 1 != 0);
        }
        gathered.clear();
        Ok(())
    }

    #[inline(always)]
    fn answer(&mut self, row: usize, has_match: bool) {
        self.bits.get_mut(row / 8).map(|byte| *byte |= u8::from(has_match) << (row % 8)).or_bug();
    }
}
