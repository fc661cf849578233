//! What a set must report, by the definitions alone, and a check of every call against that.

use std::ops::ControlFlow;

use bmsearch_core::{
    Error, Match, MatchRule, Needle, Segment, Set, SetCursor, SetOptions, SetStream,
};

pub const RULES: [MatchRule; 3] =
    [MatchRule::All, MatchRule::LeftmostLongest, MatchRule::LeftmostFirst];

pub const RULES_AND_MERGING: [MatchRule; 4] =
    [RULES[0], RULES[1], RULES[2], MatchRule::MergeOverlaps];

pub const ANY_SIZE: (usize, usize) = (usize::MAX, usize::MAX);

/// The seeds of so many random cases, or of a tenth as many under an emulator.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..if std::env::var_os("BMSEARCH_FEWER_CASES").is_some() { count / 10 } else { count }
}

/// Each needle's bytes, and whether it ignores case.
pub type Needles = Vec<(Vec<u8>, bool)>;

pub fn naive(needles: &Needles, rule: MatchRule, haystack: &[u8]) -> Vec<Match> {
    let mut all = Vec::new();
    for (index, (needle, caseless)) in needles.iter().enumerate() {
        for (start, text) in haystack.windows(needle.len()).enumerate() {
            if text == needle || (*caseless && text.eq_ignore_ascii_case(needle)) {
                all.push(Match {
                    start: start as u64,
                    end: (start + text.len()) as u64,
                    needle: index as u32,
                });
            }
        }
    }
    select(all, rule)
}

/// Orders every occurrence, and keeps those that the rule reports.
pub fn select(mut all: Vec<Match>, rule: MatchRule) -> Vec<Match> {
    all.sort_by_key(|found| match rule {
        MatchRule::All => (found.end, found.start, found.needle),
        MatchRule::LeftmostFirst => (found.start, 0, found.needle),
        _ => (found.start, !found.end, found.needle),
    });
    if rule == MatchRule::MergeOverlaps {
        all.dedup_by(|next, merged| {
            let overlaps = next.start < merged.end;
            merged.end = if overlaps { merged.end.max(next.end) } else { merged.end };
            overlaps
        });
    }
    let mut end = 0;
    all.retain(|found| {
        let keep = rule == MatchRule::All || found.start >= end;
        end = if keep { found.end } else { end };
        keep
    });
    all
}

pub fn with_set<R>(needles: &Needles, options: SetOptions, run: impl FnOnce(&Set) -> R) -> R {
    let listed = Vec::from_iter(
        needles.iter().map(|(bytes, caseless)| Needle::new(bytes).ignore_ascii_case(*caseless)),
    );
    let size = Set::memory_size(&listed, options).unwrap();
    // At an odd address, and not zero.
    let mut memory = vec![0xA5; size + 1];
    run(&Set::new(&listed, options, &mut memory[1..]).unwrap())
}

/// Lists at the capacities that `capacity` gives.
pub fn list(set: &Set, haystack: &[u8], capacity: impl FnMut() -> usize) -> Vec<Match> {
    list_by(capacity, |cursor, batch| set.find_all(haystack, cursor, batch))
}

fn list_by(
    mut capacity: impl FnMut() -> usize,
    mut fill: impl FnMut(&mut SetCursor, &mut [Match]) -> usize,
) -> Vec<Match> {
    let (mut cursor, mut all) = (SetCursor::default(), Vec::new());
    loop {
        let mut batch = vec![Match::default(); capacity()];
        let count = fill(&mut cursor, &mut batch);
        assert!(batch[count..].iter().all(|slot| *slot == Match::default()));
        all.extend(&batch[..count]);
        if count < batch.len() {
            assert_eq!(fill(&mut cursor, &mut batch), 0);
            return all;
        }
    }
}

/// Streams in the chunks that `chunk_len` gives, and checks that each match comes in time.
pub fn stream(set: &Set, haystack: &[u8], chunk_len: impl FnMut() -> usize) -> Vec<Match> {
    stream_with_delay(set, haystack, 0, chunk_len)
}

/// The same where a match may come `delay` bytes later.
pub fn stream_with_delay(
    set: &Set,
    haystack: &[u8],
    delay: u64,
    mut chunk_len: impl FnMut() -> usize,
) -> Vec<Match> {
    let mut window = vec![0; SetStream::memory_size(set)];
    let (mut stream, mut all, mut fed) = (SetStream::new(set, &mut window).unwrap(), Vec::new(), 0);
    let mut keep = |found: Match, before: usize| {
        let due = match set.rule() {
            MatchRule::All => found.end,
            MatchRule::MergeOverlaps => found.end + set.max_match_len() as u64,
            _ => found.start + set.max_match_len() as u64,
        };
        assert!(due + delay > before as u64, "{found:?} is late");
        all.push(found);
        ControlFlow::Continue(())
    };
    while fed < haystack.len() {
        // A copy, so that a read before the chunk finds other bytes.
        let chunk = haystack[fed..haystack.len().min(fed + chunk_len())].to_vec();
        assert_eq!(stream.feed(&chunk, |found| keep(found, fed)), Ok(ControlFlow::Continue(())));
        fed += chunk.len();
    }
    assert!(stream.finish(|found| keep(found, fed)).is_continue());
    all
}

/// Checks that a stream holds back all that it must and no more, whether it is fed or split.
fn check_holding_back(
    set: &Set,
    haystack: &[u8],
    expected: &[Match],
    is_held_for_a_reason: impl Fn(&[u8]) -> bool,
    mut chunk_len: impl FnMut() -> usize,
    context: &str,
) {
    let mut windows = [0; 2].map(|_| vec![0; SetStream::memory_size(set)]);
    let [mut feeding, mut splitting] =
        windows.each_mut().map(|window| SetStream::new(set, window).unwrap());
    // The haystack as the segments give it, with each match's bytes put back once it has ended.
    let (mut rebuilt, mut started, mut ended) = (Vec::<u8>::new(), Vec::new(), Vec::new());
    let mut take = |segment: Segment<'_>| {
        match segment {
            Segment::Text(text) => {
                assert!(!text.is_empty() && started.len() == ended.len(), "{context}");
                rebuilt.extend(text);
            }
            Segment::MatchStart { needle } => started.push((rebuilt.len() as u64, needle)),
            Segment::MatchEnd(found) => {
                rebuilt.extend(&haystack[found.range()]);
                ended.push(found);
            }
        }
        (started.len() == ended.len()).then_some(rebuilt.len())
    };
    // The earliest start among the matches from each on.
    let mut earliest = vec![u64::MAX; expected.len() + 1];
    (0..expected.len())
        .rev()
        .for_each(|index| earliest[index] = earliest[index + 1].min(expected[index].start));

    let (mut fed, mut reported, mut passed) = (0, 0, Some(0));
    let (is_all, is_merging) =
        (set.rule() == MatchRule::All, set.rule() == MatchRule::MergeOverlaps);
    while fed < haystack.len() {
        let chunk = haystack[fed..haystack.len().min(fed + chunk_len())].to_vec();
        fed += chunk.len();
        let count = |_| {
            reported += 1;
            ControlFlow::Continue(())
        };
        assert!(feeding.feed(&chunk, count).is_ok());
        let held_from = fed - feeding.pending() as usize;
        assert!(held_from as u64 <= earliest[reported], "pending at {fed}, {context}");
        assert!(
            is_merging
                || held_from as u64 == earliest[reported]
                || is_held_for_a_reason(&haystack[held_from..fed]),
            "pending at {fed}, {context}"
        );
        if !is_all {
            let visit = |segment: Segment<'_>| {
                passed = take(segment);
                ControlFlow::Continue(())
            };
            assert!(splitting.split(&chunk, visit).is_ok());
            let held_from = fed - splitting.pending() as usize;
            assert!(passed.is_none_or(|passed| passed == held_from), "split at {fed}, {context}");
            assert!(is_held_for_a_reason(&haystack[held_from..fed]), "split at {fed}, {context}");
        }
    }
    if !is_all {
        let visit = |segment: Segment<'_>| {
            take(segment);
            ControlFlow::Continue(())
        };
        assert!(splitting.split_finish(visit).is_ok());
        assert!(rebuilt == haystack && ended == expected, "split, {context}");
        assert!(
            started.into_iter().eq(ended.iter().map(|found| (found.start, found.needle))),
            "split, {context}"
        );
    }
}

/// Checks every call. `seed` picks the capacities and the chunks.
pub fn check(
    needles: &Needles,
    options: SetOptions,
    haystack: &[u8],
    expected: &[Match],
    seed: u64,
) {
    // A whole word waits for the next character, and a character that is cut short could be any.
    let has_words = options != options.whole_words(None);
    let is_held_for_a_reason = |tail: &[u8]| {
        let start = &tail[..tail.len().min(32)];
        let could_match = |(needle, caseless): &(Vec<u8>, bool)| {
            needle.len() + usize::from(has_words) > tail.len()
                && (needle.starts_with(start)
                    || (*caseless && needle[..start.len()].eq_ignore_ascii_case(start)))
        };
        let is_plain =
            options == options.ignore_unicode_case(false) && (!has_words || tail.is_ascii());
        tail.is_empty() || !is_plain || needles.iter().any(could_match)
    };
    let patience =
        &Patience { delay: 4 * u64::from(has_words), is_held_for_a_reason: &is_held_for_a_reason };
    with_set(needles, options, |set| {
        check_calls(set, haystack, expected, patience, seed, &format!("{options:?}"))
    });
}

/// How long a stream may wait.
pub struct Patience<'a> {
    /// A match may come so many bytes later than its rule needs.
    pub delay: u64,
    /// Whether it may hold back these last bytes.
    pub is_held_for_a_reason: &'a dyn Fn(&[u8]) -> bool,
}

/// Lists each needle once, with some switched off, and checks that against the matches.
fn check_unseen(
    set: &Set,
    haystack: &[u8],
    expected: &[Match],
    random: &mut fastrand::Rng,
    context: &str,
) {
    let switched_off = [0, 0x11, 0xFF][random.usize(..3)];
    let mut seen =
        Vec::from_iter((0..=set.len().div_ceil(8)).map(|_| random.u8(..) & switched_off));
    let (mut bits, mut unseen) = (seen.clone(), expected.to_vec());
    unseen.retain(|found| {
        let (byte, bit) = (&mut bits[found.needle as usize / 8], 1 << (found.needle % 8));
        std::mem::replace(byte, *byte | bit) & bit == 0
    });
    let capacity = || [1, 2, 300][random.usize(..3)];
    let listed = list_by(capacity, |cursor, batch| {
        set.find_unseen(haystack, cursor, &mut seen, batch).unwrap()
    });
    assert!(listed == unseen && seen == bits, "find_unseen, {context}");
}

/// Checks every call of a set that has been built.
pub fn check_calls(
    set: &Set,
    haystack: &[u8],
    expected: &[Match],
    patience: &Patience,
    seed: u64,
    context: &str,
) {
    let (mut random, context) = (fastrand::Rng::with_seed(seed), format!("seed {seed}, {context}"));
    check_unseen(set, haystack, expected, &mut random, &context);
    let mut size = |most: usize| random.usize(1..=most).div_ceil(1 << random.u32(..10));
    assert!(list(set, haystack, || size(700)) == expected, "find_all, {context}");
    let streamed = stream_with_delay(set, haystack, patience.delay, || size(3000) - 1);
    assert!(streamed == expected, "stream, {context}");
    check_holding_back(
        set,
        haystack,
        expected,
        patience.is_held_for_a_reason,
        || size(3000) - 1,
        &context,
    );
    assert!(set.matches(haystack).eq(expected.iter().copied()), "matches, {context}");
    assert_eq!(set.find(haystack), expected.first().copied(), "{context}");
    assert_eq!(set.contains(haystack), !expected.is_empty(), "{context}");
    assert_eq!(set.count(haystack), expected.len() as u64, "{context}");

    let (mut seen, mut bits) =
        (vec![0xFF; set.len().div_ceil(8)], vec![0_u8; set.len().div_ceil(8)]);
    expected.iter().for_each(|found| bits[found.needle as usize / 8] |= 1 << (found.needle % 8));
    let count = bits.iter().map(|byte| byte.count_ones() as usize).sum();
    assert_eq!((set.which(haystack, &mut seen), &seen), (Ok(count), &bits), "{context}");

    let replacements = Vec::from_iter((0..set.len()).map(|index| index.to_string()));
    if set.rule() == MatchRule::All {
        return assert_eq!(
            set.replace(haystack, &replacements, &mut []),
            Err(Error::OverlappingMatches)
        );
    }
    let (mut replaced, mut copied) = (Vec::new(), 0);
    for found in expected {
        replaced.extend(
            [
                &haystack[copied..found.range().start],
                replacements[found.needle as usize].as_bytes(),
            ]
            .concat(),
        );
        copied = found.range().end;
    }
    replaced.extend(&haystack[copied..]);
    let mut out = vec![0; replaced.len() / (1 + seed as usize % 2)];
    assert_eq!(set.replace(haystack, &replacements, &mut out), Ok(replaced.len()), "{context}");
    assert!(replaced.starts_with(&out), "replace, {context}");
}

/// Needles made from each other over a small alphabet, and a haystack made from them, so that
/// matches nest and overlap. `pick(n)` gives a number below `n`.
pub fn case(
    (most_needles, most_text): (usize, usize),
    mut pick: impl FnMut(usize) -> usize,
) -> (Needles, Vec<u8>) {
    let alphabet = &b"ab\0AcB\xE1\xC1@`zZ[{qrstuv01234"[..[1, 2, 2, 3, 4, 6, 12, 25][pick(8)]];
    let shortest = [1, 1, 2, 4, 5, 8, 12, 16, 24, 31, 40][pick(11)];
    let (spread, cases) = ([1, 4, 12, 60][pick(4)], pick(3));
    let mut needles = Needles::new();
    for _ in 0..=[1, 4, 12, 40, 200][pick(5)].min(most_needles) * pick(8) / 7 {
        let mut bytes = Vec::new();
        for _ in 0..pick(3).min(needles.len()) {
            let other = &needles[pick(needles.len())].0;
            let (prefix, suffix) = other.split_at(pick(other.len()));
            bytes.extend([prefix, suffix, other][pick(3)]);
        }
        bytes.truncate(shortest + 2 * spread);
        let len = if pick(2) == 0 { shortest } else { shortest + pick(spread) };
        while bytes.len() < len {
            bytes
                .insert([0, bytes.len(), bytes.len() / 2][pick(3)], alphabet[pick(alphabet.len())]);
        }
        needles.push((bytes, [false, true, pick(2) == 0][cases]));
    }
    let (mut haystack, len) = (Vec::new(), [10, 100, 700, 2500, 9000][pick(5)] * (1 + pick(8)) / 8);
    while haystack.len() < len.min(most_text) {
        let needle = &needles[pick(needles.len())].0;
        let (prefix, suffix) = needle.split_at(pick(needle.len()));
        match pick(7) {
            0 => haystack.extend(needle.to_ascii_uppercase()),
            1 => haystack.extend((0..pick(20)).map(|_| alphabet[pick(alphabet.len())])),
            2 => haystack.extend(b".".repeat(1 + pick(8).pow(3))),
            piece => haystack.extend([prefix, suffix, needle, needle][piece - 3]),
        }
    }
    (needles, haystack)
}

pub fn random_case(seed: u64) -> (Needles, Vec<u8>) {
    let mut random = fastrand::Rng::with_seed(seed);
    case(ANY_SIZE, |limit| random.usize(..limit))
}
