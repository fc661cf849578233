//! The haystacks and needles of the suites for Unicode case and wide units.

use crate::cells::{Cell, Inputs};
use crate::corpus::{Corpus, encode};
use crate::pieces::{IN_CACHE, cut};
use crate::set_cells::{Kind, words_of};
use crate::work::{Case, Work};

fn prose(inputs: &Inputs) -> Vec<&Corpus> {
    let german = inputs.held_out.iter().filter(|corpus| corpus.name == "german");
    inputs.named(&["english", "russian", "chinese"]).into_iter().chain(german).collect()
}

/// Needles of so many characters, from anywhere in each text.
fn cells(inputs: &Inputs, (work, case, unit): (Work, Case, usize), lens: &[usize]) -> Vec<Cell> {
    let mut cells = Vec::new();
    for corpus in prose(inputs) {
        let haystack = corpus.encoded(IN_CACHE, unit);
        let characters =
            Vec::from_iter(String::from_utf8_lossy(&corpus.encoded(IN_CACHE / unit, 1)).chars());
        for &len in lens {
            let mut random = fastrand::Rng::with_seed(inputs.seed);
            let mut draw = |_| {
                encode(
                    &String::from_iter(
                        &characters[random.usize(..characters.len() - len)..][..len],
                    ),
                    unit,
                )
            };
            cells.push(Cell {
                label: format!("{}, {len} characters", corpus.name),
                work,
                case,
                haystack: haystack.clone(),
                pieces: cut(IN_CACHE, || IN_CACHE),
                needles: (0..12).map(&mut draw).collect(),
                together: 1,
                conditions: Vec::new(),
                twin: None,
            });
        }
    }
    cells
}

pub fn folded(inputs: &Inputs) -> Vec<Cell> {
    cells(inputs, (Work::List, Case::Unicode, 1), &[3, 6, 12, 24])
}

pub fn wide(inputs: &Inputs, unit: usize) -> Vec<Cell> {
    cells(inputs, (Work::Units(unit), Case::Exact, unit), &[1, 2, 4, 8, 16, 64])
}

/// A URL that differs from every line of a log only in its last word, or in one in the middle.
pub fn shared_prefixes() -> Vec<Cell> {
    let start = "https://www.example.com/api/v1/products/";
    let long_start = start.repeat(8);
    let shapes = [("end", start, ""), ("middle", start, "/reviews"), ("far end", &long_start, "")];
    let texts = [
        ("UTF-8", Work::List, Case::Unicode, 1),
        ("UTF-16, ASCII case", Work::Units(2), Case::Ascii, 2),
        ("UTF-16", Work::Units(2), Case::Unicode, 2),
        ("UTF-32, ASCII case", Work::Units(4), Case::Ascii, 4),
        ("UTF-32", Work::Units(4), Case::Unicode, 4),
    ];
    let mut cells = Vec::new();
    for (place, before, after) in shapes {
        let lines = (0..IN_CACHE / before.len()).map(|id| format!("{before}{id}{after} 200\n"));
        let log = String::from_iter(lines);
        for (name, work, case, unit) in texts {
            for piece in [IN_CACHE, 1500] {
                cells.push(Cell {
                    label: format!("{name}, differs at the {place}, by {piece}"),
                    work,
                    case,
                    haystack: encode(&log[..IN_CACHE / unit], unit).into(),
                    pieces: cut(IN_CACHE, || piece),
                    needles: vec![encode(&format!("{before}Quiz{after}"), unit); 3],
                    together: 1,
                    conditions: Vec::new(),
                    twin: None,
                });
            }
        }
    }
    cells
}

pub fn sets(inputs: &Inputs, work: Work) -> Vec<Cell> {
    let cells = |corpus| {
        // Chinese has no spaces, so its words are whole phrases, of which the long ones are left out.
        let mut kind = Kind::new(
            inputs,
            corpus,
            "own words",
            words_of(corpus, 4).filter(|word| word.len() <= 30),
        );
        kind.case = Case::Unicode;
        kind.cells(inputs, &[8, 128, 1000], work, IN_CACHE)
    };
    prose(inputs).into_iter().flat_map(cells).collect()
}
