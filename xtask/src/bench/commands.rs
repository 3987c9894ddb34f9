//! Whole commands on plain and on stored text, beside GNU diff, git and grep.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use serde::Deserialize;

use crate::output::progress;

/// Each command runs so many times, and the fastest counts.
const RUNS: usize = 3;

/// The lines that differ between the two files of each pair.
const CHANGES: usize = 10;

/// A command's job.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Job {
    pub(super) name: String,
    /// Those of `block-ed`. A file is `versions`, `dump` or `log`, then `-a` or `-b`, and `.slp` if it is stored.
    arguments: Vec<String>,
    /// The lines of each file.
    lines: usize,
    /// The lines that it must print.
    prints: usize,
    /// Other programs, with their arguments.
    peers: Vec<Vec<String>>,
}

pub(super) struct JobResult {
    pub(super) name: String,
    pub(super) seconds: f64,
    /// Each with its seconds.
    pub(super) peers: Vec<(String, f64)>,
}

impl Job {
    /// Its files are kept in `scratch` for later jobs.
    pub(super) fn run(&self, binary: &Path, with_peers: bool, scratch: &Path) -> Result<JobResult> {
        progress(&self.name);
        let folder = scratch.join(self.lines.to_string());
        fs::create_dir_all(&folder)?;
        for word in self.arguments.iter().chain(self.peers.iter().flatten()) {
            let plain = word.strip_suffix(".slp").unwrap_or(word);
            if let Some(text) =
                (!folder.join(plain).exists()).then(|| text(plain, self.lines)).flatten()
            {
                fs::write(folder.join(plain), text)?;
            }
            if plain != word && !folder.join(word).exists() {
                timed(Command::new(binary).args(["compress", plain, "-o", word]), &folder, 1)?;
            }
        }
        let (seconds, lines) = timed(
            Command::new(binary).args(&self.arguments).args(["--threads", "1"]),
            &folder,
            RUNS,
        )?;
        ensure!(
            lines == self.prints,
            "{} printed {lines} lines, and not {}",
            self.name,
            self.prints
        );
        let peer = |words: &Vec<String>| {
            let (program, arguments) = words.split_first().context("a peer has no program")?;
            Ok((program.clone(), timed(Command::new(program).args(arguments), &folder, RUNS)?.0))
        };
        let peers = self.peers.iter().filter(|_| with_peers).map(peer).collect::<Result<_>>()?;
        Ok(JobResult { name: self.name.clone(), seconds, peers })
    }
}

/// The least seconds of some runs, and the lines printed.
fn timed(command: &mut Command, folder: &Path, runs: usize) -> Result<(f64, usize)> {
    let (mut least, mut lines) = (f64::INFINITY, 0);
    for _ in 0..runs {
        let start = Instant::now();
        let done = command
            .current_dir(folder)
            .stderr(Stdio::inherit())
            .output()
            .with_context(|| format!("{command:?}"))?;
        least = least.min(start.elapsed().as_secs_f64());
        ensure!(matches!(done.status.code(), Some(0 | 1)), "{command:?} failed: {}", done.status);
        lines = done.stdout.iter().filter(|&&byte| byte == b'\n').count();
    }
    Ok((least, lines))
}

/// The file of this name, if it is one. B lacks a few lines of A.
fn text(name: &str, lines: usize) -> Option<String> {
    let ((kind, side), rng) =
        (name.rsplit_once('-').filter(|own| ["a", "b"].contains(&own.1))?, &mut Rng::with_seed(1));
    let word = |rng: &mut Rng| {
        let own = &mut Rng::with_seed(rng.u64(..2000));
        String::from_iter((0..own.usize(2..9)).map(|_| own.lowercase()))
    };
    let sentence =
        |rng: &mut Rng| Vec::from_iter((0..rng.usize(..12)).map(|_| word(rng))).join(" ");
    let mut document = Vec::from_iter((0..(lines / 400).max(2)).map(|_| sentence(rng)));
    let (mut text, len) = (String::new(), document.len());
    for at in 0..lines {
        let line = match kind {
            "versions" if at % len == 0 => {
                document[rng.usize(..len)] = sentence(rng);
                format!("This is version {}.", at / len)
            }
            "versions" => document[at % len].clone(),
            "dump" => format!("{at},{}", rng.u16(..)),
            "log" => format!("{side}{:09} {}", 50 * at, document[at % 7 % len]),
            _ => return None,
        };
        if side == "a" || at % (lines / CHANGES) != 1 {
            text.extend([&line, "\n"]);
        }
    }
    Some(text)
}
