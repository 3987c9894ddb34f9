//! Every engine and peer on one pair.

use anyhow::{Context, Result};

use super::definitions::Pair;
use super::gnu_diff::DiffRace;
use super::peer::{Peer, PeerTime};
use super::peers::Peers;
use super::sample::{Sample, verify};
use super::task::Task;

/// The engines that a pair gets unless it names others.
const USUAL_ENGINES: [&str; 4] = ["direct", "diagonal", "adaptive", "succinct"];

/// Those are stopped at this many times the time of `auto`, but no sooner than this many seconds.
pub(super) const PATIENCE: f64 = 2.0;
const LEAST_PATIENCE: f64 = 0.02;

pub(super) struct Race {
    pub(super) pair: Pair,
    pub(super) lengths: [u64; 2],
    /// On one thread, and `None` if it reached a budget.
    pub(super) auto: Option<Sample>,
    pub(super) all_threads: Option<Sample>,
    pub(super) align: Option<Sample>,
    pub(super) engines: Vec<(String, Option<Sample>)>,
    pub(super) peers: Vec<(Peer, PeerTime)>,
    pub(super) diff: Option<DiffRace>,
}

impl Race {
    pub(super) fn run(pair: &Pair, limit: f64, peers: Option<&Peers>) -> Result<Self> {
        let mut expected = pair.answer.clone();
        let mut sample = |engine: &str,
                          threads: usize,
                          aligns: bool,
                          limit: f64|
         -> Result<Option<Sample>> {
            let task =
                Task::Engine { pair: pair.clone(), engine: engine.into(), threads, aligns, limit };
            let Some(sample) = task.sample()? else { return Ok(None) };
            let expected = expected.get_or_insert_with(|| sample.answer.clone());
            verify(engine, &sample.answer, expected, pair.float).map(|()| Some(sample))
        };
        let auto = sample("auto", 1, false, limit)?;
        let all_threads = if pair.threads { sample("auto", 0, false, limit)? } else { None };
        let align = if pair.align { sample("auto", 1, true, limit)? } else { None };
        let (names, patience) = match (&pair.engines, &auto) {
            (Some(names), _) => (names.clone(), limit),
            (None, auto) => {
                let patience =
                    auto.as_ref().map(|auto| (PATIENCE * auto.seconds).max(LEAST_PATIENCE));
                (USUAL_ENGINES.map(String::from).into(), patience.unwrap_or(limit).min(limit))
            }
        };
        let engines =
            names.into_iter().map(|name| Ok((name.clone(), sample(&name, 1, false, patience)?)));
        let engines = engines.collect::<Result<_>>()?;

        let (texts, mut times) = (pair.input.texts()?, Vec::new());
        if let Some((peers, answer)) = peers.zip(expected) {
            for &peer in &pair.peers {
                let time = peers.race(peer, pair, &texts, &answer).with_context(|| peer.name())?;
                times.extend(time.map(|time| (peer, time)));
            }
        }
        let diff =
            peers.filter(|_| pair.diff).map(|peers| peers.race_diff(&texts)).transpose()?.flatten();
        let lengths = texts.map(|text| text.len());
        Ok(Self {
            pair: pair.clone(),
            lengths,
            auto,
            all_threads,
            align,
            engines,
            peers: times,
            diff,
        })
    }

    /// The fastest of the named engines.
    pub(super) fn winner(&self) -> Option<(&str, &Sample)> {
        let finished = self
            .engines
            .iter()
            .filter_map(|(name, sample)| Some((name.as_str(), sample.as_ref()?)));
        finished.min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds))
    }

    /// The time of `auto` over the winner's.
    pub(super) fn overhead(&self) -> Option<f64> {
        Some(self.auto.as_ref()?.seconds / self.winner()?.1.seconds)
    }
}
