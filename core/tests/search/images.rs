//! Saving and loading sets.

use std::mem::MaybeUninit;

use bmsearch_core::{Backend, Error, MatchRule, Needle, Set, SetImage, SetOptions, WholeWords};

use crate::image_model::{self, Placed, mend_checksum, save, with_loaded};
use crate::set_model::{self, seeds};

/// Where the manual says that these fields lie.
const FORMAT_AT: usize = 24;
const RULE_AT: usize = 28;
const WORDS_AT: usize = 29;
const FLAGS_AT: usize = 30;
const COUNT_AT: usize = 32;
const LAYOUT_AT: usize = 40;
const RECORDS_AT: usize = 80;

fn saved(needles: &[&str], options: SetOptions) -> Placed {
    let needles = Vec::from_iter(needles.iter().map(|needle| (needle.as_bytes().to_vec(), false)));
    set_model::with_set(&needles, options, save)
}

fn count_in_ushers(bytes: &[u8]) -> Result<u64, Error> {
    with_loaded(&SetImage::new(bytes)?, |set| set.count(b"ushers"))
}

fn with_byte(image: &[u8], at: usize, byte: u8) -> Placed {
    let mut changed = Placed::new(image, 0);
    changed[at] = byte;
    mend_checksum(&mut changed);
    changed
}

#[test]
fn a_loaded_set_gives_the_same_answers_and_the_same_image() {
    let backends = Vec::from_iter(Backend::available());
    for seed in seeds(600) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (query, haystack) = image_model::case((100, 1500), |limit| random.usize(..limit));
        let backend = backends[random.usize(..backends.len())];
        let options = SetOptions::new().backend(backend);
        let original = query.with_set(options, save);

        // At an odd address it is rebuilt from the folded needles, and in memory that is aligned otherwise.
        for offset in [0, 1 + seed as usize % 7] {
            let bytes = Placed::new(&[&original[..], b"more"].concat(), offset);
            // SAFETY: it is as it was saved.
            let trusted = unsafe { SetImage::trusted(&bytes) };
            let image = if random.bool() { SetImage::new(&bytes) } else { trusted };
            let image = image.unwrap().backend(backend).unwrap();
            assert_eq!((image.needs_rebuilding(), image.size()), (offset > 0, original.len()));
            assert_eq!(image.options(), query.options(SetOptions::new()));
            let check = |set: &Set| {
                assert_eq!((set.len(), set.backend()), (query.needles.len(), backend));
                query.check_set(set, options, &haystack, seed);
                assert!(save(set)[..] == original[..], "seed {seed}, offset {offset}");
            };
            with_loaded(&image, check).unwrap();
        }
    }
}

#[test]
fn an_image_says_whether_an_appendix_follows() {
    let plain = saved(&["he", "she"], SetOptions::new());
    let mut marked = Placed::new(&plain, 0);
    let image = SetImage::new(&plain).unwrap();
    with_loaded(&image, |set| set.save_before_appendix(&mut marked)).unwrap().unwrap();
    assert!(!image.has_appendix() && SetImage::new(&marked).unwrap().has_appendix());
    assert_eq!(count_in_ushers(&marked), Ok(2));
}

#[test]
fn options_can_be_read_back() {
    let options = SetOptions::new()
        .rule(MatchRule::LeftmostFirst)
        .ignore_ascii_case(true)
        .whole_words(Some(WholeWords::Ascii))
        .separators(b"/.")
        .at_end(true);
    assert_eq!(options.get_rule(), MatchRule::LeftmostFirst);
    assert!(options.get_ignore_ascii_case() && !options.get_ignore_unicode_case());
    assert!(options.get_at_end() && !options.get_at_start());
    assert_eq!(options.get_whole_words(), Some(WholeWords::Ascii));
    assert!(options.get_separators().unwrap().eq(*b"./"));

    let needle = Needle::new(b"a").at_start(true).min_start(3);
    assert!(needle.get_at_start() && !needle.get_at_end() && !needle.get_ignore_ascii_case());
    assert_eq!((needle.get_min_start(), needle.get_max_end()), (3, u64::MAX));
}

#[test]
fn the_least_memory_loads_any_set_of_one_needle() {
    let words = SetOptions::new().whole_words(Some(WholeWords::Ascii));
    for options in [SetOptions::new(), words, words.ignore_unicode_case(true)] {
        for needle in [1, 9, 200, 5000].map(|len| "Needles_".repeat(len)[..len].to_owned()) {
            let bytes = saved(&[&needle], options.ignore_ascii_case(needle.len() > 100));
            let mut memory = [MaybeUninit::uninit(); SetImage::MIN_MEMORY];
            let set = SetImage::new(&bytes).unwrap().load_in_place(&mut memory).unwrap();
            assert_eq!(set.count(format!("{needle} {:9000} {needle}", "").as_bytes()), 2);
        }
    }
}

#[test]
fn any_cut_and_any_flipped_bit_are_refused() {
    let domains = SetOptions::new().at_end(true);
    for mut image in [
        saved(&["he", "she"], SetOptions::new()),
        saved(&["rs"], domains),
        saved(&["sh"], SetOptions::new()),
    ] {
        assert!(count_in_ushers(&image).unwrap() > 0);
        for len in 0..image.len() {
            assert_eq!(count_in_ushers(&image[..len]), Err(Error::CorruptImage));
            // SAFETY: it is a part of what was saved.
            let trusted = unsafe { SetImage::trusted(&image[..len]) };
            assert_eq!(trusted.err(), Some(Error::CorruptImage));
        }
        for bit in 0..8 * image.len() {
            image[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(count_in_ushers(&image), Err(Error::CorruptImage), "bit {bit}");
            image[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn a_later_format_is_unsupported_and_a_senseless_header_is_corrupt() {
    let image = saved(&["he", "she"], SetOptions::new());
    assert_eq!(count_in_ushers(&with_byte(&image, FORMAT_AT, 2)), Err(Error::UnsupportedImage));
    let separators_without_words = (FLAGS_AT, 0x10);
    for (at, byte) in [
        (FORMAT_AT, 0),
        (RULE_AT, 4),
        (WORDS_AT, 3),
        (FLAGS_AT, 0x80),
        separators_without_words,
        (COUNT_AT, 1),
        (COUNT_AT + 2, 0xFF),
        (COUNT_AT + 3, 0xFF),
        (RECORDS_AT, 0),
        (RECORDS_AT, 1),
    ] {
        assert_eq!(count_in_ushers(&with_byte(&image, at, byte)), Err(Error::CorruptImage), "{at}");
    }
}

#[test]
fn tables_that_do_not_suit_are_rebuilt() {
    let image = saved(&["he", "she", "hers"], SetOptions::new());
    let unknown_layout = with_byte(&image, LAYOUT_AT, 0xEE);
    let opened = SetImage::new(&unknown_layout).unwrap();
    assert_eq!(opened.load_in_place(&mut []).err(), Some(Error::UnsuitableImage));
    assert_eq!(opened.load(&mut []).err(), Some(Error::MemoryTooSmall));
    assert_eq!(count_in_ushers(&unknown_layout), Ok(3));
    let empty_needle = with_byte(&unknown_layout, RECORDS_AT, 0);
    assert_eq!(count_in_ushers(&empty_needle), Err(Error::CorruptImage));

    let has_shuffles = |backend| !matches!(backend, Backend::Portable | Backend::Sse2);
    for backend in Backend::available() {
        let opened = SetImage::new(&image).unwrap().backend(backend).unwrap();
        assert_eq!(
            opened.needs_rebuilding(),
            has_shuffles(backend) != has_shuffles(Backend::best())
        );
        assert_eq!(with_loaded(&opened, |set| set.count(b"ushers")), Ok(3));
    }
}

#[test]
fn an_image_that_does_not_fit_is_not_written() {
    set_model::with_set(&vec![(b"he".to_vec(), false); 2], SetOptions::new(), |set| {
        let mut out = vec![0xA5; set.save(&mut []).unwrap() - 1];
        assert_eq!(set.save(&mut out), Ok(out.len() + 1));
        assert!(out.iter().all(|&byte| byte == 0xA5));
    });
}

#[test]
fn needles_are_read_back_folded() {
    let needles =
        [Needle::new(b"GET"), Needle::new("\u{212A}É".as_bytes()).ignore_ascii_case(true)];
    let leftmost = SetOptions::new().rule(MatchRule::LeftmostFirst);
    for (needles, options, expected) in [
        (&needles[..], leftmost, &["GET", "\u{212A}É"][..]),
        (&needles, leftmost.ignore_unicode_case(true), &["get", "ké"]),
        (&needles[..1], leftmost.ignore_ascii_case(true), &["get"]),
        (&needles[..1], leftmost.ignore_ascii_case(true).at_start(true), &["get"]),
    ] {
        let mut memory = vec![0; Set::memory_size(needles, options).unwrap()];
        let set = Set::new(needles, options, &mut memory).unwrap();
        let bytes = save(&set);
        let image = SetImage::new(&bytes).unwrap();
        for (index, expected) in expected.iter().map(|needle| needle.as_bytes()).enumerate() {
            let mut out = [b'.'; 2];
            assert_eq!(set.copy_needle(index, &mut out), Some(expected.len()));
            assert_eq!(
                (&out[..], image.needle(index).unwrap().bytes()),
                (&expected[..2], expected)
            );
        }
        assert_eq!((set.copy_needle(set.len(), &mut []), image.needle(set.len())), (None, None));
    }
}

#[test]
fn a_made_up_image_does_no_harm() {
    let (backends, attempts) = (Vec::from_iter(Backend::available()), 60);
    let mut loaded = 0;
    for seed in seeds(500) {
        let (mut random, backend) =
            (fastrand::Rng::with_seed(seed), backends[seed as usize % backends.len()]);
        loaded += image_model::check_made_up(backend, attempts, |limit| random.usize(..limit));
    }
    let made = attempts * seeds(500).count();
    assert!((made / 10..made * 9 / 10).contains(&loaded), "{loaded} of {made} were searched");
}
