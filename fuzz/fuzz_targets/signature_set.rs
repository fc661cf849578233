//! A scan for signatures against their definitions.
#![no_main]

use bmsearch_fuzz::{Dice, signature_model};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice::new(data);
    let (backend, most) = (dice.backend(), [1, 4, 20][dice.pick(3)]);
    signature_model::check_random(&mut |limit| dice.pick(limit), backend, most);
});
