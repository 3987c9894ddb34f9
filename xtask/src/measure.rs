//! Times a comparison, and verifies its answer.

use std::time::Duration;

use anyhow::{Result, ensure};
use block_ed::{Comparer, Input, Outcome, Value};
use cpu_time::ProcessTime;

/// Short runs are repeated, up to this often or for this long.
const MOST_RUNS: usize = 5;
const ENOUGH: Duration = Duration::from_millis(100);
/// The relative error that floating-point answers may have.
const TOLERANCE: f64 = 1e-9;

/// A comparison and its least processor time, which other programs disturb less than the clock's.
pub(crate) struct Measured {
    pub(crate) outcome: Outcome<Value>,
    pub(crate) seconds: f64,
}

impl Measured {
    /// Times the whole call, building of tables included.
    pub(crate) fn new(
        comparer: &Comparer,
        a: &Input<'_>,
        b: &Input<'_>,
    ) -> Result<Self, block_ed::Error> {
        let once = || -> Result<Self, block_ed::Error> {
            let start = ProcessTime::now();
            let outcome = comparer.distance(a.clone(), b.clone())?;
            Ok(Self { outcome, seconds: start.elapsed().as_secs_f64() })
        };
        let start = ProcessTime::now();
        let mut best = once()?;
        for _ in (1..MOST_RUNS).take_while(|_| start.elapsed() < ENOUGH) {
            best.seconds = best.seconds.min(once()?.seconds);
        }
        Ok(best)
    }

    /// Fails unless the answer is `expected`.
    pub(crate) fn verify(&self, expected: Value) -> Result<()> {
        let Outcome { value, report, .. } = &self.outcome;
        ensure!(
            agree(*value, expected),
            "the {} engine gave {value}, not {expected}",
            report.engine
        );
        Ok(())
    }
}

/// Whether two answers are equal or, if either is floating-point, close enough.
pub(crate) fn agree(found: Value, expected: Value) -> bool {
    match (found, expected) {
        (Value::Exact(_), Value::Exact(_)) => found == expected,
        _ => (found.to_f64() - expected.to_f64()).abs() <= TOLERANCE * expected.to_f64().abs(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_answer_is_caught() {
        let measure =
            |comparer| Measured::new(&comparer, &"kitten".into(), &"sitting".into()).unwrap();
        let (exact, float) = (measure(Comparer::new()), measure(Comparer::new().float(true)));
        assert!(exact.verify(3.into()).is_ok() && exact.verify(4.into()).is_err());
        assert!(float.verify(Value::Float(3.0 + 1e-12)).is_ok());
        assert!(float.verify(Value::Float(3.0 + 1e-6)).is_err());
    }
}
