//! Reads a user's list of domains, and the hosts to look up in it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::lists::{lines, read};

/// DNS allows no more.
const MAX_DOMAIN_LEN: usize = 255;

/// A file with a domain or a host on each line.
#[derive(Clone)]
pub struct Names {
    pub label: String,
    pub names: Vec<Vec<u8>>,
}

impl Names {
    fn read(path: &Path) -> Result<Self> {
        let names = Vec::from_iter(lines(&read(path)?).map(<[u8]>::to_vec));
        ensure!(!names.is_empty(), "{} has no names: put one on each line", path.display());
        ensure!(
            names.iter().all(|name| name.len() <= MAX_DOMAIN_LEN),
            "{} has a line of over {MAX_DOMAIN_LEN} bytes, which is no domain",
            path.display()
        );
        Ok(Self { label: path.file_name().unwrap_or_default().display().to_string(), names })
    }
}

/// A user's list, and any files of hosts to look up in it.
pub struct OwnDomains {
    pub list: Names,
    pub hosts: Vec<Names>,
}

impl OwnDomains {
    pub fn read(path: &Path, hosts: &[PathBuf]) -> Result<Self> {
        let mut list = Names::read(path)?;
        let mut seen = HashSet::new();
        list.names.retain(|name| seen.insert(name.clone()));
        Ok(Self { list, hosts: hosts.iter().map(|path| Names::read(path)).collect::<Result<_>>()? })
    }
}
