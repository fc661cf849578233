//! Which needle bytes the filter compares.

use crate::pattern::{Kind, Pattern};

/// Probes at the start of a search, when nothing is known of the haystack. Fewer let too many
/// false candidates through; more slow down short searches.
pub const OPENING_PROBES: usize = 4;

/// Beyond this many, another probe costs more than the candidates that it removes.
pub const MAX_PROBES: usize = 8;

/// How far [`chosen`] looks for each probe. Further finds rarer bytes and slows construction.
const CHOICES: usize = 8;

/// Needle offsets, which cover the whole needle if it is short enough.
pub type Opening = [usize; OPENING_PROBES];

/// Offsets spread over a needle that is not empty, without a look at its bytes.
#[inline(always)]
pub fn spread(len: usize) -> Opening {
    let last = len - 1;
    [0, last, len / 2, len / 4]
}

/// One offset from each quarter of the needle. Distant bytes are the least correlated.
#[inline]
pub fn chosen(pattern: &Pattern<'_>) -> Opening {
    let len = pattern.len();
    let mut opening = spread(len.max(1));
    if len <= OPENING_PROBES {
        return opening;
    }
    let wildcards = pattern.kind() == Kind::Wildcards;
    let mut taken = [None; OPENING_PROBES];
    for (index, quarter) in [0, 3, 2, 1].into_iter().enumerate() {
        let (start, end) = (quarter * len / 4, (quarter + 1) * len / 4);
        // A quarter may be all wildcards, so a masked needle offers all of its bytes.
        let choices = if wildcards { len } else { (end - start).min(CHOICES) };
        let mut best = (0, start, 0);
        for offset in (start..len).chain(0..start).take(choices) {
            let byte = pattern.bytes().get(offset).copied().unwrap_or(0);
            let repeated = wildcards && opening[..index].contains(&offset);
            let fixed_bits = if repeated { 0 } else { pattern.mask_at(offset).count_ones().min(7) };
            let merit = 4 * fixed_bits
                + 2 * u32::from(!is_filler(byte))
                + u32::from(!taken.contains(&Some(byte)));
            if merit > best.0 {
                best = (merit, offset, byte);
            }
        }
        (opening[index], taken[index]) = (best.1, Some(best.2));
    }
    opening
}

/// Padding, or the lead byte of a UTF-8 sequence: where these occur at all, they are everywhere.
#[inline(always)]
fn is_filler(byte: u8) -> bool {
    matches!(byte, 0 | b' ' | 0xC0..)
}

/// The probes in use, and the ones to use next.
#[derive(Clone, Copy)]
pub struct Probes {
    pub offsets: [usize; MAX_PROBES],
    /// How many of the offsets are compared: 1, 2, 3, 4, 6 or 8, the sizes that are compiled.
    active: usize,
    /// Whether every needle byte is probed, so that a candidate is a match.
    complete: bool,
}

impl Probes {
    #[inline(always)]
    pub fn opening([a, b, c, d]: Opening, len: usize) -> Self {
        if len <= OPENING_PROBES {
            return Self::all(len);
        }
        Self {
            offsets: [a, b, c, d, len / 8, len - 1 - len / 8, len / 3, len - 1 - len / 3],
            active: OPENING_PROBES,
            complete: false,
        }
    }

    /// Every byte of a needle of at most [`MAX_PROBES`].
    #[inline(always)]
    pub fn all(len: usize) -> Self {
        Self { offsets: [0, 1, 2, 3, 4, 5, 6, 7], active: compiled_size(len), complete: true }
    }

    /// The first `count` of `offsets`, or the whole needle if that is no more.
    #[inline(always)]
    pub fn first(count: usize, offsets: [usize; MAX_PROBES], len: usize) -> Self {
        let active = compiled_size(count);
        if active >= len { Self::all(len) } else { Self { offsets, active, complete: false } }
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

#[inline(always)]
fn compiled_size(count: usize) -> usize {
    if count <= 4 { count.max(1) } else { (count + count % 2).min(MAX_PROBES) }
}
