//! Cuts the needles into the classes of length whose filters should cost least in all.

use core::ops::Range;

use super::nibbles::{Buckets, Choice, Nibbles};
use super::odds::{CERTAIN, Cost, Odds};
use super::sieve::{MAX_SPAN, MIN_TABLE_LEN, Shape, spellings, table_len};
use crate::set::needle::{Id, Needles};
use crate::set::options::SetOptions;
use crate::set::roster::Roster;
use crate::set::tuning::{MAX_NIBBLE_NEEDLES, MAX_SIEVES, SAMPLE_COSTS};
use crate::vector::shuffle::Shuffles;

/// Needles of [`MAX_SPAN`] bytes or more count as one length, and this stands after it.
const END: usize = MAX_SPAN + 1;

/// The needles of one sieve.
pub struct Class {
    pub lens: Range<usize>,
    pub shape: Shape,
    pub table_len: usize,
}

pub struct Plan {
    /// For the needles that are shorter than any class.
    pub nibbles: Option<Nibbles>,
    pub classes: [Option<Class>; MAX_SIEVES],
}

impl Plan {
    pub fn new(
        needles: &dyn Needles,
        roster: &Roster<'_>,
        options: &SetOptions,
        shuffles: Option<Shuffles>,
    ) -> Self {
        let (forward, strategy) = (options.rule.is_leftmost(), options.strategy);
        let ids = (0..needles.len() as Id).map(|index| index + 1);
        let (odds, mut counts) = (Odds::new(needles, forward), [0; END]);
        ids.clone().for_each(|id| counts[roster.len_of(id).min(MAX_SPAN)] += 1);
        let count = |lens: Range<usize>| counts.get(lens).unwrap_or_default().iter().sum::<usize>();
        let present = |from: usize| (from..END).filter(|&len| counts.get(len) > Some(&0));
        let next = |from: usize| present(from).next().unwrap_or(END);

        // For each length, the cost of sieves for it and all longer, and where its class ends.
        let mut sieves: [(Cost, usize); END + 1] = [(0, END); END + 1];
        for start in present(0).rev() {
            let ends = present(start + 1).chain([END]);
            let cost = |end: usize| Shape::choose(count(start..end), start, options, &odds).0;
            sieves[start] =
                ends.map(|end| (cost(end) + sieves[end].0, end)).min().unwrap_or_default();
        }

        let mut start = next(0);
        let mut least = if strategy.strides == 0 { Cost::MAX } else { sieves[start.min(END)].0 };
        let (mut buckets, mut best) = (Buckets::new(forward), None);
        for len in present(0)
            .take_while(|&len| shuffles.is_some() && count(0..len + 1) <= MAX_NIBBLE_NEEDLES)
        {
            let members = ids.clone().filter(|&id| roster.len_of(id).min(MAX_SPAN) == len);
            members.for_each(|id| buckets.add(needles.get(id), &odds));
            let (end, Some(choice)) = (next(len + 1), buckets.choose(strategy.nibbles)) else {
                break;
            };
            let cost = choice.cost + sieves[end.min(END)].0;
            if cost < least || strategy.strides == 0 {
                (least, start, best) = (cost, end, Some((buckets.clone(), choice)));
            }
        }

        if shuffles.is_some()
            && needles.len() > MAX_NIBBLE_NEEDLES
            && let Some(all) = nibbles_for_all(needles, options, &odds, least)
        {
            (start, best) = (END, Some(all));
        }

        let classes = core::array::from_fn(|index| {
            let end = if index + 1 < MAX_SIEVES { sieves.get(start)?.1 } else { END };
            let members = Some(count(start..end)).filter(|&members| members > 0)?;
            let (_, shape) = Shape::choose(members, start, options, &odds);
            let table_len =
                table_len(members * spellings(options)).min(1 << (8 * shape.gram).min(31));
            let lens =
                core::mem::replace(&mut start, end)..if end == END { usize::MAX } else { end };
            Some(Class { lens, shape, table_len })
        });
        Self { nibbles: best.map(|(buckets, choice)| buckets.finish(&choice)), classes }
    }

    /// Halves the largest table until they all fit.
    pub fn shrink_to(&mut self, memory: usize) {
        while self.classes.iter().flatten().map(|class| class.table_len).sum::<usize>() > memory {
            match self.classes.iter_mut().flatten().max_by_key(|class| class.table_len) {
                Some(class) if class.table_len > MIN_TABLE_LEN => class.table_len /= 2,
                _ => return,
            }
        }
    }
}

/// Any number of needles suit the nibble filter if they share a few affixes at their anchors, as
/// domain names do. It gives up as soon as the filter would cost the `most`.
#[inline(never)]
fn nibbles_for_all(
    needles: &dyn Needles,
    options: &SetOptions,
    odds: &Odds,
    most: Cost,
) -> Option<(Buckets, Choice)> {
    // Where both filters would pass much, the guess at the sieves is too gloomy to go by.
    let most = most.min(CERTAIN * SAMPLE_COSTS.0);
    let mut buckets = Buckets::new(options.rule.is_leftmost());
    let choose = |buckets: &Buckets| {
        buckets.choose(options.strategy.nibbles).filter(|choice| choice.cost < most)
    };
    for (id, needle) in needles.iter() {
        buckets.add(needle, odds);
        if id >= 32 && id.is_power_of_two() {
            choose(&buckets)?;
        }
    }
    choose(&buckets).map(|choice| (buckets, choice))
}
