//! The work of ordinary searches, against a ledger of what it was. A broken filter or a wrong
//! threshold leaves every answer right, and shows only here.
//!
//! After a change that is meant to alter the work, run these tests with `BMSEARCH_RECORD_WORK=1` on a
//! CPU whose best backend is AVX2, and review the ledgers' diff beside the benchmark's figures.

use std::cell::Cell;
use std::io::Write;
use std::ops::ControlFlow;

use super::samples::{self, Aligned, Dice, ENGLISH, RUSSIAN};
use super::{EXAMINED, HAPPENED, by_stage};
use crate::meter::Stage;
use crate::set_model::{self, Needles};
use crate::text_model::{UNITS, encode};
use crate::{Algorithm, Backend, Cursor, MatchRule, Options, Searcher, Set, SetOptions, Stream};

const HEADING: &str = "# backend, case: bytes of memory; or bytes filtered, sampled, compared, read by a classic and by \
                       the automaton; plannings, set-ups, rounds, candidates";
const BACKENDS: [Backend; 3] = [Backend::Portable, Backend::Sse2, Backend::Avx2];

struct Ledger {
    backend: Backend,
    rows: Vec<String>,
}

impl Ledger {
    fn enter(&mut self, case: &str, work: impl FnOnce()) {
        HAPPENED.with(|counts| counts.iter().for_each(|count| count.set(0)));
        let (stages, ()) = by_stage(work);
        let events = HAPPENED.with(|counts| counts.each_ref().map(Cell::get));
        self.rows.push(format!("{:?}, {case}: {stages:?} {events:?}", self.backend));
    }

    fn enter_sizes(&mut self, case: &str, sizes: &[usize]) {
        self.rows.push(format!("{:?}, {case}: {sizes:?}", self.backend));
    }

    fn options(&self) -> Options {
        Options::new().backend(self.backend)
    }

    /// `find`, which Unicode sets also use, cannot be held to another backend.
    fn covers_bare_needles(&self) -> bool {
        self.backend == Backend::Avx2 && Backend::best() == Backend::Avx2
    }
}

fn audit(name: &str, recorded: &str, fill: impl Fn(&mut Ledger)) {
    let is_complete = Backend::best() == Backend::Avx2;
    if !is_complete {
        // Not `eprintln!`, which the test runner hides.
        writeln!(std::io::stderr(), "skipped: rows of {name} that need AVX2 as the best backend")
            .unwrap();
    }
    let (is_recording, mut rows) =
        (std::env::var_os("BMSEARCH_RECORD_WORK").is_some(), vec![HEADING.to_owned()]);
    for backend in Backend::available().filter(|backend| BACKENDS.contains(backend)) {
        let mut ledger = Ledger { backend, rows: Vec::new() };
        fill(&mut ledger);
        for row in ledger.rows.iter().filter(|_| !is_recording) {
            let case = row.split_inclusive(':').next().unwrap();
            assert_eq!(Some(&row[..]), recorded.lines().find(|line| line.starts_with(case)));
        }
        rows.extend(ledger.rows);
    }
    if is_recording {
        assert!(is_complete, "recording needs AVX2 as the best backend");
        let path = format!("{}/src/meter/tests/ledger/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        std::fs::write(path, rows.join("\n") + "\n").unwrap();
    }
}

macro_rules! ledgers {
    ($($name:ident: $fill:expr,)*) => {$(
        #[test]
        #[cfg_attr(not(target_arch = "x86_64"), ignore = "the ledgers are for x86-64")]
        fn $name() {
            let recorded = include_str!(concat!("ledger/", stringify!($name), ".txt"));
            audit(stringify!($name), recorded, $fill);
        }
    )*};
}

ledgers! {
    long_haystacks: in_long_haystacks,
    short_haystacks: in_short_haystacks,
    text: in_text,
    sets: of_sets,
    memory: of_memory,
}

fn haystacks(len: usize) -> [(&'static str, Aligned); 5] {
    [
        ("prose", samples::prose(ENGLISH, len)),
        ("DNA", samples::dna(len)),
        ("binary", samples::binary(len)),
        ("markup", samples::markup(len)),
        ("changing", samples::changing(len)),
    ]
}

/// One of each length, cut from the haystack.
fn needles<'a>(haystack: &'a [u8], lens: &[usize]) -> Vec<&'a [u8]> {
    lens.iter().map(|&len| &haystack[(1009 + 977 * len) % (haystack.len() / 8)..][..len]).collect()
}

fn for_each(needles: &[&[u8]], options: Options, mut search: impl FnMut(&Searcher)) {
    needles.iter().for_each(|needle| super::with_searcher(needle, options, &mut search));
}

/// Searches again from just after each of the first matches.
fn find_again(mut haystack: &[u8], find: impl Fn(&[u8]) -> Option<usize>) {
    for _ in 0..40 {
        let Some(offset) = find(haystack) else { return };
        haystack = &haystack[offset + 1..];
    }
}

fn rfind_again(searcher: &Searcher, mut haystack: &[u8]) {
    for _ in 0..40 {
        let Some(offset) = searcher.rfind(haystack) else { return };
        haystack = &haystack[..offset];
    }
}

fn list(searcher: &Searcher, haystack: &[u8], capacity: usize) {
    let (mut cursor, mut offsets) = (Cursor::default(), vec![0; capacity]);
    while searcher.find_all(haystack, &mut cursor, &mut offsets) > 0 {}
}

fn feed(searcher: &Searcher, haystack: &[u8]) {
    let mut window = Aligned::new(&vec![0; Stream::memory_size(searcher).unwrap()]);
    let mut stream = Stream::new(searcher, window.as_mut()).unwrap();
    for chunk in pieces(haystack) {
        assert!(stream.feed(chunk, |_| ControlFlow::Continue(())).is_ok());
    }
}

/// Ever longer ones, from a byte to a few KiB.
fn pieces(mut haystack: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lens = std::iter::successors(Some(1), |len| Some(len + 1 + len / 5));
    lens.map_while(move |len| haystack.split_off(..len))
}

fn in_long_haystacks(ledger: &mut Ledger) {
    let options = ledger.options();
    for (name, haystack) in haystacks(900 << 10) {
        let few = needles(&haystack, &[7, 20, 300, 340]);
        ledger.enter(&format!("{name}, count"), || {
            for_each(&few, options, |searcher| _ = searcher.count(&haystack))
        });
        let haystack = &haystack[..128 << 10];
        let all = needles(haystack, &[1, 2, 3, 5, 8, 12, 16, 32, 70, 383, 5000]);
        ledger.enter(&format!("{name}, list and rfind"), || {
            for_each(&all, options.overlapping(false), |searcher| {
                list(searcher, haystack, if searcher.needle_len() % 2 == 0 { 20 } else { 300 });
                rfind_again(searcher, haystack);
                searcher.matches(haystack).nth(20);
            })
        });
        let few = needles(haystack, &[2, 6, 9, 40, 260]);
        ledger.enter(&format!("{name}, caseless and masked"), || {
            for_each(&few, options.ignore_ascii_case(true), |searcher| {
                _ = (searcher.count(haystack), searcher.rfind(haystack))
            });
            for needle in &few[..4] {
                let mask = [0xFF, 0, 0xF0, 0xFF, 0xDF].repeat(8);
                let mut memory = vec![0; Searcher::memory_size(needle.len(), options).unwrap()];
                let searcher =
                    Searcher::masked(needle, &mask[..needle.len()], options, &mut memory);
                searcher.unwrap().count(haystack);
            }
        });
        if ledger.covers_bare_needles() {
            ledger.enter(&format!("{name}, bare"), || {
                for needle in &all {
                    find_again(haystack, |rest| crate::find(rest, needle));
                }
            });
        }
    }
}

fn in_short_haystacks(ledger: &mut Ledger) {
    let options = ledger.options();
    for (name, haystack) in haystacks(64 << 10) {
        let all = needles(&haystack, &[1, 2, 3, 4, 5, 9, 17, 40, 256]);
        ledger.enter(name, || {
            for options in [options, options.ignore_ascii_case(true)] {
                for_each(&all, options, |searcher| {
                    for piece in pieces(&haystack) {
                        _ = (searcher.find(piece), searcher.rfind(piece), searcher.count(piece));
                    }
                    feed(searcher, &haystack[..10_000]);
                });
            }
        });
        if ledger.covers_bare_needles() {
            ledger.enter(&format!("{name}, bare"), || {
                for piece in pieces(&haystack) {
                    all.iter().for_each(|needle| _ = crate::find(piece, needle));
                }
            });
        }
    }
}

/// Prose with a capital here and there, and a rare spelling less often.
fn mixed_case(letters: &str, len: usize) -> String {
    let (mut dice, prose) = (Dice(0xCA5E), samples::prose(letters, len));
    let respell = |letter: char| match (letter, dice.below(400)) {
        ('s', 0) => 'ſ',
        ('т', 0) => 'ᲄ',
        (_, ..20) => letter.to_uppercase().next().unwrap(),
        _ => letter,
    };
    String::from_utf8_lossy(&prose).chars().map(respell).collect()
}

fn in_text(ledger: &mut Ledger) {
    for (name, letters) in [("English", ENGLISH), ("Russian", RUSSIAN)] {
        let text = mixed_case(letters, 40 << 10);
        let cut = |len: usize| String::from_iter(text.chars().skip(311 * len).take(len));
        for unit in UNITS {
            let (haystack, options) =
                (Aligned::new(&encode(&text, unit)), ledger.options().unit(unit));
            let needles = [1, 2, 3, 6, 12, 40].map(|len| encode(&cut(len), unit));
            ledger.enter(&format!("{name}, {unit:?}"), || {
                let unicode = options.ignore_unicode_case(true);
                for options in
                    [options.overlapping(false), options.ignore_ascii_case(true), unicode]
                {
                    for_each(&needles.each_ref().map(Vec::as_slice), options, |searcher| {
                        _ = (searcher.count(&haystack), searcher.find(&haystack));
                        _ = searcher.rfind(&haystack);
                        list(searcher, &haystack[..8000], 3);
                    });
                }
            });
        }
    }
}

fn search_set(set: &Set, haystack: &[u8]) {
    set.count(haystack);
    set.matches(haystack).nth(20);
    pieces(&haystack[..4000]).for_each(|piece| _ = set.find(piece));
    set_model::list(set, &haystack[..8000], || 10);
}

fn of_sets(ledger: &mut Ledger) {
    let (len, usual) = (32 << 10, SetOptions::new().backend(ledger.backend));
    let words =
        |letters| Vec::from_iter(Dice(0xC0FFEE).words(letters, 6000).into_iter().map(Vec::from));
    let (english, russian) = (words(ENGLISH), words(RUSSIAN));
    let from = |len| Vec::from_iter(english.iter().filter(|word| word.len() >= len).cloned());
    let domains = english.iter().zip([".com", ".org", ".io"].iter().cycle());
    let domains = domains.map(|(name, ending)| [name, ending.as_bytes()].concat()).collect();
    let cut = |text: Aligned, len: usize| text.rchunks(len).step_by(3).map(Vec::from).collect();
    let prose = || samples::prose(ENGLISH, len);
    let mut kinds: Vec<(_, Vec<_>, _, _)> = vec![
        ("words", from(0), prose(), usual),
        ("caseless words", from(5), prose(), usual.ignore_ascii_case(true)),
        ("long words", from(10), prose(), usual),
        ("domains", domains, prose(), usual),
        ("24-mers", cut(samples::dna(4 * len), 24), samples::dna(len), usual),
        ("signatures", cut(samples::binary(2 * len), 16), samples::binary(len), usual),
        ("lines", cut(samples::markup(len), 64), samples::markup(len), usual),
        ("runs", cut(samples::changing(len / 4), 128), samples::changing(len), usual),
    ];
    if ledger.covers_bare_needles() {
        for (name, words, letters) in [("English", from(4), ENGLISH), ("Russian", russian, RUSSIAN)]
        {
            let text = Aligned::new(mixed_case(letters, len).as_bytes());
            kinds.push((name, words, text, usual.ignore_unicode_case(true)));
        }
    }
    for (name, pool, haystack, options) in kinds {
        ledger.enter(name, || {
            let rules = [MatchRule::All, MatchRule::LeftmostLongest].into_iter().cycle();
            for (count, rule) in [1, 2, 8, 24, 70, 200, 2000].into_iter().zip(rules) {
                let chosen = pool.iter().skip(3).take(count);
                let needles: Needles = chosen.map(|needle| (needle.clone(), false)).collect();
                set_model::with_set(&needles, options.rule(rule), |set| search_set(set, &haystack));
            }
            if options == usual.ignore_unicode_case(true) {
                // The scan for rare spellings also reads copies on the stack, whose alignment varies.
                EXAMINED.with(|counts| counts[Stage::Filter as usize].set(0));
            }
        });
    }
}

fn of_memory(ledger: &mut Ledger) {
    // Sizes are the same on every backend.
    if ledger.backend != Backend::Portable {
        return;
    }
    let (lens, usual) = ([1, 16, 32, 100, 255, 383, 384, 1023, 1024, 5000], Options::new());
    let kinds = Algorithm::ALL.iter().map(|&kind| (format!("{kind:?}"), usual.algorithm(kind)));
    for (name, options) in kinds.chain([("Unicode".into(), usual.ignore_unicode_case(true))]) {
        ledger.enter_sizes(&name, &lens.map(|len| Searcher::memory_size(len, options).unwrap()));
    }
    let size = |count| Set::memory_size(&vec!["sixteen  letters"; count], SetOptions::new());
    ledger.enter_sizes("large sets", &[30_000, 100_000].map(|count| size(count).unwrap()));
    for (rule, count) in set_model::RULES.into_iter().zip([300, 1, 5000]) {
        for unicode in [false, true] {
            let options = SetOptions::new().rule(rule).ignore_unicode_case(unicode);
            let size = |len| Set::memory_size(&vec![&vec![b'a'; len]; count], options).unwrap();
            let case = format!("a set of {count}{}", if unicode { " in Unicode" } else { "" });
            ledger.enter_sizes(&case, &[1, 2, 16, 33, 1023, 1024].map(size));
        }
    }
}
