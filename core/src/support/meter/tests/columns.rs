//! The same for columns.

use super::{Event, HAPPENED, sets, total, with_searcher};
use crate::set_model::{self, RULES_AND_MERGING};
use crate::vector::simd::Simd;
use crate::{Column, ColumnCursor, Match, OffsetSize, Options, RowMatch, SetOptions};

/// For each byte, row and reported match. A row may be searched twice, and each search of one filters a block.
const EACH: usize = 1024;

fn with_column<R>(data: &[u8], row_len: usize, rows: usize, run: impl FnOnce(&Column) -> R) -> R {
    let offsets = Vec::from_iter((0..=rows).flat_map(|row| ((row * row_len) as u32).to_ne_bytes()));
    run(&Column::with_offsets(data, &offsets, OffsetSize::U32).unwrap())
}

#[test]
fn a_long_needle_that_occurs_across_every_edge() {
    let data = vec![b'a'; 100_000];
    for row_len in [1, 7, 300, 100_000] {
        with_column(&data, row_len, data.len() / row_len, |column| {
            let counts = &mut vec![0; column.rows()];
            for options in [Options::new(), Options::new().overlapping(false)] {
                for len in [400, 12_000] {
                    let work = with_searcher(&data[..len], options, |searcher| {
                        total(|| searcher.column_count(column, counts))
                    });
                    assert!(work < 64 * data.len(), "{len} in rows of {row_len}: {work}");
                }
            }
            for ((name, needles), rule) in
                sets::families(12_000).into_iter().zip(RULES_AND_MERGING.into_iter().cycle())
            {
                set_model::with_set(&needles, SetOptions::new().rule(rule), |set| {
                    let work = total(|| set.column_count(column, counts));
                    assert!(
                        work < 128 * data.len() + EACH * column.rows(),
                        "{name} in rows of {row_len}: {work}"
                    );
                });
            }
        });
    }
}

#[test]
fn listing_one_match_at_a_time() {
    let (data, needles) = (
        b"aaaaaaab".repeat(10_000),
        vec![(b"b".to_vec(), false), (b"aaaaaaab".repeat(1000), false)],
    );
    with_column(&data, 16, data.len() / 16, |column| {
        set_model::with_set(&needles, SetOptions::new(), |set| {
            let (cursor, found) = (&mut ColumnCursor::default(), &mut [RowMatch::default()]);
            let mut count = 0;
            let work = total(|| {
                while set.column_find_all(column, cursor, found) == Ok(1) {
                    count += 1;
                }
            });
            assert!(count == 10_000 && work < 128 * data.len() + EACH * count, "{count}: {work}");
        });
    });
}

#[test]
fn short_rows_and_empty_ones_are_searched_together() {
    let mut data = super::easy_text(1 << 20);
    // Matches that are thousands of rows apart must not send the rows between them to be searched alone.
    data.chunks_exact_mut(20_000).for_each(|chunk| chunk[..6].copy_from_slice(b"needle"));
    let needles = vec![(b"needle".to_vec(), false), (b"other".to_vec(), false)];
    for (row_len, rows) in [(0, 2_000_000), (8, data.len() / 8)] {
        with_column(&data, row_len, rows, |column| {
            let bits = &mut vec![0; rows / 8];
            let one = with_searcher(b"needle", Options::new(), |searcher| {
                total(|| searcher.column_contains(column, bits))
            });
            let many = set_model::with_set(&needles, SetOptions::new(), |set| {
                total(|| set.column_contains(column, bits))
            });
            // Searching a row of eight bytes alone filters a whole block.
            assert!(one.max(many) <= 6 * row_len * rows, "rows of {row_len}: {one}, {many}");
        });
    }
}

#[test]
fn contains_does_not_list_every_match_of_rows_that_have_many() {
    let data = b"a row, and more ".repeat(100_000);
    let needles = vec![(b"row".to_vec(), false), (b"more".to_vec(), false)];
    for row_len in [4000, 64_000] {
        with_column(&data, row_len, data.len() / row_len, |column| {
            let one = with_searcher(b"row", Options::new(), |searcher| {
                total(|| searcher.column_contains(column, &mut [0; 50]))
            });
            assert!(one < data.len() / 2, "rows of {row_len}: {one}");
            for rule in RULES_AND_MERGING {
                let many = set_model::with_set(&needles, SetOptions::new().rule(rule), |set| {
                    total(|| set.column_contains(column, &mut [0; 50]))
                });
                assert!(many < data.len() / 2, "{rule:?} in rows of {row_len}: {many}");
            }
        });
    }
}

#[test]
fn contains_does_not_read_long_rows_beyond_their_one_match() {
    for row_len in [4000, 64_000] {
        let mut data = vec![b'.'; 6_400_000];
        data.chunks_mut(row_len).for_each(|row| row[..3].copy_from_slice(b"row"));
        with_column(&data, row_len, data.len() / row_len, |column| {
            let work = with_searcher(b"row", Options::new(), |searcher| {
                total(|| searcher.column_contains(column, &mut [0; 200]))
            });
            assert!(work < data.len(), "rows of {row_len}: {work}");
        });
    }
}

#[test]
fn a_set_verifies_one_match_in_each_short_row_that_has_many() {
    let data = b"a row, a row, a row, a row, a row, a row".repeat(5000);
    // They are too long to be witnesses.
    let needles = vec![(b"a row".to_vec(), false), (b"row, a".to_vec(), false)];
    with_column(&data, 40, 5000, |column| {
        set_model::with_set(&needles, SetOptions::new(), |set| {
            let contains = || assert_eq!(set.column_contains(column, &mut [0; 625]), Ok(5000));
            let [set_ups, candidates] = set_ups_and_candidates(contains);
            assert!(set_ups < 100 && candidates < 7000, "{set_ups}, {candidates}");
        });
    });
}

/// How often the work set a search up, and how many candidates it verified.
fn set_ups_and_candidates(work: impl FnOnce()) -> [usize; 2] {
    HAPPENED.with(|counts| counts.iter().for_each(|count| count.set(0)));
    work();
    [Event::SetUp, Event::Candidate]
        .map(|event| HAPPENED.with(|counts| counts[event as usize].get()))
}

#[test]
fn rows_that_have_a_witness_are_not_searched() {
    if !Simd::best(false).has_shuffles() {
        return std::eprintln!("skipped: witnesses need shuffles");
    }
    let data = b"that row, and that one. ".repeat(5000);
    let needles = vec![(b"that".to_vec(), false), (b"a".to_vec(), false)];
    with_column(&data, 24, 5000, |column| {
        set_model::with_set(&needles, SetOptions::new(), |set| {
            let contains = || assert_eq!(set.column_contains(column, &mut [0; 625]), Ok(5000));
            let [_, candidates] = set_ups_and_candidates(contains);
            assert!(candidates < 500, "{candidates}");
        });
    });
}

#[test]
fn short_rows_that_all_match_are_listed_together() {
    let data = b"a needle".repeat(5000);
    let needles = vec![(b"needle".to_vec(), false), (b"other".to_vec(), false)];
    with_column(&data, 8, 5000, |column| {
        set_model::with_set(&needles, SetOptions::new(), |set| {
            let [set_ups, _] = set_ups_and_candidates(|| {
                let (cursor, all) =
                    (&mut ColumnCursor::default(), &mut vec![RowMatch::default(); 5001]);
                assert_eq!(set.column_find_all(column, cursor, all), Ok(5000));
                assert_eq!(set.column_find(column, &mut vec![Match::NONE; 5000]), Ok(5000));
            });
            assert!(set_ups < 500, "{set_ups}");
        });
    });
}
