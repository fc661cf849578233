//! Times the built shared library beside its peers. `make bench` runs it.

mod cells;
mod chart;
mod cliff_cells;
mod comparisons;
mod corpus;
mod domain_cells;
mod engines;
#[path = "../../core/tests/common/hostile.rs"]
mod hostile;
mod intrusion_cells;
mod list_cells;
mod list_chart;
mod lists;
mod lookups;
mod measure;
mod names;
mod own_domains;
mod patterns;
mod pieces;
mod prefix_cells;
mod report;
#[path = "../../core/tests/common/resembling.rs"]
mod resembling;
mod resembling_cells;
mod saving;
mod set_cells;
mod signature_cells;
mod signatures;
mod small_set_cells;
mod suites;
mod text_cells;
mod traffic;
mod word_cells;
mod work;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;

use crate::cells::Inputs;
use crate::corpus::Corpus;
use crate::engines::{Engine, Libraries};
use crate::lists::Notation;
use crate::names::Vocabulary;
use crate::own_domains::OwnDomains;
use crate::patterns::Rules;
use crate::signatures::Signatures;
use crate::work::Case;

const CORPORA: [&str; 8] =
    ["english", "russian", "chinese", "json", "c++", "executable", "dna", "protein"];
const HELD_OUT: [&str; 2] = ["german", "xml"];

/// Times bmsearch beside its peers, and prints the ratios as Markdown.
#[derive(Parser)]
struct Arguments {
    /// Files to search, in place of the fetched corpora
    files: Vec<PathBuf>,
    /// A list to search the files for, with one needle on each line; runs the set-lists suites alone
    #[arg(long, group = "own_list", requires = "files", conflicts_with = "comparisons")]
    needles: Option<PathBuf>,
    /// Ignore ASCII case in searching for that list
    #[arg(long, requires = "needles")]
    ignore_case: bool,
    /// Read each line of that list as hex
    #[arg(long, requires = "needles")]
    hex: bool,
    /// Intrusion patterns to search the files for; runs the set-intrusion suite alone
    ///
    /// Each line has four fields, between spaces: 1 if caseless or else 0, the least start, the
    /// greatest end or 0, and the bytes in hex. A file is cut into packets of 1,460 bytes, or of
    /// the lengths on the lines of FILE.lengths if that exists.
    #[arg(long, group = "own_list", requires = "files", conflicts_with = "comparisons")]
    patterns: Option<PathBuf>,
    /// A list with one domain on each line; runs the set-domains suites alone
    ///
    /// The files have the hosts to look up, one on each line. Without files, hosts are made up.
    #[arg(long, group = "own_list", conflicts_with = "comparisons")]
    domains: Option<PathBuf>,
    /// A list with one of YARA's strings on each line; runs the suites of signatures alone
    ///
    /// Their peers need `pip install yara-x yara-python`.
    #[arg(long, group = "own_list", requires = "files", conflicts_with = "comparisons")]
    signatures: Option<PathBuf>,
    /// Run only these suites
    #[arg(long, value_delimiter = ',', value_parser = PossibleValuesParser::new(suites::all().iter().map(|suite| suite.name)))]
    suite: Vec<String>,
    /// Timed runs of each engine on each needle; the median counts
    #[arg(long, default_value = "5")]
    rounds: NonZeroUsize,
    /// Selects the needles
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print every cell's speeds as it finishes
    #[arg(long)]
    verbose: bool,
    /// Count the classic algorithms' comparisons, and time nothing
    #[arg(long)]
    comparisons: bool,
    /// Time loading saved sets, in place of the suites; on --domains, if that is given
    #[arg(long, conflicts_with_all = ["comparisons", "suite", "needles", "patterns"])]
    saving: bool,
    /// Draw the list suite into this SVG file, and the set-lists suite into sets.svg beside it
    #[arg(long)]
    chart: Option<PathBuf>,
    /// Leave out larger sets, which take the peers long to build
    #[arg(long, default_value_t = 1_000_000)]
    max_needles: usize,
    /// Run only the cells whose label has this in it
    #[arg(long, default_value = "")]
    label: String,
    /// Run only the cells with these needle lengths, or these numbers of needles in a set
    #[arg(long, value_delimiter = ',')]
    size: Vec<usize>,
    /// The shared library to time
    #[arg(long, default_value = "target/release/libbmsearch.so")]
    library: PathBuf,
    /// Another build of the library, to time beside it; may be given more than once
    #[arg(long)]
    baseline: Vec<PathBuf>,
    /// Time no peer, which is far quicker; each ratio is then to the first baseline
    #[arg(long, requires = "baseline", conflicts_with = "chart")]
    no_peers: bool,
    /// Where fetch-corpora.sh put the corpora
    #[arg(long, default_value = "target/corpora")]
    corpora: PathBuf,
}

impl Arguments {
    /// The suites that can race the user's own list, if there is one.
    fn suites_of_own_list(&self) -> Option<&'static [&'static str]> {
        if self.needles.is_some() {
            Some(suites::OF_OWN_LIST)
        } else if self.patterns.is_some() {
            Some(suites::OF_OWN_PATTERNS)
        } else if self.domains.is_some() {
            Some(suites::OF_OWN_DOMAINS)
        } else if self.signatures.is_some() {
            Some(suites::OF_OWN_SIGNATURES)
        } else {
            None
        }
    }
}

fn main() -> Result<()> {
    let mut arguments = Arguments::parse();
    if let Some(allowed) = arguments.suites_of_own_list() {
        ensure!(
            arguments.suite.iter().all(|name| allowed.contains(&name.as_str())),
            "such a list runs only in {}",
            allowed.join(", ")
        );
        if arguments.suite.is_empty() {
            arguments.suite = allowed.iter().map(|name| name.to_string()).collect();
        }
    }
    let libraries = Libraries::load(&arguments.library, &arguments.baseline, &arguments.corpora)?;
    let inputs = read_inputs(&arguments)?;
    if arguments.comparisons {
        return comparisons::print(&libraries, &inputs);
    }
    println!("CPU: {}\n\nVersions: {}", report::machine(), libraries.versions());
    if arguments.saving {
        let (rounds, has_peers) = (arguments.rounds.get(), !arguments.no_peers);
        return saving::print(&arguments.library, &inputs, rounds, has_peers);
    }

    let mut results = Vec::new();
    for mut suite in suites::all() {
        if !arguments.suite.is_empty() && !arguments.suite.iter().any(|name| name == suite.name) {
            continue;
        }
        let mut cells = (suite.cells)(&inputs);
        cells.retain(|cell| cell.label.contains(&arguments.label));
        cells.retain(|cell| arguments.size.is_empty() || arguments.size.contains(&cell.size()));
        cells.retain(|cell| libraries.can_do(suite.subject, cell));
        if arguments.no_peers {
            let baseline = Engine::Baseline(0);
            let has_subject = libraries.baselines(suite.subject).any(|other| other == baseline);
            cells.retain(|cell| has_subject && libraries.can_do(baseline, cell));
            suite.peers = &[Engine::Baseline(0)];
            suite.bystanders = &[];
        }
        if cells.is_empty() || !libraries.has(suite.subject) {
            println!(
                "\nSkipped {}: no cell was chosen, or it needs a call, backend or corpus that is missing here.",
                suite.name
            );
            continue;
        }
        eprintln!("Running {}", suite.name);
        let mut measured = Vec::new();
        for cell in cells {
            let result = measure::measure(&libraries, &suite, &cell, arguments.rounds.get())
                .with_context(|| format!("in suite {}, on {}", suite.name, cell.label))?;
            if arguments.verbose {
                eprintln!("{}", report::cell(&result));
            }
            measured.push(result);
        }
        match (suite.name, &arguments.chart) {
            ("list", Some(path)) => chart::draw(&measured, path)?,
            ("set-lists", Some(path)) => {
                list_chart::draw(&measured, &path.with_file_name("sets.svg"))?
            }
            _ => {}
        }
        results.push((suite, measured));
    }
    report::print(&results);
    Ok(())
}

fn read_inputs(arguments: &Arguments) -> Result<Inputs> {
    let mut inputs = Inputs {
        corpora: Vec::new(),
        held_out: Vec::new(),
        words: None,
        lists: Vec::new(),
        rules: None,
        vocabulary: None,
        own_domains: None,
        signatures: Signatures::default(),
        max_needles: arguments.max_needles,
        seed: arguments.seed,
    };
    if let Some(path) = &arguments.needles {
        let case = if arguments.ignore_case { Case::Ascii } else { Case::Exact };
        let notation = if arguments.hex { Notation::Hex } else { Notation::Literal };
        inputs.lists = lists::read_own(path, notation, case, &arguments.files)?;
    } else if let Some(path) = &arguments.patterns {
        inputs.rules = Some(Rules::read_own(path, &arguments.files)?);
    } else if let Some(path) = &arguments.domains {
        inputs.own_domains = Some(OwnDomains::read(path, &arguments.files)?);
    } else if let Some(path) = &arguments.signatures {
        inputs.signatures = Signatures::read_own(path, &arguments.files)?;
    } else if arguments.files.is_empty() {
        let fetched = |name: &str| Corpus::read(&arguments.corpora.join(name));
        inputs.corpora = CORPORA.into_iter().map(fetched).collect::<Result<_>>()?;
        inputs.held_out = HELD_OUT.into_iter().map(fetched).collect::<Result<_>>()?;
        inputs.words = Some(fetched("words")?);
        inputs.lists = lists::read_fetched(&arguments.corpora)?;
        inputs.rules = Some(Rules::derive(&arguments.corpora, arguments.seed)?);
        inputs.signatures = Signatures::read_fetched(&arguments.corpora)?;
        inputs.vocabulary = Some(Vocabulary::read(&arguments.corpora)?);
    } else {
        inputs.corpora =
            arguments.files.iter().map(|path| Corpus::read(path)).collect::<Result<_>>()?;
    }
    Ok(inputs)
}
