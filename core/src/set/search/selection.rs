//! Hands a round's hits to the selector.

use core::ops::Range;

use super::tables::SetTables;
use crate::set::cursor::SetCursor;
use crate::set::select::{Acceptor, CappedLengths, Conditions, Lengths, MeasuredLengths, Selector};
use crate::set::shared::depth::Orientation;
use crate::set::unicode::{self, TextSpelling};
use crate::set::verify::trie::Output;
use crate::set::verify::{Chains, Hit, Hits, PARTS};

/// What changes at every hit. The loop works on a copy, which can live in registers.
#[derive(Clone, Copy)]
pub struct Progress<S> {
    pub selector: S,
    /// The selector wants no position before this.
    pub next_position: usize,
}

impl<S: Selector> Progress<S> {
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.selector.room() == 0
    }

    /// Lets the selector choose among those of a position's needles that count.
    #[inline(always)]
    fn take(
        &mut self,
        position: usize,
        needles: Chains,
        acceptor: &mut Acceptor<'_, impl Lengths>,
    ) {
        let needles = acceptor.accepted(position, needles);
        self.next_position = self.selector.select(position, needles, acceptor);
    }
}

pub struct Selection<'r> {
    pub tables: &'r SetTables<'r>,
    pub haystack: &'r [u8],
    pub spelling: TextSpelling,
    pub conditions: Option<&'r Conditions<'r>>,
    pub cursor: &'r mut SetCursor,
}

impl Selection<'_> {
    /// Goes on until the hits run out, or the selector is full.
    #[inline(always)]
    pub fn select_from<S: Selector>(&mut self, hits: &mut impl Hits, progress: &mut Progress<S>) {
        // Two copies of the loop, so that the usual one has no trace of the conditions.
        match self.conditions {
            None => self.select_with(None, hits, progress),
            conditions => self.select_with(conditions, hits, progress),
        }
    }

    /// The same, for a caller that knows `conditions` at compile time. They are this selection's own.
    #[inline(always)]
    pub fn select_with<S: Selector>(
        &mut self,
        conditions: Option<&Conditions<'_>>,
        hits: &mut impl Hits,
        shared: &mut Progress<S>,
    ) {
        debug_assert!(conditions.is_some() == self.conditions.is_some());
        let mut progress = *shared;
        let acceptor = &mut Acceptor {
            haystack: self.haystack,
            orientation: S::ORIENTATION,
            conditions,
            lengths: &mut CappedLengths,
        };
        let plain = self.plain_positions(S::ORIENTATION);
        while !progress.is_full()
            && let Some(hit) =
                hits.next_from(if S::JUMPS_AHEAD { progress.next_position } else { 0 })
        {
            match hit.needles() {
                Some(needles) if hit.position.wrapping_sub(plain.start) < plain.len() => {
                    progress.take(hit.position, needles, acceptor)
                }
                _ => progress = self.take_measuring(hit.position, hit.outputs, progress),
            }
        }
        *shared = progress;
    }

    /// The positions at which an occurrence that the trie has found whole is as long as its needle, and fits.
    #[inline(always)]
    fn plain_positions(&self, orientation: Orientation) -> Range<usize> {
        let (len, deepest) = (self.haystack.len(), usize::from(self.tables.verifier.depths.most));
        match (self.spelling, orientation) {
            _ if !cfg!(feature = "unicode") => 0..len,
            (TextSpelling::AsciiCase, _) => 0..len,
            // If another process has rewritten the text since it was scanned, it may fold to more bytes than it has.
            // And the automaton of a made-up image may report a needle that is longer than the text.
            (TextSpelling::Usual, Orientation::Forward) => 0..len.saturating_sub(deepest),
            (TextSpelling::Usual, Orientation::Backward) => deepest..len,
            (TextSpelling::Rare, _) => 0..0,
        }
    }

    /// The slow path, where a needle's id does not tell its occurrence's length: for long needles, and near
    /// rare spellings.
    #[cold]
    #[inline(never)]
    fn take_measuring<S: Selector>(
        &mut self,
        position: usize,
        outputs: [Output; PARTS],
        mut progress: Progress<S>,
    ) -> Progress<S> {
        let hit = Hit { position, outputs };
        let Self { tables, haystack, conditions, .. } = *self;
        let SetTables { verifier, needles: table, .. } = tables;
        let SetCursor { long, offsets, tracker, .. } = self.cursor;
        let is_unicode = tables.spelling_scan().is_some();
        let needles = match is_unicode {
            true => unicode::needles_at(&verifier.first.long, haystack, hit, long, offsets),
            false => verifier.needles_at(haystack, hit, table, long),
        };
        if needles == Chains::default() {
            tracker.add_failures(1);
            return progress;
        }
        let lengths =
            &mut MeasuredLengths { table, haystack, offsets: is_unicode.then_some(offsets) };
        progress.take(
            hit.position,
            needles,
            &mut Acceptor { haystack, orientation: S::ORIENTATION, conditions, lengths },
        );
        progress
    }
}
