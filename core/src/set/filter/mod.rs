//! Marks the anchors at which a needle may match. Needles are put in classes by length, so that a
//! short one does not slow the rest. The shortest class may get the `nibbles` filter, and each other
//! gets a `sieve`. `plan` chooses the classes, by the guesses in `odds`. Those filters know only
//! the usual spellings of Unicode case, so `rare` marks the anchors near any other.

mod marks;
mod nibbles;
mod odds;
mod plan;
mod rare;
mod sieve;

pub use self::marks::Marks;
use self::nibbles::Nibbles;
use self::plan::Plan;
use self::rare::Rare;
use self::sieve::Sieve;
use super::needle::{Id, Needles};
use super::options::SetOptions;
use super::roster::Roster;
use super::stretch::Stretch;
use super::tuning::MAX_SIEVES;
use crate::arena::Arena;
use crate::error::Error;
use crate::vector::shuffle::Shuffles;

#[derive(Debug)]
pub struct Filters<'a> {
    nibbles: Option<Nibbles>,
    sieves: [Option<Sieve<'a>>; MAX_SIEVES],
    rare: Rare,
}

impl<'a> Filters<'a> {
    /// The least memory that they can do with.
    pub const MIN_MEMORY: u64 = (MAX_SIEVES * (sieve::MIN_TABLE_LEN + sieve::PADDING)) as u64;

    /// The memory that they would like.
    pub fn memory_size(needles: usize, options: &SetOptions) -> u64 {
        sieve::table_len(needles * sieve::spellings(options)) as u64 * 3 / 2
            + (MAX_SIEVES * sieve::PADDING) as u64
    }

    pub fn new(
        needles: &dyn Needles,
        roster: &Roster<'_>,
        (options, shuffles): (&SetOptions, Option<Shuffles>),
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let mut plan = Plan::new(needles, roster, options, shuffles);
        plan.shrink_to(arena.0.len().saturating_sub(MAX_SIEVES * sieve::PADDING));
        let mut sieves = [const { None }; MAX_SIEVES];
        for (sieve, class) in sieves.iter_mut().zip(plan.classes.iter().flatten()) {
            let ids = (0..needles.len() as Id).map(|index| index + 1);
            let members =
                ids.filter(|&id| class.lens.contains(&roster.len_of(id))).map(|id| needles.get(id));
            let table = arena.take(class.table_len + sieve::PADDING)?;
            *sieve = Sieve::new(members, class.shape, options.rule.is_leftmost(), table);
        }
        Ok(Self { nibbles: plan.nibbles, sieves, rare: Rare::new(needles, options) })
    }

    /// Adds to the marks every anchor of the stretch that has a match, and some others.
    #[inline(always)]
    pub fn mark(&self, shuffles: Option<Shuffles>, stretch: &Stretch<'_>, marks: &mut Marks) {
        if let Some(nibbles) = &self.nibbles {
            nibbles.mark(shuffles, stretch, marks);
        }
        for sieve in self.sieves.iter().map_while(Option::as_ref) {
            sieve.mark(shuffles, stretch, marks);
        }
        self.rare.mark(stretch, marks);
    }
}
