/// Where a listing of matches resumes. The default value is the start of the haystack.
///
/// A cursor belongs to one searcher and one haystack. With any other it is still memory-safe, but
/// the offsets mean nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    /// The first alignment not yet decided.
    pub(crate) position: usize,
    /// How many leading needle bytes are known to match there. Remembering them is what keeps a
    /// periodic needle linear when each call returns a single match.
    pub(crate) known: usize,
}

impl Cursor {
    pub(crate) const fn at(position: usize) -> Self {
        Self { position, known: 0 }
    }

    /// Moves on to `position`, unless the cursor is already there or beyond.
    #[inline(always)]
    pub(crate) fn advance_to(&mut self, position: usize) {
        if position > self.position {
            *self = Self::at(position);
        }
    }

    /// The cursor as plain words, to keep it outside Rust. The start is all zero.
    pub fn to_words(self) -> [u64; 4] {
        [self.position as u64, self.known as u64, 0, 0]
    }

    /// The inverse of [`to_words`](Self::to_words). Any words give a memory-safe cursor.
    pub fn from_words([position, known, ..]: [u64; 4]) -> Self {
        let narrow = |word| usize::try_from(word).unwrap_or(usize::MAX);
        Self { position: narrow(position), known: narrow(known) }
    }
}
