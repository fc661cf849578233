//! Mixes hits and misses, for the suites that ask whether a list covers a text.

use fastrand::Rng;

use crate::cells::Cell;
use crate::work::Work;

/// So many that the CPU cannot learn them, and a large list is read all over.
const LOOKUPS: usize = 200_000;

struct Mix {
    name: &'static str,
    hit_percent: u8,
}

const MIXES: [Mix; 3] = [
    Mix { name: "mostly misses", hit_percent: 5 },
    Mix { name: "half hits", hit_percent: 50 },
    Mix { name: "all hits", hit_percent: 100 },
];

/// A list, and how to make up texts to look up in it.
pub trait Source {
    fn needles(&self) -> &[Vec<u8>];
    fn hit(&self, random: &mut Rng) -> Vec<u8>;
    fn miss(&self, random: &mut Rng) -> Vec<u8>;
}

/// A cell for each share of hits, which come in a random order.
pub fn cells(label: &str, work: Work, source: &impl Source, random: &mut Rng) -> Vec<Cell> {
    let cell = |mix: &Mix| {
        let text = |_| match random.u8(..100) < mix.hit_percent {
            true => source.hit(random),
            false => source.miss(random),
        };
        let texts = Vec::from_iter((0..LOOKUPS).map(text));
        Cell::of_lookups(&format!("{label}, {}", mix.name), work, &texts, source.needles())
    };
    MIXES.iter().map(cell).collect()
}
