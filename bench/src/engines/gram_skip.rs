//! The yardstick for long needles: one 8-byte gram in every `m - 7` bytes, looked up in a table
//! that names the needle's offsets with that hash. It is O(nm) at worst.

use crate::work::{Answer, Job, Task};

const GRAM: usize = 8;
const TABLE_BITS: u32 = 14;

struct GramSkip<'a> {
    needle: &'a [u8],
    /// One more than the last needle offset whose gram has this hash, or 0.
    last: [u8; 1 << TABLE_BITS],
    /// The same for the offset before, so that candidates come in the haystack's order.
    earlier: [u8; 256],
}

/// The needle has from 8 to 262 bytes.
pub fn job(task: Task<'_>) -> Job<'_> {
    let needle = task.needle;
    let mut skip = Box::new(GramSkip { needle, last: [0; 1 << TABLE_BITS], earlier: [0; 256] });
    for (offset, gram) in needle.windows(GRAM).enumerate() {
        let entry = u8::try_from(offset + 1).expect("the needle is short enough");
        let slot = &mut skip.last[hash(gram.try_into().expect("a window is a gram"))];
        skip.earlier[usize::from(entry)] = std::mem::replace(slot, entry);
    }
    task.by_listing(move |text, answer| skip.list(text, answer))
}

#[inline(always)]
fn hash(gram: [u8; GRAM]) -> usize {
    (u64::from_le_bytes(gram).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - TABLE_BITS)) as usize
}

impl GramSkip<'_> {
    fn list(&self, text: &[u8], answer: &mut Answer) {
        let stride = self.needle.len() - GRAM + 1;
        let end = (text.len() + 1).saturating_sub(GRAM);
        // SAFETY: each sample below is before `end`, so its gram is inside the text.
        let entry = |at: usize| self.last[hash(unsafe { *text.as_ptr().add(at).cast() })];
        let (mut sample, mut free) = (stride - 1, 0);
        while sample < end {
            while sample + 3 * stride < end
                && (0..4).fold(0, |any, index| any | entry(sample + index * stride)) == 0
            {
                sample += 4 * stride;
            }
            for _ in 0..4 {
                let mut link = if sample < end { entry(sample) } else { 0 };
                while link != 0 {
                    let start = sample + 1 - usize::from(link);
                    if start >= free && self.is_match(&text[start..]) {
                        answer.add(start);
                        free = start + self.needle.len();
                    }
                    link = self.earlier[usize::from(link)];
                }
                sample += stride;
            }
        }
    }

    /// The first word turns most candidates away without a call to `memcmp`.
    #[inline(always)]
    fn is_match(&self, text: &[u8]) -> bool {
        text.first_chunk::<GRAM>() == self.needle.first_chunk() && text.starts_with(self.needle)
    }
}
