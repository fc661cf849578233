//! The longest needles.

/// The longest needle: 256 MiB.
pub const MAX_NEEDLE_LEN: usize = 256 << 20;

/// The longest needle with a mask. Such a search is O(nm) at worst, so this bounds its cost.
pub const MAX_MASKED_NEEDLE_LEN: usize = 4096;
