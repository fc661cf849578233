//! Holds a column's search to a loop over its rows, in every layout.

use bmsearch_core::{Column, ColumnCursor, Error, Match, OffsetSize, RowMatch, Searcher, Set};

/// Cuts a text into rows, of which some are empty. `pick(n)` gives a number below `n`.
pub fn cut(mut text: &[u8], mut pick: impl FnMut(usize) -> usize) -> Vec<&[u8]> {
    let (mut rows, usual) = (Vec::new(), [2, 5, 14, 30, 200][pick(5)]);
    while !text.is_empty() {
        let most = if pick(100) == 99 { 1500 } else { usual };
        let (row, rest) = text.split_at(((pick(most) + 1) % most).min(text.len()));
        rows.push(row);
        text = rest;
    }
    rows
}

/// The buffers and views of some rows. With `in_order`, the long rows follow each other in one buffer.
pub fn views(rows: &[&[u8]], in_order: bool) -> (Vec<u8>, [Vec<u8>; 2]) {
    let (mut views, mut buffers) = (Vec::new(), [b"x".to_vec(), b"yz".to_vec()]);
    for (index, row) in rows.iter().enumerate() {
        let mut view = (row.len() as u32).to_ne_bytes().to_vec();
        if row.len() <= 12 {
            view.extend(*row);
        } else {
            let buffer = if in_order { 1 } else { index % 3 % 2 };
            view.extend(&row[..4]);
            view.extend(
                [buffer, buffers[buffer].len()]
                    .iter()
                    .flat_map(|&word| (word as u32).to_ne_bytes()),
            );
            buffers[buffer].extend(*row);
        }
        view.resize(16, 0);
        views.extend(view);
    }
    (views, buffers)
}

fn for_each_layout(rows: &[&[u8]], mut check: impl FnMut(&Column)) {
    // The first row is not at the start of the data, and the offsets are at an odd address.
    let data = [b"a", &rows.concat()[..], b"a"].concat();
    let mut offsets = vec![1_u64];
    rows.iter().for_each(|row| offsets.push(offsets[offsets.len() - 1] + row.len() as u64));
    let (mut narrow, mut wide) = (vec![0], vec![0]);
    for offset in offsets {
        narrow.extend((offset as u32).to_ne_bytes());
        wide.extend(offset.to_ne_bytes());
    }
    check(&Column::with_offsets(&data, &narrow[1..], OffsetSize::U32).unwrap());
    check(&Column::with_offsets(&data, &wide[1..], OffsetSize::U64).unwrap());
    for in_order in [true, false] {
        let (views, [first, second]) = views(rows, in_order);
        check(&Column::with_views(&views, &[&first, &second]).unwrap());
    }
}

fn check_answers(
    expected: &[u64],
    contains: impl FnOnce(&mut [u8]) -> Result<usize, Error>,
    count: impl FnOnce(&mut [u64]) -> Result<u64, Error>,
    context: &str,
) {
    let mut expected_bits = vec![0_u8; expected.len().div_ceil(8)];
    let matching = Vec::from_iter((0..expected.len()).filter(|&row| expected[row] > 0));
    matching.iter().for_each(|row| expected_bits[row / 8] |= 1 << (row % 8));
    expected_bits.push(0xA5);
    let mut bits = vec![0xA5; expected_bits.len()];
    assert_eq!(contains(&mut bits), Ok(matching.len()), "contains, {context}");
    assert!(bits == expected_bits, "contains, {context}");

    let mut counts = vec![77; expected.len() + 1];
    assert_eq!(count(&mut counts), Ok(expected.iter().sum()), "count, {context}");
    assert!(counts == [expected, &[77]].concat(), "count, {context}");
}

pub fn check_searcher(searcher: &Searcher, rows: &[&[u8]], context: &str) {
    let expected = Vec::from_iter(rows.iter().map(|row| searcher.count(row) as u64));
    for_each_layout(rows, |column| {
        check_answers(
            &expected,
            |bits| searcher.column_contains(column, bits),
            |counts| searcher.column_count(column, counts),
            context,
        );
    });
}

pub fn check_set(set: &Set, rows: &[&[u8]], capacity: usize, context: &str) {
    let counts = Vec::from_iter(rows.iter().map(|row| set.count(row)));
    let expected = Vec::from_iter(rows.iter().zip(0..).flat_map(|(bytes, row)| {
        set.matches(bytes).map(move |found| RowMatch {
            row,
            start: found.start,
            end: found.end,
            needle: found.needle,
        })
    }));
    for_each_layout(rows, |column| {
        check_answers(
            &counts,
            |bits| set.column_contains(column, bits),
            |counts| set.column_count(column, counts),
            context,
        );
        assert!(list(set, column, capacity).as_ref() == Ok(&expected), "find_all, {context}");
        check_first_matches(set, rows, column, context);
    });
    check_skipping_pass(set, rows, &counts, context);
}

fn check_first_matches(set: &Set, rows: &[&[u8]], column: &Column, context: &str) {
    const UNTOUCHED: Match = Match { start: 7, end: 7, needle: 7 };
    let expected = Vec::from_iter(rows.iter().map(|row| set.find(row).unwrap_or(Match::NONE)));
    let matching = expected.iter().filter(|&&found| found != Match::NONE).count();
    let mut matches = vec![UNTOUCHED; rows.len() + 1];
    assert_eq!(set.column_find(column, &mut matches), Ok(matching), "find, {context}");
    assert!(matches == [&expected[..], &[UNTOUCHED]].concat(), "find, {context}");
}

/// After a first group of rows that all match, `contains` takes the rest by a skipping pass.
fn check_skipping_pass(set: &Set, rows: &[&[u8]], counts: &[u64], context: &str) {
    const FIRST_GROUP_ROWS: usize = 128;
    let matching = rows.iter().zip(counts).filter(|&(_, &count)| count > 0);
    let Some((shortest, _)) = matching.min_by_key(|(row, _)| row.len()) else { return };
    for_each_layout(&[&[*shortest; FIRST_GROUP_ROWS], rows].concat(), |column| {
        let mut bits = vec![0; column.rows().div_ceil(8)];
        set.column_contains(column, &mut bits).unwrap();
        for (row, &count) in counts.iter().enumerate() {
            let is_set = bits[(FIRST_GROUP_ROWS + row) / 8] >> (row % 8) & 1 != 0;
            assert_eq!(is_set, count > 0, "row {row} of a skipping pass, {context}");
        }
    });
}

/// Also checks that no call touches the slots after its matches.
pub fn list(set: &Set, column: &Column, capacity: usize) -> Result<Vec<RowMatch>, Error> {
    list_checking(set, column, capacity, |unused| {
        assert!(unused.iter().all(|slot| *slot == RowMatch::default()));
    })
}

pub fn list_checking(
    set: &Set,
    column: &Column,
    capacity: usize,
    check_unused: impl Fn(&[RowMatch]),
) -> Result<Vec<RowMatch>, Error> {
    let (mut cursor, mut all) = (ColumnCursor::default(), Vec::new());
    loop {
        let mut batch = vec![RowMatch::default(); capacity];
        let count = set.column_find_all(column, &mut cursor, &mut batch)?;
        check_unused(&batch[count..]);
        all.extend(&batch[..count]);
        if count < capacity {
            assert_eq!(set.column_find_all(column, &mut cursor, &mut batch), Ok(0));
            return Ok(all);
        }
    }
}
