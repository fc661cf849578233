//! Every call of a set, under any rule and on any backend, against the naive search.
#![no_main]

use bmsearch_core::{Backend, SetOptions};
use bmsearch_fuzz::set_model::{self as model, RULES};
use libfuzzer_sys::arbitrary::Unstructured;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // The input steers the case for as long as it lasts.
    let (mut input, mut random) = (Unstructured::new(data), fastrand::Rng::with_seed(1));
    let mut pick = |limit: usize| {
        if input.is_empty() {
            random.usize(..limit)
        } else {
            input.choose_index(limit).unwrap_or(0)
        }
    };
    let backends = Vec::from_iter(Backend::available());
    let (rule, backend, seed) = (RULES[pick(3)], backends[pick(backends.len())], pick(256));
    let (needles, haystack) = model::case(pick);
    let expected = model::naive(&needles, rule, &haystack);
    model::check(
        &needles,
        SetOptions::new().rule(rule).backend(backend),
        &haystack,
        &expected,
        seed as u64,
    );
});
