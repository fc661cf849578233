//! Links each needle to the shorter ones that are whole words wherever it matches.

use core::iter::successors;

use super::needles::NeedleTableBuilder;
use crate::error::Error;
use crate::set::options::{MatchRule, SetOptions};
use crate::set::select::WordFilter;
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::support::arena::{Arena, room_for};
use crate::text::words::{SetWordTest, WholeWords};

impl<'a> WordFilter<'a> {
    pub fn memory_size(needles: usize) -> u64 {
        room_for::<Option<NeedleId>>(needles)
    }

    /// Also takes the needles that cannot be whole words out of the table's chains. It is linear, since a
    /// needle has fewer shorter ones in its chain than it has bytes.
    #[inline(never)]
    pub fn new(
        test: SetWordTest<'a>,
        needles: &mut NeedleTableBuilder<'_>,
        options: &SetOptions,
        has_constraints: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let table = &needles.view();
        let links = arena.filled(table.count(), None)?;
        let links_in_place = core::cell::Cell::from_mut(&mut *links).as_slice_of_cells();
        let link = |id: NeedleId| links_in_place.get(id.index())?.get();
        let set_link = |id: NeedleId, to| links_in_place.get(id.index()).map(|link| link.set(to));
        let ids = (0..table.count()).map(|index| table.id(index));
        let duplicate = |id| table.next(id).filter(|&next| table.len(next) == table.len(id));

        // A needle's duplicates follow it in its chain, and have higher indices.
        for id in ids.clone().rev() {
            set_link(id, duplicate(id).map_or(table.next(id), link));
        }
        let mut has_uncertain_links = false;
        for id in table.ids() {
            let may_be_word = |&shorter: &NeedleId| {
                let side = far_side(&test, table, id, shorter, options);
                has_uncertain_links |= side == Side::Uncertain;
                side != Side::Joined
            };
            set_link(id, successors(link(id), |&id| link(id)).find(may_be_word));
        }
        let prefers_first = options.rule == MatchRule::LeftmostFirst && !has_constraints;
        if prefers_first && !has_uncertain_links {
            for id in table.ids() {
                set_link(id, successors(link(id), |&id| link(id)).min());
            }
        }

        for index in 0..table.count() {
            let table = needles.view();
            let id = table.id(index);
            if table.next(id).is_some_and(|next| table.len(next) < table.len(id)) {
                needles.set_next(id, link(id));
            }
        }
        Ok(Self { test, links, has_uncertain_links, prefers_first })
    }
}

/// What lies beyond a needle, within a longer one.
#[derive(PartialEq)]
enum Side {
    Boundary,
    Joined,
    Uncertain,
}

fn far_side(
    test: &SetWordTest<'_>,
    table: &NeedleTable<'_>,
    longer: NeedleId,
    shorter: NeedleId,
    options: &SetOptions,
) -> Side {
    let bytes = table.bytes(longer);
    let (is_boundary, outside) = match table.orientation() {
        Orientation::Forward => {
            (test.can_end(bytes, table.len(shorter)), bytes.get(table.len(shorter)..))
        }
        Orientation::Backward => {
            let start = bytes.len().saturating_sub(table.len(shorter));
            (test.can_start(bytes, start), bytes.get(start.saturating_sub(1)..start))
        }
    };
    if let (Some(_), Some(&[byte, ..])) = (options.separators, outside)
        && table.is_caseless(longer)
    {
        // Separators need not be alike in both cases, nor for each byte of a character's spellings.
        let is_like = |other: u8| test.is_word_byte(other) == test.is_word_byte(byte);
        let has_other_bytes = options.folds_unicode() && !byte.is_ascii();
        if !is_like(byte.to_ascii_uppercase())
            || (has_other_bytes && !(0x80..=u8::MAX).all(is_like))
        {
            return Side::Uncertain;
        }
    }
    match (test.words, outside.filter(|_| options.folds_unicode())) {
        // The Kelvin sign and the long s are not ASCII.
        (WholeWords::Ascii, Some([b'k' | b's', ..])) => Side::Uncertain,
        // U+0345, a mark, folds to iota. That matters only after a script without spaces.
        (WholeWords::Unicode, Some([0xCE, 0xB9, ..])) if is_boundary => Side::Uncertain,
        _ if is_boundary => Side::Boundary,
        _ => Side::Joined,
    }
}
