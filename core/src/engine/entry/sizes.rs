//! Sorts haystacks by their number of alignments. Each size has a function of its own, in which a
//! short search has few branches and saves few registers.

pub const MANY: usize = usize::MAX;

/// The sizes end at 16, 32, 64, 128, 256 and [`MANY`].
pub const SIZES: usize = Size::Many as usize + 1;

#[derive(Clone, Copy)]
enum Size {
    To16,
    To32,
    To64,
    To128,
    To256,
    Many,
}

/// The index of a haystack's size, if the needle fits in it.
#[inline(always)]
pub fn size_index(haystack_len: usize, needle_len: usize) -> Option<usize> {
    use Size::*;
    // A logarithm by table, since the instruction for it is slow on some CPUs.
    const BY_SIXTEENS: [Size; 16] = [
        To16, To32, To64, To64, To128, To128, To128, To128, To256, To256, To256, To256, To256,
        To256, To256, To256,
    ];
    let sixteens = haystack_len.checked_sub(needle_len)? / 16;
    Some(*BY_SIXTEENS.get(sixteens).unwrap_or(&Many) as usize)
}
