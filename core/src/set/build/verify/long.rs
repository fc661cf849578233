//! Lays the long needles end to end, for their automaton and for direct comparison.

use super::long_automaton::{LongAutomatonBuilder, NeedleSpan, Walk};
use super::pruning::Pruning;
use crate::error::Error;
use crate::set::build::needles::NeedleTableBuilder;
use crate::set::options::{MatchRule, SetOptions};
use crate::set::verify::long::{LongNeedle, LongNeedles};
use crate::support::arena::{Arena, copy_prefix, room_for};
use crate::support::invariant::OrBug;

impl<'a> LongNeedles<'a> {
    pub fn memory_size(count: usize, bytes: usize, rule: MatchRule) -> u64 {
        let automaton = LongAutomatonBuilder::memory_size(count, bytes, rule);
        room_for::<LongNeedle>(count) + bytes as u64 + automaton
    }

    pub fn scratch_size(count: usize) -> u64 {
        room_for::<Walk>(count)
    }

    pub fn new(
        needles: &'a mut [LongNeedle],
        caseless: bool,
        table: &mut NeedleTableBuilder<'_>,
        options: &SetOptions,
        pruning: Pruning,
        arena: &mut Arena<'a>,
        scratch: &mut Arena<'_>,
    ) -> Result<Self, Error> {
        let bytes =
            arena.zeroed(needles.iter().map(|needle| table.view().len(needle.id())).sum())?;
        let mut start = 0;
        for needle in needles.iter_mut() {
            let room = bytes.get_mut(start..).or_bug();
            let len = copy_prefix(table.view().bytes(needle.id()), room);
            (needle.start, needle.len) = (start as u32, len as u32);
            start += len;
        }
        let spans =
            needles.iter().map(|long| NeedleSpan { id: long.id, start: long.start, len: long.len });
        let walks = scratch.reborrow().zeroed(needles.len())?;
        let builder = LongAutomatonBuilder::new(
            bytes,
            needles.len(),
            caseless,
            options.rule,
            pruning,
            table,
            arena,
        )?;
        let automaton = builder.build(spans, walks);
        Ok(Self { needles, max_compared: options.overrides.max_compared_needles, automaton })
    }
}
