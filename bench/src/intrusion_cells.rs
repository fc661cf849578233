//! The cells of the suite that asks which intrusion patterns are in each packet.

use crate::cells::{Cell, Inputs};
use crate::work::Work;

const SMALLER_SIZES: [usize; 2] = [100, 1000];
/// On so little of a packet, what a call costs counts for more than the scan.
const HEAD_LEN: usize = 64;

/// Samples of the patterns and all of them, in whole packets and in their first bytes.
pub fn cells(inputs: &Inputs) -> Vec<Cell> {
    let Some(rules) = &inputs.rules else { return Vec::new() };
    let mut shuffled = rules.patterns.clone();
    fastrand::Rng::with_seed(inputs.seed).shuffle(&mut shuffled);

    let mut cells = Vec::new();
    for traffic in &rules.traffic {
        for size in inputs.set_sizes(&SMALLER_SIZES, shuffled.len()) {
            let patterns = &shuffled[..size];
            let cell = |part: &str, pieces| {
                let label = format!("{} in {}, {part}", rules.name, traffic.name);
                let needles = patterns.iter().map(|pattern| pattern.bytes.clone()).collect();
                Cell {
                    pieces,
                    conditions: patterns.iter().map(|pattern| pattern.conditions).collect(),
                    ..Cell::of_set(&label, Work::SetUnseen, traffic.bytes.clone(), needles)
                }
            };
            cells.push(cell("whole", traffic.packets.clone()));
            cells.push(cell(&format!("first {HEAD_LEN}"), traffic.heads(HEAD_LEN)));
        }
    }
    cells
}
