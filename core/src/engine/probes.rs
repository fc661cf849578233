//! Which needle bytes the filter compares, as a search goes on.

use super::opening::{OPENING_PROBES, Opening};

/// Beyond this many, another probe costs more than the candidates that it removes.
pub const MAX_PROBES: usize = 8;

/// The probes in use, and the ones to use next.
#[derive(Clone, Copy)]
pub struct Probes {
    pub offsets: [usize; MAX_PROBES],
    /// How many of the offsets are compared everywhere.
    scouts: usize,
    /// How many are compared where the scouts all match.
    active: usize,
    /// Whether every byte that counts is probed, so that a candidate is a match.
    complete: bool,
}

impl Probes {
    #[inline(always)]
    pub fn opening(opening: &Opening, len: usize) -> Self {
        let [a, b, c, d] = *opening.offsets();
        Self {
            offsets: [a, b, c, d, len / 8, len - 1 - len / 8, len / 3, len - 1 - len / 3],
            scouts: len.min(2),
            active: if len <= 2 { len } else { OPENING_PROBES },
            complete: opening.is_complete(),
        }
    }

    /// Every byte of a needle of 5 to [`MAX_PROBES`].
    #[inline(always)]
    pub fn all(len: usize) -> Self {
        let active = len.next_multiple_of(2);
        Self { offsets: [0, 1, 2, 3, 4, 5, 6, 7], scouts: active, active, complete: true }
    }

    /// Uses about `count` scouts, in a shape that is compiled. The needle has over two bytes.
    #[inline(never)]
    pub fn set_scouts(&mut self, count: usize, len: usize) {
        let settled = self.complete && self.active == OPENING_PROBES;
        if count <= OPENING_PROBES || settled {
            (self.scouts, self.active) = (count.clamp(1, OPENING_PROBES), OPENING_PROBES);
            self.complete = settled;
        } else {
            let active = count.next_multiple_of(2).min(MAX_PROBES);
            *self = match len {
                _ if len <= active => Self::all(len),
                _ => Self { offsets: self.offsets, scouts: active, active, complete: false },
            };
        }
    }

    #[inline(always)]
    pub fn scouts(&self) -> usize {
        self.scouts
    }

    #[inline(always)]
    pub fn active(&self) -> usize {
        self.active
    }

    #[inline(always)]
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}
