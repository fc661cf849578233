//! Every call, in both directions, on any algorithm or backend, against the naive search.
#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = check(&mut Unstructured::new(data));
});

fn check(input: &mut Unstructured<'_>) -> Result<()> {
    let choice = usize::from(input.arbitrary::<u8>()?);
    let case = bmsearch_fuzz::case(input)?;
    let engines = case.query().engines();
    case.query().check_with(&[engines[choice % engines.len()]], &[&case.haystack]);
    Ok(())
}
