//! The parser of a set's signatures, on any bytes and on any order of its own words.
#![no_main]

use bmsearch_core::{Backend, Signature, SignatureSet};
use bmsearch_fuzz::signature_model::scan;

/// Each byte from 0x80 on also stands for one of these, which the fuzzer would be slow to spell.
const WORDS: [&str; 16] = [
    "00 ",
    "61 ",
    "?? ",
    "( ",
    "| ",
    ") ",
    "~",
    "[0-2] ",
    "[1-2000] ",
    "[20] ",
    "\"a\\x00\"",
    " wide",
    " ascii",
    " nocase",
    " fullword",
    "/**/",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    check(data);
    check(&Vec::from_iter(data.iter().flat_map(word).copied()));
});

fn word(byte: &u8) -> &[u8] {
    if byte.is_ascii() {
        std::slice::from_ref(byte)
    } else {
        WORDS[usize::from(*byte) % WORDS.len()].as_bytes()
    }
}

fn check(text: &[u8]) {
    let shown = text.escape_ascii();
    let fixed = Signature::read(text);
    if let Err(error) = SignatureSet::check(text) {
        assert_eq!(SignatureSet::memory_size(&[text]), Err(error.kind), "{shown}");
        assert!(fixed.is_err(), "{shown}");
        // All that comes before an error's offset can be read, so alone it fails only by ending too soon.
        let before = SignatureSet::check(&text[..error.offset]).err();
        assert!(
            before.is_none_or(|it| it.offset == error.offset || it.kind != error.kind),
            "{shown}"
        );
    } else if let Ok(fixed) = fixed {
        let len = fixed.needle().len();
        assert_eq!(scan(&[text], Backend::best(), fixed.needle()), [(0, 0, len)], "{shown}");
    } else {
        let haystack = b"a\0a\0\0\0aA \0\0";
        let found = scan(&[text], Backend::best(), haystack);
        assert!(found.is_sorted_by(|a, b| a.0 < b.0), "{shown}");
        assert!(
            found.iter().all(|&(start, _, end)| start < end && end <= haystack.len()),
            "{shown}"
        );
    }
}
