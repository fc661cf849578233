//! Prints the results as Markdown.

use crate::engines::Engine;
use crate::lists::HELD_OUT;
use crate::measure::{Measured, engines_of, geometric_mean, mean_speed};
use crate::suites::Suite;
use crate::word_cells::OWN_WORDS;
use crate::work::{RULES, Work};

/// A cell has fallen if it has less than this share of the baseline's speed.
const FALLEN: f64 = 0.9;

/// No text should hold a set below this share of a plain automaton's speed.
const FLOOR: f64 = 0.5;

pub type Results = [(Suite, Vec<Measured>)];

pub fn machine() -> String {
    let cpuinfo = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map_or("unknown", |(_, value)| value.trim())
    };
    format!("{} (family {}, model {})", field("model name"), field("cpu family"), field("model"))
}

pub fn cell(cell: &Measured) -> String {
    let speeds =
        Vec::from_iter(cell.speeds.iter().map(|&(engine, speed)| named_speed(engine, speed)));
    let gain = match cell.gain() {
        Some(gain) if gain < FALLEN => format!("; FELL to {gain:.2} of the baseline"),
        Some(gain) => format!("; {gain:.2} of the baseline"),
        None => String::new(),
    };
    format!("{:>52} {:>6} {:6.2}  {}{gain}", cell.label, cell.size, cell.ratio, speeds.join(", "))
}

fn named_speed(engine: Engine, speed: f64) -> String {
    format!("{} {speed:.*}", engine.name(), if speed < 1.0 { 3 } else { 2 })
}

pub fn print(results: &Results) {
    print_ratios(results);
    print_speeds(results);
    print_losses(results);
    print_floors(results);
    print_falls(results);
    results.iter().for_each(|(_, cells)| print_builds(cells));
    results.iter().for_each(|(_, cells)| print_signature_builds(cells));
    let is_of_lengths =
        |suite: &Suite| suite.name == "lengths" && suite.bystanders.contains(&Engine::PlainRead);
    if let Some((_, cells)) = results.iter().find(|(suite, _)| is_of_lengths(suite)) {
        print_steepest_drop(cells);
    }
}

fn print_ratios(results: &Results) {
    println!(
        "\n| Suite | Mean ratio | Lowest cell | Cells below 1 | Each baseline's mean, lowest |"
    );
    println!("| --- | ---: | ---: | ---: | ---: |");
    for (suite, cells) in results {
        let print_part = |name: &str, belongs: &dyn Fn(&Measured) -> bool| {
            let part = Vec::from_iter(cells.iter().filter(|cell| belongs(cell)));
            if (1..cells.len()).contains(&part.len()) {
                print_ratio_row(&format!("{}, {name}", suite.name), &part);
            }
        };
        print_ratio_row(suite.name, &Vec::from_iter(cells));
        for work in RULES {
            print_part(work.rule().unwrap_or_default(), &|cell| cell.work == work);
        }
        print_part("held out", &|cell| cell.label.starts_with(HELD_OUT));
        // A text's own words match most often, so testing their boundaries costs most.
        if suite.peers.contains(&Engine::OursWithoutWords) {
            print_part(OWN_WORDS, &|cell| cell.label.contains(OWN_WORDS));
        }
    }
}

fn print_ratio_row(name: &str, cells: &[&Measured]) {
    let ratios = Vec::from_iter(cells.iter().map(|cell| cell.ratio));
    let summary_of = |baseline| {
        let ratio =
            |cell: &&Measured| Some(cell.ratio * cell.speed_of(baseline)? / cell.speeds[0].1);
        let ratios = Vec::from_iter(cells.iter().filter_map(ratio));
        format!("{:.2}, {:.2}", geometric_mean(ratios.clone()), lowest(&ratios))
    };
    let mut baselines = engines_of(cells.iter().copied());
    baselines.retain(|engine| matches!(engine, Engine::Baseline(_)));
    let baseline = Vec::from_iter(baselines.into_iter().map(summary_of)).join("; ");
    println!(
        "| {name} | {:.2} | {:.2} | {} of {} | {baseline} |",
        geometric_mean(ratios.clone()),
        lowest(&ratios),
        ratios.iter().filter(|&&ratio| ratio < 1.0).count(),
        cells.len()
    );
}

fn lowest(ratios: &[f64]) -> f64 {
    ratios.iter().copied().fold(f64::INFINITY, f64::min)
}

fn print_speeds(results: &Results) {
    println!("\n| Suite | Mean speeds, GB/s |\n| --- | --- |");
    for (suite, cells) in results {
        let describe = |engine: Engine| match mean_speed(cells, engine) {
            speed if suite.name == "construct" => {
                format!("{} {:.0} ns", engine.name(), 1.0 / speed)
            }
            speed if cells[0].work.is_a_build() => {
                format!("{} {:.0} ns a byte", engine.name(), 1.0 / speed)
            }
            speed => named_speed(engine, speed),
        };
        println!(
            "| {} | {} |",
            suite.name,
            Vec::from_iter(engines_of(cells).into_iter().map(describe)).join(", ")
        );
    }
}

fn print_losses(results: &Results) {
    println!(
        "\n| Suite | Cells below 1: haystack / needle length or number of needles, and ratio |\n| --- | --- |"
    );
    for (suite, cells) in results {
        let describe =
            |cell: &Measured| format!("{} / {} **{:.2}**", cell.label, cell.size, cell.ratio);
        let lost =
            |peer| cells.iter().filter(move |cell| cell.ratio < 1.0 && cell.fastest_peer == peer);
        for &peer in suite.peers.iter().filter(|&&peer| lost(peer).next().is_some()) {
            println!(
                "| {}, to {} | {} |",
                suite.name,
                peer.name(),
                Vec::from_iter(lost(peer).map(describe)).join("; ")
            );
        }
    }
}

fn print_floors(results: &Results) {
    let automaton = Engine::AhoCorasickUnfiltered;
    let ratio = |cell: &Measured| Some(cell.speeds[0].1 / cell.speed_of(automaton)?);
    if results.iter().flat_map(|(_, cells)| cells).all(|cell| ratio(cell).is_none()) {
        return;
    }
    println!(
        "\n| Suite | Mean ratio to {} | Lowest cell | Cells below {FLOOR} |",
        automaton.name()
    );
    println!("| --- | ---: | ---: | --- |");
    for (suite, cells) in results {
        let ratios = Vec::from_iter(cells.iter().filter_map(ratio));
        if !ratios.is_empty() {
            let (mean, lowest) = (geometric_mean(ratios.clone()), lowest(&ratios));
            let below = cells_below(FLOOR, cells, ratio);
            println!("| {} | {mean:.2} | {lowest:.2} | {below} |", suite.name);
        }
    }
}

/// Names each cell whose ratio is below the limit.
fn cells_below(limit: f64, cells: &[Measured], ratio: impl Fn(&Measured) -> Option<f64>) -> String {
    let describe = |cell: &Measured| {
        let ratio = ratio(cell).filter(|&ratio| ratio < limit)?;
        Some(format!("{} / {} **{ratio:.2}**", cell.label, cell.size))
    };
    let below = Vec::from_iter(cells.iter().filter_map(describe));
    if below.is_empty() { "none".into() } else { below.join("; ") }
}

fn print_falls(results: &Results) {
    if results.iter().flat_map(|(_, cells)| cells).all(|cell| cell.gain().is_none()) {
        return;
    }
    println!("\n| Suite | Cells below {FALLEN} of the fastest baseline's speed |\n| --- | --- |");
    for (suite, cells) in results {
        println!("| {} | {} |", suite.name, cells_below(FALLEN, cells, Measured::gain));
    }
}

/// The time and memory that the largest sets take, and any list of domains.
fn print_builds(cells: &[Measured]) {
    let is_shown = |cell: &&Measured| match cell.work {
        Work::SetBuild => cell.size >= 100_000,
        work => work == Work::SetDomainsBuild,
    };
    let mut shown = cells.iter().filter(is_shown).peekable();
    if shown.peek().is_some() {
        println!(
            "\n| Set | Nanoseconds to build, and bytes kept, for each needle byte |\n| --- | --- |"
        );
    }
    for cell in shown {
        let describe = |(&(engine, speed), memory): (&(Engine, f64), &f64)| {
            format!("{} {:.0} ns, {memory:.1}", engine.name(), 1.0 / speed)
        };
        let figures = Vec::from_iter(cell.speeds.iter().zip(&cell.memory).map(describe));
        println!("| {} of {} | {} |", cell.size, cell.label, figures.join("; "));
    }
}

/// The peers' memory is in another process, and is not measured.
fn print_signature_builds(cells: &[Measured]) {
    let mut shown = cells.iter().filter(|cell| cell.work == Work::SignaturesBuild).peekable();
    if shown.peek().is_some() {
        println!("\n| Signatures | Milliseconds to build | MiB that bmsearch allocates |");
        println!("| --- | --- | ---: |");
    }
    for cell in shown {
        let describe = |&(engine, speed): &(Engine, f64)| {
            format!("{} {:.0}", engine.name(), cell.needle_bytes / speed / 1e6)
        };
        let times = Vec::from_iter(cell.speeds.iter().map(describe)).join(", ");
        let memory = cell.memory[0] * cell.needle_bytes / f64::from(1 << 20);
        println!("| {} of {} | {times} | {memory:.1} |", cell.size, cell.label);
    }
}

fn print_steepest_drop(cells: &[Measured]) {
    // Over a plain read in the same cell, which cancels drift in the machine's own speed.
    let relative = |cell: &Measured| cell.speeds[0].1 / mean_speed([cell], Engine::PlainRead);
    let change = |pair: &[Measured]| (relative(&pair[1]) / relative(&pair[0]), pair[1].size);
    if let Some((factor, len)) = cells.windows(2).map(change).min_by(|a, b| a.0.total_cmp(&b.0)) {
        println!(
            "\nThe steepest drop in speed from one needle length to the next is to {factor:.2} times, at {len} bytes."
        );
    }
}
