//! The filter's loads and comparisons. A register has one *lane* for each alignment, and a lane is
//! numbered by the haystack offset of the needle there.

use core::marker::PhantomData;

use crate::searcher::shared::pattern::Comparison;
use crate::vector::{BLOCK, MAX_REGISTERS, Vector, Word};

#[derive(Clone, Copy)]
pub struct Probe {
    /// The haystack byte under this probe when the needle lies at offset 0.
    pub text: *const u8,
    pub byte: u8,
    pub mask: u8,
}

/// A lane *passes* if all the probes match there. It *exists* if the needle fits in the haystack there,
/// and then every probe's text is readable.
#[derive(Clone, Copy)]
pub struct ProbeSet<C, const PROBES: usize> {
    probes: [Probe; PROBES],
    comparison: PhantomData<C>,
}

impl<C: Comparison, const PROBES: usize> ProbeSet<C, PROBES> {
    #[inline(always)]
    pub fn new(probes: [Probe; PROBES]) -> Self {
        Self { probes, comparison: PhantomData }
    }

    #[inline(always)]
    pub fn first(&self) -> &Probe {
        &self.probes[0]
    }

    /// Tests `count` lanes from `lane` by the first `leads` probes.
    ///
    /// # Safety
    /// Those lanes exist, and `count` suits [`Vector::load_first`].
    #[inline(always)]
    unsafe fn test<V: Vector>(&self, v: V, leads: usize, lane: usize, count: usize) -> V::Equal {
        // SAFETY: the caller's promise.
        unsafe {
            let mut equal = Self::test_one(v, &self.probes[0], lane, count);
            for probe in &self.probes[1..leads.clamp(1, PROBES)] {
                equal = v.also_equal(equal, Self::load(v, probe, lane, count), v.splat(probe.byte));
            }
            equal
        }
    }

    /// # Safety
    /// As for [`test`](Self::test).
    #[inline(always)]
    unsafe fn test_one<V: Vector>(v: V, probe: &Probe, lane: usize, count: usize) -> V::Equal {
        // SAFETY: the caller's promise.
        v.equal(unsafe { Self::load(v, probe, lane, count) }, v.splat(probe.byte))
    }

    /// The bits of the text that a probe compares.
    ///
    /// # Safety
    /// As for [`test`](Self::test).
    #[inline(always)]
    unsafe fn load<V: Vector>(v: V, probe: &Probe, lane: usize, count: usize) -> V::Bytes {
        // SAFETY: the caller's promise.
        let text = unsafe { v.load_first(probe.text.add(lane), count) };
        if C::MASKED { v.and(text, v.splat(probe.mask)) } else { text }
    }

    /// Tests the `count` blocks at `lane_of(0)`, `lane_of(1)` and so on, and returns their
    /// registers at the start of the array.
    ///
    /// # Safety
    /// Those lanes exist, and `count` is not 0.
    #[inline(always)]
    unsafe fn registers<V: Vector>(
        &self,
        v: V,
        leads: usize,
        count: usize,
        lane_of: impl Fn(usize) -> usize,
    ) -> [V::Equal; MAX_REGISTERS] {
        let per_block = BLOCK / V::LANES;
        // SAFETY: the first register lies within the first block.
        let mut registers = [unsafe { self.test(v, leads, lane_of(0), V::LANES) }; MAX_REGISTERS];
        let used = &mut registers[..MAX_REGISTERS.min(count * per_block)];
        for (index, register) in used.iter_mut().enumerate().skip(1) {
            let lane = lane_of(index / per_block) + index % per_block * V::LANES;
            // SAFETY: and each of the others within its own.
            *register = unsafe { self.test(v, leads, lane, V::LANES) };
        }
        registers
    }

    /// Whether any lane passes the leads in a few blocks, which fill at most eight registers. It is
    /// cheaper than [`block`](Self::block).
    ///
    /// # Safety
    /// As for [`registers`](Self::registers).
    #[inline(always)]
    pub unsafe fn any<V: Vector>(
        &self,
        v: V,
        leads: usize,
        count: usize,
        lane_of: impl Fn(usize) -> usize,
    ) -> bool {
        debug_assert!(count * BLOCK / V::LANES <= MAX_REGISTERS);
        // SAFETY: the caller's promise.
        let registers = unsafe { self.registers(v, leads, count, lane_of) };
        v.any(&registers[..MAX_REGISTERS.min(count * BLOCK / V::LANES)])
    }

    /// One bit for each of the [`BLOCK`] lanes from `lane` that passes.
    ///
    /// # Safety
    /// Those lanes exist.
    #[inline(always)]
    pub unsafe fn block<V: Vector>(&self, v: V, lane: usize) -> u64 {
        // SAFETY: the caller's promise.
        v.block_bits(&unsafe { self.registers(v, PROBES, 1, |_| lane) }[..BLOCK / V::LANES])
    }

    /// The same out of line, for a vector that needs no features enabled.
    ///
    /// # Safety
    /// As for [`block`](Self::block).
    #[inline(never)]
    pub unsafe fn block_apart<V: Vector>(self, v: V, lane: usize) -> u64 {
        // SAFETY: the caller's promise.
        unsafe { self.block(v, lane) }
    }

    /// One bit for each of the first `count` lanes that passes, with no call. It needs wide
    /// registers, and a haystack that fills a narrow one.
    ///
    /// # Safety
    /// The probes lie in `haystack`, those lanes exist, and `count` is from 1 to [`BLOCK`].
    #[inline(always)]
    pub unsafe fn few<V: Vector>(&self, v: V, haystack: &[u8], count: usize) -> Option<u64> {
        let narrow = v.narrower();
        // SAFETY: each arm's vector can load `count` lanes.
        unsafe {
            match count {
                _ if !V::WIDE => None,
                _ if V::PARTIAL_LOADS => {
                    Some(v.bits(self.test(v, PROBES, 0, count)) & (u64::MAX >> (BLOCK - count)))
                }
                _ if count > V::LANES => Some(self.overlapping(v, count)),
                _ if count > V::Narrower::LANES => Some(self.overlapping(narrow, count)),
                _ => self.shifted(narrow, haystack, count),
            }
        }
    }

    /// The same for any haystack, out of line, for a vector that needs no features enabled.
    ///
    /// # Safety
    /// As for [`few`](Self::few).
    #[inline(never)]
    pub unsafe fn few_apart<V: Vector>(self, v: V, count: usize) -> u64 {
        // SAFETY: each arm's vector can load `count` lanes.
        unsafe {
            match count {
                _ if count >= V::LANES => self.overlapping(v, count),
                8.. => self.overlapping(Word::<8>, count),
                _ => self.overlapping(Word::<1>, count),
            }
        }
    }

    /// Covers the lanes with whole registers, the last of which may overlap the one before.
    ///
    /// # Safety
    /// The lanes exist, and `count` is from `V::LANES` to [`BLOCK`].
    #[inline(always)]
    unsafe fn overlapping<V: Vector>(&self, v: V, count: usize) -> u64 {
        let (mut lane, last) = (0, count - V::LANES);
        // SAFETY: this register ends with the caller's last lane.
        let mut bits = v.bits(unsafe { self.test(v, PROBES, last, V::LANES) }) << last;
        loop {
            // SAFETY: this register starts no later than the last one.
            bits |= v.bits(unsafe { self.test(v, PROBES, lane, V::LANES) }) << lane;
            lane += V::LANES;
            if lane >= last || count <= 2 * V::LANES {
                return bits;
            }
        }
    }

    /// Tests no more lanes than a register has, if the haystack fills a register. A probe whose load
    /// would pass the haystack's end loads the last register instead, and shifts its result into place.
    #[inline(always)]
    fn shifted<V: Vector>(&self, v: V, haystack: &[u8], count: usize) -> Option<u64> {
        let last = haystack.len().checked_sub(V::LANES)?;
        let mut bits = (1 << (count % BLOCK)) - 1;
        for probe in &self.probes {
            let offset = probe.text.addr() - haystack.as_ptr().addr();
            let moved = Probe { text: haystack.as_ptr().wrapping_add(offset.min(last)), ..*probe };
            // SAFETY: a register fits in the haystack at `last`, and so before it.
            bits &= v.bits(unsafe { Self::test_one(v, &moved, 0, V::LANES) })
                >> (offset - offset.min(last));
        }
        Some(bits)
    }
}
