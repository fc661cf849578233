//! Small cases of `checks::set`.
#![no_main]

use bmsearch_fuzz::{Dice, Size, checks};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    checks::set(&mut Dice::new(data), Size::Small);
});
