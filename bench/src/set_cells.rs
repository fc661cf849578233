//! The haystacks and needles of the suites for sets.

use std::collections::HashSet;

use crate::cells::{Cell, Inputs};
use crate::corpus::Corpus;
use crate::pieces::{IN_CACHE, cut};
use crate::work::{Case, Work};

const COUNTS: [usize; 7] = [2, 8, 32, 128, 1000, 10_000, 100_000];

/// A text, and the needles from which its sets are drawn: all different, and in random order.
pub struct Kind<'a> {
    label: String,
    corpus: &'a Corpus,
    pub case: Case,
    pool: Vec<Vec<u8>>,
}

impl<'a> Kind<'a> {
    pub fn new(
        inputs: &Inputs,
        corpus: &'a Corpus,
        what: &str,
        needles: impl Iterator<Item = Vec<u8>>,
    ) -> Self {
        let mut seen = HashSet::new();
        let mut pool = Vec::from_iter(needles.filter(|needle| {
            seen.insert(
                str::from_utf8(needle).map_or(needle.clone(), |text| text.to_lowercase().into()),
            )
        }));
        fastrand::Rng::with_seed(inputs.seed).shuffle(&mut pool);
        Self { label: format!("{}, {what}", corpus.name), corpus, case: Case::Exact, pool }
    }

    /// Small sets differ much by luck, so their cells have several.
    pub fn cells(
        &self,
        inputs: &Inputs,
        counts: &[usize],
        work: Work,
        piece_len: usize,
    ) -> Vec<Cell> {
        let haystack = match self.case {
            Case::Unicode => self.corpus.encoded(IN_CACHE, 1),
            _ => self.corpus.haystack(IN_CACHE),
        };
        let pieces = cut(IN_CACHE, || piece_len);
        let counts =
            counts.iter().filter(|&&count| count <= inputs.max_needles.min(self.pool.len()));
        let cell = |&together: &usize| Cell {
            label: self.label.clone(),
            work,
            case: self.case,
            haystack: haystack.clone(),
            pieces: pieces.clone(),
            needles: self.pool[..together * (self.pool.len().min(400) / together).clamp(1, 4)]
                .to_vec(),
            together,
            conditions: Vec::new(),
            twin: None,
        };
        counts.map(cell).collect()
    }
}

/// A text's words of so many characters or more.
pub fn words_of(corpus: &Corpus, shortest: usize) -> impl Iterator<Item = Vec<u8>> {
    let words = corpus
        .text
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().split(|c: char| !c.is_alphabetic()));
    words.filter(move |word| word.chars().count() >= shortest).map(Vec::from)
}

pub fn dictionary(inputs: &Inputs, shortest: usize) -> impl Iterator<Item = Vec<u8>> {
    let lines = inputs.words.iter().flat_map(|words| words.text.split(|&byte| byte == b'\n'));
    lines
        .filter(move |word| word.len() >= shortest && word.iter().all(u8::is_ascii_alphabetic))
        .map(Vec::from)
}

/// Pieces from anywhere in a text, but no padding, which nobody takes for a signature.
fn pieces_of<'a>(inputs: &Inputs, corpus: &'a Corpus, len: usize, count: usize) -> Kind<'a> {
    let mut random = fastrand::Rng::with_seed(inputs.seed);
    let pieces =
        (0..count).map(|_| corpus.text[random.usize(..corpus.text.len() - len)..][..len].to_vec());
    let varied = pieces.filter(|piece| piece.iter().filter(|&&byte| byte == 0).count() < len / 2);
    Kind::new(inputs, corpus, &format!("pieces of {len}"), varied)
}

fn kinds(inputs: &Inputs) -> Vec<Kind<'_>> {
    let (mut kinds, corpus) = (Vec::new(), |name| inputs.named(&[name])[0]);
    for (case, how) in [(Case::Exact, ""), (Case::Ascii, " in any case")] {
        for shortest in [2, 5, 12] {
            let what = format!("words from {shortest}{how}");
            let mut kind = Kind {
                case,
                ..Kind::new(inputs, corpus("english"), &what, dictionary(inputs, shortest))
            };
            // Even a set of two has a word of the shortest length.
            let first = kind.pool.iter().position(|word| word.len() == shortest);
            first.inspect(|&first| kind.pool.swap(0, first));
            kinds.push(kind);
        }
    }
    let endings = [".com", ".org", ".net", ".io", ".co.uk", ".de"].iter().cycle();
    let domains = dictionary(inputs, 4)
        .zip(endings)
        .map(|(name, ending)| [&name.to_ascii_lowercase(), ending.as_bytes()].concat());
    // The text has too few words for the largest set, so pairs of them fill it up.
    let mut russian =
        Kind::new(inputs, corpus("russian"), "own words", words_of(corpus("russian"), 3));
    let pairs = Vec::from_iter(russian.pool.windows(2).map(|pair| pair.join(&b' ')));
    russian.pool.extend(pairs);
    kinds.extend([
        russian,
        Kind::new(inputs, corpus("c++"), "domains", domains),
        pieces_of(inputs, corpus("dna"), 24, 200_000),
        pieces_of(inputs, corpus("executable"), 16, 200_000),
    ]);
    kinds
}

pub fn grid(inputs: &Inputs, work: Work, piece_len: usize) -> Vec<Cell> {
    kinds(inputs).iter().flat_map(|kind| kind.cells(inputs, &COUNTS, work, piece_len)).collect()
}

/// Each piece is one build, so that a small set takes long enough to time.
pub fn builds(inputs: &Inputs) -> Vec<Cell> {
    let million = pieces_of(inputs, inputs.named(&["dna"])[0], 24, 1_300_000);
    let cells = grid(inputs, Work::SetBuild, IN_CACHE).into_iter().chain(million.cells(
        inputs,
        &[1_000_000],
        Work::SetBuild,
        IN_CACHE,
    ));
    cells
        .map(|cell| Cell { pieces: cut(1000_usize.div_ceil(cell.together), || 1), ..cell })
        .collect()
}

pub fn held_out(inputs: &Inputs) -> Vec<Cell> {
    let kinds = inputs.held_out.iter().flat_map(|corpus| {
        [
            Kind::new(inputs, corpus, "own words", words_of(corpus, 4)),
            pieces_of(inputs, corpus, 12, 50_000),
        ]
    });
    kinds.flat_map(|kind| kind.cells(inputs, &COUNTS[..6], Work::SetAll, IN_CACHE)).collect()
}

/// Where a cliff could hide: between the grid's counts, at one short needle among long ones, at
/// needles beyond the trie, and at a million.
pub fn edges(inputs: &Inputs) -> Vec<Cell> {
    let english = inputs.named(&["english"])[0];
    let mut mixed =
        Kind::new(inputs, english, "words from 12, and one of 2", dictionary(inputs, 12));
    mixed.pool.insert(0, b"qu".to_vec());
    let cases: [(_, &[usize]); 4] = [
        (
            Kind::new(inputs, english, "words from 5", dictionary(inputs, 5)),
            &[3, 4, 6, 12, 16, 24, 48, 64, 96, 256, 500, 3000],
        ),
        (mixed, &[401, 1000, 10_000]),
        (pieces_of(inputs, english, 64, 20_000), &COUNTS[..6]),
        (pieces_of(inputs, inputs.named(&["dna"])[0], 24, 1_300_000), &[1_000_000]),
    ];
    cases
        .iter()
        .flat_map(|(kind, counts)| kind.cells(inputs, counts, Work::SetAll, IN_CACHE))
        .collect()
}
