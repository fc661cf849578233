//! Marks every anchor near a rare spelling, which shifts the bytes that the other filters look at.

use super::marks::Marks;
use crate::engine::find;
use crate::set::needle::{HEAD_LEN, Needles};
use crate::set::options::SetOptions;
use crate::set::stretch::Stretch;
use crate::text::{Encoding, case};

/// The furthest that an anchor can be from the start of a character in its head.
const REACH: usize = HEAD_LEN + 4;

/// A bit for each of [`case::RARE`] to look for.
#[derive(Debug)]
pub struct Rare(u64);

fn first_two_bytes(index: u32) -> Option<[u8; 2]> {
    Encoding::UTF8.encode(case::RARE.get(index as usize)?.0).bytes.first_chunk().copied()
}

impl Rare {
    pub fn new(needles: &dyn Needles, options: &SetOptions) -> Self {
        let heads = needles.iter().take_while(|(_, needle)| needle.unicode);
        let mut wanted =
            heads.fold(0, |bits, (_, needle)| bits | needle.head(options.rule.is_leftmost()).rare);
        // One scan serves the neighbours that start alike.
        for index in 1..case::RARE.len() as u32 {
            if first_two_bytes(index) == first_two_bytes(index - 1)
                && wanted >> (index - 1) & 1 != 0
            {
                wanted = wanted & !(1 << (index - 1)) | 1 << index;
            }
        }
        Self(wanted)
    }

    #[inline(always)]
    pub fn mark(&self, stretch: &Stretch<'_>, marks: &mut Marks) {
        if self.0 != 0 {
            self.scan(stretch, marks);
        }
    }

    #[inline(never)]
    fn scan(&self, stretch: &Stretch<'_>, marks: &mut Marks) {
        let (text, mut wanted) = (stretch.with_margins::<REACH>(), self.0);
        while let Some(bytes) = first_two_bytes(wanted.trailing_zeros()) {
            let mut from = 0;
            while let Some(offset) = text.get(from..).and_then(|rest| find(rest, &bytes)) {
                // Marking further than need be spares a text that is full of them a scan for each.
                let found = from + offset;
                from = found + 2 * REACH;
                marks.add_range(found.saturating_sub(2 * REACH)..stretch.len().min(from));
            }
            wanted &= wanted - 1;
        }
    }
}
