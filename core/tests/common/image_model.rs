//! Saves and loads sets, and makes images up: it changes one, mends its checksum, and searches whatever then loads.

use std::ops::{ControlFlow, Deref, DerefMut};

use bmsearch_core::{
    Backend, Column, Error, Match, MatchRule, OffsetSize, Set, SetCursor, SetImage, SetOptions,
    SetStream,
};

use crate::column_model;
use crate::position_model::{self, Place, Query};

/// Where the manual says that these fields lie.
pub const CHECKSUM_AT: usize = 8;
pub const SIZE_AT: usize = 16;

/// Bytes at a multiple of eight, or so many past one.
pub struct Placed {
    words: Vec<u64>,
    offset: usize,
    len: usize,
}

impl Placed {
    pub fn new(bytes: &[u8], offset: usize) -> Self {
        let words = vec![0; (offset + bytes.len()).div_ceil(8)];
        let mut placed = Self { words, offset, len: bytes.len() };
        placed.copy_from_slice(bytes);
        placed
    }
}

impl Deref for Placed {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: the words have these bytes.
        unsafe {
            std::slice::from_raw_parts(self.words.as_ptr().cast::<u8>().add(self.offset), self.len)
        }
    }
}

impl DerefMut for Placed {
    fn deref_mut(&mut self) -> &mut [u8] {
        let start = self.words.as_mut_ptr().cast::<u8>();
        // SAFETY: as in `deref`.
        unsafe { std::slice::from_raw_parts_mut(start.add(self.offset), self.len) }
    }
}

pub fn save(set: &Set) -> Placed {
    // Any byte that is not written keeps a value that differs from call to call.
    let mut image = Placed::new(&vec![fastrand::u8(..); set.save(&mut []).unwrap()], 0);
    assert_eq!(set.save(&mut image), Ok(image.len()));
    image
}

pub fn with_loaded<R>(image: &SetImage, run: impl FnOnce(&Set) -> R) -> Result<R, Error> {
    let mut memory = Vec::<u8>::with_capacity(image.memory_size()?);
    Ok(run(&image.load(memory.spare_capacity_mut())?))
}

pub fn mend_checksum(image: &mut [u8]) {
    let size = u64::from_le_bytes(*image[SIZE_AT..].first_chunk().unwrap());
    let covered = &image[SIZE_AT..size.clamp(SIZE_AT as u64, image.len() as u64) as usize];
    let checksum = xxhash_rust::xxh64::xxh64(covered, 0);
    image[CHECKSUM_AT..SIZE_AT].copy_from_slice(&checksum.to_le_bytes());
}

/// A set of any kind, and a haystack that is made of its needles. `pick(n)` gives a number below `n`.
pub fn case(most: (usize, usize), mut pick: impl FnMut(usize) -> usize) -> (Query, Vec<u8>) {
    let (mut query, mut haystack) = position_model::case(most, &mut pick);
    if pick(2) == 0 {
        query.places.fill(Place::default());
        (query.at_start, query.at_end) = (false, false);
    }
    if pick(6) == 0 {
        // Some of these go beyond the trie's depth.
        for (needle, _) in query.needles.iter_mut().take(1 + pick(12)) {
            *needle = needle.repeat(1 + (240 + pick(40)) / needle.len());
            haystack.extend(needle.repeat(pick(3)));
        }
    }
    if pick(10) == 0 {
        let count = pick(2);
        query.needles.truncate(count);
        query.places.truncate(count);
    }
    (query, haystack)
}

/// Makes `attempts` images up from one set, and returns how many of them loaded.
pub fn check_made_up(
    backend: Backend,
    attempts: usize,
    mut pick: impl FnMut(usize) -> usize,
) -> usize {
    let (query, haystack) = case(([4, 40][pick(2)], 700), &mut pick);
    let original = query.with_set(SetOptions::new().backend(backend), save);
    // Most of a filter's table repeats one value, and changing that only changes the candidates.
    let busy = Vec::from_iter((8..original.len()).filter(|&at| original[at] != original[at - 8]));
    let mut loaded = 0;
    for _ in 0..attempts {
        let mut image = Placed::new(&original, 0);
        for _ in 0..[1, 1, 2, 4][pick(4)] {
            let mut offset =
                || if pick(4) == 0 { pick(image.len()) } else { busy[pick(busy.len())] };
            let (at, donor) = (offset(), offset());
            change(&mut image, at, donor, &mut pick);
        }
        mend_checksum(&mut image);
        let searched =
            SetImage::new(&image).and_then(|image| image.backend(backend)).and_then(|image| {
                with_loaded(&image, |set| search_every_way(set, &haystack, &mut pick))
            });
        assert!(
            matches!(searched, Ok(()) | Err(Error::CorruptImage | Error::UnsupportedImage)),
            "{searched:?}"
        );
        loaded += usize::from(searched.is_ok());
    }
    loaded
}

/// Changes the byte or the word at `at`. Another word of the image is the likeliest to be a valid id or link.
fn change(image: &mut [u8], at: usize, donor: usize, pick: &mut impl FnMut(usize) -> usize) {
    let last_word = image.len() / 4 - 1;
    let word = (at / 4).min(last_word);
    let words = image.as_chunks_mut::<4>().0;
    match pick(7) {
        0 => image[at] ^= 1 << pick(8),
        1 => image[at] = pick(256) as u8,
        2 => image[at] = image[at].wrapping_add([1, 255][pick(2)]),
        3 => words[word] = [[0; 4], [0xFF; 4]][pick(2)],
        4 => words[word] = words[(word + pick(13)).saturating_sub(6).min(last_word)],
        _ => words[word] = words[(donor / 4).min(last_word)],
    }
}

/// The answers may be wrong, but each call ends, and each match is of a needle and inside the haystack.
fn search_every_way(set: &Set, haystack: &[u8], pick: &mut impl FnMut(usize) -> usize) {
    // Exactly as long, so that a sanitizer sees any read beyond it.
    let haystack = &haystack[[0, pick(haystack.len() + 1)][pick(2)]..].to_vec()[..];
    let most_matches = 2 * haystack.len() * set.len();
    let check = |index: usize, found: Match| {
        assert!(index < most_matches, "the matches never end");
        assert!(found.start < found.end && found.end <= haystack.len() as u64, "{found:?}");
        assert!((found.needle as usize) < set.len(), "{found:?}");
    };
    set.matches(haystack).enumerate().for_each(|(index, found)| check(index, found));
    set.find(haystack).into_iter().for_each(|found| check(0, found));
    let (mut seen, mut found) = (vec![0; set.len().div_ceil(8)], [Match::default(); 3]);
    let count =
        set.find_unseen(haystack, &mut SetCursor::default(), &mut seen, &mut found).unwrap();
    found[..count].iter().for_each(|&found| check(0, found));
    assert!(set.which(haystack, &mut seen).unwrap() <= set.len());
    std::hint::black_box((set.contains(haystack), set.count(haystack), save(set)));

    let mut window = vec![0; SetStream::memory_size(set)];
    let (mut stream, mut count) = (SetStream::new(set, &mut window).unwrap(), 0..);
    let mut on_match = |found| {
        check(count.next().unwrap(), found);
        ControlFlow::Continue(())
    };
    let chunks = haystack.chunks(1 + pick(300));
    for chunk in chunks.clone() {
        assert!(stream.feed(chunk, &mut on_match).is_ok());
        assert!(stream.pending() <= haystack.len() as u64);
    }
    assert!(stream.finish(on_match).is_continue());
    if set.rule() != MatchRule::All {
        assert!(set.replace(haystack, &["*"], &mut [0; 50]).unwrap() <= haystack.len());
        for chunk in chunks {
            assert!(stream.replace(chunk, &["*"], |_| ControlFlow::Continue(())).is_ok());
        }
        assert!(stream.replace_finish(&["*"], |_| ControlFlow::Continue(())).is_ok());
    }

    let edges = (0..haystack.len()).step_by(1 + pick(100)).chain([haystack.len()]);
    let offsets = Vec::from_iter(edges.flat_map(|edge| (edge as u32).to_ne_bytes()));
    let column = &Column::with_offsets(haystack, &offsets, OffsetSize::U32).unwrap();
    assert!(set.column_contains(column, &mut vec![0; column.rows()]).unwrap() <= column.rows());
    assert!(set.column_count(column, &mut vec![0; column.rows()]).is_ok());
    // A row may be searched twice. Made-up tables can give fewer matches the second time, which leaves the first
    // search's in the unused slots.
    for found in column_model::list_checking(set, column, 1 + pick(40), |_| ()).unwrap() {
        assert!(found.end <= column.row(found.row as usize).unwrap().len() as u64, "{found:?}");
    }
}
