//! The core's public interface against a naive model, for each algorithm and each backend.

#[path = "../common/column_model.rs"]
mod column_model;
#[path = "../common/hostile.rs"]
mod hostile;
#[path = "../common/image_model.rs"]
mod image_model;
#[path = "../common/model.rs"]
mod model;
#[path = "../common/position_model.rs"]
mod position_model;
#[path = "../common/recipe.rs"]
mod recipe;
#[path = "../common/set_model.rs"]
mod set_model;
#[path = "../common/signature_model.rs"]
mod signature_model;
#[path = "../common/text_model.rs"]
mod text_model;
#[path = "../common/word_model.rs"]
mod word_model;

mod caseless_and_masked;
mod classic;
mod columns;
mod exhaustive;
#[cfg(unix)]
mod guard_pages;
mod images;
mod known_faults;
mod limits;
mod positions;
mod properties;
mod redacting;
mod sets;
mod signature_sets;
mod signatures;
mod stored_images;
mod streams;
mod text;
mod words;

/// Every string over `alphabet` of up to `max_len` bytes.
fn all_strings(alphabet: &[u8], max_len: usize) -> Vec<Vec<u8>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while strings[next].len() < max_len {
        let prefix = strings[next].clone();
        strings.extend(alphabet.iter().map(|&byte| [&prefix[..], &[byte]].concat()));
        next += 1;
    }
    strings
}

fn random_bytes(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

#[test]
fn says_which_backends_are_skipped() {
    use std::io::Write;

    use bmsearch_core::Backend;

    let (tested, skipped): (Vec<Backend>, Vec<_>) =
        Backend::ALL.iter().partition(|backend| backend.is_available());
    // Not `eprintln!`, which the test runner hides.
    writeln!(
        std::io::stderr(),
        "backends tested: {tested:?}; skipped, as missing here: {skipped:?}"
    )
    .unwrap();
    assert_eq!(tested.first(), Some(&Backend::best()));
    for backend in skipped {
        let options = bmsearch_core::Options::new().backend(backend);
        let error = bmsearch_core::Searcher::new(b"a", options, &mut [0; 64]).unwrap_err();
        assert_eq!(error, bmsearch_core::Error::UnsupportedBackend);
        let options = bmsearch_core::SetOptions::new().backend(backend);
        assert_eq!(bmsearch_core::Set::new(&["a", "b"], options, &mut []).unwrap_err(), error);
    }
}

/// The other tests would pass over a backend that wrongly says it is missing.
#[test]
fn the_backends_of_this_cpu_are_available() {
    use bmsearch_core::Backend;
    assert!(Backend::Portable.is_available());
    #[cfg(target_arch = "x86_64")]
    {
        use std::is_x86_feature_detected as has;
        assert!(Backend::Sse2.is_available());
        let has_bit_instructions = has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
        assert_eq!(Backend::Avx2.is_available(), has!("avx2") && has_bit_instructions);
    }
}
