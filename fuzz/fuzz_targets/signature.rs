//! The hex parser against its grammar, written a second time as regular expressions.
#![no_main]

use std::sync::LazyLock;

use bmsearch_core::{Error, MAX_MASKED_NEEDLE_LEN, Signature};
use regex_lite::Regex;

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("a valid expression")
}

/// A byte or a jump, and the separator after it.
static ITEM: LazyLock<Regex> = LazyLock::new(|| {
    regex(r"(?i)^(?:\[ *([0-9]+) *(?:- *([0-9]+) *)?\]|([\\0]x)?(\*\*|xx|\.\.|[0-9a-f?]{2}|\?|\*))")
});
static SEPARATOR: LazyLock<Regex> = LazyLock::new(|| regex("^ *,? *"));
static COMMENT: LazyLock<Regex> = LazyLock::new(|| regex(r"(?s)//[^\r\n]*|/\*.*?\*/"));
/// A question mark that the next byte's prefix follows.
static ALONE: LazyLock<Regex> = LazyLock::new(|| regex(r"(?i)^\?0x([^x]|$)"));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let read = Signature::read(text.as_bytes());
    let bytes = read
        .as_ref()
        .map(|it| Vec::from_iter(it.needle().iter().copied().zip(it.mask().iter().copied())));
    assert_eq!(bytes.ok(), model(text), "{text:?}");
    // All that comes before an error's offset can be read, so alone it fails no earlier.
    if let Err(error) = read {
        let before = Signature::read(&text.as_bytes()[..error.offset]).err();
        assert!(
            before.is_none_or(|it| it.offset == error.offset || it.kind == Error::TooLarge),
            "{text:?}"
        );
    }
});

fn model(text: &str) -> Option<Vec<(u8, u8)>> {
    let text = COMMENT.replace_all(text, " ").replace(char::is_whitespace, " ");
    let text = text.trim();
    let mut rest =
        text.strip_prefix('{').and_then(|text| text.strip_suffix('}')).unwrap_or(text).trim();
    let (mut bytes, mut follows_gap) = (Vec::new(), true);
    while bytes.is_empty() || !rest.is_empty() {
        let found = ITEM.captures(rest)?;
        let mut len = found[0].len();
        let mut digits = found.get(4).map_or("", |digits| digits.as_str());
        if digits == "?0" && ALONE.is_match(&rest[len - digits.len()..]) {
            (digits, len) = ("?", len - 1);
        }
        let gap = SEPARATOR.find(&rest[len..])?.len();
        rest = &rest[len + gap..];
        if digits == "*" && !(follows_gap && found.get(3).is_none() && (gap > 0 || rest.is_empty()))
        {
            return None;
        }
        follows_gap = gap > 0;

        let count = found.get(1).map_or(Some(1), |count| count.as_str().parse().ok())?;
        if found.get(2).is_some_and(|most| most.as_str().parse() != Ok(count)) {
            return None;
        }
        let digits = format!("{:?<2}", digits.replace(['*', 'x', 'X', '.'], "?"));
        let mask =
            String::from_iter(digits.chars().map(|digit| if digit == '?' { '0' } else { 'F' }));
        let byte = (
            u8::from_str_radix(&digits.replace('?', "0"), 16).ok()?,
            u8::from_str_radix(&mask, 16).ok()?,
        );
        bytes.resize(
            bytes.len().checked_add(count).filter(|&len| len <= MAX_MASKED_NEEDLE_LEN)?,
            byte,
        );
    }
    Some(bytes)
}
