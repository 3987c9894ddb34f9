//! One measurement. It runs in a process of its own, so that its peak memory is its own.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Result;
use block_ed::{Comparer, Error};
use serde::{Deserialize, Serialize};

use super::definitions::Pair;
use super::parts::Part;
use crate::command::output_of;
use crate::output;

/// A short run is repeated for this long, and the fastest counts.
const ENOUGH: Duration = Duration::from_millis(150);

/// Every engine has the same budget, whatever the machine.
const MEMORY: u64 = 4 << 30;

#[derive(Deserialize, Serialize)]
pub(super) enum Task {
    /// With 0 threads, all are used.
    Engine {
        pair: Pair,
        engine: String,
        threads: usize,
        aligns: bool,
        limit: f64,
    },
    Part(Part),
}

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Sample {
    pub(super) seconds: f64,
    /// Of the whole process, its inputs included, where the system tells.
    pub(super) peak_bytes: Option<u64>,
    pub(super) answer: String,
    /// The engine that ran, or what a part made.
    pub(super) note: String,
}

impl Sample {
    /// Times `work`, and has `describe` give the answer and the note.
    pub(super) fn of<T, E>(
        mut work: impl FnMut() -> Result<T, E>,
        describe: impl FnOnce(T) -> Result<[String; 2]>,
    ) -> Result<Self>
    where
        anyhow::Error: From<E>,
    {
        let (start, mut least) = (Instant::now(), Duration::MAX);
        loop {
            let before = Instant::now();
            let result = work()?;
            least = least.min(before.elapsed());
            if start.elapsed() >= ENOUGH {
                let (peak_bytes, [answer, note]) = (peak_bytes(), describe(result)?);
                return Ok(Self { seconds: least.as_secs_f64(), peak_bytes, answer, note });
            }
        }
    }
}

fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<u64>().ok()? << 10)
}

impl Task {
    /// `None` if the engine refuses, or reaches a budget.
    pub(super) fn sample(&self) -> Result<Option<Sample>> {
        let mut command = Command::new(std::env::current_exe()?);
        Ok(serde_json::from_str(&output_of(
            command.arg("sample").arg(serde_json::to_string(self)?),
        )?)?)
    }

    fn measure(&self) -> Result<Sample> {
        let (pair, engine, threads, aligns, limit) = match self {
            Self::Engine { pair, engine, threads, aligns, limit } => {
                (pair, engine, *threads, *aligns, *limit)
            }
            Self::Part(part) => return part.measure(),
        };
        let comparer =
            Comparer::new().costs(pair.model()?).float(pair.float).engine(engine.parse()?);
        let comparer = comparer.memory(MEMORY).timeout(Duration::try_from_secs_f64(limit)?);
        let [a, b] = pair.input.texts()?;
        let compare = || match aligns {
            true => {
                comparer.align(a.input(), b.input()).map(|found| found.map(|script| script.value()))
            }
            false => comparer.distance(a.input(), b.input()),
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        pool.install(|| {
            Sample::of(compare, |found| {
                Ok([found.value.to_string(), found.report.engine.to_string()])
            })
        })
    }
}

/// The other side of [`Task::sample`].
pub(crate) fn serve(task: &str) -> Result<()> {
    let gave_up = |error: &Error| error.is_limit() || matches!(error, Error::Refused { .. });
    let sample = match serde_json::from_str::<Task>(task)?.measure() {
        Err(error) if error.downcast_ref().is_some_and(gave_up) => None,
        sample => Some(sample?),
    };
    output::print(serde_json::to_string(&sample)?);
    Ok(())
}
