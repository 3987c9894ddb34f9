//! Other aligners, as subprocesses: the workspace depends on none of them.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use dist_tables::{Letter, Letters};
use serde_json::json;

use super::definitions::Pair;
use super::gnu_diff::{self, DiffRace};
use super::inputs::Text;
use super::parts::Part;
use super::peer::{CallResult, Growth, Peer, PeerTime};
use super::reads::Task;
use super::sample::{Sample, verify};
use super::workloads::{needle_and_haystack, probes_and_genome, reads};
use crate::command::{Python, output_of};
use crate::output::{in_workspace, progress};

/// A peer is first tried on this many symbols of each string, and then on four times as many until it
/// takes this many seconds or the strings are too long to hold.
const FIRST_PREFIX: usize = 1 << 13;
const TELLING: f64 = 0.3;
const LONGEST_PREFIX: usize = 1 << 25;

/// A setting runs in full unless it is projected to take this many times as long as another.
const DOUBT: f64 = 1.5;

pub(super) struct Peers {
    python: PathBuf,
    scratch: PathBuf,
    limit: f64,
}

impl Peers {
    pub(super) fn install(scratch: &Path, limit: f64) -> Result<Self> {
        progress("installing the peers");
        let Python(python) = Python::with(
            &in_workspace("target/peers/python"),
            &in_workspace("xtask/peers/requirements.txt"),
        )?;
        Ok(Self { python, scratch: scratch.to_owned(), limit })
    }

    fn script(&self, request: serde_json::Value) -> Result<String> {
        output_of(
            Command::new(&self.python)
                .arg(in_workspace("xtask/peers/peers.py"))
                .arg(request.to_string()),
        )
    }

    pub(super) fn versions(&self) -> Result<String> {
        Ok(self.script(json!({ "peer": null }))?.trim().to_owned())
    }

    /// The time of the peer's fastest setting. `None` if the strings are not ASCII, which is all
    /// that every peer takes, or have a case that the peer would fold.
    pub(super) fn race(
        &self,
        peer: Peer,
        pair: &Pair,
        texts: &[Text; 2],
        answer: &str,
    ) -> Result<Option<PeerTime>> {
        let mut best: Option<PeerTime> = None;
        for &(setting, growth) in peer.settings() {
            let limit = best.map_or(self.limit, |best| self.limit.min(DOUBT * best.seconds));
            let time = self.try_setting((peer, setting, growth), pair, texts, answer, limit)?;
            best = best.into_iter().chain(time).min_by(|a, b| a.seconds.total_cmp(&b.seconds));
        }
        Ok(best)
    }

    /// Builds the Python package, and times its calls and the list commands of `binary`.
    pub(super) fn race_calls(&self, binary: &Path) -> Result<Vec<CallResult>> {
        progress("Python calls");
        let install = ["-m", "pip", "install", "--quiet", "--force-reinstall", "--no-deps"];
        output_of(
            Command::new(&self.python).args(install).arg(in_workspace("crates/block-ed-py")),
        )?;
        let mut script = Command::new(&self.python);
        Ok(serde_json::from_str(&output_of(
            script
                .arg(in_workspace("xtask/peers/calls.py"))
                .arg(binary)
                .env("RAYON_NUM_THREADS", "1"),
        )?)?)
    }

    pub(super) fn race_diff(&self, texts: &[Text; 2]) -> Result<Option<DiffRace>> {
        gnu_diff::race(texts, &self.scratch, self.limit)
    }

    /// Projects the time if that is above `limit`.
    fn try_setting(
        &self,
        (peer, setting, growth): (Peer, &str, Growth),
        pair: &Pair,
        texts: &[Text; 2],
        answer: &str,
        limit: f64,
    ) -> Result<Option<PeerTime>> {
        let (lengths, mut prefix) = (texts.each_ref().map(Text::len), FIRST_PREFIX);
        let comparer = pair.comparer()?;
        loop {
            let [Some(a), Some(b)] = texts.each_ref().map(|text| text.ascii(prefix)) else {
                return Ok(None);
            };
            if peer == Peer::Wfa2 && a.iter().chain(&b).any(u8::is_ascii_lowercase) {
                return Ok(None);
            }
            let is_whole = lengths.iter().all(|&len| len <= prefix as u64);
            let expected = if is_whole {
                answer.to_owned()
            } else {
                comparer.distance(&a, &b)?.value.to_string()
            };
            let sample = self.call(peer, setting, pair, [&a, &b], &expected)?;
            verify(peer.name(), &sample.answer, &expected, pair.float)?;
            if is_whole {
                return Ok(Some(PeerTime { seconds: sample.seconds, is_projected: false }));
            }
            let seconds = sample.seconds
                * growth.work(lengths.map(|len| len as f64), answer.parse()?)
                / growth.work([a.len() as f64, b.len() as f64], expected.parse()?);
            let fits = lengths.iter().all(|&len| len <= LONGEST_PREFIX as u64);
            if sample.seconds < TELLING && prefix < LONGEST_PREFIX {
                prefix *= 4;
            } else if fits && seconds <= limit {
                prefix = LONGEST_PREFIX;
            } else {
                return Ok(Some(PeerTime { seconds, is_projected: true }));
            }
        }
    }

    fn call(
        &self,
        peer: Peer,
        setting: &str,
        pair: &Pair,
        texts: [&[u8]; 2],
        distance: &str,
    ) -> Result<Sample> {
        let mut request = json!({ "peer": peer, "setting": setting, "costs": pair.costs, "hint": distance, "open": pair.gap_open, "local": pair.local });
        if matches!(peer, Peer::Parasail | Peer::Biopython) {
            let letters: Vec<String> = (0..0x80)
                .filter(|byte| texts.iter().any(|text| text.contains(byte)))
                .map(|byte| char::from(byte).into())
                .collect();
            let names: Vec<&str> = letters.iter().map(String::as_str).collect();
            let (costs, all) = (
                pair.model()?.float(&Letters::named(&names))?,
                (0..names.len() as u32).map(Letter),
            );
            let gap = costs.insert(Letter(0));
            ensure!(
                all.clone().all(|l| costs.insert(l) == gap && costs.delete(l) == gap),
                "it takes one gap cost"
            );
            // Similarities go as costs below zero.
            let charge = costs.score_per_symbol().unwrap_or(0.0);
            let table: Vec<Vec<f64>> = all
                .clone()
                .map(|a| all.clone().map(|b| costs.replace(a, b) - 2.0 * charge).collect())
                .collect();
            request["costs"] = json!({ "letters": letters.concat(), "replace": table, "gap": gap - charge, "scores": charge > 0.0 });
        }
        self.sample(request, texts)
    }

    fn sample(&self, mut request: serde_json::Value, texts: [&[u8]; 2]) -> Result<Sample> {
        let files = ["a", "b"].map(|name| self.scratch.join(name));
        files.iter().zip(texts).try_for_each(|(file, text)| std::fs::write(file, text))?;
        request["files"] = json!(files);
        Ok(serde_json::from_str(&self.script(request)?)?)
    }

    /// The name and the seconds of the part's peer, if it has one.
    pub(super) fn race_part(
        &self,
        part: &Part,
        own: &Sample,
    ) -> Result<Option<(&'static str, f64)>> {
        let (name, sample) = match *part {
            Part::Smawk { size } => ("the `smawk` of crates.io", other_smawk(size)?),
            Part::Search { pattern, text, max } => {
                let [pattern, text] = needle_and_haystack(pattern, text);
                let request = json!({ "peer": "edlib_search", "max": max });
                (Peer::Edlib.name(), self.sample(request, [&pattern, &text])?)
            }
            Part::Probes { probes, length, text, max } => {
                let [probes, genome] = probes_and_genome(probes, length, text);
                ("sassy", self.sample(json!({ "peer": "sassy", "max": max }), [&probes, &genome])?)
            }
            Part::Reads(ref reads) => {
                let [patterns, texts] = reads.strings()?.map(|strings| strings.join(&b'\n'));
                let (name, peer) = match reads.task {
                    Task::FreeEnds => (Peer::Edlib.name(), "edlib_place"),
                    _ => (Peer::Parasail.name(), "parasail_reads"),
                };
                (
                    name,
                    self.sample(json!({ "peer": peer, "task": reads.task }), [&patterns, &texts])?,
                )
            }
            Part::Matrix { records, length } => {
                let lines = reads(records, length).join(&b'\n');
                let request = json!({ "peer": "rapidfuzz_matrix" });
                (Peer::RapidFuzz.name(), self.sample(request, [&lines, &[]])?)
            }
            _ => return Ok(None),
        };
        verify(name, &sample.answer, &own.answer, false)?;
        Ok(Some((name, sample.seconds)))
    }
}

fn other_smawk(size: usize) -> Result<Sample> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--release", "--locked", "--manifest-path"]);
    cargo
        .arg(in_workspace("xtask/peers/smawk/Cargo.toml"))
        .arg("--target-dir")
        .arg(in_workspace("target/peers/smawk"));
    Ok(serde_json::from_str(&output_of(cargo.arg(size.to_string()))?)?)
}
