//! Reads a file as packets.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, ensure};

use crate::corpus::Corpus;
use crate::lists::{lines, read};
use crate::pieces::{IN_CACHE, cut};

/// The payload of a full TCP segment on Ethernet.
const PACKET_LEN: usize = 1460;

pub struct Traffic {
    pub name: String,
    pub bytes: Rc<[u8]>,
    pub packets: Rc<[Range<usize>]>,
}

impl Traffic {
    /// Cuts the file as `FILE.lengths` says if there is one, and otherwise into full packets.
    pub fn read(path: &Path) -> Result<Self> {
        let corpus = Corpus::read_longer_than(path, 0)?;
        let mut lengths_path = path.as_os_str().to_owned();
        lengths_path.push(".lengths");
        let lengths_path = Path::new(&lengths_path);
        if !lengths_path.exists() {
            let bytes = corpus.haystack(IN_CACHE);
            return Ok(Self { name: corpus.name, bytes, packets: cut(IN_CACHE, || PACKET_LEN) });
        }

        let lengths = read_lengths(lengths_path)?;
        ensure!(
            lengths.iter().sum::<usize>() == corpus.text.len(),
            "the lengths in {} do not add up to that of {}",
            lengths_path.display(),
            path.display()
        );
        let mut lengths = lengths.into_iter().filter(|&len| len != 0);
        let packets = cut(corpus.text.len(), || lengths.next().unwrap_or(0));
        Ok(Self { name: corpus.name, bytes: corpus.text.into(), packets })
    }

    /// The first `len` bytes of each packet, or all of a shorter one.
    pub fn heads(&self, len: usize) -> Rc<[Range<usize>]> {
        self.packets.iter().map(|packet| packet.start..packet.end.min(packet.start + len)).collect()
    }
}

fn read_lengths(path: &Path) -> Result<Vec<usize>> {
    let parse = |line| str::from_utf8(line).ok()?.parse::<u32>().ok().map(|len| len as usize);
    let file = read(path)?;
    let lengths = lines(&file).map(parse).collect::<Option<_>>();
    lengths.with_context(|| format!("{} must have a length on each line", path.display()))
}
