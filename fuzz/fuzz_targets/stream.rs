//! Small cases of `checks::stream`.
#![no_main]

use bmsearch_fuzz::{Size, checks};
use libfuzzer_sys::arbitrary::Unstructured;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = checks::stream(&mut Unstructured::new(data), Size::Small);
});
