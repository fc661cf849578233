//! Deals the needles into Teddy's buckets, and chooses the depths to probe.

use super::estimate::{Chance, Estimate, TextModel};
use super::head::Head;
use crate::error::Error;
use crate::set::prefilter::teddy::{
    BUCKETS, DEPTHS, FORMS, MAX_PROBES, Nibbles, Probe, Teddy, TeddyForm,
};
use crate::set::shared::depth::Orientation;
use crate::set::tuning::{TEDDY_BASE_COST, TEDDY_BOTH_NIBBLES_COST, TEDDY_LOW_NIBBLE_COST};
use crate::support::arena::{Arena, room_for};
use crate::support::bits::set_bits;
use crate::support::invariant::OrBug;

pub const MEMORY_SIZE: u64 = room_for::<Probe>(DEPTHS);

/// The depths by which a needle's bucket is chosen. More choose better, and slow building.
const COMPARED_DEPTHS: usize = 6;

/// The values that one nibble may have, and the chance that the text has one of them.
#[derive(Clone, Copy, Default)]
struct NibbleSet {
    bits: u16,
    chance: Chance,
}

impl NibbleSet {
    #[inline(always)]
    fn with(self, bits: u16, chances: &[Chance; 16]) -> Self {
        let chance = match bits {
            u16::MAX => Chance::ONE,
            _ => set_bits((bits & !self.bits).into())
                .fold(self.chance, |sum, nibble| sum + chances[nibble % 16]),
        };
        Self { bits: self.bits | bits, chance }
    }
}

/// What a bucket allows at one depth.
#[derive(Clone, Copy, Default)]
struct Allowed {
    low: NibbleSet,
    high: NibbleSet,
}

impl Allowed {
    #[inline(always)]
    fn with(self, lows: u16, highs: u16, model: &TextModel) -> Self {
        Self {
            low: self.low.with(lows, &model.low_nibbles),
            high: self.high.with(highs, &model.high_nibbles),
        }
    }
}

/// Where to probe, and how well that should do.
pub struct TeddyPlan {
    depths: [[u8; MAX_PROBES]; 2],
    /// One for each of [`FORMS`].
    pub estimates: [Estimate; FORMS.len()],
}

pub struct TeddyBuilder<'a> {
    model: &'a TextModel,
    /// By bucket, and then by depth.
    buckets: [[Allowed; DEPTHS]; BUCKETS],
    needles: usize,
}

impl<'a> TeddyBuilder<'a> {
    #[inline(never)]
    pub fn new(model: &'a TextModel) -> Self {
        Self { model, buckets: Default::default(), needles: 0 }
    }

    /// Puts a needle in an empty bucket, or else in the one that it blunts least.
    #[inline(never)]
    pub fn add(&mut self, head: &Head) {
        let (mut lows, mut highs) = ([u16::MAX; DEPTHS], [u16::MAX; DEPTHS]);
        for depth in 0..head.len.min(DEPTHS) {
            lows[depth] = head.choices(depth).fold(0, |bits, byte| bits | 1 << (byte % 16));
            highs[depth] = head.choices(depth).fold(0, |bits, byte| bits | 1 << (byte / 16));
        }
        let widened =
            |allowed: Allowed, depth: usize| allowed.with(lows[depth], highs[depth], self.model);
        let harm = |&bucket: &usize| {
            let (mut before, mut after) = (Chance::ONE, Chance::ONE);
            for (depth, &old) in self.buckets[bucket][..COMPARED_DEPTHS].iter().enumerate() {
                let new = widened(old, depth);
                before = before * (old.low.chance * old.high.chance);
                after = after * (new.low.chance * new.high.chance);
            }
            after.minus(before)
        };
        let bucket = match self.needles {
            ..BUCKETS => self.needles,
            _ => (0..BUCKETS).min_by_key(harm).or_bug(),
        };
        for (depth, allowed) in self.buckets[bucket % BUCKETS].iter_mut().enumerate() {
            *allowed = widened(*allowed, depth);
        }
        self.needles += 1;
    }

    /// The filter for the needles so far.
    #[inline(never)]
    pub fn build<'m>(
        &self,
        plan: &TeddyPlan,
        orientation: Orientation,
        arena: &mut Arena<'m>,
    ) -> Result<Teddy<'m>, Error> {
        let probes = arena
            .filled(DEPTHS, Probe::default())?
            .first_chunk_mut()
            .ok_or(Error::MemoryTooSmall)?;
        for (bucket, by_depth) in self.used_buckets().iter().enumerate() {
            for (probe, allowed) in probes.iter_mut().zip(by_depth) {
                for nibble in 0..16 {
                    probe.low[nibble] |= ((allowed.low.bits >> nibble & 1) as u8) << bucket;
                    probe.high[nibble] |= ((allowed.high.bits >> nibble & 1) as u8) << bucket;
                }
            }
        }
        Ok(Teddy { probes, depths: plan.depths, orientation })
    }

    #[inline(never)]
    pub fn plan(&self) -> TeddyPlan {
        let mut depths = [[0; MAX_PROBES]; 2];
        let mut chances = [[Chance::ONE; MAX_PROBES]; 2];
        for nibbles in [Nibbles::Low, Nibbles::Both] {
            let index = nibbles as usize;
            self.choose_depths(nibbles, &mut depths[index], &mut chances[index]);
        }
        let estimates = FORMS.map(|TeddyForm { nibbles, probes }| {
            let each = match nibbles {
                Nibbles::Low => TEDDY_LOW_NIBBLE_COST,
                Nibbles::Both => TEDDY_BOTH_NIBBLES_COST,
            };
            let chance = chances[nibbles as usize][usize::from(probes - 1) % MAX_PROBES];
            Estimate { work: TEDDY_BASE_COST + each * u32::from(probes), chance }
        });
        TeddyPlan { depths, estimates }
    }

    /// Takes the most telling depth again and again, and notes the chance of passing after each.
    #[inline(never)]
    fn choose_depths(
        &self,
        nibbles: Nibbles,
        depths: &mut [u8; MAX_PROBES],
        chances: &mut [Chance; MAX_PROBES],
    ) {
        // By depth, the chance that each bucket allows a byte, and that all of them merged do.
        let mut by_depth = [[Chance::ZERO; BUCKETS]; DEPTHS];
        let mut in_any = [Chance::ZERO; DEPTHS];
        for (depth, (chances, in_any)) in by_depth.iter_mut().zip(&mut in_any).enumerate() {
            let mut merged = Allowed::default();
            for (chance, bucket) in chances.iter_mut().zip(self.used_buckets()) {
                *chance = self.chance_of_passing(bucket[depth], nibbles);
                merged = merged.with(bucket[depth].low.bits, bucket[depth].high.bits, self.model);
            }
            *in_any = self.chance_of_passing(merged, nibbles);
        }

        let mut so_far = [Chance::ONE; BUCKETS];
        let mut so_far_in_any = Chance::ONE;
        let mut unused = u16::MAX;
        for (chosen, chance) in depths.iter_mut().zip(chances) {
            let after = |depth: usize| -> [Chance; BUCKETS] {
                core::array::from_fn(|bucket| so_far[bucket] * by_depth[depth % DEPTHS][bucket])
            };
            // Adding the buckets up counts twice what several allow, and merging them counts what none
            // does. Each is an upper bound.
            let chance_after = |depth: usize| {
                let sum = after(depth).into_iter().fold(Chance::ZERO, |sum, chance| sum + chance);
                sum.min(so_far_in_any * in_any[depth % DEPTHS])
            };
            let depth = set_bits(unused.into()).min_by_key(|&depth| chance_after(depth)).or_bug();
            (*chosen, *chance) = (depth as u8, chance_after(depth));
            so_far = after(depth);
            so_far_in_any = so_far_in_any * in_any[depth % DEPTHS];
            unused &= !(1 << depth);
        }
    }

    #[inline(never)]
    fn chance_of_passing(&self, Allowed { low, high }: Allowed, nibbles: Nibbles) -> Chance {
        let chance = if nibbles == Nibbles::Low || high.bits == u16::MAX {
            low.chance
        } else {
            let row = |high: usize| set_bits(low.bits.into()).map(move |low| 16 * high + low);
            let bytes = set_bits(high.bits.into()).flat_map(row);
            bytes.fold(Chance::ZERO, |sum, byte| sum + self.model.bytes[byte % 256])
        };
        // Where its neighbours have matched, a byte is likelier to than it is by itself.
        chance + chance * Chance::ratio(1, 4)
    }

    fn used_buckets(&self) -> &[[Allowed; DEPTHS]] {
        &self.buckets[..self.needles.min(BUCKETS)]
    }
}
