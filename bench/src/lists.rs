//! Reads whole lists of needles: the real ones that fetch-lists.sh gathers, or a user's own.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::corpus::Corpus;
use crate::work::Case;

/// Starts the label of a list that is never used for tuning.
pub const HELD_OUT: &str = "held out: ";

/// A list, and the text that it is searched for in.
pub struct List {
    pub label: String,
    pub needles: Vec<Vec<u8>>,
    pub case: Case,
    pub corpus: Corpus,
}

struct Fetched {
    list: &'static str,
    corpus: &'static str,
    case: Case,
    held_out: bool,
}

const fn tuned(list: &'static str, corpus: &'static str, case: Case) -> Fetched {
    Fetched { list, corpus, case, held_out: false }
}

const fn held_out(list: &'static str, corpus: &'static str, case: Case) -> Fetched {
    Fetched { list, corpus, case, held_out: true }
}

const FETCHED: [Fetched; 15] = [
    tuned("ids-rules", "http", Case::Ascii),
    tuned("ids-rules", "packets", Case::Ascii),
    tuned("firewall-phrases", "web-log", Case::Ascii),
    tuned("firewall-phrases", "packets", Case::Ascii),
    tuned("crawlers", "web-log", Case::Exact),
    tuned("rude-words", "english", Case::Ascii),
    tuned("domain-suffixes", "web-log", Case::Ascii),
    tuned("secret-keywords", "c++", Case::Ascii),
    tuned("adapters", "reads", Case::Exact),
    tuned("chinese-words", "chinese", Case::Exact),
    tuned("gpt2-tokens", "english", Case::Exact),
    tuned("scanner-strings", "executable", Case::Exact),
    held_out("all-rude-words", "german", Case::Ascii),
    held_out("llama-tokens", "german", Case::Exact),
    held_out("place-names", "xml", Case::Exact),
];

pub fn read_fetched(corpora: &Path) -> Result<Vec<List>> {
    let read_one = |fetched: &Fetched| {
        let prefix = if fetched.held_out { HELD_OUT } else { "" };
        Ok(List {
            label: format!("{prefix}{} in {}", fetched.list, fetched.corpus),
            needles: read_needles(corpora, fetched.list)?,
            case: fetched.case,
            corpus: Corpus::read(&corpora.join(fetched.corpus))?,
        })
    };
    FETCHED.iter().map(read_one).collect()
}

/// The needles of the fetched list with this name.
pub fn read_needles(corpora: &Path, name: &str) -> Result<Vec<Vec<u8>>> {
    let path = corpora.join("lists").join(name);
    let needles = lines(&read(&path)?).map(unescape).collect::<Option<_>>();
    needles.with_context(|| format!("{} has a bad escape", path.display()))
}

/// How each line of a user's list spells its needle.
#[derive(Clone, Copy)]
pub enum Notation {
    /// Every byte stands for itself.
    Literal,
    /// Two digits stand for each byte, and white space is ignored.
    Hex,
}

/// A user's list, once for each of their texts.
pub fn read_own(
    path: &Path,
    notation: Notation,
    case: Case,
    texts: &[impl AsRef<Path>],
) -> Result<Vec<List>> {
    let file = read(path)?;
    let parse = |line: &[u8]| match notation {
        Notation::Literal => Ok(line.to_vec()),
        Notation::Hex => from_hex(line).with_context(|| {
            format!("{} has a line that is not hex: {}", path.display(), line.escape_ascii())
        }),
    };
    let mut needles = lines(&file).map(parse).collect::<Result<Vec<_>>>()?;
    needles.retain(|needle| !needle.is_empty());
    // Engines differ in which of two equal needles they report.
    let mut seen = HashSet::new();
    needles.retain(|needle| match case {
        Case::Exact => seen.insert(needle.clone()),
        _ => seen.insert(needle.to_ascii_lowercase()),
    });
    ensure!(!needles.is_empty(), "{} has no needles: put one on each line", path.display());
    let name = path.file_name().unwrap_or_default().display();
    let in_text = |text: &Path| {
        let corpus = Corpus::read_longer_than(text, 0)?;
        let label = format!("{name} in {}", corpus.name);
        Ok(List { label, needles: needles.clone(), case, corpus })
    };
    texts.iter().map(|text| in_text(text.as_ref())).collect()
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The lines that are not empty, without their LF or CRLF, or a byte order mark.
pub fn lines(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    let file = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
    file.split(|&byte| byte == b'\n')
        .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
        .filter(|line| !line.is_empty())
}

/// Turns each `\xNN` into its byte.
fn unescape(line: &[u8]) -> Option<Vec<u8>> {
    let mut parts = line.split(|&byte| byte == b'\\');
    let mut needle = parts.next()?.to_vec();
    for part in parts {
        let (digits, rest) = part.strip_prefix(b"x")?.split_at_checked(2)?;
        needle.push(hex_byte(digits)?);
        needle.extend(rest);
    }
    Some(needle)
}

pub fn from_hex(line: &[u8]) -> Option<Vec<u8>> {
    let digits = Vec::from_iter(line.iter().copied().filter(|byte| !byte.is_ascii_whitespace()));
    digits.chunks(2).map(hex_byte).collect()
}

fn hex_byte(digits: &[u8]) -> Option<u8> {
    let &[high, low] = digits else { return None };
    let value = |digit| char::from(digit).to_digit(16);
    Some((value(high)? << 4 | value(low)?) as u8)
}
