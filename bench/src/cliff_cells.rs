//! Needles that resemble something common in the text, each beside a harmless twin.
//!
//! The awkward needles seldom or never match, so only a filter that they fool can make them slow.

use std::collections::HashSet;
use std::rc::Rc;

use crate::cells::{Cell, Inputs, Twin};
use crate::corpus::draw_needles;
use crate::pieces::IN_CACHE;
use crate::resembling::{self, Family};
use crate::set_cells::dictionary;
use crate::work::{Case, Work};

const ORDINARY_NEEDLES: usize = 200;

struct Pair {
    label: String,
    haystack: Rc<[u8]>,
    awkward: Vec<Vec<u8>>,
    case: Case,
    twin: Twin,
}

pub fn cells(inputs: &Inputs) -> Vec<Cell> {
    let mut pairs = digits();
    pairs.extend(one_with_a_run(inputs));
    pairs.extend(padded_signatures());
    pairs.push(box_rules());
    pairs.extend(resembling_lists(inputs.seed));
    pairs.push(scanner_strings(inputs.seed));
    pairs.extend(near_rare_spellings(2));
    let under_each_rule = |pair: &Pair| {
        [Work::SetAll, Work::SetLeftmost].map(|work| Cell {
            case: pair.case,
            twin: Some(pair.twin.clone()),
            ..Cell::of_set(&pair.label, work, pair.haystack.clone(), pair.awkward.clone())
        })
    };
    let by_searcher = |pair: Pair| Cell {
        case: pair.case,
        twin: Some(pair.twin),
        ..Cell::of_set(
            &format!("{}, searcher", pair.label),
            Work::List,
            pair.haystack,
            pair.awkward,
        )
    };
    let searchers = near_rare_spellings(1).into_iter().map(by_searcher);
    pairs.iter().flat_map(under_each_rule).chain(searchers).collect()
}

/// `0`, a space and NUL share their low four bits, which is all that some filters look at.
fn digits() -> Vec<Pair> {
    let rows = (1..).flat_map(|row| format!("{:<40}{:>39}\n", "item", row % 997).into_bytes());
    let pair = |text: &str, haystack| Pair {
        label: format!("0000 and null in {text}"),
        haystack,
        awkward: vec![b"0000".into(), b"null".into()],
        case: Case::Exact,
        twin: Twin::Needles(vec![b"1111".into(), b"null".into()]),
    };
    vec![pair("zeros", zeros()), pair("a padded table", rows.take(IN_CACHE).collect())]
}

fn one_with_a_run(inputs: &Inputs) -> Vec<Pair> {
    let mut words = Vec::from_iter(dictionary(inputs, 5));
    if words.is_empty() {
        return Vec::new();
    }
    fastrand::Rng::with_seed(inputs.seed).shuffle(&mut words);
    words.truncate(ORDINARY_NEEDLES);

    let text = |name| inputs.named(&[name])[0].haystack(IN_CACHE);
    let mut probes = draw_needles(&text("dna"), 24, ORDINARY_NEEDLES, inputs.seed);
    let mut seen = HashSet::new();
    probes.retain(|probe| seen.insert(probe.clone()));
    // Like transcripts, which end in a tail of As.
    let mut tailed = text("dna").to_vec();
    tailed.chunks_exact_mut(400).for_each(|transcript| transcript[300..].fill(b'A'));
    let tailed = Rc::<[u8]>::from(tailed);

    let pair = |label: &str, haystack, ordinary: &[Vec<u8>], parts: [&[u8]; 2]| Pair {
        label: label.into(),
        haystack,
        awkward: [ordinary, &[parts.concat()]].concat(),
        case: Case::Exact,
        twin: Twin::Needles(ordinary.to_vec()),
    };
    let (zeros, spaces, tail) = (&[0; 12], &[b' '; 12], &[b'A'; 16]);
    vec![
        pair("QZ then zeros in executable", text("executable"), &words, [b"QZ", zeros]),
        pair("zeros then QZ in executable", text("executable"), &words, [zeros, b"QZ"]),
        pair("spaces then a word in c++", text("c++"), &words, [spaces, b"quartz"]),
        pair("spaces then a word in json", text("json"), &words, [spaces, b"quartz"]),
        pair("bases then poly-A in tailed dna", tailed.clone(), &probes, [b"CGTCGATC", tail]),
        pair("poly-A then bases in tailed dna", tailed, &probes, [tail, b"CGTCGATC"]),
    ]
}

fn padded_signatures() -> Vec<Pair> {
    let signatures: [&[u8]; 2] = [b"MZ\x90\x03", b"\x7fELF"];
    let before = |padding: &[u8]| signatures.map(|signature| [padding, signature].concat()).into();
    let after = |padding: &[u8]| signatures.map(|signature| [signature, padding].concat()).into();
    let (blank, varied) = ([0; 40], Vec::from_iter((b'A'..).take(40)));
    vec![
        Pair {
            label: "zeros then signatures in zeros".into(),
            haystack: zeros(),
            awkward: before(&blank),
            case: Case::Exact,
            twin: Twin::Needles(before(&varied)),
        },
        Pair {
            label: "signatures then zeros in zeros".into(),
            haystack: zeros(),
            awkward: after(&blank),
            case: Case::Exact,
            twin: Twin::Needles(after(&varied)),
        },
    ]
}

/// A character of three bytes makes a run that is no run of one byte.
fn box_rules() -> Pair {
    let rule = |len| "─".repeat(len);
    let needles =
        |start: &str| Vec::from([" total", " sum"].map(|end| [start, end].concat().into()));
    Pair {
        label: "a rule then total or sum in rules".into(),
        haystack: lines_of(&rule(70)),
        awkward: needles(&rule(12)),
        case: Case::Exact,
        twin: Twin::Needles(needles("the quarter's figures come to a grand")),
    }
}

fn resembling_lists(seed: u64) -> Vec<Pair> {
    let pair = |family: Family, count| {
        let sample = family.sample(seed, count, IN_CACHE);
        Pair {
            label: format!("{} in their like", family.name),
            haystack: sample.text.into(),
            awkward: sample.needles,
            case: Case::Exact,
            twin: Twin::Haystack(sample.twin_text.into()),
        }
    };
    vec![
        pair(resembling::ADDRESSES, 50),
        pair(resembling::PADDED_NAMES, 100),
        pair(resembling::URLS_WITH_ONE_START, 100),
        Pair {
            label: "spaces then words in spaces".into(),
            haystack: vec![b' '; IN_CACHE].into(),
            twin: Twin::Haystack(lines_of("These words have a single space between them.")),
            ..pair(resembling::SPACES_THEN_WORDS, 200)
        },
        Pair {
            label: "binary digits in their like, Unicode case".into(),
            case: Case::Unicode,
            twin: Twin::Case(Case::Exact),
            ..pair(resembling::BINARY_DIGITS, 500)
        },
    ]
}

/// A virus scanner's strings have runs of many bytes and lengths. The twin lacks only the last.
fn scanner_strings(seed: u64) -> Pair {
    const FILLERS: &[u8] = b"0\0 A-*=#@";
    let random = &mut fastrand::Rng::with_seed(seed);
    let mut string = |index: usize| {
        let name = resembling::name(random).into_bytes();
        let run = vec![FILLERS[random.usize(..FILLERS.len())]; random.usize(8..80)];
        match index % 4 {
            0 => [&name[..], &run].concat(),
            1 => [&run[..], &name].concat(),
            2 => [&name[..], &run, &name].concat(),
            _ => name,
        }
    };
    let harmless = |string: &Vec<u8>| !string.starts_with(&[0]) && !string.ends_with(&[0]);
    let ordinary = Vec::from_iter((0..).map(&mut string).filter(harmless).take(ORDINARY_NEEDLES));
    let nearly_zeros = [&[0; 20][..], b"\x01", &[0; 20]].concat();
    Pair {
        label: "a scanner's strings of mixed case in zeros".into(),
        haystack: zeros(),
        awkward: [&ordinary[..], &[nearly_zeros]].concat(),
        case: Case::Mixed,
        twin: Twin::Needles(ordinary),
    }
}

/// A line with characters that share their first two bytes with a rare spelling of a letter in the
/// first word: the Kelvin sign, the capital sharp s, or the prosgegrammeni.
struct NearRareSpelling {
    name: &'static str,
    line: &'static str,
    words: [&'static str; 2],
}

const NEAR_RARE_SPELLINGS: [NearRareSpelling; 4] = [
    NearRareSpelling {
        name: "numero signs",
        line: "Order № 4711 was sent to the depot on time",
        words: ["kafka", "zebra"],
    },
    NearRareSpelling {
        name: "trade marks",
        line: "The Widget™ and the Gadget™ melt at 80 ℃",
        words: ["kafka", "zebra"],
    },
    NearRareSpelling {
        name: "Vietnamese",
        line: "Tiếng Việt là ngôn ngữ của người Việt, rất đẹp và dễ học",
        words: ["straße", "zebra"],
    },
    NearRareSpelling {
        name: "polytonic Greek",
        line: "ἐν τῇ ἡμέρᾳ ἐκείνῃ πᾶσα ἡ γῆ ἦν ἐν τῇ σκιᾷ",
        words: ["βιβλίο", "zebra"],
    },
];

/// The twin's lines have another character in place of each that takes three bytes.
fn near_rare_spellings(word_count: usize) -> Vec<Pair> {
    let pair = |NearRareSpelling { name, line, words }| {
        let words = &words[..word_count];
        let harmless = line.replace(|character: char| character.len_utf8() == 3, "中");
        Pair {
            label: format!("{} among {name}, Unicode case", words.join(" and ")),
            haystack: lines_of(line),
            awkward: words.iter().map(|&word| word.into()).collect(),
            case: Case::Unicode,
            twin: Twin::Haystack(lines_of(&harmless)),
        }
    };
    NEAR_RARE_SPELLINGS.map(pair).into()
}

fn lines_of(line: &str) -> Rc<[u8]> {
    line.bytes().chain([b'\n']).cycle().take(IN_CACHE).collect()
}

fn zeros() -> Rc<[u8]> {
    vec![0; IN_CACHE].into()
}
