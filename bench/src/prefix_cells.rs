//! The cells of the suite that asks whether a URL starts with a listed prefix.

use std::collections::HashSet;

use fastrand::Rng;

use crate::cells::{Cell, Inputs};
use crate::lookups::{self, Source};
use crate::names::{Vocabulary, distinct};
use crate::work::Work;

const COUNT: usize = 1_000_000;
const SMALLER_SIZES: [usize; 1] = [10_000];
const PREFIXES_PER_SITE: usize = 4;

pub fn cells(inputs: &Inputs) -> Vec<Cell> {
    let Some(vocabulary) = &inputs.vocabulary else { return Vec::new() };
    let mut random = Rng::with_seed(inputs.seed);
    let mut cells = Vec::new();
    for size in inputs.set_sizes(&SMALLER_SIZES, COUNT) {
        let site_count = size / PREFIXES_PER_SITE;
        let sites = Vec::from_iter((0..site_count).map(|_| site(vocabulary, &mut random)));
        let prefixes = distinct(size, || prefix(vocabulary, &sites, &mut random));
        let urls = MadeUpUrls {
            vocabulary,
            sites: &sites,
            prefixes: &prefixes,
            listed: prefixes.iter().map(Vec::as_slice).collect(),
        };
        cells.extend(lookups::cells("made-up URLs", Work::SetPrefixes, &urls, &mut random));
    }
    cells
}

/// A URL up to its path.
fn site(vocabulary: &Vocabulary, random: &mut Rng) -> String {
    let scheme = if random.u8(..4) == 0 { "http" } else { "https" };
    let subdomain = if random.u8(..3) == 0 { "www." } else { "" };
    format!("{scheme}://{subdomain}{}/", vocabulary.domain(random))
}

/// Mostly a path. A few are whole sites, so that some prefixes start others.
fn prefix(vocabulary: &Vocabulary, sites: &[String], random: &mut Rng) -> String {
    let site = &sites[random.usize(..sites.len())];
    if random.u8(..50) == 0 { site.clone() } else { format!("{site}{}", vocabulary.path(random)) }
}

struct MadeUpUrls<'a> {
    vocabulary: &'a Vocabulary,
    sites: &'a [String],
    prefixes: &'a [Vec<u8>],
    listed: HashSet<&'a [u8]>,
}

impl MadeUpUrls<'_> {
    /// The URL of some page whose path goes on from `start`.
    fn page_under(&self, start: &[u8], random: &mut Rng) -> Vec<u8> {
        let slash = if start.ends_with(b"/") { "" } else { "/" };
        [start, format!("{slash}{}.html", self.vocabulary.path(random)).as_bytes()].concat()
    }
}

impl Source for MadeUpUrls<'_> {
    fn needles(&self) -> &[Vec<u8>] {
        self.prefixes
    }

    fn hit(&self, random: &mut Rng) -> Vec<u8> {
        self.page_under(&self.prefixes[random.usize(..self.prefixes.len())], random)
    }

    /// About half are on the list's own sites, and so share a long start with some prefix.
    fn miss(&self, random: &mut Rng) -> Vec<u8> {
        loop {
            let directory = match random.bool() {
                true => prefix(self.vocabulary, self.sites, random),
                false => site(self.vocabulary, random) + &self.vocabulary.path(random),
            };
            let url = self.page_under(directory.as_bytes(), random);
            if !(1..=url.len()).any(|len| self.listed.contains(&url[..len])) {
                return url;
            }
        }
    }
}
