//! Stops looking for a needle beyond its horizon, the offset after which it cannot match.
//!
//! With `GET ` at the start, `\0` within 20 bytes and `passwd` anywhere, the first 20 bytes need the set's own
//! prefilter. The rest of the input is a *zone*, whose prefilter has only `passwd`. So zeros there cost nothing.
//! Without `passwd` the zone has no prefilter, and the search passes over it.
//!
//! A needle that must end the input is in no zone's prefilter. The set's own takes over again for the *tail*, the last
//! positions.

use super::input::Input;
use crate::set::prefilter::Prefilter;
use crate::set::tables::constraints::LiveLinks;

/// One beyond the nearer horizons, and one beyond them all. Each takes a prefilter's room in the `Set`.
pub const MAX_ZONES: usize = 2;

#[derive(Debug)]
pub struct Zone<'a> {
    /// Its first offset in the input. It lasts until the next zone.
    pub start: u64,
    /// `None` if no needle can match there.
    pub prefilter: Option<Prefilter<'a>>,
    pub live: LiveLinks<'a>,
}

#[derive(Debug, Default)]
pub struct Zones<'a> {
    /// No needle can match before this offset.
    pub first_offset: u64,
    /// In order of their starts.
    pub zones: [Option<Zone<'a>>; MAX_ZONES],
    /// The positions in the tail.
    pub tail_len: usize,
}

/// Consecutive positions that have one prefilter, or none.
pub struct Stretch<'z, 'a> {
    pub prefilter: Option<&'z Prefilter<'a>>,
    pub live: LiveLinks<'a>,
    pub end: usize,
}

impl<'z, 'a> Stretch<'z, 'a> {
    /// The rest of the input, with the prefilter of all the needles.
    #[inline(always)]
    pub fn to_the_end(own: &'z Prefilter<'a>) -> Self {
        Self { prefilter: Some(own), live: LiveLinks::ALL, end: usize::MAX }
    }
}

impl<'a> Zones<'a> {
    /// The stretch that has this position. `own` is the prefilter of all the needles.
    #[inline(never)]
    pub fn stretch_at<'z>(
        &'z self,
        position: usize,
        input: &Input<'_>,
        own: &'z Prefilter<'a>,
    ) -> Stretch<'z, 'a> {
        let Input { haystack, extent, .. } = *input;
        let tail =
            if extent.is_last { haystack.len().saturating_sub(self.tail_len) } else { usize::MAX };
        let in_haystack = |offset: u64| {
            usize::try_from(offset.saturating_sub(extent.origin)).unwrap_or(usize::MAX)
        };
        if position < in_haystack(self.first_offset) {
            return Stretch {
                prefilter: None,
                live: LiveLinks::ALL,
                end: in_haystack(self.first_offset),
            };
        } else if position >= tail {
            return Stretch::to_the_end(own);
        }
        let mut stretch = Stretch { end: tail, ..Stretch::to_the_end(own) };
        for zone in self.zones.iter().flatten() {
            let start = in_haystack(zone.start);
            if start > position {
                return Stretch { end: start.min(tail), ..stretch };
            }
            (stretch.prefilter, stretch.live) = (zone.prefilter.as_ref(), zone.live);
        }
        stretch
    }

    /// The offset at which the first zone starts.
    pub fn first_start(&self) -> u64 {
        self.zones.iter().flatten().next().map_or(u64::MAX, |zone| zone.start)
    }

    /// Whether no needle can match from this offset on, however the input continues.
    pub fn are_over_at(&self, offset: u64) -> bool {
        let is_over = |zone: &Zone<'_>| zone.start <= offset && zone.prefilter.is_none();
        self.tail_len == 0 && self.zones.iter().flatten().any(is_over)
    }
}
