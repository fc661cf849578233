//! Makes up domains and paths from a dictionary and real suffixes, as Debian has no list so long.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;

use crate::lists::{lines, read, read_needles};

const COMMON_SUFFIXES: [&str; 8] = [".net", ".org", ".ru", ".de", ".info", ".io", ".cn", ".co.uk"];

pub struct Vocabulary {
    words: Vec<String>,
    /// The public suffixes, each with its leading dot.
    suffixes: Vec<String>,
}

impl Vocabulary {
    pub fn read(corpora: &Path) -> Result<Self> {
        let is_short_word =
            |word: &&[u8]| word.len() <= 8 && word.iter().all(u8::is_ascii_lowercase);
        let string = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let dictionary = read(&corpora.join("words"))?;
        let mut suffixes = read_needles(corpora, "domain-suffixes")?;
        suffixes.retain(|suffix| suffix.is_ascii());
        Ok(Self {
            words: lines(&dictionary).filter(is_short_word).map(string).collect(),
            suffixes: suffixes.iter().map(|suffix| string(suffix)).collect(),
        })
    }

    fn word(&self, random: &mut Rng) -> &str {
        &self.words[random.usize(..self.words.len())]
    }

    /// About 18 bytes on average. Half are under .com.
    pub fn domain(&self, random: &mut Rng) -> String {
        let name = match random.u8(..10) {
            0..4 => format!("{}{}", self.word(random), self.word(random)),
            4..7 => format!("{}.{}", self.word(random), self.word(random)),
            7 => format!("{}-{}", self.word(random), self.word(random)),
            8 => format!("{}{}", self.word(random), random.u16(..1000)),
            _ => self.word(random).into(),
        };
        let suffix = match random.u8(..10) {
            0..5 => ".com",
            5..9 => COMMON_SUFFIXES[random.usize(..COMMON_SUFFIXES.len())],
            _ => &self.suffixes[random.usize(..self.suffixes.len())],
        };
        name + suffix
    }

    /// One or two words, with no slash at either end.
    pub fn path(&self, random: &mut Rng) -> String {
        match random.bool() {
            true => self.word(random).into(),
            false => format!("{}/{}", self.word(random), self.word(random)),
        }
    }
}

/// The first `count` different names that `make` gives.
pub fn distinct(count: usize, make: impl FnMut() -> String) -> Vec<Vec<u8>> {
    let mut seen = HashSet::new();
    let names = std::iter::repeat_with(make).filter(|name| seen.insert(name.clone()));
    names.take(count).map(String::into_bytes).collect()
}
