//! Binary search in a sorted array of prefixes.

use std::cmp::Ordering;

use crate::work::{Job, Task};

/// None starts with another, so at most one can start a text, and one search is enough.
struct SortedPrefixes {
    /// End to end and in order, so that a search's last steps are close together in memory.
    bytes: Vec<u8>,
    /// Where each starts, and then where the last ends.
    offsets: Vec<u32>,
}

impl SortedPrefixes {
    fn new(prefixes: &[Vec<u8>]) -> Self {
        let mut sorted = Vec::from_iter(prefixes);
        sorted.sort_unstable();
        sorted.dedup_by(|later, kept| later.starts_with(kept));
        let mut array = Self { bytes: Vec::new(), offsets: vec![0] };
        for prefix in sorted {
            array.bytes.extend(prefix);
            array.offsets.push(array.bytes.len().try_into().expect("the list is under 4 GiB"));
        }
        array
    }

    /// It branches, unlike the standard library's search, so the CPU can load ahead on a guess.
    #[inline]
    fn has_prefix_of(&self, text: &[u8]) -> bool {
        let (mut low, mut high) = (0, self.offsets.len() - 1);
        while low < high {
            let middle = low.midpoint(high);
            let prefix =
                &self.bytes[self.offsets[middle] as usize..self.offsets[middle + 1] as usize];
            match prefix.cmp(&text[..text.len().min(prefix.len())]) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return true,
                Ordering::Greater => high = middle,
            }
        }
        false
    }
}

pub fn job(task: Task<'_>) -> Job<'_> {
    let prefixes = SortedPrefixes::new(task.needles);
    task.by_asking(move |text| prefixes.has_prefix_of(text))
}
