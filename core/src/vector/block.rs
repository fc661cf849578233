//! Runs a comparison over up to 64 lanes, whatever the width of a register.

use super::{Vector, Word};

/// The lanes that the engine handles at once: one bit each in a `u64`.
pub const BLOCK: usize = 64;

/// The most registers tested with one branch. A block of the portable backend has this many.
pub const MAX_REGISTERS: usize = 8;

/// A yes-or-no test at each of a run of lanes.
pub trait Lanewise {
    /// Tests `count` lanes from `lane`.
    ///
    /// # Safety
    /// Those lanes exist, as the implementing type defines it, and `count` suits
    /// [`Vector::load_first`].
    unsafe fn test<V: Vector>(&self, vector: V, lane: usize, count: usize) -> V::Equal;
}

/// Whether any lane passes in the `count` blocks that start at `lane_of(0)`, `lane_of(1)` and so
/// on. It is cheaper than [`block_bits`].
///
/// # Safety
/// Those lanes exist, and make from 1 to [`MAX_REGISTERS`] registers.
#[inline(always)]
pub unsafe fn any_in_blocks<V: Vector>(
    vector: V,
    test: &impl Lanewise,
    count: usize,
    lane_of: impl Fn(usize) -> usize,
) -> bool {
    // SAFETY: the caller's promise.
    let registers = unsafe { registers(vector, test, count, lane_of) };
    vector.any(&registers[..MAX_REGISTERS.min(count * BLOCK / V::LANES)])
}

/// Tests whole blocks, and returns their registers first.
///
/// # Safety
/// As for [`any_in_blocks`].
#[inline(always)]
unsafe fn registers<V: Vector>(
    vector: V,
    test: &impl Lanewise,
    count: usize,
    lane_of: impl Fn(usize) -> usize,
) -> [V::Equal; MAX_REGISTERS] {
    let per_block = BLOCK / V::LANES;
    // SAFETY: the first register lies within the first block.
    let mut registers = [unsafe { test.test(vector, lane_of(0), V::LANES) }; MAX_REGISTERS];
    for (index, register) in
        registers[..MAX_REGISTERS.min(count * per_block)].iter_mut().enumerate().skip(1)
    {
        let lane = lane_of(index / per_block) + index % per_block * V::LANES;
        // SAFETY: and each of the others within its own.
        *register = unsafe { test.test(vector, lane, V::LANES) };
    }
    registers
}

/// One bit for each of the [`BLOCK`] lanes from `lane` that passes.
///
/// # Safety
/// Those lanes exist.
#[inline(always)]
pub unsafe fn block_bits<V: Vector>(vector: V, test: &impl Lanewise, lane: usize) -> u64 {
    // SAFETY: the caller's promise.
    vector.block_bits(&unsafe { registers(vector, test, 1, |_| lane) }[..BLOCK / V::LANES])
}

/// [`block_bits`] out of line, for a vector that needs no features enabled.
///
/// # Safety
/// As for that function.
#[inline(never)]
pub unsafe fn block_bits_apart<V: Vector>(vector: V, test: &impl Lanewise, lane: usize) -> u64 {
    // SAFETY: the caller's promise.
    unsafe { block_bits(vector, test, lane) }
}

/// One bit for each of the first `count` lanes that passes. Without partial loads, the last
/// register overlaps the one before.
///
/// # Safety
/// Those lanes exist, and `count` is from 1 to [`BLOCK`]: without partial loads, from `V::LANES`.
#[inline(always)]
pub unsafe fn partial_bits<V: Vector>(vector: V, test: &impl Lanewise, count: usize) -> u64 {
    debug_assert!((if V::PARTIAL_LOADS { 1 } else { V::LANES }..=BLOCK).contains(&count));
    if const { V::PARTIAL_LOADS && V::LANES == BLOCK } {
        // SAFETY: the caller's promise.
        return vector.bits(unsafe { test.test(vector, 0, count) }) & (u64::MAX >> (BLOCK - count));
    }
    let last = count - V::LANES;
    // SAFETY: this register ends with the caller's last lane.
    let mut bits = vector.bits(unsafe { test.test(vector, last, V::LANES) }) << last;
    let mut lane = 0;
    loop {
        // SAFETY: this register starts no later than the last one.
        bits |= vector.bits(unsafe { test.test(vector, lane, V::LANES) }) << lane;
        lane += V::LANES;
        if lane >= last || count <= 2 * V::LANES {
            return bits;
        }
    }
}

/// [`partial_bits`] for any count, out of line, for a vector that needs no features enabled.
///
/// # Safety
/// The first `count` lanes exist, and `count` is from 1 to [`BLOCK`].
#[inline(never)]
pub unsafe fn partial_bits_apart<V: Vector>(vector: V, test: &impl Lanewise, count: usize) -> u64 {
    // SAFETY: each arm's vector can load `count` lanes.
    unsafe {
        match count {
            _ if count >= V::LANES => partial_bits(vector, test, count),
            8.. => partial_bits(Word::<8>, test, count),
            _ => partial_bits(Word::<1>, test, count),
        }
    }
}
