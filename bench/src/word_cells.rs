//! The cells of the suites for whole words. Every needle is a word of its text, so that a regular
//! expression's `\b` means what the flags do.

use crate::cells::{Cell, Inputs};
use crate::corpus::Corpus;
use crate::pieces::IN_CACHE;
use crate::set_cells::{Kind, dictionary, words_of};
use crate::work::Work;

/// In the label of a set whose needles are words of the text itself.
pub const OWN_WORDS: &str = "own words";

fn prose(inputs: &Inputs) -> Vec<&Corpus> {
    let german = inputs.held_out.iter().filter(|corpus| corpus.name == "german");
    inputs.named(&["english", "russian", "c++"]).into_iter().chain(german).collect()
}

/// Whether ASCII's words, or Unicode's.
#[derive(Clone, Copy, PartialEq)]
pub enum Words {
    Ascii,
    Unicode,
}

/// One needle at a time, and sets under each of these rules.
pub fn cells(inputs: &Inputs, words: Words, rules: &[Work]) -> Vec<Cell> {
    let is_allowed = |word: &Vec<u8>| words == Words::Unicode || word.is_ascii();
    let mut cells = Vec::new();
    for corpus in prose(inputs)
        .into_iter()
        .filter(|corpus| words == Words::Unicode || corpus.name != "russian")
    {
        let haystack = corpus.encoded(IN_CACHE, 1);
        for len in [2, 3, 5, 9] {
            // Words are drawn as often as they occur, so common ones weigh most.
            let has_len = |word: &Vec<u8>| String::from_utf8_lossy(word).chars().count() == len;
            let mut pool = Vec::from_iter(words_of(corpus, len).filter(has_len).filter(is_allowed));
            fastrand::Rng::with_seed(inputs.seed).shuffle(&mut pool);
            pool.truncate(12);
            if !pool.is_empty() {
                let label = format!("{}, one word of {len}", corpus.name);
                cells.push(Cell {
                    together: 1,
                    ..Cell::of_set(&label, Work::List, haystack.clone(), pool)
                });
            }
        }
        let mut kinds =
            vec![Kind::new(inputs, corpus, OWN_WORDS, words_of(corpus, 3).filter(is_allowed))];
        if corpus.name == "english" {
            kinds.push(Kind::new(inputs, corpus, "dictionary words", dictionary(inputs, 2)));
        }
        for (kind, &work) in
            kinds.iter().flat_map(|kind| rules.iter().map(move |work| (kind, work)))
        {
            cells.extend(kind.cells(inputs, &[8, 128, 1000], work, IN_CACHE).into_iter().map(
                |cell| Cell {
                    together: cell.together,
                    ..Cell::of_set(&cell.label, work, haystack.clone(), cell.needles)
                },
            ));
        }
    }
    cells
}
