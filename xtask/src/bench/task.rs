//! One measurement. It runs in a process of its own, so that its peak memory is its own.

use std::process::Command;
use std::time::Duration;

use anyhow::Result;
use block_ed::Error;
use serde::{Deserialize, Serialize};

use super::definitions::Pair;
use super::parts::Part;
use super::sample::Sample;
use crate::command::output_of;
use crate::output;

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
            Self::Part(part) => return on_threads(1, || part.measure()),
        };
        let comparer = pair.comparer()?.engine(engine.parse()?);
        let comparer = comparer.memory(MEMORY).timeout(Duration::try_from_secs_f64(limit)?);
        let [a, b] = pair.input.texts()?;
        let compare = || match aligns {
            true => {
                comparer.align(a.input(), b.input()).map(|found| found.map(|script| script.value()))
            }
            false => comparer.distance(a.input(), b.input()),
        };
        on_threads(threads, || {
            Sample::of(compare, |found| {
                Ok([found.value.to_string(), found.report.engine.to_string()])
            })
        })
    }
}

pub(super) fn on_threads<T: Send>(
    threads: usize,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work)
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
