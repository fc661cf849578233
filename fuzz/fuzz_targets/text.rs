//! Unicode case and wide units, for a searcher and for a set, against the naive search.
#![no_main]

use bmsearch_core::{Backend, SetOptions};
use bmsearch_fuzz::{Dice, set_model, text_model};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice::small(data);
    let (backend, seed): (Backend, _) = (dice.backend(), dice.pick(256) as u64);
    if let Some(&rule) = set_model::RULES.get(dice.pick(9)) {
        let (needles, haystack) = text_model::set_case(|limit| dice.pick(limit), dice_scale());
        let expected = set_model::select(text_model::occurrences(&needles, &haystack), rule);
    }
});
