//! Times loading a saved set, beside building it and beside the peers that can save theirs.
//!
//! Each load maps a file afresh, which is in the page cache, as it is for every process after the first.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use daachorse::DoubleArrayAhoCorasick;
use fastrand::Rng;
use memmap2::Mmap;

use crate::cells::Inputs;
use crate::engines::hyperscan_images;
use crate::engines::our_images::{self, Checks};
use crate::names::distinct;
use crate::work::{Case, Task, Work};

const SIZES: [usize; 2] = [100_000, 1_000_000];
/// The hosts that are searched. One in ten is listed.
const HOSTS: usize = 200_000;
const MEGABYTE: f64 = 1e6;

pub fn print(library: &Path, inputs: &Inputs, rounds: usize, has_peers: bool) -> Result<()> {
    let (ours, mut random) = (our_images::Library::open(library)?, Rng::with_seed(inputs.seed));
    let mut domains = match (&inputs.own_domains, &inputs.vocabulary) {
        (Some(own), _) => own.list.names.clone(),
        (None, Some(vocabulary)) => distinct(SIZES[1], || vocabulary.domain(&mut random)),
        (None, None) => {
            return Err(anyhow!("saving is timed on the fetched corpora, or on --domains"));
        }
    };
    random.shuffle(&mut domains);

    println!(
        "\n| Set | Needles | Build, ms | Load, ms | Times as quick | Trusted, µs | Search, against built | Private memory, MB | File, MB | Built set in use, and needles, MB |"
    );
    println!("| --- |{}", " ---: |".repeat(9));
    let lists = Vec::from_iter(
        inputs.set_sizes(&SIZES, domains.len()).into_iter().map(|size| &domains[..size]),
    );
    for &needles in &lists {
        let hosts = Vec::from_iter((0..HOSTS).map(|_| host(needles, &mut random)));
        let (log, hosts) = (hosts.join(&b'\n'), Vec::from_iter(hosts.iter().map(Vec::as_slice)));
        for (label, work, pieces) in
            [("Anywhere", Work::SetAll, &[&log[..]][..]), ("Domains", Work::SetDomains, &hosts)]
        {
            let task = Task {
                work,
                haystack: &log,
                pieces,
                needles,
                needle: &needles[0],
                case: Case::Exact,
                conditions: &[],
            };
            print_our_row(&ours, label, task, rounds)?;
        }
    }
    if has_peers {
        println!(
            "\n| Peer | Needles | Build and save, ms | Load, ms | Private memory, MB | File, MB |"
        );
        println!("| --- |{}", " ---: |".repeat(5));
        lists.iter().try_for_each(|needles| print_peers_rows(needles, rounds))?;
    }
    Ok(())
}

/// A listed domain, or one that differs from it in a few letters.
fn host(domains: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
    let mut host = domains[random.usize(..domains.len())].clone();
    let changed = if random.u8(..10) == 0 { 0 } else { 4 };
    host.iter_mut().take(changed).for_each(|byte| *byte = random.u8(b'a'..=b'z'));
    host
}

fn print_our_row(
    library: &our_images::Library,
    label: &str,
    task: Task<'_>,
    rounds: usize,
) -> Result<()> {
    let build = library.builder(task);
    let building = median_seconds(rounds.min(3), &build)?;
    let (in_use, built) = private_growth(&build)?;
    let file = in_a_file(&built.save()?)?;
    let loading = |checks| {
        median_seconds(rounds, || {
            let image = mapped(&file)?;
            library.load(&image, checks)?;
            Ok(image)
        })
    };
    let (checked, trusted) = (loading(Checks::All)?, loading(Checks::Trusted)?);

    let (private, image) = private_growth(|| {
        let image = mapped(&file)?;
        let loaded = library.load(&image, Checks::All)?;
        ensure!(loaded.count(task.pieces) == built.count(task.pieces), "the two sets disagree");
        // The handle stays allocated, so that it counts.
        std::mem::forget(loaded);
        Ok(image)
    })?;
    let loaded = library.load(&image, Checks::All)?;
    // In turn, so that noise falls on both alike.
    let searching = |set: &our_images::Set<'_>| median_seconds(3, || Ok(set.count(task.pieces)));
    let ratios = (0..rounds).map(|_| Ok(searching(&built)? / searching(&loaded)?));
    let search_ratio = median(ratios.collect::<Result<_>>()?);

    let needle_bytes = task.needles.iter().map(Vec::len).sum::<usize>() as f64;
    println!(
        "| {label} | {} | {:.0} | {:.1} | {:.1} | {:.0} | {search_ratio:.2} | {:.2} | {:.1} | {:.1} |",
        task.needles.len(),
        building * 1e3,
        checked * 1e3,
        building / checked,
        trusted * 1e6,
        private / MEGABYTE,
        image.len() as f64 / MEGABYTE,
        (in_use + needle_bytes) / MEGABYTE,
    );
    Ok(())
}

fn print_peers_rows(needles: &[Vec<u8>], rounds: usize) -> Result<()> {
    let hyperscan = hyperscan_images::Library::open()?;
    print_peer_row(
        "Hyperscan",
        needles,
        rounds,
        |needles| hyperscan.compile_and_save(needles),
        |image| hyperscan.load(image),
    )?;

    type Automaton = DoubleArrayAhoCorasick<u32>;
    let failure = |error| anyhow!("daachorse: {error}");
    let save = |needles: &[Vec<u8>]| Ok(Automaton::new(needles).map_err(failure)?.serialize());
    print_peer_row("daachorse", needles, rounds, save, |image| {
        Ok(Automaton::deserialize(image).map_err(failure)?.0)
    })
}

fn print_peer_row<Loaded>(
    name: &str,
    needles: &[Vec<u8>],
    rounds: usize,
    build_and_save: impl Fn(&[Vec<u8>]) -> Result<Vec<u8>>,
    load: impl Fn(&[u8]) -> Result<Loaded>,
) -> Result<()> {
    let start = Instant::now();
    let image = build_and_save(needles)?;
    let (building, file) = (start.elapsed().as_secs_f64(), in_a_file(&image)?);
    let map_and_load = || {
        let image = mapped(&file)?;
        Ok((load(&image)?, image))
    };
    let (loading, (private, _)) =
        (median_seconds(rounds, map_and_load)?, private_growth(map_and_load)?);
    println!(
        "| {name} | {} | {:.0} | {:.1} | {:.1} | {:.1} |",
        needles.len(),
        building * 1e3,
        loading * 1e3,
        private / MEGABYTE,
        image.len() as f64 / MEGABYTE,
    );
    Ok(())
}

fn in_a_file(image: &[u8]) -> Result<File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(image)?;
    file.sync_all()?;
    Ok(file)
}

fn mapped(file: &File) -> Result<Mmap> {
    // SAFETY: the file has no name, and is not written again.
    Ok(unsafe { Mmap::map(file) }?)
}

/// Dropping the result is not timed.
fn median_seconds<R>(rounds: usize, run: impl Fn() -> Result<R>) -> Result<f64> {
    let times = (0..rounds).map(|_| {
        let start = Instant::now();
        run().map(|_result| start.elapsed().as_secs_f64())
    });
    times.collect::<Result<_>>().map(median)
}

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// The bytes that `run` adds to what no other process can share: anonymous pages, and page tables.
fn private_growth<R>(run: impl FnOnce() -> Result<R>) -> Result<(f64, R)> {
    let private = || -> Result<f64> {
        let status = std::fs::read_to_string("/proc/self/status")?;
        let kibibytes = |name: &str| -> Result<f64> {
            let line =
                status.lines().find_map(|line| line.strip_prefix(name)).context("no such line")?;
            Ok(line.trim_end_matches("kB").trim().parse()?)
        };
        Ok(1024.0 * (kibibytes("RssAnon:")? + kibibytes("VmPTE:")?))
    };
    // Otherwise `run` could reuse pages that are free but still resident.
    // SAFETY: it takes any argument.
    unsafe { libc::malloc_trim(0) };
    let (before, result) = (private()?, run()?);
    Ok((private()? - before, result))
}
