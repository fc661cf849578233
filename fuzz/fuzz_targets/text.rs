//! Small cases of `checks::text`.
#![no_main]

use bmsearch_fuzz::{Dice, Size, checks};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    checks::text(&mut Dice::new(data), Size::Small);
});
