//! A flat hash table of domains, which is what a careful author of a block list would write.
//!
//! It has open addressing in groups of eight slots. A byte of each name's hash is kept apart from
//! the rest, so that a miss mostly reads one word of a small array.

use crate::work::{Job, Task, Work};

const GROUP_LEN: usize = 8;
/// So few that a group is seldom full. The table still takes under 2 bytes for each byte of names
/// that average 15 bytes or more.
const NAMES_PER_GROUP: usize = 3;
const LOW_BITS: u64 = 0x0101_0101_0101_0101;
const HIGH_BITS: u64 = 0x8080_8080_8080_8080;

struct Table {
    /// A word for each group, with a byte for each slot: 0 if it is free, and otherwise a tag.
    tags: Vec<u64>,
    /// Where each slot's name is in `names`.
    offsets: Vec<u32>,
    /// End to end, each after a byte with its length.
    names: Vec<u8>,
    shortest: usize,
}

/// Where the search for a name starts, and what it looks for.
struct Probe {
    group: usize,
    /// Seven bits of the hash, below a high bit that is set.
    tag: u8,
}

impl Table {
    fn new(names: &[Vec<u8>]) -> Self {
        let groups = names.len().div_ceil(NAMES_PER_GROUP);
        let mut table = Self {
            tags: vec![0; groups],
            offsets: vec![0; groups * GROUP_LEN],
            names: Vec::with_capacity(names.iter().map(|name| 1 + name.len()).sum()),
            shortest: names.iter().map(Vec::len).min().unwrap_or(1),
        };
        names.iter().for_each(|name| table.insert(name));
        table
    }

    fn insert(&mut self, name: &[u8]) {
        let Probe { mut group, tag } = self.probe(name);
        while free_slots(self.tags[group]) == 0 {
            group = self.group_after(group);
        }
        let slot = first_marked(free_slots(self.tags[group]));
        self.tags[group] |= u64::from(tag) << (8 * slot);
        self.offsets[group * GROUP_LEN + slot] =
            self.names.len().try_into().expect("the names take under 4 GiB");
        self.names.push(name.len().try_into().expect("a domain has under 256 bytes"));
        self.names.extend(name);
    }

    fn memory_size(&self) -> usize {
        size_of_val(&*self.tags) + size_of_val(&*self.offsets) + self.names.len()
    }

    /// Whether it has the host, or a domain above it.
    #[inline]
    fn covers(&self, host: &[u8]) -> bool {
        let mut domain = host;
        while domain.len() >= self.shortest {
            if self.contains(domain) {
                return true;
            }
            let Some(dot) = first_dot(domain) else { break };
            domain = &domain[dot + 1..];
        }
        false
    }

    #[inline(always)]
    fn contains(&self, name: &[u8]) -> bool {
        let Probe { mut group, tag } = self.probe(name);
        loop {
            let tags = self.tags[group];
            let mut candidates = bytes_like(tags, tag);
            while candidates != 0 {
                if self.name_in(group, first_marked(candidates)) == name {
                    return true;
                }
                candidates &= candidates - 1;
            }
            if free_slots(tags) != 0 {
                return false;
            }
            group = self.group_after(group);
        }
    }

    #[inline(always)]
    fn probe(&self, name: &[u8]) -> Probe {
        let hash = hash(name);
        // A product scales the hash to any number of groups, without a division.
        let group = (u128::from(hash) * self.tags.len() as u128) >> 64;
        Probe { group: group as usize, tag: hash as u8 | 0x80 }
    }

    fn group_after(&self, group: usize) -> usize {
        if group + 1 == self.tags.len() { 0 } else { group + 1 }
    }

    fn name_in(&self, group: usize, slot: usize) -> &[u8] {
        let offset = self.offsets[group * GROUP_LEN + slot] as usize;
        &self.names[offset + 1..][..usize::from(self.names[offset])]
    }
}

/// The high bit of each free slot's byte.
fn free_slots(tags: u64) -> u64 {
    !tags & HIGH_BITS
}

/// The high bit of each of the word's bytes that equals `byte`. After the first, a byte that
/// differs only in its lowest bit may be marked too.
fn bytes_like(word: u64, byte: u8) -> u64 {
    let differences = word ^ (LOW_BITS * u64::from(byte));
    differences.wrapping_sub(LOW_BITS) & !differences & HIGH_BITS
}

/// The index of the first byte whose high bit is set.
fn first_marked(marks: u64) -> usize {
    marks.trailing_zeros() as usize / 8
}

/// By words, which on labels is quicker than either `memchr` or a loop over bytes.
#[inline(always)]
fn first_dot(name: &[u8]) -> Option<usize> {
    let (words, rest) = name.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        let dots = bytes_like(u64::from_le_bytes(word), b'.');
        if dots != 0 {
            return Some(8 * index + first_marked(dots));
        }
    }
    rest.iter().position(|&byte| byte == b'.').map(|at| 8 * words.len() + at)
}

/// In the manner of wyhash: one wide multiplication for each 16 bytes, and loads that overlap.
#[inline(always)]
fn hash(name: &[u8]) -> u64 {
    let mix = |left: u64, right: u64| {
        let product =
            u128::from(left ^ 0x2d35_8dcc_aa6c_78a5) * u128::from(right ^ 0x8bb8_4b93_962e_acc9);
        product as u64 ^ (product >> 64) as u64
    };
    let eight_at = |at: usize| u64::from_le_bytes(name[at..at + 8].try_into().unwrap());
    let four_at = |at: usize| u64::from(u32::from_le_bytes(name[at..at + 4].try_into().unwrap()));
    let len = name.len();
    let mut state = (len as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    match len {
        0..4 => mix(name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), state),
        4..8 => mix(four_at(0), four_at(len - 4) ^ state),
        _ => {
            let mut at = 0;
            while len - at > 16 {
                state = mix(eight_at(at), eight_at(at + 8) ^ state);
                at += 16;
            }
            mix(eight_at(len.saturating_sub(16)), eight_at(len - 8) ^ state)
        }
    }
}

pub fn job(task: Task<'_>) -> Job<'_> {
    if task.work == Work::SetDomainsBuild {
        return task.by_building(|| std::hint::black_box(Table::new(task.needles)).memory_size());
    }
    let table = Table::new(task.needles);
    task.by_asking(move |host| table.covers(host))
}
