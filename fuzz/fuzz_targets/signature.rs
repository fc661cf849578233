//! The hex parser against its grammar, written a second time as regular expressions.
#![no_main]

use std::sync::LazyLock;

use bmsearch_core::Signature;
use regex_lite::Regex;

/// A byte, which ends before the next one's prefix, and the separator after it.
static BYTE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"^#?([0-9a-fA-F?]{2}|\?) *,? *").expect("a valid expression"));
static PREFIX: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"[\\0][xX]").expect("a valid expression"));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let parsed = text.parse::<Signature>().ok();
    let bytes = parsed.map(|signature| {
        Vec::from_iter(signature.needle().iter().copied().zip(signature.mask().iter().copied()))
    });
    assert_eq!(bytes, model(text), "{text:?}");
});

fn model(text: &str) -> Option<Vec<(u8, u8)>> {
    let text = text.replace('#', "!").replace(char::is_whitespace, " ");
    let text = PREFIX.replace_all(text.trim(), "#");
    let mut rest =
        text.strip_prefix('{').and_then(|text| text.strip_suffix('}')).unwrap_or(&text).trim();
    let mut bytes = Vec::new();
    while bytes.is_empty() || !rest.is_empty() {
        let found = BYTE.captures(rest)?;
        let digits = format!("{:?<2}", &found[1]);
        let mask =
            String::from_iter(digits.chars().map(|digit| if digit == '?' { '0' } else { 'F' }));
        bytes.push((
            u8::from_str_radix(&digits.replace('?', "0"), 16).ok()?,
            u8::from_str_radix(&mask, 16).ok()?,
        ));
        rest = &rest[found[0].len()..];
    }
    Some(bytes)
}
