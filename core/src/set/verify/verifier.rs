//! Verifies one position at a time.

use super::chains::{Chains, PARTS};
use super::double_array::DoubleArray;
use super::long::{LongNeedles, LongState};
use super::trie::{Output, OutputKind, Trie};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{ByteReader, Reader};
use crate::set::tables::needles::NeedleTable;
use crate::set::tuning::TRIE_DEPTH;

/// The needles that are all exact, or all caseless.
#[derive(Debug)]
pub struct Part<'a> {
    pub trie: Trie<'a>,
    pub long: LongNeedles<'a>,
    pub caseless: bool,
}

impl Part<'_> {
    /// Searches the trie at one position.
    #[inline(always)]
    pub fn output_at(&self, text: ByteReader<'_>) -> Output {
        self.trie.longest(&mut text.lowering_case(self.caseless))
    }

    /// The same in one copy, for the callers that do not repay the code of their own.
    #[inline(never)]
    pub fn shared_output_at(&self, text: ByteReader<'_>) -> Output {
        self.output_at(text)
    }
}

#[derive(Debug)]
pub struct Verifier<'a> {
    /// The caseless needles if there are any, or else the exact ones.
    pub first: Part<'a>,
    /// The exact needles of a set that has both kinds.
    pub second: Option<Part<'a>>,
    /// A quicker form of the first part's trie for dense matches. Only a set of one part has it.
    pub double_array: Option<DoubleArray<'a>>,
}

impl Verifier<'_> {
    /// The needles that match at a position, given what each part's trie has found there in the
    /// padded chunk. One `state` must see its positions in order.
    ///
    /// # Safety
    /// `offset` is below the chunk's length.
    #[inline(never)]
    pub unsafe fn needles_at(
        &self,
        chunk: &PaddedChunk<'_>,
        offset: usize,
        outputs: [Output; PARTS],
        table: &NeedleTable<'_>,
        state: &mut LongState,
    ) -> Chains {
        let (haystack, position) = (chunk.haystack(), chunk.start() + offset);
        // SAFETY: the caller's promise.
        let text = unsafe { chunk.reader(offset, table.orientation()) };
        let parts = [Some(&self.first), self.second.as_ref()];
        Chains::new(core::array::from_fn(|index| {
            let (part, mut output) = (parts[index]?, outputs[index]);
            let matched_len = match output.kind() {
                OutputKind::InTrie(needle) => needle?.capped_len(),
                OutputKind::Long(_) => TRIE_DEPTH,
            };
            if !text.has(matched_len) {
                // Part of what matched may have been padding.
                output = part.shared_output_at(text);
            }
            match output.kind() {
                OutputKind::InTrie(needle) => needle,
                OutputKind::Long(siblings) => {
                    part.long.longest(siblings, table, haystack, position, state.of_part(index))
                }
            }
        }))
    }
}
