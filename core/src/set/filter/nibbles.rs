//! The filter for few needles. They are dealt into eight *buckets*. At each of a few depths, a
//! vector shuffle looks up the byte's low nibble, and gets a bit for each bucket that allows it
//! there. An anchor passes if one bucket allows them all. Most letters have one low nibble in any case.

#![allow(dead_code, reason = "some targets have no shuffles")]

use super::marks::Marks;
use super::odds::{CERTAIN, Chance, Cost, DEPTHS, Odds, Share, WHOLE, cost_of_passing, times};
use crate::meter::{self, Stage};
use crate::set::needle::Needle;
use crate::set::stretch::Stretch;
use crate::set::tuning::{MAX_HIGH_NIBBLE_LEN, NIBBLE_COSTS};
use crate::vector::BLOCK;
use crate::vector::shuffle::{Shuffle, Shuffles, with_shuffles};

const BUCKETS: usize = 8;
/// The numbers of low nibbles for which a loop is compiled, as a mask.
const COUNTS: u16 = 1 << 2 | 1 << 3 | 1 << 4 | 1 << 5 | 1 << 6 | 1 << MAX_COUNT;
const MAX_COUNT: usize = 8;
/// High nibbles are looked up at so many of the first depths, or not at all.
const HIGHS: usize = 2;

/// The nibbles that each bucket allows at each depth, one bit each.
#[derive(Clone)]
pub struct Buckets {
    low: [[u16; BUCKETS]; DEPTHS],
    high: [[u16; BUCKETS]; HIGHS],
    /// How often a low nibble is among them.
    shares: [[Share; BUCKETS]; DEPTHS],
    shortest: usize,
    forward: bool,
}

/// Where to look.
#[derive(Clone, Copy)]
pub struct Choice {
    depths: [usize; MAX_COUNT],
    count: usize,
    pub cost: Cost,
}

impl Buckets {
    pub fn new(forward: bool) -> Self {
        Self {
            low: [[0; _]; _],
            high: [[0; _]; _],
            shares: [[0; _]; _],
            shortest: usize::MAX,
            forward,
        }
    }

    /// Puts a needle in the bucket that it blunts least.
    pub fn add(&mut self, needle: Needle<'_>, odds: &Odds) {
        let head = needle.head(self.forward);
        // Beyond its end, a needle allows anything.
        let nibbles = |depth: usize, shift: u32| {
            let bits = |choices: &[u8; _]| {
                choices.iter().fold(0, |bits, byte| bits | 1 << ((byte >> shift) % 16))
            };
            head.choices().get(depth).map_or(u16::MAX, bits)
        };
        let lows: [u16; DEPTHS] = core::array::from_fn(|depth| nibbles(depth, 0));
        let widened = |depth: usize, bucket: usize| {
            let (set, mut share) = (self.low[depth][bucket], self.shares[depth][bucket]);
            let mut added = lows[depth] & !set;
            while added != 0 && lows[depth] != u16::MAX {
                (share, added) = (
                    share + odds.nibbles[added.trailing_zeros() as usize % 16],
                    added & (added - 1),
                );
            }
            (set | lows[depth], if lows[depth] == u16::MAX { WHOLE } else { WHOLE.min(share) })
        };
        let harm = |&bucket: &usize| {
            let after = (0..MAX_COUNT).map(|depth| widened(depth, bucket).1).fold(CERTAIN, times);
            after - (0..MAX_COUNT).map(|depth| self.shares[depth][bucket]).fold(CERTAIN, times)
        };
        let empty = self.low[0].iter().position(|&set| set == 0);
        let bucket = empty.or_else(|| (0..BUCKETS).min_by_key(harm)).unwrap_or(0) % BUCKETS;
        let column: [_; DEPTHS] = core::array::from_fn(|depth| widened(depth, bucket));
        for (depth, cell) in column.into_iter().enumerate() {
            (self.low[depth][bucket], self.shares[depth][bucket]) = cell;
        }
        for (depth, sets) in self.high.iter_mut().enumerate() {
            sets[bucket] |= nibbles(depth, 4);
        }
        self.shortest = self.shortest.min(head.choices().len());
    }

    fn highs(&self) -> usize {
        if self.shortest <= MAX_HIGH_NIBBLE_LEN { HIGHS } else { 0 }
    }

    /// Takes the most telling depth, again and again, and returns the cheapest of the counts allowed.
    pub fn choose(&self, allowed: u16) -> Option<Choice> {
        let (mut depths, mut unused, mut best) = ([0; MAX_COUNT], u16::MAX, None::<Choice>);
        let mut chances: [Chance; BUCKETS] = [CERTAIN >> self.highs(); BUCKETS];
        for count in 1..=MAX_COUNT {
            let work = CERTAIN * (NIBBLE_COSTS.0 + NIBBLE_COSTS.1 * (count + self.highs()) as u64);
            if best.is_some_and(|best| best.cost <= work) {
                break;
            }
            let after = |depth: usize| -> [Chance; BUCKETS] {
                core::array::from_fn(|bucket| {
                    times(chances[bucket], self.shares[depth % DEPTHS][bucket])
                })
            };
            let free = (0..DEPTHS).filter(|depth| unused >> depth & 1 != 0);
            let depth = free.min_by_key(|&depth| after(depth).iter().sum::<Chance>())?;
            (chances, depths[(count - 1) % MAX_COUNT], unused) =
                (after(depth), depth, unused ^ 1 << depth);
            let cost = work + cost_of_passing(chances.iter().sum());
            if (COUNTS & allowed) >> count & 1 != 0 && best.is_none_or(|best| cost < best.cost) {
                best = Some(Choice { depths, count, cost });
            }
        }
        best
    }

    pub fn finish(&self, choice: &Choice) -> Nibbles {
        let look_up = |sets: &[u16; BUCKETS], depth: usize| {
            let buckets = |nibble: usize| {
                sets.iter().rfold(0, |bits, set| bits << 1 | (set >> nibble & 1) as u8)
            };
            let offset = if self.forward { depth as i8 } else { -(depth as i8) };
            LookUp { table: core::array::from_fn(buckets), offset }
        };
        Nibbles {
            low: choice.depths.map(|depth| look_up(&self.low[depth % DEPTHS], depth)),
            high: core::array::from_fn(|depth| look_up(&self.high[depth], depth)),
            counts: (choice.count, self.highs()),
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct LookUp {
    table: [u8; 16],
    /// From the anchor: less than [`DEPTHS`] either way.
    offset: i8,
}

#[derive(Debug)]
pub struct Nibbles {
    low: [LookUp; MAX_COUNT],
    high: [LookUp; HIGHS],
    counts: (usize, usize),
}

impl Nibbles {
    /// A set has nibbles only if it has shuffles.
    #[inline(always)]
    #[allow(unused_variables, reason = "some targets have no shuffles")]
    pub fn mark(&self, shuffles: Option<Shuffles>, stretch: &Stretch<'_>, marks: &mut Marks) {
        with_shuffles!(shuffles, v => match self.counts.1 {
            0 => self.mark_with_highs::<_, 0>(v, stretch, marks),
            _ => self.mark_with_highs::<_, HIGHS>(v, stretch, marks),
        }, else ());
    }

    #[inline(always)]
    fn mark_with_highs<V: Shuffle, const HIGH: usize>(
        &self,
        v: V,
        stretch: &Stretch<'_>,
        marks: &mut Marks,
    ) {
        match self.counts.0 {
            2 => self.scan::<V, 2, HIGH>(v, stretch, marks),
            3 => self.scan::<V, 3, HIGH>(v, stretch, marks),
            4 => self.scan::<V, 4, HIGH>(v, stretch, marks),
            5 => self.scan::<V, 5, HIGH>(v, stretch, marks),
            6 => self.scan::<V, 6, HIGH>(v, stretch, marks),
            _ => self.scan::<V, MAX_COUNT, HIGH>(v, stretch, marks),
        }
    }

    #[inline(always)]
    fn scan<V: Shuffle, const LOW: usize, const HIGH: usize>(
        &self,
        v: V,
        stretch: &Stretch<'_>,
        marks: &mut Marks,
    ) {
        let (zero, nibble) = (v.splat(0), v.splat(0xF));
        // Local copies can live in registers.
        let mut look_ups = [(zero, 0); MAX_COUNT + HIGHS];
        for (index, copy) in look_ups.iter_mut().enumerate().take(LOW + HIGH) {
            let look_up = if index < LOW { &self.low[index] } else { &self.high[index - LOW] };
            *copy = (v.table(&look_up.table), isize::from(look_up.offset));
        }
        marks.add(
            stretch,
            #[inline(always)]
            |block| {
                meter::examined(Stage::Filter, (LOW + HIGH) * BLOCK);
                let mut refused = [v.equal(zero, zero); BLOCK / 16];
                let refused = &mut refused[..BLOCK / V::LANES];
                for (register, refused) in refused.iter_mut().enumerate() {
                    let mut buckets = v.splat(0xFF);
                    for (index, &(table, offset)) in look_ups[..LOW + HIGH].iter().enumerate() {
                        // SAFETY: the stretch's margins are wider than any offset.
                        let bytes =
                            unsafe { v.load(block.add(register * V::LANES).offset(offset)) };
                        let bytes = if index < LOW { bytes } else { v.shift_nibble(bytes) };
                        buckets = v.and(buckets, v.look_up(table, v.and(bytes, nibble)));
                    }
                    *refused = v.equal(buckets, zero);
                }
                !v.block_bits(refused)
            },
        );
    }
}
