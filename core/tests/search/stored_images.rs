//! Images that releases have written, which must load for good.
//!
//! Each file in `images/` has the image of each case in turn, padded to eight bytes. Never change a file, or a case. When
//! the tables' layout number rises, add files by running these tests with `BMSEARCH_WRITE_IMAGES` set.

use std::path::{Path, PathBuf};

use bmsearch_core::{Backend, MatchRule, Set, SetImage, SetOptions, WholeWords};

use crate::image_model::{Placed, save, with_loaded};
use crate::position_model::{Place, Query};

const HAYSTACK: &str = "GET /a: ushers say HELLO, \u{212A}elvin. new yorker, new york; \
    https://example.com/b/admin FIXME \0\0\0\0 ΟΔΟΣ www.Bad.example";

/// Needles after a `~` ignore case.
fn query(needles: &str, rule: MatchRule) -> Query {
    let needle =
        |word: &str| (word.trim_start_matches('~').as_bytes().to_vec(), word.starts_with('~'));
    let needles = Vec::from_iter(needles.split_terminator('|').map(needle));
    Query { places: vec![Place::default(); needles.len()], needles, rule, ..Query::default() }
}

/// Between them, they have every option and every table.
fn cases() -> Vec<Query> {
    use MatchRule::{All, LeftmostFirst, LeftmostLongest, MergeOverlaps};
    let (ascii_words, unicode_words) = (Some(WholeWords::Ascii), Some(WholeWords::Unicode));
    let places = vec![
        Place { at_start: true, ..Place::default() },
        Place { at_end: true, ..Place::default() },
        Place { min_start: 9, max_end: Some(200), ..Place::default() },
        Place::default(),
        Place::default(),
    ];
    vec![
        query("", All),
        query("~hello", LeftmostLongest),
        query("he|she|hers|~HELLO|he", All),
        query("FIXME|XXX", LeftmostFirst),
        query("https://example.com/a/login|https://example.com/b/admin", MergeOverlaps),
        query(&format!("{HAYSTACK}{HAYSTACK}|{HAYSTACK}{HAYSTACK}!|GET"), LeftmostLongest),
        Query { words: ascii_words, ..query("york", All) },
        Query {
            words: unicode_words,
            ignores_unicode_case: true,
            ..query("new|New York|kelvin|οδος", LeftmostFirst)
        },
        Query { places, ..query("GET |example|e|\0\0|admin", All) },
        Query { at_start: true, ..query("GET|GET /|POST", LeftmostLongest) },
        Query {
            at_end: true,
            words: ascii_words,
            separators: Some(b".".into()),
            ..query("~bad.example|~ad.example", All)
        },
    ]
}

fn directory() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/images")
}

#[test]
fn every_stored_image_gives_the_right_answers() {
    let haystack = HAYSTACK.repeat(3).into_bytes();
    let (mut in_place, mut rebuilt) = (0, 0);
    for entry in std::fs::read_dir(directory()).unwrap() {
        let file = Placed::new(&std::fs::read(entry.unwrap().path()).unwrap(), 0);
        for backend in [Backend::Portable, Backend::best()] {
            let mut rest = &file[..];
            for query in cases() {
                let image = SetImage::new(rest).unwrap().backend(backend).unwrap();
                let check = |set: &Set| query.check_set(set, SetOptions::new(), &haystack, 1);
                assert_eq!(
                    with_loaded(&image, check).unwrap().is_empty(),
                    query.needles.is_empty()
                );
                *if image.needs_rebuilding() { &mut rebuilt } else { &mut in_place } += 1;
                rest = &rest[image.size().next_multiple_of(8)..];
            }
            assert!(rest.is_empty());
        }
    }
    assert!(in_place > 0 && rebuilt > 0);
}

/// Tables that differ may mean something else, and an older image would then give wrong answers.
#[test]
fn the_tables_do_not_change_without_a_new_layout_number() {
    for backend in [Backend::Portable, Backend::best()] {
        let mut file = Vec::new();
        for query in cases() {
            file.extend(&query.with_set(SetOptions::new().backend(backend), save)[..]);
            file.resize(file.len().next_multiple_of(8), 0);
        }
        let field = |at: usize| u32::from_le_bytes(*file[at..].first_chunk().unwrap());
        let target = ["little-endian", "big-endian", "little-endian-shuffles"][field(44) as usize];
        let path =
            directory().join(format!("format-{}-layout-{}-{target}.bin", field(24), field(40)));
        if std::env::var_os("BMSEARCH_WRITE_IMAGES").is_some() && !path.exists() {
            std::fs::write(&path, &file).unwrap();
        }
        assert!(
            std::fs::read(&path).unwrap() == file,
            "raise LAYOUT, or restore the tables of {path:?}"
        );
    }
}
