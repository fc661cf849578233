//! Small cases of `checks::search`.
#![no_main]

use bmsearch_fuzz::{Size, checks};
use libfuzzer_sys::arbitrary::Unstructured;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = checks::search(&mut Unstructured::new(data), Size::Small);
});
