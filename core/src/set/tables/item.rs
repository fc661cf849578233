//! A needle with a key, as the builders sort them.

use super::needles::NeedleId;
use crate::support::arena::Integer;

#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub struct Item {
    pub key: u64,
    pub id: Option<NeedleId>,
}

// SAFETY: two integers, packed, of which the second is `None` for zero.
unsafe impl Integer for Item {}

impl Item {
    /// Its size in ids. Its own id is the last of those.
    pub const WORDS: usize = size_of::<Self>() / size_of::<NeedleId>();

    /// Uses room for ids as room for items.
    pub fn in_words(words: &mut [Option<NeedleId>]) -> &mut [Self] {
        let len = words.len() / Self::WORDS;
        // SAFETY: both types are aligned to four bytes, and any bits are a value of either.
        unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), len) }
    }

    pub fn new(id: NeedleId) -> Self {
        Self { key: 0, id: Some(id) }
    }

    #[inline(always)]
    pub fn id(self) -> NeedleId {
        NeedleId::or_first(self.id)
    }
}
