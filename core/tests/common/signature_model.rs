//! Random signatures as trees, their spellings, and what they match by definition.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use bmsearch_core::{Backend, SignatureSet};

/// Gives a number below its argument.
pub type Pick<'a> = &'a mut dyn FnMut(usize) -> usize;

/// Common bytes and rare ones, letters in both cases, and bytes that share a digit or differ as cases do.
const ALPHABET: &[u8] = b"\0\0\0aAqQ1 \x01\xA7\x87\"";

#[derive(Clone, Debug)]
pub enum Item {
    Byte { value: u8, mask: u8, is_negated: bool },
    Jump(usize, usize),
    Group(Vec<Vec<Item>>),
}

#[derive(Clone, Debug)]
pub enum Model {
    Hex(Vec<Item>),
    Text { bytes: Vec<u8>, ascii: bool, wide: bool, nocase: bool, fullword: bool },
}

/// Its start, its signature and its end.
pub type Found = (usize, usize, usize);

fn random_byte(pick: Pick<'_>) -> u8 {
    ALPHABET[pick(ALPHABET.len())]
}

fn random_sequence(pick: Pick<'_>, depth: usize) -> Vec<Item> {
    let len = 1 + pick([12, 4, 2][depth]);
    let item = |index| match pick(12) {
        0 | 1 if index > 0 && index < len - 1 => {
            let shortest = [0, 0, 1, 3, 20][pick(5)];
            let slack = if depth == 0 { [0, 1, 2, 5, 63, 64, 250][pick(7)] } else { pick(3) };
            Item::Jump(shortest, shortest + slack)
        }
        2 if depth < 2 => {
            Item::Group((0..=pick(3)).map(|_| random_sequence(pick, depth + 1)).collect())
        }
        kind => {
            let mask = if kind == 3 { [0, 0xF0, 0x0F][pick(3)] } else { 0xFF };
            Item::Byte {
                value: random_byte(pick) & mask,
                mask,
                is_negated: mask != 0 && pick(12) == 0,
            }
        }
    };
    (0..len).map(item).collect()
}

fn spell(items: &[Item]) -> String {
    let spell_item = |item: &Item| match item {
        Item::Byte { value, mask, is_negated } => {
            let digit = |shift: u8| match mask >> shift & 0xF {
                0 => "?".into(),
                _ => format!("{:X}", value >> shift & 0xF),
            };
            format!("{}{}{}", if *is_negated { "~" } else { "" }, digit(4), digit(0))
        }
        Item::Jump(shortest, longest) => format!("[{shortest}-{longest}]"),
        Item::Group(branches) => {
            format!("({})", Vec::from_iter(branches.iter().map(|it| spell(it))).join("|"))
        }
    };
    Vec::from_iter(items.iter().map(spell_item)).join(" ")
}

fn ends(items: &[Item], haystack: &[u8], starts: BTreeSet<usize>) -> BTreeSet<usize> {
    items.iter().fold(starts, |starts, item| match *item {
        _ if starts.is_empty() => starts,
        Item::Byte { value, mask, is_negated } => {
            let matches = |byte: &u8| (byte & mask == value) != is_negated;
            starts
                .iter()
                .filter(|&&at| haystack.get(at).is_some_and(matches))
                .map(|at| at + 1)
                .collect()
        }
        Item::Jump(shortest, longest) => (0..=haystack.len())
            .filter(|&end| end >= shortest)
            .filter(|&end| {
                starts.range(end.saturating_sub(longest)..=end - shortest).next().is_some()
            })
            .collect(),
        Item::Group(ref branches) => {
            branches.iter().flat_map(|branch| ends(branch, haystack, starts.clone())).collect()
        }
    })
}

fn append_example(items: &[Item], pick: Pick<'_>, text: &mut Vec<u8>) {
    for item in items {
        match *item {
            Item::Byte { value, mask, is_negated } => {
                text.push((value | random_byte(pick) & !mask) ^ if is_negated { mask } else { 0 })
            }
            Item::Jump(shortest, longest) => {
                let len = [shortest, longest, longest + 1, shortest + pick(longest - shortest + 1)]
                    [pick(4)];
                text.extend(std::iter::repeat_n(random_byte(pick), len));
            }
            Item::Group(ref branches) => {
                append_example(&branches[pick(branches.len())], pick, text)
            }
        }
    }
}

impl Model {
    pub fn random(pick: Pick<'_>) -> Self {
        if pick(3) > 0 {
            return Self::Hex(random_sequence(pick, 0));
        }
        let bytes = (0..=pick(10)).map(|_| random_byte(pick)).collect();
        let [ascii, wide, nocase, fullword] = [(); 4].map(|()| pick(2) == 0);
        Self::Text { bytes, ascii, wide, nocase, fullword }
    }

    pub fn spelling(&self) -> String {
        match self {
            Self::Hex(items) => format!("{{ {} }}", spell(items)),
            Self::Text { bytes, ascii, wide, nocase, fullword } => {
                let modifiers = [
                    (ascii, " ascii"),
                    (wide, " wide"),
                    (nocase, " nocase"),
                    (fullword, " fullword"),
                ];
                let modifiers = String::from_iter(
                    modifiers.map(|(&is_set, name)| if is_set { name } else { "" }),
                );
                format!("\"{}\"{modifiers}", bytes.escape_ascii())
            }
        }
    }

    fn shortest_end(&self, haystack: &[u8], start: usize) -> Option<usize> {
        let (bytes, ascii, wide, nocase, fullword) = match *self {
            Self::Hex(ref items) => return ends(items, haystack, [start].into()).pop_first(),
            Self::Text { ref bytes, ascii, wide, nocase, fullword } => {
                (bytes, ascii, wide, nocase, fullword)
            }
        };
        let end_of_form = |width: usize| {
            let character = |at: usize| {
                let found = haystack.get(at..at + width)?;
                (width == 1 || found[1] == 0).then_some(found[0])
            };
            let is_equal = |(index, byte): (usize, &u8)| {
                let found = character(start + width * index);
                found.is_some_and(|it| it == *byte || nocase && it.eq_ignore_ascii_case(byte))
            };
            let end = start + width * bytes.len();
            let neighbours = [start.checked_sub(width).and_then(character), character(end)];
            let is_in_word = neighbours.iter().flatten().any(u8::is_ascii_alphanumeric);
            (bytes.iter().enumerate().all(is_equal) && !(fullword && is_in_word)).then_some(end)
        };
        end_of_form(1).filter(|_| ascii || !wide).or(end_of_form(2).filter(|_| wide))
    }

    /// Appends a match, or nearly one.
    fn append_example(&self, pick: Pick<'_>, text: &mut Vec<u8>) {
        match self {
            Self::Hex(items) => append_example(items, pick, text),
            Self::Text { bytes, .. } => {
                let width = 1 + pick(2);
                for &byte in bytes {
                    text.extend(&[byte ^ if pick(8) == 0 { 0x20 } else { 0 }, 0][..width]);
                }
            }
        }
    }
}

/// Every match that a scan reports, sorted, with any repeats.
pub fn scan(signatures: &[impl AsRef<[u8]>], backend: Backend, haystack: &[u8]) -> Vec<Found> {
    let mut memory = vec![0xA5; SignatureSet::memory_size(signatures).unwrap() + 1];
    let set = SignatureSet::new(signatures, Some(backend), &mut memory[1..]).unwrap();
    let mut matches = Vec::new();
    let flow = set.scan(haystack, |found| {
        assert!(found.range().len() <= set.max_match_len());
        matches.push((found.range().start, found.needle as usize, found.range().end));
        ControlFlow::Continue(())
    });
    assert!(flow.is_continue());
    matches.sort_unstable();
    matches
}

/// Checks up to `most` random signatures in a text made of their examples. Returns the number of matches.
pub fn check_random(pick: Pick<'_>, backend: Backend, most: usize) -> usize {
    let models = Vec::from_iter((0..=pick(most)).map(|_| Model::random(pick)));
    let mut haystack = Vec::new();
    for _ in 0..pick(12) {
        match pick(4) {
            0 => haystack.extend((0..pick(5)).map(|_| random_byte(pick))),
            1 => haystack.extend(std::iter::repeat_n(random_byte(pick), pick(70))),
            _ => models[pick(models.len())].append_example(pick, &mut haystack),
        }
    }
    let mut expected = Vec::new();
    for start in 0..haystack.len() {
        for (index, model) in models.iter().enumerate() {
            expected.extend(model.shortest_end(&haystack, start).map(|end| (start, index, end)));
        }
    }
    let signatures = Vec::from_iter(models.iter().map(Model::spelling));
    let text = haystack.escape_ascii();
    assert_eq!(
        scan(&signatures, backend, &haystack),
        expected,
        "{signatures:?} in {text} on {backend:?}"
    );
    expected.len()
}
