//! The cells of the suite for needles that resemble their text.

use std::rc::Rc;

use crate::cells::{Cell, Inputs, Twin};
use crate::resembling::{FAMILIES, Family};
use crate::work::{Case, Work};

const COUNTS: [usize; 4] = [2, 50, 1000, LARGEST_COUNT];
/// The peers take seconds to build such a set, so each family has just one cell of this size.
const LARGEST_COUNT: usize = 10_000;
/// Less than other suites search, since some engines take 100 ns a byte here.
const TEXT_LEN: usize = 512 << 10;

pub fn cells(inputs: &Inputs) -> Vec<Cell> {
    let mut cells = Vec::new();
    for (family_index, family) in FAMILIES.iter().enumerate() {
        for (count_index, count) in COUNTS.into_iter().enumerate() {
            if count > inputs.max_needles {
                continue;
            }
            // Each family meets both rules in any case, at half the cost of all pairs.
            let caseless_rule = [Work::SetAll, Work::SetFirst][(family_index + count_index) % 2];
            let of_list = cells_of(family, count, caseless_rule, inputs.seed);
            if count == LARGEST_COUNT {
                let turn = family_index % of_list.len();
                cells.extend(of_list.into_iter().nth(turn));
            } else {
                cells.extend(of_list);
            }
        }
    }
    cells
}

fn cells_of(family: &Family, count: usize, caseless_rule: Work, seed: u64) -> [Cell; 3] {
    let sample = family.sample(seed, count, TEXT_LEN);
    let (text, twin_text) = (Rc::<[u8]>::from(sample.text), Rc::<[u8]>::from(sample.twin_text));
    let cell = |label: &str, work, case| Cell {
        case,
        twin: Some(Twin::Haystack(twin_text.clone())),
        ..Cell::of_set(label, work, text.clone(), sample.needles.clone())
    };
    [
        cell(family.name, Work::SetAll, Case::Exact),
        cell(family.name, Work::SetLeftmost, Case::Exact),
        cell(&format!("{} in any case", family.name), caseless_rule, Case::Ascii),
    ]
}
