//! Hyperscan with each signature as a regular expression.
//!
//! It reports only where a match ends, which is less than the other engines do. Its `\b` is not `fullword`, so the
//! callback tests that.

use std::ffi::{c_int, c_uint};
use std::fmt::Write;

use anyhow::{Context, Result, bail};

use super::hyperscan::FLAG_CASELESS;
use super::hyperscan_offsets::{Expression, Library};
use crate::lists::from_hex;
use crate::work::{Job, Matched, Task};

const FLAG_DOTALL: c_uint = 2;

/// What one expression stands for. Text that is both `ascii` and `wide` has two.
struct Form {
    signature: usize,
    fullword: Option<Fullword>,
}

struct Fullword {
    len: usize,
    /// The bytes in a character.
    width: usize,
}

impl Fullword {
    fn holds(&self, haystack: &[u8], end: usize) -> bool {
        let is_word_at = |start: usize| {
            let character = haystack.get(start..start + self.width);
            matches!(character, Some([byte] | [byte, 0]) if byte.is_ascii_alphanumeric())
        };
        !is_word_at(end) && !end.checked_sub(self.len + self.width).is_some_and(is_word_at)
    }
}

struct Collector<'a> {
    forms: &'a [Form],
    haystack: &'a [u8],
    matched: &'a mut Matched,
}

extern "C" fn on_match(
    id: c_uint,
    _from: u64,
    end: u64,
    _flags: c_uint,
    collector: &mut Collector<'_>,
) -> c_int {
    let Form { signature, fullword } = &collector.forms[id as usize];
    if fullword.as_ref().is_none_or(|word| word.holds(collector.haystack, end as usize)) {
        collector.matched.insert(*signature);
    }
    0
}

pub fn job<'a>(library: &'a Library, task: Task<'a>) -> Result<Job<'a>> {
    let (mut forms, mut expressions) = (Vec::new(), Vec::new());
    for (signature, text) in task.needles.iter().enumerate() {
        let mut add = |regex, flags, fullword| {
            expressions.push(Expression::unbounded(forms.len(), regex, flags));
            forms.push(Form { signature, fullword });
        };
        let text = str::from_utf8(text)?.trim();
        let Some((quoted, modifiers)) = text.strip_prefix('"').and_then(|it| it.rsplit_once('"'))
        else {
            let regex = hex_as_regex(text).with_context(|| format!("cannot translate {text}"))?;
            add(regex, FLAG_DOTALL, None);
            continue;
        };
        let has = |modifier| modifiers.split_whitespace().any(|word| word == modifier);
        let bytes = unescape(quoted).with_context(|| format!("cannot translate {text}"))?;
        for (width, is_wanted) in [(1, has("ascii") || !has("wide")), (2, has("wide"))] {
            let character = |byte| format!("\\x{byte:02x}{}", "\\x00".repeat(width - 1));
            if is_wanted {
                add(
                    bytes.iter().map(character).collect(),
                    if has("nocase") { FLAG_CASELESS } else { 0 },
                    has("fullword").then_some(Fullword { len: width * bytes.len(), width }),
                );
            }
        }
    }
    let database = library.database(&expressions)?;
    Ok(task.by_scanning(move |haystack, matched| {
        database.scan(haystack, on_match, &mut Collector { forms: &forms, haystack, matched });
    }))
}

fn unescape(quoted: &str) -> Option<Vec<u8>> {
    let (mut bytes, mut rest) = (Vec::new(), quoted.bytes());
    while let Some(byte) = rest.next() {
        bytes.push(match (byte == b'\\').then(|| rest.next()).flatten() {
            None => byte,
            Some(b'x') => from_hex(&[rest.next()?, rest.next()?])?[0],
            Some(b't') => b'\t',
            Some(b'n') => b'\n',
            Some(b'r') => b'\r',
            Some(escaped) => escaped,
        });
    }
    Some(bytes)
}

/// Takes only YARA's own spelling, without comments.
fn hex_as_regex(hex: &str) -> Result<String> {
    let hex = hex.replace([' ', '\t', '{', '}'], "");
    let (mut regex, mut rest) = (String::new(), hex.as_str());
    while let Some(first) = rest.chars().next() {
        let len = match first {
            '(' | '|' | ')' => 1,
            '[' => rest.find(']').context("a jump has no end")? + 1,
            '~' => 3,
            _ => 2,
        };
        let item;
        (item, rest) = rest.split_at_checked(len).context("half a byte")?;
        match first {
            '(' | '|' | ')' => regex.push(first),
            '[' => write!(regex, ".{{{}}}", item[1..len - 1].replace('-', ","))?,
            '~' => write!(regex, "[^{}]", byte_class(&item[1..])?)?,
            _ if item == "??" => regex.push('.'),
            _ if item.contains('?') => write!(regex, "[{}]", byte_class(item)?)?,
            _ => regex += &byte_class(item)?,
        }
    }
    Ok(regex)
}

/// The bytes that two digits match, one of which may be `?`.
fn byte_class(digits: &str) -> Result<String> {
    if !digits.chars().all(|digit| digit == '?' || digit.is_ascii_hexdigit()) {
        bail!("{digits} is not a byte");
    }
    let count = if digits.contains('?') { 16 } else { 1 };
    Ok((0..count).map(|free| format!("\\x{}", digits.replace('?', &format!("{free:x}")))).collect())
}
