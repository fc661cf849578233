//! Every searcher in the benchmark, each through its own best interface.

mod automata;
mod binary_search;
mod gram_skip;
mod hash_table;
mod hyperscan;
pub mod hyperscan_images;
mod hyperscan_offsets;
mod hyperscan_signatures;
pub mod our_images;
mod our_positions;
mod our_replacing;
mod our_sets;
mod our_signatures;
mod ours;
mod peers;
mod plain_read;
mod regexes;
mod yara;

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use self::automata::Form;
pub use self::ours::flags;
use crate::cells::Cell;
use crate::corpus::is_mostly_multibyte;
use crate::word_cells::Words;
use crate::work::{Case, Job, Task, Work};

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    /// The shared library, with a name and these flags.
    Ours(&'static str, u32),
    /// `bmsearch_count`, whose answer has no offsets.
    OursCounting,
    /// The needle as a signature with four fixed bytes, which has matches of its own.
    OursMasked,
    /// The needle as a set of one.
    OursAsSet,
    /// The cell's twin, which has matches of its own.
    OursOnTwin,
    /// Whatever the suite's subject is, in the other build of the library that has this index.
    Baseline(usize),
    /// The same needle and text, but with a simpler kind of case.
    OursWithSimplerCase,
    /// The same search without the flag for whole words, which has matches of its own.
    OursWithoutWords,
    /// Replaces a stream's merged matches.
    OursReplacing,
    Memchr,
    StringZilla,
    Glibc,
    /// glibc's `memchr`, for needles of one byte.
    GlibcMemchr,
    Std,
    Hyperscan,
    AhoCorasick,
    AhoCorasickDfa,
    /// aho-corasick with its prefilter off, whose speed depends little on the text.
    AhoCorasickUnfiltered,
    /// aho-corasick's Teddy, called directly.
    AhoCorasickPacked,
    Daachorse,
    /// daachorse's automaton over characters, for scripts such as Chinese.
    DaachorseCharwise,
    Regex,
    /// The needles between two `\b`.
    RegexWords(Words),
    HyperscanWords,
    /// Hyperscan with each needle's offsets, reporting each needle once.
    HyperscanOffsets,
    /// Hyperscan with signatures as regular expressions.
    HyperscanSignatures,
    YaraX,
    Yara,
    /// A flat hash table of domains, tried at each label of a host.
    HashTable,
    /// Binary search in a sorted array of prefixes.
    BinarySearch,
    Pcre2,
    /// glibc's `wcsstr`, for UTF-32.
    GlibcWcsstr,
    /// The plainest skip on 8-byte grams, which has no linear bound.
    GramSkip,
    /// Loads every byte, and finds nothing.
    PlainRead,
}

pub const OURS: Engine = Engine::Ours("bmsearch", 0);

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ours(name, _) => name,
            Self::OursCounting => "bmsearch_count",
            Self::OursMasked => "bmsearch (masked)",
            Self::OursAsSet => "bmsearch (set of one)",
            Self::AhoCorasick => "aho-corasick",
            Self::AhoCorasickDfa => "aho-corasick (DFA)",
            Self::AhoCorasickUnfiltered => "aho-corasick (no prefilter)",
            Self::AhoCorasickPacked => "aho-corasick (packed)",
            Self::DaachorseCharwise => "daachorse (charwise)",
            Self::OursOnTwin => "bmsearch (harmless twin)",
            Self::Regex | Self::RegexWords(_) => "regex",
            Self::OursWithoutWords => "bmsearch (no flag)",
            Self::OursReplacing => "bmsearch (replacing)",
            Self::Pcre2 => "PCRE2 (JIT)",
            Self::GlibcWcsstr => "glibc wcsstr",
            Self::Daachorse => "daachorse",
            Self::Baseline(0) => "baseline",
            Self::Baseline(1) => "second baseline",
            Self::Baseline(_) => "later baseline",
            Self::OursWithSimplerCase => "bmsearch (simpler case)",
            Self::GramSkip => "plain gram skip",
            Self::Memchr => "memchr",
            Self::StringZilla => "StringZilla",
            Self::Glibc => "glibc",
            Self::GlibcMemchr => "glibc memchr",
            Self::Std => "std::boyer_moore_searcher",
            Self::Hyperscan
            | Self::HyperscanWords
            | Self::HyperscanOffsets
            | Self::HyperscanSignatures => "Hyperscan",
            Self::YaraX => "YARA-X",
            Self::Yara => "YARA",
            Self::HashTable => "hash table",
            Self::BinarySearch => "binary search",
            Self::PlainRead => "plain read",
        }
    }

    /// Hyperscan 5.4.0 misses matches of long literals that end in padding, and is the quicker for it.
    pub fn may_miss_matches(self, task: Task<'_>) -> bool {
        self == Self::Hyperscan
            && task.work == Work::SetAll
            && task.case != Case::Unicode
            && task.needles.iter().any(|needle| needle.len() > 32)
    }

    /// Whether its answer must equal the others'.
    pub fn lists_the_matches(self, case: Case) -> bool {
        // StringZilla folds in full, so that sharp s matches ss.
        (self, case) != (Self::StringZilla, Case::Unicode)
            && !matches!(
                self,
                Self::OursCounting
                    | Self::OursMasked
                    | Self::OursOnTwin
                    | Self::OursWithoutWords
                    | Self::OursReplacing
                    | Self::PlainRead
            )
    }
}

/// The engines that live in shared libraries.
pub struct Libraries {
    pub ours: ours::Library,
    our_sets: our_sets::Library,
    our_replacing: Option<our_replacing::Library>,
    our_positions: Option<our_positions::Library>,
    our_signatures: Option<our_signatures::Library>,
    baselines: Vec<Baseline>,
    hyperscan: hyperscan::Library,
    hyperscan_offsets: hyperscan_offsets::Library,
    yara: yara::Packages,
}

struct Baseline {
    searchers: ours::Library,
    /// An earlier release may have no sets, sets without positions, or no sets of signatures.
    sets: Option<our_sets::Library>,
    positions: Option<our_positions::Library>,
    signatures: Option<our_signatures::Library>,
}

impl Libraries {
    pub fn load(ours: &Path, baselines: &[PathBuf], corpora: &Path) -> Result<Self> {
        let load_baseline = |path: &PathBuf| {
            let sets = our_sets::Library::load(path).ok();
            let positions = our_positions::Library::load(path).ok();
            let signatures = our_signatures::Library::load(path).ok();
            Ok(Baseline { searchers: ours::Library::load(path)?, sets, positions, signatures })
        };
        Ok(Self {
            ours: ours::Library::load(ours)?,
            our_sets: our_sets::Library::load(ours)?,
            our_replacing: our_replacing::Library::load(ours).ok(),
            our_positions: our_positions::Library::load(ours).ok(),
            our_signatures: our_signatures::Library::load(ours).ok(),
            baselines: baselines.iter().map(load_baseline).collect::<Result<_>>()?,
            hyperscan: hyperscan::Library::load()?,
            hyperscan_offsets: hyperscan_offsets::Library::load()?,
            yara: yara::Packages(corpora.join("python")),
        })
    }

    /// The baselines that have the subject's calls and flags.
    pub fn baselines(&self, subject: Engine) -> impl Iterator<Item = Engine> {
        let has_subject = move |&index: &usize| match subject {
            Engine::Ours(_, flags) => self.baselines[index].searchers.supports(flags),
            Engine::OursReplacing => false,
            _ => true,
        };
        (0..self.baselines.len()).filter(has_subject).map(Engine::Baseline)
    }

    pub fn has(&self, engine: Engine) -> bool {
        !matches!(engine, Engine::Ours(_, flags) if !self.ours.supports(flags))
    }

    pub fn can_do(&self, engine: Engine, cell: &Cell) -> bool {
        match engine {
            Engine::Ours(..) | Engine::Baseline(_) if cell.work.has_positions() => {
                self.positions_of(engine).is_some()
            }
            Engine::Ours(..) | Engine::Baseline(_) if cell.work.is_of_signatures() => {
                self.signatures_of(engine).is_some()
            }
            // Sets and text came in the same release.
            Engine::Baseline(index)
                if cell.work.is_of_a_set()
                    || cell.case == Case::Unicode
                    || matches!(cell.work, Work::Units(_)) =>
            {
                self.baselines[index].sets.is_some()
            }
            Engine::RegexWords(_) => cell.work != Work::SetAll,
            // It has no leftmost rule.
            Engine::Hyperscan | Engine::HyperscanWords
                if matches!(cell.work, Work::SetLeftmost | Work::SetFirst) =>
            {
                false
            }
            // Version 5.4.0 reports fewer of these matches than the other engines do.
            Engine::Hyperscan => {
                cell.together < 1000 || cell.needles.iter().any(|needle| needle.len() < 64)
            }
            Engine::AhoCorasickPacked => automata::packed_searcher(&cell.needles).is_some(),
            Engine::AhoCorasickUnfiltered => {
                cell.work.is_of_a_set() && matches!(cell.case, Case::Exact | Case::Ascii)
            }
            Engine::DaachorseCharwise => {
                let is_utf8 =
                    |piece: &Range<usize>| str::from_utf8(&cell.haystack[piece.clone()]).is_ok();
                cell.case == Case::Exact
                    && is_mostly_multibyte(&cell.needles)
                    && cell.pieces.iter().all(is_utf8)
            }
            Engine::Glibc => cell.work != Work::Reverse,
            Engine::Daachorse => cell.case == Case::Exact,
            _ => true,
        }
    }

    /// The calls for positions in a baseline, or else in the library that is being timed.
    fn positions_of(&self, engine: Engine) -> Option<&our_positions::Library> {
        match engine {
            Engine::Baseline(index) => self.baselines[index].positions.as_ref(),
            _ => self.our_positions.as_ref(),
        }
    }

    /// Likewise for sets of signatures.
    fn signatures_of(&self, engine: Engine) -> Option<&our_signatures::Library> {
        match engine {
            Engine::Baseline(index) => self.baselines[index].signatures.as_ref(),
            _ => self.our_signatures.as_ref(),
        }
    }

    pub fn prepare<'a>(
        &'a self,
        engine: Engine,
        subject: Engine,
        task: Task<'a>,
    ) -> Result<Job<'a>> {
        let (positions, signatures) = (self.positions_of(engine), self.signatures_of(engine));
        let (engine, ours, sets) = match engine {
            Engine::Baseline(index) => {
                let Baseline { searchers, sets, .. } = &self.baselines[index];
                (subject, searchers, sets.as_ref().unwrap_or(&self.our_sets))
            }
            _ => (engine, &self.ours, &self.our_sets),
        };
        Ok(match engine {
            Engine::Ours(_, flags) if task.work.has_positions() => {
                positions.context("the library's sets have no positions")?.job(task, flags)?
            }
            Engine::Ours(_, flags) if task.work.is_of_signatures() => {
                signatures.context("the library has no sets of signatures")?.job(task, flags)?
            }
            Engine::Ours(_, flags) if task.work.is_of_a_set() => sets.job(task, flags)?,
            Engine::OursAsSet => sets.job(task, 0)?,
            Engine::OursOnTwin | Engine::OursWithoutWords if task.work.is_of_a_set() => {
                sets.job(task, 0)?
            }
            Engine::OursOnTwin | Engine::OursWithoutWords => ours.job(task, 0)?,
            Engine::OursReplacing => self
                .our_replacing
                .as_ref()
                .context("the library cannot replace in a stream")?
                .job(sets, task)?,
            Engine::RegexWords(words) => regexes::regex_for_words(task, words)?,
            Engine::HyperscanWords => self.hyperscan.job(task, true)?,
            Engine::HyperscanOffsets => self.hyperscan_offsets.job(task)?,
            Engine::HyperscanSignatures => {
                hyperscan_signatures::job(&self.hyperscan_offsets, task)?
            }
            Engine::YaraX => self.yara.job(task, yara::Package::YaraX)?,
            Engine::Yara => self.yara.job(task, yara::Package::Yara)?,
            Engine::HashTable => hash_table::job(task),
            Engine::BinarySearch => binary_search::job(task),
            Engine::AhoCorasick => automata::aho_corasick(task, Form::Default)?,
            Engine::AhoCorasickDfa => automata::aho_corasick(task, Form::Dfa)?,
            Engine::AhoCorasickUnfiltered => automata::aho_corasick(task, Form::Unfiltered)?,
            Engine::AhoCorasickPacked => automata::packed(task)?,
            Engine::DaachorseCharwise => automata::daachorse_charwise(task)?,
            Engine::Regex => regexes::regex(task)?,
            Engine::Pcre2 => regexes::pcre2(task)?,
            Engine::GlibcWcsstr => peers::glibc_wcsstr(task),
            Engine::Daachorse => automata::daachorse(task)?,
            Engine::Ours(_, flags) => ours.job(task, flags)?,
            Engine::OursCounting => ours.counting_job(task)?,
            Engine::OursMasked => ours.masked_job(task)?,
            Engine::OursWithSimplerCase => {
                let case = if task.work == Work::List { Case::Ascii } else { Case::Exact };
                ours.job(Task { case, ..task }, 0)?
            }
            Engine::Baseline(_) => bail!("a baseline cannot be a suite's subject"),
            Engine::GramSkip => gram_skip::job(task),
            Engine::Memchr => peers::memchr(task),
            Engine::StringZilla => peers::stringzilla(task),
            Engine::Glibc => peers::glibc(task),
            Engine::GlibcMemchr => peers::glibc_memchr(task),
            Engine::Std => peers::std_searcher(task),
            Engine::Hyperscan => self.hyperscan.job(task, false)?,
            Engine::PlainRead => plain_read::job(task.haystack),
        })
    }

    pub fn versions(&self) -> String {
        [self.ours.version(), peers::versions(), self.hyperscan.version(), self.yara.versions()]
            .join("; ")
    }
}

/// Declares a struct of functions, and `load_from`, which finds them in a shared library.
macro_rules! dynamic_library {
    ($prefix:literal: $($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        pub struct Library {
            $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
            _loaded: libloading::Library,
        }

        impl Library {
            fn load_from(path: &std::ffi::OsStr) -> anyhow::Result<Self> {
                // SAFETY: the library is trusted, and the signatures are those of its header.
                unsafe {
                    let loaded = libloading::Library::new(path)?;
                    Ok(Self { $($name: *loaded.get(concat!($prefix, stringify!($name)))?,)* _loaded: loaded })
                }
            }
        }
    };
}
use dynamic_library;

/// A C object, and the call that frees it.
struct Owned<R>(*mut std::ffi::c_void, unsafe extern "C" fn(*mut std::ffi::c_void) -> R);

impl<R> Owned<R> {
    /// A method, so that a closure that calls it captures the owner and not just the pointer.
    #[inline(always)]
    fn get(&self) -> *mut std::ffi::c_void {
        self.0
    }
}

impl<R> Drop for Owned<R> {
    fn drop(&mut self) {
        // SAFETY: the object came with this function, and is dropped once.
        unsafe { (self.1)(self.0) };
    }
}

/// Copies a static C string.
fn text(string: *const std::ffi::c_char) -> String {
    // SAFETY: every caller passes a version string that a library returned.
    unsafe { std::ffi::CStr::from_ptr(string) }.to_string_lossy().into_owned()
}
