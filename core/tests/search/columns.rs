//! Columns, against a loop over their rows.

use bmsearch_core::{
    Backend, Column, ColumnCursor, Error, OffsetSize, Options, RowMatch, Searcher, SetOptions,
    WholeWords,
};

use crate::column_model::{self as model, check_searcher, check_set, cut};
use crate::model::Query;
use crate::set_model::{self, RULES_AND_MERGING};
use crate::{text_model, word_model};

fn offsets(values: &[u64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_ne_bytes()).collect()
}

#[test]
fn an_occurrence_across_an_edge_is_no_match_and_hides_none() {
    let query = Query::exact(b"aa");
    for options in query.engines() {
        query.with_searcher(options.overlapping(false), |searcher| {
            let (offsets, mut counts) = (offsets(&[0, 2, 4, 4, 6]), [9; 4]);
            let column = Column::with_offsets(b"xaaaaa", &offsets, OffsetSize::U64).unwrap();
            assert_eq!(
                (searcher.column_count(&column, &mut counts), counts),
                (Ok(2), [0, 1, 0, 1])
            );
        });
    }
}

#[test]
fn random_searchers() {
    let backends = Vec::from_iter(Backend::available());
    for seed in set_model::seeds(2500) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (query, text) = text_model::case(usize::MAX, |limit| random.usize(..limit));
        let options = query
            .options()
            .overlapping(random.bool())
            .backend(backends[seed as usize % backends.len()]);
        let mut memory = vec![0; Searcher::memory_size(query.needle.len(), options).unwrap()];
        let searcher =
            Searcher::with_mask(&query.needle, query.mask.as_deref(), options, &mut memory)
                .unwrap();
        let text = text.repeat(if seed % 50 == 0 { 30 } else { 1 });
        check_searcher(
            &searcher,
            &cut(&text, |limit| random.usize(..limit)),
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn random_sets() {
    for seed in set_model::seeds(1000) {
        let mut random = fastrand::Rng::with_seed(seed);
        let options = SetOptions::new().rule(RULES_AND_MERGING[random.usize(..4)]);
        let words = word_model::KINDS.get(random.usize(..3)).copied();
        let ((needles, text), options) = match seed % 3 {
            0 => (set_model::random_case(seed), options),
            kind => (
                word_model::set_case(set_model::ANY_SIZE, |limit| random.usize(..limit)),
                options.whole_words(words).ignore_unicode_case(kind == 2),
            ),
        };
        let (rows, capacity) =
            (cut(&text, |limit| random.usize(..limit)), [1, 32, 100][random.usize(..3)]);
        set_model::with_set(&needles, options, |set| {
            check_set(set, &rows, capacity, &format!("seed {seed}"))
        });
    }
}

#[test]
fn rows_that_are_larger_than_a_group() {
    let huge = [&vec![b'.'; 300_000][..], b"ab"].concat();
    let rows =
        [&[&b"ab"[..]; 700][..], &[&huge], &[&b"a"[..], b"b", b"xaby"].repeat(300), &[&huge]]
            .concat();
    Query::exact(b"ab")
        .with_searcher(Options::new(), |searcher| check_searcher(searcher, &rows, ""));
    let needles = vec![(b"ab".to_vec(), false), (b"y".to_vec(), false)];
    set_model::with_set(&needles, SetOptions::new(), |set| check_set(set, &rows, 7, ""));
}

#[test]
fn rows_that_all_match_and_then_rows_that_do_not() {
    let rows =
        [[&b"abababababab"[..]].repeat(20_000), [&b"ba"[..]].repeat(20_000), vec![b"ab"]].concat();
    Query::exact(b"ab")
        .with_searcher(Options::new(), |searcher| check_searcher(searcher, &rows, ""));
    let needles = vec![(b"ab".to_vec(), false), (b"y".to_vec(), false)];
    set_model::with_set(&needles, SetOptions::new(), |set| check_set(set, &rows, 100, ""));
}

/// Rows from a few pieces, most of which match. Some rows are too long to be gathered.
fn rows_of(pieces: &[&[u8]], count: usize, random: &mut fastrand::Rng) -> Vec<Vec<u8>> {
    let mut row = || {
        let padding = [0, 0, 0, 1, 29, 126, 600][random.usize(..7)] * random.usize(..3) / 2;
        let chosen = (0..random.usize(..6)).flat_map(|_| pieces[random.usize(..pieces.len())]);
        Vec::from_iter(std::iter::repeat_n(b'.', padding).chain(chosen.copied()))
    };
    Vec::from_iter((0..count).map(|_| row()))
}

#[test]
fn short_needles_in_most_rows() {
    let backends = Vec::from_iter(Backend::available());
    let pieces: [&[u8]; 12] = [
        b"a",
        b"b",
        b"B",
        b"ab",
        b"cd",
        b"c",
        b"\0",
        b"d\0",
        b"abcd",
        b"ccccc",
        b"\xD1\x8F",
        b"\xD1",
    ];
    for seed in set_model::seeds(60) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut needles = Vec::new();
        for _ in 0..random.usize(2..30) {
            // The last piece is not valid text.
            let parts =
                Vec::from_iter((0..random.usize(1..=2)).map(|_| pieces[random.usize(..11)]));
            needles.push((parts.concat(), false));
        }
        let options = SetOptions::new()
            .rule(RULES_AND_MERGING[random.usize(..4)])
            .backend(backends[seed as usize % backends.len()])
            .ignore_unicode_case(cfg!(feature = "unicode") && random.bool())
            .whole_words((seed % 7 == 0).then_some(WholeWords::Ascii));
        // The rows change, so that what was learnt from the first ones stops paying.
        let mut rows = rows_of(&pieces, if seed % 20 == 1 { 17_000 } else { 700 }, &mut random);
        rows.extend(rows_of(&pieces[random.usize(..12)..][..1], 900, &mut random));
        let rows = Vec::from_iter(rows.iter().map(Vec::as_slice));
        set_model::with_set(&needles, options, |set| {
            check_set(set, &rows, 100, &format!("seed {seed}"))
        });
    }
}

#[test]
fn a_bad_row_among_rows_that_all_match_is_refused() {
    let (data, needles) =
        (b"ab".repeat(1000), vec![(b"a".to_vec(), false), (b"c".to_vec(), false)]);
    let mut starts = Vec::from_iter((0..=1000).map(|row| 2 * row));
    starts[700] = 0;
    let offsets = offsets(&starts);
    let column = Column::with_offsets(&data, &offsets, OffsetSize::U64).unwrap();
    set_model::with_set(&needles, SetOptions::new(), |set| {
        assert_eq!(set.column_contains(&column, &mut [0; 125]), Err(Error::InvalidColumn));
        assert_eq!(model::list(set, &column, 100), Err(Error::InvalidColumn));
    });
}

#[test]
fn views_that_are_all_long() {
    let text = b"a row of text, ab. ".repeat(5000);
    for len in [13, 40, 300, 5000] {
        let rows = Vec::from_iter(text.chunks_exact(len));
        Query::exact(b"ab. a")
            .with_searcher(Options::new(), |searcher| check_searcher(searcher, &rows, ""));
    }
}

#[test]
fn groups_of_every_size_with_matches_near_and_far_apart() {
    let mut random = fastrand::Rng::with_seed(1);
    for (longest_row, gap) in [(3, 40), (12, 4000), (30, 300), (200, 20_000)] {
        let mut text = vec![b'.'; 15_000 * longest_row];
        for _ in 0..text.len() / gap {
            let at = random.usize(..text.len() - 4);
            text[at..][..4].copy_from_slice([b"aaa.", b"baa.", b".aa."][random.usize(..3)]);
        }
        let mut rest = &text[..];
        let rows = Vec::from_iter(
            (0..25_000).map_while(|_| rest.split_off(..random.usize(..=longest_row))),
        );
        for words in [None, Some(WholeWords::Ascii)] {
            let options = Options::new().overlapping(false).whole_words(words);
            Query::exact(b"aa")
                .with_searcher(options, |searcher| check_searcher(searcher, &rows, ""));
        }
        let needles = vec![(b"aa".to_vec(), false), (b"ba".to_vec(), false)];
        set_model::with_set(&needles, SetOptions::new(), |set| check_set(set, &rows, 100, ""));
    }
}

#[test]
fn the_longest_matches_that_an_inline_view_can_hold() {
    let rows = [&b"kkkkkkkkkkkk"[..], b"kkkkkkkkkkkkk", b"kkkkk"];
    for len in [12, 13] {
        Query::exact(&rows[1][..len])
            .with_searcher(Options::new(), |searcher| check_searcher(searcher, &rows, ""));
    }
    #[cfg(feature = "unicode")]
    Query::exact("\u{212A}".repeat(5).as_bytes()).with_searcher(
        Options::new().ignore_unicode_case(true),
        |searcher| {
            assert!(searcher.contains(rows[2]));
            check_searcher(searcher, &rows, "");
        },
    );
}

#[test]
fn one_view_out_of_order_anywhere() {
    let rows = [&b"a long row with no match"[..], b"ab"].repeat(150);
    let (in_order, [_, text]) = model::views(&rows, true);
    // Buffer 0 has a match wherever a row could point, and buffer 1 has one at its end.
    let (other, text) = (b"ab".repeat(text.len()), [&text[..], &[b'.'; 22], b"ab"].concat());
    let buffers = [&other[..], &text];
    for row in (0..rows.len()).step_by(2) {
        for (field, value) in [(8, 0), (12, text.len() as u32 - 24)] {
            let mut views = in_order.clone();
            views[16 * row + field..][..4].copy_from_slice(&value.to_ne_bytes());
            let (column, mut counts) = (Column::with_views(&views, &buffers).unwrap(), [9; 300]);
            Query::exact(b"ab").with_searcher(Options::new(), |searcher| {
                searcher.column_count(&column, &mut counts).unwrap();
                let alone = (0..300).map(|row| searcher.count(column.row(row).unwrap()) as u64);
                assert!(counts[row] > 0 && alone.eq(counts), "row {row}, field {field}");
            });
        }
    }
}

#[test]
fn no_rows() {
    Query::exact(b"").with_searcher(Options::new(), |searcher| {
        check_searcher(searcher, &[], "");
        let column = Column::with_offsets(&[], &[], OffsetSize::U32).unwrap();
        assert_eq!(searcher.column_contains(&column, &mut []), Ok(0));
    });
}

#[test]
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
fn offsets_past_four_gibibytes() {
    // Pages that are never touched take no memory.
    let (mut data, first) = (vec![0; (4 << 30) + 100], (4 << 30) - 2);
    data[first..][..8].copy_from_slice(b"abab aba");
    let (offsets, mut counts) = (offsets(&[0, 4, 7, 8].map(|at| first as u64 + at)), [9; 3]);
    let column = Column::with_offsets(&data, &offsets, OffsetSize::U64).unwrap();
    Query::exact(b"ab").with_searcher(Options::new(), |searcher| {
        assert_eq!((searcher.column_count(&column, &mut counts), counts), (Ok(3), [2, 1, 0]));
    });
}

#[test]
fn bad_offsets_are_refused_when_they_are_reached() {
    let (data, needles) =
        (b"ab".repeat(1000), vec![(b"ab".to_vec(), false), (b"zz".to_vec(), false)]);
    for (row, offset) in
        [(1, 2001), (700, 5), (700, 1 << 32 | 1400), (700, u64::MAX), (1000, 2001), (0, 3)]
    {
        let mut values = Vec::from_iter((0..=1000).map(|row| 2 * row));
        values[row] = offset;
        let offsets = offsets(&values);
        let column = Column::with_offsets(&data, &offsets, OffsetSize::U64).unwrap();
        for words in [None, Some(WholeWords::Ascii)] {
            Query::exact(b"ab").with_searcher(Options::new().whole_words(words), |searcher| {
                assert_eq!(
                    searcher.column_contains(&column, &mut [0; 125]),
                    Err(Error::InvalidColumn)
                );
            });
        }
        set_model::with_set(&needles, SetOptions::new(), |set| {
            assert_eq!(set.column_count(&column, &mut [0; 1000]), Err(Error::InvalidColumn));
            let firsts = &mut [bmsearch_core::Match::NONE; 1000];
            assert_eq!(set.column_find(&column, firsts), Err(Error::InvalidColumn));
            let (mut cursor, mut found) = (ColumnCursor::default(), [RowMatch::default()]);
            let mut next = || set.column_find_all(&column, &mut cursor, &mut found);
            assert_eq!((0..).find(|_| next() != Ok(1)), Some(row.saturating_sub(1)));
            assert_eq!(next(), Err(Error::InvalidColumn));
        });
    }
}

#[test]
fn narrow_offsets_that_go_down_are_refused() {
    let data = [b'a'; 100];
    for values in [&[0, 9, 8, 10][..], &[5, u32::MAX, 7], &[0, 1 << 31, 0, 1]] {
        let offsets = Vec::from_iter(values.iter().flat_map(|value| value.to_ne_bytes()));
        let column = Column::with_offsets(&data, &offsets, OffsetSize::U32).unwrap();
        Query::exact(b"b").with_searcher(Options::new(), |searcher| {
            let refusal = searcher.column_count(&column, &mut vec![0; column.rows()]);
            assert_eq!(refusal, Err(Error::InvalidColumn));
        });
    }
}

#[test]
fn bad_views_and_short_outputs_are_refused() {
    let (views, buffers) = model::views(&[b"a row that is too long to be inline", b"short"], true);
    Query::exact(b"o").with_searcher(Options::new(), |searcher| {
        for buffers in [&[&buffers[0][..]][..], &[&buffers[0], &buffers[1][..30]]] {
            let column = Column::with_views(&views, buffers).unwrap();
            assert_eq!(searcher.column_contains(&column, &mut [0]), Err(Error::InvalidColumn));
            assert_eq!(searcher.column_contains(&column, &mut []), Err(Error::MemoryTooSmall));
            assert_eq!(searcher.column_count(&column, &mut [0]), Err(Error::MemoryTooSmall));
        }
    });
    assert_eq!(Column::with_views(&views[1..], &[]).unwrap_err(), Error::InvalidColumn);
    assert_eq!(
        Column::with_offsets(&[], &[0; 12], OffsetSize::U64).unwrap_err(),
        Error::InvalidColumn
    );
}

#[test]
fn any_cursor_gives_matches_inside_their_rows_and_ends() {
    let mut random = fastrand::Rng::with_seed(1);
    for seed in set_model::seeds(300) {
        let (needles, text) =
            word_model::set_case(set_model::ANY_SIZE, |limit| random.usize(..limit));
        let rows = cut(&text, |limit| random.usize(..limit));
        let (views, [first, second]) = model::views(&rows, true);
        let buffers = [&first[..], &second];
        let column = Column::with_views(&views, &buffers).unwrap();
        let options = SetOptions::new()
            .rule(RULES_AND_MERGING[seed as usize % 4])
            .ignore_unicode_case(seed % 3 == 0);
        set_model::with_set(
            &needles,
            options.whole_words(word_model::KINDS.get(seed as usize % 5).copied()),
            |set| {
                let mut words =
                    [0; 24].map(|_| random.u64(..) >> [0, 32, 54, 58, 61, 63][random.usize(..6)]);
                let (cursor, mut found) =
                    (ColumnCursor::in_words(&mut words), [RowMatch::default(); 50]);
                while let count @ 1.. = set.column_find_all(&column, cursor, &mut found).unwrap() {
                    assert!(
                        found[..count]
                            .iter()
                            .all(|found| found.end <= rows[found.row as usize].len() as u64)
                    );
                }
            },
        );
    }
}
