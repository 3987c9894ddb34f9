//! The time, memory and answer of one piece of work.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use block_ed::Value;
use serde::{Deserialize, Serialize};

use crate::measure::agree;

/// A short run is repeated for this long, and the fastest counts.
const ENOUGH: Duration = Duration::from_millis(150);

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

pub(super) fn verify(who: &str, found: &str, expected: &str, is_float: bool) -> Result<()> {
    let value = |text: &str| -> Result<Value> {
        Ok(if is_float { Value::Float(text.parse()?) } else { text.parse()? })
    };
    ensure!(agree(value(found)?, value(expected)?), "{who} gave {found}, not {expected}");
    Ok(())
}
