//! Sorts haystacks by their number of alignments. A class is named for the most that it has.

/// The class beyond 256.
pub const LONG: usize = usize::MAX;
pub const SIZE_CLASSES: usize = Class::Long as usize + 1;

#[derive(Clone, Copy)]
enum Class {
    To16,
    To32,
    To64,
    To128,
    To256,
    Long,
}

/// The index of a haystack's class. One that the needle does not fit in counts as [`LONG`].
#[inline(always)]
pub fn size_index(haystack_len: usize, needle_len: usize) -> usize {
    use Class::*;
    // A logarithm by table, since the instruction for it is slow on some CPUs.
    const BY_SIXTEENS: [Class; 17] = [
        To16, To32, To64, To64, To128, To128, To128, To128, To256, To256, To256, To256, To256,
        To256, To256, To256, Long,
    ];
    BY_SIXTEENS[(haystack_len.wrapping_sub(needle_len) / 16).min(16)] as usize
}
