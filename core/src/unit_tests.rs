//! What the public interface cannot reach.

use crate::Backend;
use crate::engine::BareEntries as Entries;

/// The public call reaches only the best backend.
#[test]
fn a_bare_needle_on_every_backend() {
    let mut random = fastrand::Rng::with_seed(3);
    for entries in Backend::available().filter_map(Entries::new) {
        for _ in 0..4000 {
            let (longest, letters) = (1_u32 << random.u32(3..17), random.u8(1..30));
            let mut text = |len| Vec::from_iter((0..len).map(|_| random.u8(..letters)));
            let (mut haystack, needle) = (text(longest), text(longest.ilog2().pow(2)));
            let needle = &needle[..random.usize(..needle.len()) >> random.u32(..5)];
            haystack.truncate(random.usize(..haystack.len()));
            if let Some(last) = haystack.len().checked_sub(needle.len()).filter(|_| random.bool()) {
                haystack[random.usize(..=last)..][..needle.len()].copy_from_slice(needle);
            }
            let naive = (0..=haystack.len()).find(|&at| haystack[at..].starts_with(needle));
            assert_eq!(entries.find(needle, &haystack).offset(), naive);
        }
    }
}
