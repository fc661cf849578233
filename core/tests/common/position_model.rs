//! Which occurrences count where needles say where they may match, by the definitions alone.

use bmsearch_core::{Match, MatchRule, Needle, Set, SetOptions, WholeWords};

use crate::set_model::{self, Needles, Patience};
use crate::{text_model, word_model};

/// Where one needle may match.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub at_start: bool,
    pub at_end: bool,
    pub min_start: u64,
    pub max_end: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct Query {
    pub needles: Needles,
    /// One for each needle.
    pub places: Vec<Place>,
    /// These two are for the whole set.
    pub at_start: bool,
    pub at_end: bool,
    pub rule: MatchRule,
    pub ignores_unicode_case: bool,
    pub words: Option<WholeWords>,
    pub separators: Option<Vec<u8>>,
}

impl Query {
    pub fn listed(&self) -> Vec<Needle<'_>> {
        Vec::from_iter(self.needles.iter().zip(&self.places).map(|((bytes, caseless), place)| {
            let needle = Needle::new(bytes).ignore_ascii_case(*caseless).min_start(place.min_start);
            needle
                .at_start(place.at_start)
                .at_end(place.at_end)
                .max_end(place.max_end.unwrap_or(u64::MAX))
        }))
    }

    /// Adds its own options to these.
    pub fn options(&self, options: SetOptions) -> SetOptions {
        let options = options.rule(self.rule).at_start(self.at_start).at_end(self.at_end);
        let options =
            options.ignore_unicode_case(self.ignores_unicode_case).whole_words(self.words);
        self.separators.as_ref().map_or(options, |separators| options.separators(separators))
    }

    pub fn with_set<R>(&self, options: SetOptions, run: impl FnOnce(&Set) -> R) -> R {
        let (needles, options) = (self.listed(), self.options(options));
        let size = Set::memory_size(&needles, options).unwrap();
        // At an odd address, and not zero.
        let mut memory = vec![0xA5; size + 1];
        run(&Set::new(&needles, options, &mut memory[1..]).unwrap())
    }

    pub fn naive(&self, haystack: &[u8]) -> Vec<Match> {
        let mut all = match self.ignores_unicode_case {
            true => text_model::occurrences(&self.needles, haystack),
            false => set_model::naive(&self.needles, MatchRule::All, haystack),
        };
        all.retain(|found| {
            let place = self.places[found.needle as usize];
            (found.start == 0 || !(place.at_start || self.at_start))
                && (found.range().end == haystack.len() || !(place.at_end || self.at_end))
                && place.min_start <= found.start
                && place.max_end.is_none_or(|max_end| found.end <= max_end)
        });
        match &self.separators {
            None => all = word_model::keep_words(all, self.words, haystack),
            Some(separators) => all.retain(|found| {
                let outside = [found.range().start.wrapping_sub(1), found.range().end];
                outside
                    .iter()
                    .filter_map(|&at| haystack.get(at))
                    .all(|byte| separators.contains(byte))
            }),
        }
        set_model::select(all, self.rule)
    }

    /// Checks every call against the naive search, and returns the matches.
    pub fn check(&self, options: SetOptions, haystack: &[u8], seed: u64) -> Vec<Match> {
        self.with_set(options, |set| self.check_set(set, options, haystack, seed))
    }

    /// The same for a set of its needles that has been built or loaded with these options.
    pub fn check_set(
        &self,
        set: &Set,
        options: SetOptions,
        haystack: &[u8],
        seed: u64,
    ) -> Vec<Match> {
        let expected = self.naive(haystack);
        let has_end = self.at_end || self.places.iter().any(|place| place.at_end);
        let delay = if self.words.is_some() { 4 } else { u64::from(has_end) };
        let is_held_for_a_reason = &|tail: &[u8]| tail.len() <= set.max_match_len() + 3;
        let context = format!("{:?}, {:?}", self.options(options), self.places);
        let patience = &Patience { delay, is_held_for_a_reason };
        set_model::check_calls(set, haystack, &expected, patience, seed, &context);
        expected
    }
}

/// Needles that nest and repeat, with places that some of their occurrences meet, and a haystack that is made of them.
/// `pick(n)` gives a number below `n`.
pub fn case(most: (usize, usize), mut pick: impl FnMut(usize) -> usize) -> (Query, Vec<u8>) {
    let is_text = pick(2) == 0;
    let (mut needles, mut haystack) = if is_text {
        word_model::set_case(most, &mut pick)
    } else {
        set_model::case(most, &mut pick)
    };
    for _ in 0..pick(3) {
        needles.insert(pick(needles.len() + 1), needles[pick(needles.len())].clone());
    }
    let needle = |pick: &mut dyn FnMut(usize) -> usize| needles[pick(needles.len())].0.clone();
    haystack = match pick(6) {
        0 => needle(&mut pick),
        1 => haystack,
        _ => [needle(&mut pick), haystack, needle(&mut pick)].concat(),
    };

    let (is_at_one_end, ends) = (pick(3) == 0, 1 + pick(3));
    let (scale, unplaced) = ([4, 40, 400, haystack.len() + 2][pick(4)], pick(4));
    let place = |_| match pick(5 + unplaced * unplaced) {
        _ if is_at_one_end => Place::default(),
        0 => Place { at_start: true, at_end: pick(4) == 0, ..Place::default() },
        1 => Place { at_end: true, min_start: (pick(2) * pick(scale)) as u64, ..Place::default() },
        2 => Place { max_end: Some(pick(scale) as u64), ..Place::default() },
        3 => Place { max_end: Some(pick(haystack.len() + 2) as u64), ..Place::default() },
        4 => Place {
            min_start: pick(scale) as u64,
            max_end: [None, Some(pick(2 * scale) as u64)][pick(2)],
            ..Place::default()
        },
        _ => Place::default(),
    };
    let places = (0..needles.len()).map(place).collect();
    let mut query =
        Query { needles, places, rule: set_model::RULES_AND_MERGING[pick(4)], ..Query::default() };
    if is_at_one_end || pick(8) == 0 {
        (query.at_start, query.at_end) = (ends & 1 != 0, ends & 2 != 0);
    }
    query.ignores_unicode_case = is_text && pick(3) == 0;
    query.words =
        [None, None, Some(WholeWords::Ascii), is_text.then_some(WholeWords::Unicode)][pick(4)];
    if query.words == Some(WholeWords::Ascii) && pick(3) > 0 {
        let separators: [&[u8]; 8] =
            [b" ", b"\0", b"", b" .", b"b", b"A.\0", b"k \xA9", b"+ \x84\xAA\xCE"];
        query.separators = Some(separators[pick(8)].to_vec());
    }
    (query, haystack)
}

pub fn random_case(seed: u64) -> (Query, Vec<u8>) {
    let mut random = fastrand::Rng::with_seed(seed);
    case(set_model::ANY_SIZE, |limit| random.usize(..limit))
}
