//! The cells of the suites that ask whether a host is in a list of domains.

use std::collections::HashSet;

use fastrand::Rng;

use crate::cells::{Cell, Inputs};
use crate::lookups::{self, Source};
use crate::names::distinct;
use crate::own_domains::Names;
use crate::work::Work;

const MADE_UP_COUNT: usize = 500_000;
const SMALLER_SIZES: [usize; 1] = [10_000];
const SUBDOMAINS: [&str; 8] = ["www", "cdn", "api", "m", "static", "img2", "login", "eu-west-1"];

/// A sample of the list and all of it, in a random order.
fn lists(inputs: &Inputs, random: &mut Rng) -> Vec<Names> {
    let mut whole = match (&inputs.own_domains, &inputs.vocabulary) {
        (Some(own), _) => own.list.clone(),
        (None, Some(vocabulary)) => Names {
            label: "made-up domains".into(),
            names: distinct(MADE_UP_COUNT, || vocabulary.domain(random)),
        },
        (None, None) => return Vec::new(),
    };
    random.shuffle(&mut whole.names);
    let sample = |size| Names { label: whole.label.clone(), names: whole.names[..size].to_vec() };
    inputs.set_sizes(&SMALLER_SIZES, whole.names.len()).into_iter().map(sample).collect()
}

pub fn lookups(inputs: &Inputs) -> Vec<Cell> {
    let mut random = Rng::with_seed(inputs.seed);
    let own_hosts = inputs.own_domains.as_ref().map_or(&[][..], |own| &own.hosts);
    let mut cells = Vec::new();
    for list in lists(inputs, &mut random) {
        if own_hosts.is_empty() {
            let hosts = MadeUpHosts::new(&list.names);
            cells.extend(lookups::cells(&list.label, Work::SetDomains, &hosts, &mut random));
        }
        for hosts in own_hosts {
            let label = format!("{} for {}", list.label, hosts.label);
            cells.push(Cell::of_lookups(&label, Work::SetDomains, &hosts.names, &list.names));
        }
    }
    cells
}

pub fn builds(inputs: &Inputs) -> Vec<Cell> {
    // The haystack is not searched: its one piece stands for one build.
    let cell =
        |list: Names| Cell::of_set(&list.label, Work::SetDomainsBuild, [0].into(), list.names);
    lists(inputs, &mut Rng::with_seed(inputs.seed)).into_iter().map(cell).collect()
}

/// Hosts that are made from the list alone, so that the misses resemble any list.
struct MadeUpHosts<'a> {
    domains: &'a [Vec<u8>],
    listed: HashSet<&'a [u8]>,
}

impl<'a> MadeUpHosts<'a> {
    fn new(domains: &'a [Vec<u8>]) -> Self {
        Self { domains, listed: domains.iter().map(Vec::as_slice).collect() }
    }

    fn any_domain(&self, random: &mut Rng) -> &[u8] {
        &self.domains[random.usize(..self.domains.len())]
    }

    /// A listed domain with random letters in place of its longest label.
    fn altered_domain(&self, random: &mut Rng) -> Vec<u8> {
        let mut domain = self.any_domain(random).to_vec();
        // Of equals, the last is chosen: here the leftmost, which is not the suffix.
        let longest = domain.rsplit_mut(|&byte| byte == b'.').max_by_key(|label| label.len());
        longest.unwrap_or_default().fill_with(|| random.u8(b'a'..=b'z'));
        domain
    }

    fn is_covered(&self, host: &[u8]) -> bool {
        self.listed.contains(host)
            || memchr::memchr_iter(b'.', host).any(|dot| self.listed.contains(&host[dot + 1..]))
    }
}

impl Source for MadeUpHosts<'_> {
    fn needles(&self) -> &[Vec<u8>] {
        self.domains
    }

    fn hit(&self, random: &mut Rng) -> Vec<u8> {
        host_under(self.any_domain(random), random)
    }

    fn miss(&self, random: &mut Rng) -> Vec<u8> {
        // The tries are limited, as a list with "com" in it may cover nearly every one.
        let mut tries = (0..100).map(|_| host_under(&self.altered_domain(random), random));
        tries.find(|host| !self.is_covered(host)).unwrap_or_else(|| b"unlisted.invalid".into())
    }
}

/// The domain itself, or a host one or two labels under it.
fn host_under(domain: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut host = Vec::new();
    for _ in 0..random.u8(..=2) {
        host.extend(SUBDOMAINS[random.usize(..SUBDOMAINS.len())].as_bytes());
        host.push(b'.');
    }
    host.extend(domain);
    host
}
