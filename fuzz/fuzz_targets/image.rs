//! Changes a saved set, mends its checksum, loads it and searches it.
#![no_main]

use bmsearch_fuzz::{Dice, image_model};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let dice = &mut Dice::new(data);
    // Building takes far longer than loading, so each set serves several attempts.
    image_model::check_made_up(dice.backend(), 8, |limit| dice.pick(limit));
});
