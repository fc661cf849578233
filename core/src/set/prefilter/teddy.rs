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

use super::marks::{Filled, Marks};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::support::arena::Integer;
use crate::support::meter::{self, Stage};
use crate::vector::BLOCK;
use crate::vector::shuffle::Shuffle;
use crate::vector::simd::{Simd, with_shuffles};

pub const BUCKETS: usize = 8;
pub const MAX_PROBES: usize = 8;
/// A probe's depth is below this.
pub const DEPTHS: usize = 16;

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
    pub probes: u8,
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
pub struct Probe {
    /// For each nibble, a bit for each bucket that allows it.
    pub low: [u8; 16],
    pub high: [u8; 16],
}

// SAFETY: only bytes.
unsafe impl Integer for Probe {}

#[derive(Debug)]
pub struct Teddy<'a> {
    /// By depth.
    pub probes: &'a [Probe; DEPTHS],
    /// For each of [`Nibbles`], the depths to probe, the most telling first.
    pub depths: [[u8; MAX_PROBES]; 2],
    pub orientation: Orientation,
}

impl Teddy<'_> {
    /// A set has Teddy only if it has shuffles. With AVX-512, it tests the same eight buckets at 64
    /// positions at once.
    #[inline(never)]
    #[allow(unused_variables, reason = "some targets have no shuffles")]
    pub fn mark(&self, form: TeddyForm, simd: Simd, chunk: &PaddedChunk<'_>, marks: &mut Marks) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Simd::Shuffles(shuffles) = simd
            && let Some(v) = shuffles.wide_vector()
        {
            return crate::vector::apart!(
                wide_teddy_scan,
                v,
                self.mark_with(v, form, chunk, marks)
            );
        }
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
