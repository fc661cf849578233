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
        let path = corpora.join("lists").join(fetched.list);
        let needles = lines(&read(&path)?).map(unescape).collect::<Option<_>>();
        let prefix = if fetched.held_out { HELD_OUT } else { "" };
        Ok(List {
            label: format!("{prefix}{} in {}", fetched.list, fetched.corpus),
            needles: needles.with_context(|| format!("{} has a bad escape", path.display()))?,
            case: fetched.case,
            corpus: Corpus::read(&corpora.join(fetched.corpus))?,
        })
    };
    FETCHED.iter().map(read_one).collect()
}

/// A user's list, once for each of their texts. Each line is a needle, with no escapes.
pub fn read_own(path: &Path, case: Case, texts: &[impl AsRef<Path>]) -> Result<Vec<List>> {
    let file = read(path)?;
    // Engines differ in which of two equal needles they report.
    let mut seen = HashSet::new();
    let needles = Vec::from_iter(
        lines(file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&file))
            .filter(|line| match case {
                Case::Exact => seen.insert(line.to_vec()),
                _ => seen.insert(line.to_ascii_lowercase()),
            })
            .map(Vec::from),
    );
    ensure!(!needles.is_empty(), "{} has no needles: put one on each line", path.display());
    let name = path.file_name().unwrap_or_default().display();
    let in_text = |text: &Path| {
        let corpus = Corpus::read_longer_than(text, 0)?;
        let label = format!("{name} in {}", corpus.name);
        Ok(List { label, needles: needles.clone(), case, corpus })
    };
    texts.iter().map(|text| in_text(text.as_ref())).collect()
}

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The lines that are not empty, without their LF or CRLF.
fn lines(file: &[u8]) -> impl Iterator<Item = &[u8]> {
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
        needle.push(u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?);
        needle.extend(rest);
    }
    Some(needle)
}
