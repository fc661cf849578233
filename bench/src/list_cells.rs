//! The cells of the suites that search for whole lists.

use std::ops::Range;
use std::rc::Rc;

use crate::cells::{Cell, Inputs};
use crate::corpus::is_mostly_multibyte;
use crate::lists::List;
use crate::pieces::{IN_CACHE, cut};
use crate::work::{RULES, Work};

fn lists(inputs: &Inputs) -> impl Iterator<Item = &List> {
    inputs.lists.iter().filter(|list| list.needles.len() <= inputs.max_needles)
}

/// Each list under each rule.
pub fn searches(inputs: &Inputs, piece_len: usize) -> Vec<Cell> {
    let mut cells = Vec::new();
    for list in lists(inputs) {
        let haystack = list.corpus.haystack(IN_CACHE);
        // daachorse is at its best on such a list by characters, and then takes only valid UTF-8.
        let pieces = is_mostly_multibyte(&list.needles)
            .then(|| cut_between_characters(&haystack, piece_len))
            .flatten()
            .unwrap_or_else(|| cut(IN_CACHE, || piece_len));
        cells.extend(RULES.map(|work| Cell {
            case: list.case,
            pieces: pieces.clone(),
            ..Cell::of_set(&list.label, work, haystack.clone(), list.needles.clone())
        }));
    }
    cells
}

/// Every occurrence of each list, in a stream of chunks.
pub fn streams(inputs: &Inputs, chunk_len: usize) -> Vec<Cell> {
    let cell = |list: &List| {
        let haystack = list.corpus.haystack(IN_CACHE);
        Cell {
            case: list.case,
            pieces: cut(IN_CACHE, || chunk_len),
            ..Cell::of_set(&list.label, Work::SetStream, haystack, list.needles.clone())
        }
    };
    lists(inputs).map(cell).collect()
}

/// Each piece is one build, so that a small set takes long enough to time.
pub fn builds(inputs: &Inputs) -> Vec<Cell> {
    let cell = |list: &List| {
        let count = 1000_usize.div_ceil(list.needles.len());
        let haystack = list.corpus.haystack(count);
        Cell {
            case: list.case,
            pieces: cut(count, || 1),
            ..Cell::of_set(&list.label, Work::SetBuild, haystack, list.needles.clone())
        }
    };
    lists(inputs).map(cell).collect()
}

/// Pieces of up to `piece_len` bytes, if the haystack is UTF-8 but for a last, cut character.
fn cut_between_characters(haystack: &[u8], piece_len: usize) -> Option<Rc<[Range<usize>]>> {
    let text = haystack.utf8_chunks().next()?.valid();
    let mut end = 0;
    (haystack.len() - text.len() < 4).then(|| {
        cut(text.len(), || {
            let start = end;
            end = (0..=start + piece_len).rfind(|&at| text.is_char_boundary(at)).unwrap_or(start);
            end - start
        })
    })
}
