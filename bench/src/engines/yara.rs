//! YARA-X and YARA, from their Python packages, each in a process that runs `yara_peer.py`.
//!
//! The process has the signatures and the haystack before anything is timed. A job then sends it an empty line and reads
//! a short reply, which takes some tens of microseconds.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::work::{Answer, Job, Task, Work};

const MISSING: &str =
    "it needs python3 and `pip install yara-x yara-python`, and signatures that it can read";

#[derive(Clone, Copy)]
pub enum Package {
    YaraX,
    Yara,
}

struct Peer {
    process: Child,
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
}

impl Peer {
    fn start(packages: &Path, arguments: &[&str]) -> Result<Self> {
        let mut command = Command::new("python3");
        command.args(["-c", include_str!("yara_peer.py")]).arg(packages).args(arguments);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let requests = process.stdin.take().expect("it is piped");
        let replies = BufReader::new(process.stdout.take().expect("it is piped"));
        Ok(Self { process, requests, replies })
    }

    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        writeln!(self.requests, "{}", bytes.len())?;
        Ok(self.requests.write_all(bytes)?)
    }

    fn reply(&mut self) -> Result<String> {
        let mut line = String::new();
        ensure!(self.replies.read_line(&mut line)? > 0, "the process ended");
        Ok(line.trim_end().into())
    }

    fn run(&mut self) -> Result<Answer> {
        self.requests.write_all(b"\n")?;
        let reply = self.reply()?;
        let (matches, sum) = reply.split_once(' ').context("a reply has two numbers")?;
        Ok(Answer { matches: matches.parse()?, offset_sum: sum.parse()? })
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The directory of the fetched packages. If it is missing, Python looks among its own.
pub struct Packages(pub PathBuf);

impl Packages {
    pub fn versions(&self) -> String {
        let versions = Peer::start(&self.0, &["versions"]).and_then(|mut peer| peer.reply());
        versions.unwrap_or_else(|_| "no YARA".into())
    }

    pub fn job<'a>(&self, task: Task<'a>, package: Package) -> Result<Job<'a>> {
        let package = match package {
            Package::YaraX => "yara-x",
            Package::Yara => "yara-python",
        };
        let prepare = || -> Result<Peer> {
            let action = if task.work == Work::SignaturesBuild { "build" } else { "scan" };
            let mut peer = Peer::start(&self.0, &[action, package])?;
            peer.send(&task.needles.join(&b'\n'))?;
            peer.send(task.haystack)?;
            peer.reply()?;
            Ok(peer)
        };
        let mut peer = prepare().with_context(|| format!("cannot run {package}: {MISSING}"))?;
        Ok(Box::new(move || peer.run().expect("the peer keeps running")))
    }
}
