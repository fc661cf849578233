//! Reads lists of signatures, and the executables to scan for them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::corpus::Corpus;
use crate::lists::{lines, read};

/// Signatures in YARA's syntax.
pub struct SignatureList {
    pub name: String,
    pub signatures: Vec<Vec<u8>>,
}

#[derive(Default)]
pub struct Signatures {
    pub lists: Vec<SignatureList>,
    pub executables: Vec<Corpus>,
}

impl Signatures {
    pub fn read_fetched(corpora: &Path) -> Result<Self> {
        let list = |name| SignatureList::read(&corpora.join("signatures").join(name));
        Ok(Self {
            lists: vec![list("packers")?, list("malware")?],
            executables: read_executables(
                &["executable", "windows-executable"].map(|name| corpora.join(name)),
            )?,
        })
    }

    pub fn read_own(path: &Path, files: &[PathBuf]) -> Result<Self> {
        Ok(Self { lists: vec![SignatureList::read(path)?], executables: read_executables(files)? })
    }
}

impl SignatureList {
    fn read(path: &Path) -> Result<Self> {
        let signatures = Vec::from_iter(lines(&read(path)?).map(<[u8]>::to_vec));
        ensure!(
            !signatures.is_empty(),
            "{} has no signatures: put one on each line",
            path.display()
        );
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok(Self { name, signatures })
    }
}

fn read_executables(paths: &[PathBuf]) -> Result<Vec<Corpus>> {
    paths.iter().map(|path| Corpus::read_longer_than(path, 0)).collect()
}
