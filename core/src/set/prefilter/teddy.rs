//! Teddy, the filter for a few needles.
//!
//! The needles are dealt into eight *buckets*. A *probe* takes the text's byte at one depth, and
//! looks its nibbles up by vector shuffles, which gives a bit for each bucket that allows them there.
//! A position passes if one bucket is allowed by every probe.
//!
//! Say bucket 0 has `foo` and bucket 1 has `bar`. At depth 0, low nibble 6 (`f`) gives bucket 0 and
//! 2 (`b`) gives bucket 1. At depth 1, F (`o`) gives bucket 0 and 1 (`a`) gives bucket 1. So `fo` and
//! `ba` pass, and `fa` does not. `vo` passes too, unless high nibbles are looked up as well.

#![allow(dead_code, reason = "some targets have no shuffles")]

use super::marks::{Filled, Marks, set_bits};
use crate::error::Error;
use crate::set::build::prefilter::estimate::{Chance, DEPTHS, Estimate, TextModel};
use crate::set::build::prefilter::head::Head;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::set::tuning::{TEDDY_BASE_COST, TEDDY_BOTH_NIBBLES_COST, TEDDY_LOW_NIBBLE_COST};
use crate::support::arena::{Arena, Integer, room_for};
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};
use crate::vector::BLOCK;
use crate::vector::shuffle::Shuffle;
use crate::vector::simd::{Simd, with_shuffles};

const BUCKETS: usize = 8;
const MAX_PROBES: usize = 8;
/// The depths by which a needle's bucket is chosen. More choose better, and slow building.
const COMPARED_DEPTHS: usize = 6;

const _: () = assert!(DEPTHS <= MARGIN);

/// Which nibbles a probe looks up. The low one alone takes half the time, and tells most letters apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Nibbles {
    Low,
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TeddyForm {
    pub nibbles: Nibbles,
    probes: u8,
}

/// The forms for which a loop is compiled.
pub const FORMS: [TeddyForm; 10] = {
    const fn form(nibbles: Nibbles, probes: u8) -> TeddyForm {
        TeddyForm { nibbles, probes }
    }
    use Nibbles::{Both, Low};
    [
        form(Low, 2),
        form(Low, 3),
        form(Low, 4),
        form(Low, 6),
        form(Low, 8),
        form(Both, 1),
        form(Both, 2),
        form(Both, 3),
        form(Both, 4),
        form(Both, 6),
    ]
};

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
struct Probe {
    /// For each nibble, a bit for each bucket that allows it.
    low: [u8; 16],
    high: [u8; 16],
}

// SAFETY: only bytes.
unsafe impl Integer for Probe {}

#[derive(Debug)]
pub struct Teddy<'a> {
    /// By depth.
    probes: &'a [Probe; DEPTHS],
    /// For each of [`Nibbles`], the depths to probe, the most telling first.
    depths: [[u8; MAX_PROBES]; 2],
    orientation: Orientation,
}

impl Teddy<'_> {
    pub const MEMORY_SIZE: u64 = room_for::<Probe>(DEPTHS);

    /// A set has Teddy only if it has shuffles.
    #[inline(never)]
    #[allow(unused_variables, reason = "some targets have no shuffles")]
    pub fn mark(&self, form: TeddyForm, simd: Simd, chunk: &PaddedChunk<'_>, marks: &mut Marks) {
        with_shuffles!(teddy_scan, simd, v => self.mark_with(v, form, chunk, marks),
            else debug_assert!(false, "Teddy needs shuffles"));
    }

    #[inline(always)]
    fn mark_with(
        &self,
        v: impl Shuffle,
        form: TeddyForm,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
    ) {
        let filled = match (form.nibbles, form.probes) {
            (Nibbles::Low, 2) => self.scan::<_, 2, false>(v, chunk, marks),
            (Nibbles::Low, 3) => self.scan::<_, 3, false>(v, chunk, marks),
            (Nibbles::Low, 4) => self.scan::<_, 4, false>(v, chunk, marks),
            (Nibbles::Low, 6) => self.scan::<_, 6, false>(v, chunk, marks),
            (Nibbles::Low, _) => self.scan::<_, 8, false>(v, chunk, marks),
            (Nibbles::Both, 1) => self.scan::<_, 1, true>(v, chunk, marks),
            (Nibbles::Both, 2) => self.scan::<_, 2, true>(v, chunk, marks),
            (Nibbles::Both, 3) => self.scan::<_, 3, true>(v, chunk, marks),
            (Nibbles::Both, 4) => self.scan::<_, 4, true>(v, chunk, marks),
            (Nibbles::Both, _) => self.scan::<_, 6, true>(v, chunk, marks),
        };
        filled.summarise();
    }

    #[inline(always)]
    fn scan<'m, V: Shuffle, const PROBES: usize, const BOTH: bool>(
        &self,
        v: V,
        chunk: &PaddedChunk<'_>,
        marks: &'m mut Marks,
    ) -> Filled<'m> {
        let (zero, nibble) = (v.splat(0), v.splat(0xF));
        // Local copies can live in registers.
        let (mut lows, mut highs, mut offsets) = ([zero; PROBES], [zero; PROBES], [0; PROBES]);
        for index in 0..PROBES {
            let depth = usize::from(self.depths[usize::from(BOTH)][index]) % DEPTHS;
            lows[index] = v.table(&self.probes[depth].low);
            highs[index] = v.table(&self.probes[depth].high);
            offsets[index] = self.orientation.offset(depth);
        }
        marks.fill(
            chunk,
            #[inline(always)]
            |block| {
                meter::examined(Stage::Filter, PROBES * BLOCK);
                let mut refused = [v.equal(zero, zero); BLOCK / 16];
                let refused = &mut refused[..BLOCK / V::LANES];
                for (register, refused) in refused.iter_mut().enumerate() {
                    let mut buckets = v.splat(0xFF);
                    for index in 0..PROBES {
                        // SAFETY: the chunk's margins are wider than any depth.
                        let bytes = unsafe {
                            v.load(block.add(register * V::LANES).offset(offsets[index]))
                        };
                        buckets = v.and(buckets, v.look_up(lows[index], v.and(bytes, nibble)));
                        if BOTH {
                            let high = v.and(v.shift_nibble(bytes), nibble);
                            buckets = v.and(buckets, v.look_up(highs[index], high));
                        }
                    }
                    *refused = v.equal(buckets, zero);
                }
                !v.block_bits(refused)
            },
        )
    }
}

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
