//! What is measured, against whom, and the ratio that each suite aims for.

use std::rc::Rc;

use crate::corpus::{Corpus, draw_needles};
use crate::engines::Engine::{self, *};
use crate::engines::{OURS, flags};
use crate::hostile;
use crate::work::Work;

const IN_CACHE: usize = 2 << 20;
const IN_MEMORY: usize = 256 << 20;
const GRID: &[usize] = &[2, 4, 8, 16, 32, 64, 256, 1024];
const ALL_PEERS: &[Engine] = &[Memchr, StringZilla, Glibc, Std, Hyperscan];
const OTHER_CLASSICS: &[Engine] = &[
    Ours("BAD_CHARACTER", flags::BAD_CHARACTER),
    Ours("GOOD_SUFFIX", flags::GOOD_SUFFIX),
    Ours("HORSPOOL", flags::HORSPOOL),
];

pub struct Inputs {
    pub corpora: Vec<Corpus>,
    /// Never used for tuning.
    pub held_out: Vec<Corpus>,
    pub seed: u64,
}

/// Some needles of one length, searched for in one haystack.
pub struct Cell {
    pub label: String,
    pub work: Work,
    pub caseless: bool,
    pub haystack: Rc<[u8]>,
    pub needles: Vec<Vec<u8>>,
}

pub struct Suite {
    pub name: &'static str,
    pub subject: Engine,
    /// A cell's ratio is the subject's speed over that of the fastest of these.
    pub peers: &'static [Engine],
    /// Timed alongside, but no part of the ratio.
    pub bystanders: &'static [Engine],
    /// The aims for the geometric mean and for every cell.
    pub aims: (Option<f64>, Option<f64>),
    pub cells: fn(&Inputs) -> Vec<Cell>,
}

pub fn all() -> Vec<Suite> {
    let suite = |name, subject, peers, mean, floor, cells| Suite {
        name,
        subject,
        peers,
        bystanders: &[],
        aims: (mean, floor),
        cells,
    };
    let grid: fn(&Inputs) -> Vec<Cell> = |inputs| inputs.cells(&[Work::List], GRID);
    vec![
        Suite {
            bystanders: &[PlainRead],
            ..suite("list", OURS, ALL_PEERS, Some(1.8), Some(1.0), grid)
        },
        suite(
            "list-avx2",
            Ours("bmsearch (AVX2)", flags::AVX2),
            ALL_PEERS,
            Some(1.3),
            Some(0.8),
            grid,
        ),
        suite("held-out", OURS, ALL_PEERS, Some(1.8), Some(1.0), |inputs| {
            inputs.cells_of(&inputs.held_out, IN_CACHE, &[Work::List], GRID)
        }),
        Suite {
            bystanders: &[PlainRead],
            ..suite("large", OURS, ALL_PEERS, Some(1.6), Some(0.95), |inputs| {
                inputs.cells_of(
                    inputs.named(&["english", "dna"]),
                    IN_MEMORY,
                    &[Work::List],
                    &[8, 32, 256, 1024],
                )
            })
        },
        suite("reverse", OURS, &[Memchr, StringZilla], Some(1.8), Some(1.0), |inputs| {
            inputs.cells(&[Work::Reverse], GRID)
        }),
        suite("records", OURS, ALL_PEERS, Some(1.4), Some(1.0), |inputs| {
            inputs.cells(&[32, 80, 256, 1500].map(Work::Records), &[4, 8, 24])
        }),
        suite("one-shot", OURS, &[Memchr, StringZilla, Glibc], Some(1.3), Some(1.0), |inputs| {
            inputs.cells(&[32, 256, 4 << 10, 64 << 10].map(Work::OneShot), &[4, 8, 24])
        }),
        suite("hostile", OURS, &[Memchr, Glibc], Some(2.0), Some(0.8), |_| hostile_cells()),
        suite("caseless", OURS, &[Hyperscan], Some(5.0), Some(1.5), |inputs| {
            inputs
                .cells(&[Work::List], GRID)
                .into_iter()
                .map(|cell| Cell { caseless: true, ..cell })
                .collect()
        }),
        suite("stream", OURS, &[Hyperscan], Some(3.0), Some(1.2), |inputs| {
            inputs.cells(&[64, 1500, 65536].map(Work::Stream), &[4, 16, 64])
        }),
        suite("sublinear", OURS, &[PlainRead], None, Some(2.0), |inputs| {
            [IN_CACHE, IN_MEMORY]
                .into_iter()
                .flat_map(|len| {
                    inputs.cells_of(inputs.named(&["english"]), len, &[Work::List], &[1024])
                })
                .collect()
        }),
        Suite {
            bystanders: &[PlainRead],
            ..suite("lengths", OURS, &[Memchr, StringZilla], None, None, |inputs| {
                inputs.cells_of(
                    inputs.named(&["english"]),
                    IN_CACHE,
                    &[Work::List],
                    &Vec::from_iter(1..=300),
                )
            })
        },
        suite("one-byte", OURS, &[GlibcMemchr], Some(1.0), None, one_byte_cells),
        suite("count", OursCounting, &[OURS], Some(1.0), None, grid),
        suite("masked", OursMasked, &[OURS], Some(0.7), None, |inputs| {
            inputs.cells(&[Work::List], &[8, 16])
        }),
        suite(
            "portable",
            Ours("bmsearch (portable)", flags::PORTABLE),
            &[Glibc],
            Some(1.0),
            None,
            grid,
        ),
        Suite {
            bystanders: OTHER_CLASSICS,
            ..suite(
                "classic",
                Ours("BOYER_MOORE", flags::BOYER_MOORE),
                &[Std],
                Some(1.0),
                None,
                grid,
            )
        },
        suite("construct", OURS, &[Memchr], Some(0.5), None, |inputs| {
            inputs.cells_of(&inputs.corpora, 4096, &[Work::Construct], &[16])
        }),
    ]
}

impl Inputs {
    /// The corpora with these names; among a user's own files, the first.
    pub fn named(&self, names: &[&str]) -> Vec<&Corpus> {
        let found: Vec<_> =
            self.corpora.iter().filter(|corpus| names.contains(&&*corpus.name)).collect();
        if found.is_empty() { self.corpora.iter().take(1).collect() } else { found }
    }

    fn cells(&self, works: &[Work], needle_lens: &[usize]) -> Vec<Cell> {
        self.cells_of(&self.corpora, IN_CACHE, works, needle_lens)
    }

    fn cells_of<'a>(
        &self,
        corpora: impl IntoIterator<Item = &'a Corpus>,
        len: usize,
        works: &[Work],
        needle_lens: &[usize],
    ) -> Vec<Cell> {
        let (needle_count, size) = if len == IN_MEMORY { (4, " 256 MiB") } else { (12, "") };
        let mut cells = Vec::new();
        for corpus in corpora {
            let haystack = corpus.haystack(len);
            for &work in works {
                let pieces = match work {
                    Work::Records(len) | Work::OneShot(len) | Work::Stream(len) => {
                        format!(" by {len}")
                    }
                    _ => String::new(),
                };
                cells.extend(needle_lens.iter().map(|&needle_len| Cell {
                    label: format!("{}{size}{pieces}", corpus.name),
                    work,
                    caseless: false,
                    haystack: haystack.clone(),
                    needles: draw_needles(&haystack, needle_len, needle_count, self.seed),
                }));
            }
        }
        cells
    }
}

/// Bytes drawn from the text, and the text's rarest byte, which measures the scan alone.
fn one_byte_cells(inputs: &Inputs) -> Vec<Cell> {
    let mut cells = inputs.cells(&[Work::List, Work::Records(256), Work::Records(64 << 10)], &[1]);
    for index in 0..cells.len() {
        let cell = &cells[index];
        let rarest =
            (0..=255).min_by_key(|&byte| memchr::memchr_iter(byte, &cell.haystack).count());
        let (label, needles) = (format!("{}, rarest", cell.label), vec![Vec::from_iter(rarest); 4]);
        cells.push(Cell { label, needles, haystack: cell.haystack.clone(), ..*cell });
    }
    cells
}

fn hostile_cells() -> Vec<Cell> {
    let mut cells = Vec::new();
    for (work, direction) in [(Work::List, "forwards"), (Work::Reverse, "backwards")] {
        let cases = [16, 250, 4000].into_iter().flat_map(|len| hostile::families(IN_CACHE, len));
        cells.extend(cases.map(|case| Cell {
            label: format!("{} {direction}", case.name),
            work,
            caseless: false,
            haystack: case.haystack.into(),
            needles: vec![case.needle; 3],
        }));
    }
    cells
}
