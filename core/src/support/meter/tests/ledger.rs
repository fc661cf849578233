//! The work of ordinary searches, against a ledger of what it was. A broken filter or a wrong
//! threshold leaves every answer right, and shows only here.
//!
//! After a change that is meant to alter the work, run
//! `BMSEARCH_RECORD_WORK=1 cargo test -p bmsearch-core --lib ledger`, and read its report beside the
//! benchmark's figures. It rewrites the rows that are out of tolerance, and keeps those that this
//! CPU cannot run.

mod comparison;
mod memory;
mod table;
mod work;

use std::cell::Cell;
use std::io::{ErrorKind, Write};

use self::comparison::{Comparison, compare};
use self::table::{Row, Table};
use super::{HAPPENED, by_stage};
use crate::{Backend, Options};

const BACKENDS: [Backend; 3] = [Backend::Avx2, Backend::Sse2, Backend::Portable];
/// The bytes examined in each `Stage`, and then the times that each `Event` happened.
const WORK_COLUMNS: [&str; 10] = [
    "filtered",
    "sampled",
    "compared",
    "classic",
    "automaton",
    "long",
    "plannings",
    "set-ups",
    "rounds",
    "candidates",
];

/// What is measured on this CPU.
struct Ledger {
    /// The one being measured.
    backend: Backend,
    measured: Table,
}

impl Ledger {
    fn enter(&mut self, case: &str, work: impl FnOnce()) {
        HAPPENED.with(|counts| counts.iter().for_each(|count| count.set(0)));
        let (stages, ()) = by_stage(work);
        let events = HAPPENED.with(|counts| counts.each_ref().map(Cell::get));
        self.enter_counts(case, &[&stages[..], &events].concat());
    }

    fn enter_counts(&mut self, case: &str, counts: &[usize]) {
        assert_eq!(counts.len(), self.measured.columns.len(), "each count needs a column");
        self.measured.push(self.row(case, counts)).unwrap();
    }

    fn row(&self, case: &str, counts: &[usize]) -> Row {
        Row { backend: format!("{:?}", self.backend), case: case.into(), counts: counts.into() }
    }

    fn options(&self) -> Options {
        Options::new().backend(self.backend)
    }
}

/// Holds what `fill` enters on each backend to the file `ledger/<name>.txt`, or records it there.
fn audit(name: &str, backends: &[Backend], columns: Vec<String>, fill: fn(&mut Ledger)) {
    let measured = Table { columns, rows: Vec::new() };
    let mut ledger = Ledger { backend: Backend::Portable, measured };
    let mut unavailable = Vec::new();
    for &backend in backends {
        if backend.is_available() {
            ledger.backend = backend;
            fill(&mut ledger);
        } else {
            announce(&format!(
                "skipped: the {backend:?} rows of {name}, as this CPU cannot run them"
            ));
            unavailable.push(format!("{backend:?}"));
        }
    }

    let path = format!("{}/src/support/meter/tests/ledger/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    let is_skipped = |row: &Row| unavailable.contains(&row.backend);
    let Comparison { differences, updated } = compare(read(&path), &ledger.measured, is_skipped);
    if differences.is_empty() {
        return;
    }
    let report = format!("{name}.txt:\n  {}", differences.join("\n  "));
    assert!(
        std::env::var_os("BMSEARCH_RECORD_WORK").is_some(),
        "the counts differ from {report}\nIf that is meant, run again with BMSEARCH_RECORD_WORK=1."
    );
    std::fs::write(path, updated.to_text()).unwrap();
    announce(&format!("recorded in {report}"));
}

/// A ledger that has no file yet is empty.
fn read(path: &str) -> Table {
    match std::fs::read_to_string(path) {
        Ok(text) => Table::parse(&text).unwrap_or_else(|error| panic!("{path}: {error}")),
        Err(error) if error.kind() == ErrorKind::NotFound => Table::default(),
        Err(error) => panic!("{path}: {error}"),
    }
}

/// Unlike `eprintln!`, this shows when the test passes.
fn announce(message: &str) {
    std::io::stderr().write_all(format!("{message}\n").as_bytes()).unwrap();
}

fn audit_work(name: &str, fill: fn(&mut Ledger)) {
    audit(name, &BACKENDS, WORK_COLUMNS.map(String::from).into(), fill);
}

/// Sizes are the same on every backend, so one stands for all.
fn audit_memory(name: &str, needle_lens: &[usize], fill: fn(&mut Ledger)) {
    audit(name, &[Backend::Portable], memory::columns(needle_lens), fill);
}

/// Makes a test for each ledger, named as its file is.
macro_rules! ledgers {
    ($($name:ident: $audit:ident($($argument:expr),*),)*) => {$(
        #[test]
        #[cfg_attr(not(target_arch = "x86_64"), ignore = "the ledgers are for x86-64")]
        fn $name() {
            $audit(stringify!($name), $($argument),*);
        }
    )*};
}

ledgers! {
    long_haystacks: audit_work(work::in_long_haystacks),
    short_haystacks: audit_work(work::in_short_haystacks),
    text: audit_work(work::in_text),
    sets: audit_work(work::of_sets),
    searcher_memory: audit_memory(&memory::SEARCHER_NEEDLE_LENS, memory::of_searchers),
    set_memory: audit_memory(&memory::SET_NEEDLE_LENS, memory::of_sets),
    large_set_memory: audit_memory(&memory::LARGE_SET_NEEDLE_LENS, memory::of_large_sets),
}
