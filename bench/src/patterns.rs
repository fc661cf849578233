//! An intrusion detector's patterns: a user's own, or ones derived from the fetched lists.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::lists::{from_hex, lines, read, read_needles};
use crate::traffic::Traffic;
use crate::work::Conditions;

const DERIVED_COUNT: usize = 7000;
const BOUNDED_COUNT: usize = DERIVED_COUNT * 7 / 100;

#[derive(Clone)]
pub struct Pattern {
    pub bytes: Vec<u8>,
    pub conditions: Conditions,
}

/// Patterns, and the traffic that they are searched for in.
pub struct Rules {
    pub name: String,
    pub patterns: Vec<Pattern>,
    pub traffic: Vec<Traffic>,
}

impl Rules {
    pub fn read_own(path: &Path, traffic: &[PathBuf]) -> Result<Self> {
        let parse_or_explain = |line: &[u8]| {
            parse(line).with_context(|| {
                format!(
                    "{} has a line that is not like \"1 0 4 4d534346\": {}",
                    path.display(),
                    line.escape_ascii()
                )
            })
        };
        let patterns = lines(&read(path)?).map(parse_or_explain).collect::<Result<Vec<_>>>()?;
        ensure!(!patterns.is_empty(), "{} has no patterns: put one on each line", path.display());
        Ok(Self {
            name: path.file_name().unwrap_or_default().display().to_string(),
            patterns,
            traffic: traffic.iter().map(|path| Traffic::read(path)).collect::<Result<_>>()?,
        })
    }

    /// Debian has no rules for packets, so the bounds and the case here are made up. Of the
    /// patterns, 93% are real rules' phrases, of which half ignore case, and 7% have bounds.
    pub fn derive(corpora: &Path, seed: u64) -> Result<Self> {
        let mut random = Rng::with_seed(seed);
        let packets = Traffic::read(&corpora.join("packets"))?;
        let http = Traffic::read(&corpora.join("http"))?;

        let mut phrases = read_needles(corpora, "ids-rules")?;
        phrases.extend(read_needles(corpora, "firewall-phrases")?);
        random.shuffle(&mut phrases);
        phrases.truncate(DERIVED_COUNT - BOUNDED_COUNT);
        let mut patterns = Vec::new();
        for bytes in phrases {
            let conditions = Conditions { is_caseless: random.bool(), ..Conditions::default() };
            patterns.push(Pattern { bytes, conditions });
        }

        let mut seen = HashSet::new();
        let fields = std::iter::repeat_with(|| header_field(&packets, &mut random)).flatten();
        patterns
            .extend(fields.filter(|field| seen.insert(field.bytes.clone())).take(BOUNDED_COUNT));
        Ok(Self { name: "derived rules".into(), patterns, traffic: vec![packets, http] })
    }
}

/// Reads 1 if caseless or else 0, the least start, the greatest end, and the bytes in hex.
fn parse(line: &[u8]) -> Option<Pattern> {
    let fields = Vec::from_iter(str::from_utf8(line).ok()?.split_whitespace());
    let [case @ ("0" | "1"), min_start, max_end, hex] = fields[..] else { return None };
    let conditions = Conditions {
        is_caseless: case == "1",
        min_start: min_start.parse().ok()?,
        max_end: max_end.parse().ok()?,
    };
    Some(Pattern { bytes: from_hex(hex.as_bytes())?, conditions })
}

/// A few bytes at or near the start of some packet, if it is long enough, with bounds around them.
///
/// Real rules with bounds mostly test a protocol's header in this way. Bounds on a phrase would
/// measure little, as few phrases ever occur.
fn header_field(traffic: &Traffic, random: &mut Rng) -> Option<Pattern> {
    let packet = &traffic.bytes[random.choice(traffic.packets.iter())?.clone()];
    let start = if random.u8(..10) < 7 { 0 } else { random.usize(1..=16) };
    let end = start + random.usize(2..=10);
    let max_end = match random.u8(..10) {
        0 if start != 0 => 0,
        0..3 => end + random.usize(1..=64),
        _ => end,
    };
    let conditions =
        Conditions { is_caseless: false, min_start: start as u64, max_end: max_end as u64 };
    Some(Pattern { bytes: packet.get(start..end)?.to_vec(), conditions })
}
