//! The texts that are searched, and the needles drawn from them.

use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, ensure};

/// The longest needle that a suite draws.
const MAX_NEEDLE_LEN: usize = 1024;

pub struct Corpus {
    pub name: String,
    pub text: Vec<u8>,
}

impl Corpus {
    pub fn read(path: &Path) -> Result<Self> {
        let text =
            std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(
            text.len() > MAX_NEEDLE_LEN,
            "{} must be longer than {MAX_NEEDLE_LEN} bytes",
            path.display()
        );
        Ok(Self { name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(), text })
    }

    /// A corpus of the first `len` bytes alone.
    pub fn start(&self, len: usize) -> Self {
        Self { name: self.name.clone(), text: self.text.iter().copied().take(len).collect() }
    }

    /// The first `len` bytes, starting over as often as that takes.
    pub fn haystack(&self, len: usize) -> Rc<[u8]> {
        self.text.iter().copied().cycle().take(len).collect()
    }
}

/// `count` needles from random places in the haystack. A seed gives the same places at any `len`.
pub fn draw_needles(haystack: &[u8], len: usize, count: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count)
        .map(|_| haystack[random.usize(..haystack.len() - MAX_NEEDLE_LEN)..][..len].to_vec())
        .collect()
}
