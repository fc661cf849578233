//! One search of a set. It works in rounds: the filters mark a stretch of anchors, the tries judge
//! the marked ones in batches, and those that have a match are reported in order.

use core::mem::MaybeUninit;

use super::confirm::{Candidate, Part};
use super::cursor::{Match, SetCursor};
use super::filter::Marks;
use super::needle::Id;
use super::pile::{Pile, retain, room};
use super::ruler::Ruler;
use super::stretch::Stretch;
use super::tables::Tables;
use super::tuning::{BATCH, FIRST_GAP};
use crate::cursor::Place;
use crate::meter::{self, Event};
use crate::vector::BLOCK;

/// What becomes of a search's matches.
trait Report {
    /// How many more are wanted.
    fn room(&self) -> usize;
    /// Takes each part's best needle at an anchor, and returns the next anchor of interest.
    fn take(&mut self, anchor: usize, ids: [Id; 2], ruler: &mut Ruler) -> usize;
}

impl Tables<'_> {
    /// Fills the slots with the matches from the cursor on, whose anchors are before `limit`, and
    /// returns how many.
    #[inline(never)]
    pub fn list(
        &self,
        haystack: &[u8],
        limit: usize,
        cursor: &mut SetCursor,
        slots: &mut [MaybeUninit<Match>],
    ) -> usize {
        let mut list = List { tables: self, haystack, slots, len: 0 };
        if self.roster.rule.is_leftmost() {
            self.search(haystack, limit, cursor, &mut Leftmost(&mut list));
            if self.unicode {
                // A stream may now drop the text before the cursor.
                cursor.ruler.advance_to(haystack, cursor.anchors.place().position);
            }
        } else {
            let mut chains = Chains { list: &mut list, pending: [0; 2] };
            if let Some(last) =
                cursor.anchors.place().position.checked_sub(1).filter(|&last| last < limit)
            {
                chains.take(last, cursor.pending, &mut cursor.ruler);
            }
            self.search(haystack, limit, cursor, &mut chains);
            cursor.pending = chains.pending;
        }
        list.len
    }

    /// Calls `visit` with the first needle of each chain that occurs. The rule is not leftmost.
    #[inline(never)]
    pub fn visit_chains(&self, haystack: &[u8], visit: &mut dyn FnMut(Id)) {
        self.search(haystack, haystack.len(), &mut SetCursor::default(), &mut Visit(visit));
    }

    #[inline(always)]
    fn search(
        &self,
        haystack: &[u8],
        limit: usize,
        cursor: &mut SetCursor,
        report: &mut impl Report,
    ) {
        meter::happened(Event::SetUp, 1);
        let (origin, wanted) = (cursor.anchors.place().position, report.room());
        let (edge, batch, marks) =
            (&mut [const { MaybeUninit::uninit() }; _], &mut room(), &mut Marks::new());
        let (mut position, gap) =
            (origin, (cursor.gap as usize).wrapping_sub(1).min(FIRST_GAP - 1) + 1);
        'search: while position < limit && report.room() > 0 {
            meter::happened(Event::Round, 1);
            let (start, found) = (position, wanted - report.room());
            let ahead = round_len(start - origin, found, report.room(), gap).min(limit - start);
            let stretch = Stretch::new(haystack, start, ahead, edge);
            self.filters.mark(self.shuffles, &stretch, marks);
            while marks.next_start().is_some() {
                for &Candidate { anchor, mut verdicts } in
                    self.judge(&stretch, marks, report.room(), Pile::new(batch))
                {
                    let anchor = start + anchor as usize;
                    if anchor < position {
                        continue;
                    }
                    if Part::is_open(verdicts) {
                        verdicts = self.settle(verdicts, (haystack, anchor), cursor);
                    }
                    position = report.take(anchor, verdicts, &mut cursor.ruler);
                    if report.room() == 0 {
                        break 'search;
                    }
                }
            }
            position = position.max(start + stretch.len().max(1));
        }
        cursor.anchors.set(Place::at(position));
        if report.room() == 0 {
            cursor.gap = (position - origin).checked_div(wanted).map_or(0, |gap| gap as u64 + 1);
        }
    }

    /// Takes a batch of the marked anchors, and returns those that the tries do not refute.
    #[inline(always)]
    fn judge<'b>(
        &self,
        stretch: &Stretch<'_>,
        marks: &mut Marks,
        wanted: usize,
        mut batch: Pile<'b, Candidate>,
    ) -> &'b [Candidate] {
        // That leaves room for one more block.
        let enough = wanted.saturating_mul(4).min(BATCH - BLOCK);
        while batch.len() < enough - 3
            && let Some((start, bits)) = marks.take(stretch.len())
        {
            batch.push_bits(bits, |bit| Candidate { anchor: start as u32 + bit, verdicts: [0; 2] });
        }
        let batch = batch.into_slice();
        meter::happened(Event::Candidate, batch.len());
        for (index, part) in self.parts.iter().map_while(Option::as_ref).enumerate() {
            // SAFETY: `take` gives only anchors of the stretch.
            unsafe { part.judge(self.shuffles, stretch, batch, index) };
        }
        retain(batch, |candidate| candidate.verdicts[0] | candidate.verdicts[1] != 0)
    }

    #[inline(never)]
    fn settle(&self, verdicts: [u32; 2], at: (&[u8], usize), cursor: &mut SetCursor) -> [Id; 2] {
        core::array::from_fn(|index| match &self.parts[index] {
            Some(part) => part.settle(
                verdicts[index],
                &self.roster,
                at,
                (&mut cursor.trails[index], &mut cursor.ruler),
            ),
            None => 0,
        })
    }
}

/// About as many anchors as it takes to fill the room. They never outnumber a constant times the
/// anchors passed and the matches wanted, so a search that stops early has wasted little.
#[inline(always)]
fn round_len(passed: usize, found: usize, room: usize, gap: usize) -> usize {
    let guess = match found {
        0 => room.saturating_mul(gap).max(passed.saturating_mul(4)),
        _ => room.saturating_mul(passed / found + 1),
    };
    guess.saturating_add(BLOCK) / BLOCK * BLOCK
}

struct List<'a> {
    tables: &'a Tables<'a>,
    haystack: &'a [u8],
    slots: &'a mut [MaybeUninit<Match>],
    len: usize,
}

impl List<'_> {
    #[inline(always)]
    fn room(&self) -> usize {
        self.slots.len() - self.len
    }

    #[inline(always)]
    fn push(&mut self, id: Id, start: usize, end: usize) {
        if let Some(slot) = self.slots.get_mut(self.len) {
            slot.write(Match { start: start as u64, end: end as u64, needle: id - 1 });
            self.len += 1;
        }
    }
}

/// Lists the best match at an anchor, and goes on from its end.
struct Leftmost<'a, 'l>(&'a mut List<'l>);

impl Report for Leftmost<'_, '_> {
    #[inline(always)]
    fn room(&self) -> usize {
        self.0.room()
    }

    #[inline(always)]
    fn take(&mut self, start: usize, [a, b]: [Id; 2], _: &mut Ruler) -> usize {
        let List { tables: Tables { roster, unicode, .. }, haystack, .. } = *self.0;
        let id = roster.better(a, b);
        let len = roster.len_of(id);
        let end = if *unicode { Ruler::end_of(haystack, start, len) } else { Some(start + len) };
        // Only a foreign cursor can lead to a match that does not fit.
        let Some(end) = end.filter(|&end| start < end && end <= haystack.len()) else {
            return start + 1;
        };
        self.0.push(id, start, end);
        end
    }
}

/// Lists every match at an anchor, by merging the parts' chains.
struct Chains<'a, 'l> {
    list: &'a mut List<'l>,
    /// What there was no room for.
    pending: [Id; 2],
}

impl Report for Chains<'_, '_> {
    #[inline(always)]
    fn room(&self) -> usize {
        self.list.room()
    }

    #[inline(always)]
    fn take(&mut self, last: usize, [mut id, mut other]: [Id; 2], ruler: &mut Ruler) -> usize {
        let (roster, end) = (&self.list.tables.roster, last + 1);
        while id | other != 0 && self.room() > 0 {
            if roster.better(id, other) != id {
                (id, other) = (other, id);
            }
            let entry = roster.get(id);
            // Only a foreign cursor can name a needle that does not exist, or does not fit.
            let start = match self.list.tables.unicode {
                true => ruler.start_of(self.list.haystack, end, entry.len as usize),
                false => end.checked_sub(entry.len as usize),
            };
            if let Some(start) = start.filter(|&start| start < end) {
                self.list.push(id, start, end);
            }
            id = entry.next;
        }
        self.pending = [id, other];
        end
    }
}

struct Visit<'a>(&'a mut dyn FnMut(Id));

impl Report for Visit<'_> {
    #[inline(always)]
    fn room(&self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn take(&mut self, last: usize, ids: [Id; 2], _: &mut Ruler) -> usize {
        ids.into_iter().filter(|&id| id != 0).for_each(&mut self.0);
        last + 1
    }
}
