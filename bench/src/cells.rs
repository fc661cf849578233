//! The haystacks and needles of each suite.

use std::ops::Range;
use std::rc::Rc;

use crate::corpus::{Corpus, draw_needles};
use crate::hostile;
use crate::lists::List;
use crate::names::Vocabulary;
use crate::own_domains::OwnDomains;
use crate::patterns::Rules;
use crate::pieces::{IN_CACHE, IN_MEMORY, cut};
use crate::signatures::Signatures;
use crate::work::{Case, Conditions, Work};

pub struct Inputs {
    pub corpora: Vec<Corpus>,
    /// Never used for tuning.
    pub held_out: Vec<Corpus>,
    /// A dictionary, with a word on each line.
    pub words: Option<Corpus>,
    pub lists: Vec<List>,
    pub rules: Option<Rules>,
    /// What domains and URLs are made up from.
    pub vocabulary: Option<Vocabulary>,
    pub own_domains: Option<OwnDomains>,
    pub signatures: Signatures,
    pub max_needles: usize,
    pub seed: u64,
}

/// Some needles of one length, searched for in one haystack.
pub struct Cell {
    pub label: String,
    pub work: Work,
    pub case: Case,
    pub haystack: Rc<[u8]>,
    /// What each call is given.
    pub pieces: Rc<[Range<usize>]>,
    pub needles: Vec<Vec<u8>>,
    /// How many of them are searched for at once.
    pub together: usize,
    /// One for each needle in [`Work::SetUnseen`], and otherwise none.
    pub conditions: Vec<Conditions>,
    /// Most cells have none.
    pub twin: Option<Twin>,
}

/// The one change that turns an awkward search into a harmless one to compare it with.
#[derive(Clone)]
pub enum Twin {
    Needles(Vec<Vec<u8>>),
    /// It is as long as the cell's own.
    Haystack(Rc<[u8]>),
    Case(Case),
}

impl Cell {
    /// One set in the whole of a haystack, with the rule added to the label.
    pub fn of_set(label: &str, work: Work, haystack: Rc<[u8]>, needles: Vec<Vec<u8>>) -> Self {
        Self {
            label: work.rule().map_or(label.into(), |rule| format!("{label}, {rule}")),
            work,
            case: Case::Exact,
            pieces: cut(haystack.len(), || haystack.len()),
            haystack,
            together: needles.len(),
            needles,
            conditions: Vec::new(),
            twin: None,
        }
    }

    /// One set, and a call for each of the texts.
    pub fn of_lookups(label: &str, work: Work, texts: &[Vec<u8>], needles: &[Vec<u8>]) -> Self {
        let haystack: Rc<[u8]> = texts.concat().into();
        let mut lens = texts.iter().map(Vec::len);
        Self {
            pieces: cut(haystack.len(), || lens.next().unwrap_or(0)),
            ..Self::of_set(label, work, haystack, needles.to_vec())
        }
    }

    /// The needle's length, or the number of needles in a set.
    pub fn size(&self) -> usize {
        if self.work.is_of_a_set() { self.together } else { self.needles[0].len() }
    }

    /// The cell's pieces of its own haystack, or of its twin's.
    pub fn pieces_of<'a>(&self, haystack: &'a [u8]) -> Vec<&'a [u8]> {
        self.pieces.iter().map(|range| &haystack[range.clone()]).collect()
    }
}

impl Inputs {
    /// The sizes to race a list at: the `smaller` ones, and the whole. None is over `max_needles`.
    pub fn set_sizes(&self, smaller: &[usize], whole: usize) -> Vec<usize> {
        let sizes = smaller.iter().copied().filter(|&size| size < whole).chain([whole]);
        sizes.filter(|&size| size <= self.max_needles).collect()
    }

    /// The corpora with these names; among a user's own files, the first.
    pub fn named(&self, names: &[&str]) -> Vec<&Corpus> {
        let found: Vec<_> =
            self.corpora.iter().filter(|corpus| names.contains(&&*corpus.name)).collect();
        if found.is_empty() { self.corpora.iter().take(1).collect() } else { found }
    }

    pub fn cells(&self, works: &[Work], needle_lens: &[usize]) -> Vec<Cell> {
        self.cells_of(&self.corpora, IN_CACHE, works, needle_lens)
    }

    pub fn cells_of<'a>(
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
                let (by, pieces) = match work {
                    Work::Records(piece) | Work::OneShot(piece) | Work::Stream(piece) => {
                        (format!(" by {piece}"), cut(len, || piece))
                    }
                    _ => (String::new(), cut(len, || len)),
                };
                cells.extend(needle_lens.iter().map(|&needle_len| Cell {
                    label: format!("{}{size}{by}", corpus.name),
                    work,
                    case: Case::Exact,
                    haystack: haystack.clone(),
                    pieces: pieces.clone(),
                    needles: draw_needles(&haystack, needle_len, needle_count, self.seed),
                    together: 1,
                    conditions: Vec::new(),
                    twin: None,
                }));
            }
        }
        cells
    }
}

/// Bytes drawn from the text, and the text's rarest byte, which measures the scan alone.
pub fn one_byte_cells(inputs: &Inputs) -> Vec<Cell> {
    let mut cells = inputs.cells(&[Work::List, Work::Records(256), Work::Records(64 << 10)], &[1]);
    for index in 0..cells.len() {
        let cell = &cells[index];
        let rarest =
            (0..=255).min_by_key(|&byte| memchr::memchr_iter(byte, &cell.haystack).count());
        let (label, needles) = (format!("{}, rarest", cell.label), vec![Vec::from_iter(rarest); 4]);
        cells.push(Cell {
            label,
            needles,
            haystack: cell.haystack.clone(),
            pieces: cell.pieces.clone(),
            conditions: Vec::new(),
            twin: None,
            ..*cell
        });
    }
    cells
}

pub fn hostile_cells() -> Vec<Cell> {
    both_ways(|| [16, 250, 4000].into_iter().flat_map(|len| hostile::families(IN_CACHE, len)))
}

/// The random text of two letters, in which short grams are all in the needle, at many lengths.
pub fn two_letter_cells() -> Vec<Cell> {
    let lens = [64, 80, 100, 128, 180, 254, 255, 383, 1000];
    both_ways(|| lens.into_iter().filter_map(|len| hostile::families(IN_CACHE, len).pop()))
}

fn both_ways<I: Iterator<Item = hostile::Hostile>>(cases: impl Fn() -> I) -> Vec<Cell> {
    let mut cells = Vec::new();
    for (work, direction) in [(Work::List, "forwards"), (Work::Reverse, "backwards")] {
        cells.extend(cases().map(|case| Cell {
            label: format!("{} {direction}", case.name),
            work,
            case: Case::Exact,
            haystack: case.haystack.into(),
            pieces: cut(IN_CACHE, || IN_CACHE),
            needles: vec![case.needle; 3],
            together: 1,
            conditions: Vec::new(),
            twin: None,
        }));
    }
    cells
}

/// Every match in pieces of a size that a file or a socket is read in.
pub fn middling_cells(inputs: &Inputs) -> Vec<Cell> {
    let by = |len: usize| {
        inputs.cells(&[Work::Pieces], &[4, 12, 40]).into_iter().map(move |cell| Cell {
            label: format!("{} by {len}", cell.label),
            pieces: cut(IN_CACHE, || len),
            ..cell
        })
    };
    [4 << 10, 16 << 10, 64 << 10].into_iter().flat_map(by).collect()
}

/// Sentences of 25 to 80 bytes: a text's in turn, and one again and again, which the CPU learns by
/// heart. Half of the latter's needles are drawn from it.
pub fn sentence_cells(inputs: &Inputs) -> Vec<Cell> {
    let mut random = fastrand::Rng::with_seed(inputs.seed);
    let (mut cells, prose) = (Vec::new(), inputs.named(&["english", "russian", "chinese"]));
    for (work, call) in [(Work::Pieces, "find_all"), (Work::CountPieces, "count")] {
        for cell in inputs.cells_of(prose.iter().copied(), 256 << 10, &[work], &[3, 6, 15]) {
            for len in [25, 50, 80] {
                let start = random.usize(..cell.haystack.len() - len);
                let mut needles = cell.needles.clone();
                for needle in needles.iter_mut().step_by(2) {
                    let from = start + random.usize(..=len - needle.len());
                    *needle = cell.haystack[from..][..needle.len()].to_vec();
                }
                cells.push(Cell {
                    label: format!("{}, one of {len}, {call}", cell.label),
                    haystack: cell.haystack.clone(),
                    pieces: vec![start..start + len; 5000].into(),
                    needles,
                    conditions: Vec::new(),
                    twin: None,
                    ..cell
                });
            }
            let pieces = cut(cell.haystack.len(), || random.usize(25..=80));
            cells.push(Cell { label: format!("{}, each, {call}", cell.label), pieces, ..cell });
        }
    }
    cells
}

/// Texts on which a search is as predictable as it can be.
pub fn repeated_cells(inputs: &Inputs) -> Vec<Cell> {
    let starts = Vec::from_iter(inputs.corpora.iter().map(|corpus| corpus.start(2 << 10)));
    inputs.cells_of(&starts, IN_CACHE, &[Work::List], &[4, 16, 64, 256])
}
