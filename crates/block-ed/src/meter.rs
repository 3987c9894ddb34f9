//! Progress, budgets and the figures of a run.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::job::Total;
use crate::{Comparer, Engine, Error, Monitor, Report, default_memory};

/// The steps of a phase that is told in shares: so many that other counts in it do not show.
const WHOLE_PHASE: u64 = 1 << 60;

/// The engines' side of the monitor, the budgets and the report.
pub(crate) struct Meter {
    monitor: Monitor,
    /// The monitor that can cancel. For a part of a larger job, it is that job's.
    canceller: Monitor,
    deadline: Option<Instant>,
    memory: Option<u64>,
    log: Mutex<Log>,
}

struct Log {
    /// The least and the most that engines have shown the lightest path to weigh.
    bounds: [Option<Total>; 2],
    report: Report,
    phase: &'static str,
    since: Instant,
}

impl Log {
    fn close_phase(&mut self) {
        let elapsed = std::mem::replace(&mut self.since, Instant::now()).elapsed();
        match self.report.phases.iter_mut().find(|(name, _)| *name == self.phase) {
            Some((_, time)) => *time += elapsed,
            None => self.report.phases.push((self.phase, elapsed)),
        }
    }
}

impl Meter {
    pub(crate) fn new(options: &Comparer) -> Self {
        let since = Instant::now();
        let report = Report::new(options.engine, "it was asked for".into());
        let monitor = options.monitor.clone().unwrap_or_default();
        Self {
            canceller: monitor.clone(),
            monitor,
            deadline: options.timeout.and_then(|timeout| since.checked_add(timeout)),
            memory: options.memory,
            log: Mutex::new(Log { bounds: [None; 2], report, phase: "prepare", since }),
        }
    }

    /// A meter for a part of the work, with its own memory, progress and report.
    pub(crate) fn part(&self, options: &Comparer, memory: u64) -> Self {
        let (monitor, deadline) = (Monitor::new(), self.deadline);
        Self { monitor, deadline, memory: Some(memory), ..Self::new(options) }
    }

    /// Starts a phase of `total` steps of work, or of 0 where that is not known.
    pub(crate) fn phase(&self, name: &'static str, total: u64) {
        let mut log = lock(&self.log);
        log.close_phase();
        log.phase = name;
        self.monitor.start_phase(name, total);
    }

    /// Starts a phase whose progress is told by [`Self::set_progress`].
    pub(crate) fn phase_in_shares(&self, name: &'static str) {
        self.phase(name, WHOLE_PHASE);
    }

    /// Says what share of the phase is done.
    pub(crate) fn set_progress(&self, share: f64) {
        self.monitor.set_done((share * WHOLE_PHASE as f64) as u64);
    }

    /// Counts steps of the phase as done, and fails if the run must stop. It reads the clock, so
    /// call it between microseconds and milliseconds apart.
    pub(crate) fn advance(&self, steps: u64) -> Result<(), Error> {
        self.monitor.add_done(steps);
        if self.canceller.is_cancelled() {
            Err(Error::Cancelled { bounds: None })
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::TimedOut { bounds: None })
        } else {
            Ok(())
        }
    }

    /// The memory budget in bytes, which is no more than can be allocated.
    pub(crate) fn memory(&self) -> u64 {
        self.memory.unwrap_or_else(default_memory).min(isize::MAX as u64)
    }

    /// Fails if `bytes` are over the memory budget.
    pub(crate) fn reserve(&self, task: &'static str, bytes: u128) -> Result<(), Error> {
        let (needed, budget) = (u64::try_from(bytes).unwrap_or(u64::MAX), self.memory());
        if needed > budget {
            return Err(Error::Memory { task, needed, budget, bounds: None });
        }
        Ok(())
    }

    /// Sets a figure of the report.
    pub(crate) fn count(&self, name: &'static str, value: u64) {
        *lock(&self.log).report.figure_mut(name) = value;
    }

    /// Adds to a figure of the report.
    pub(crate) fn add(&self, name: &'static str, value: u64) {
        let mut log = lock(&self.log);
        let figure = log.report.figure_mut(name);
        *figure = figure.saturating_add(value);
    }

    /// Notes that no path is lighter than this.
    pub(crate) fn at_least(&self, weight: Total) {
        let known = &mut lock(&self.log).bounds[0];
        *known = known.filter(|&known| known > weight).or(Some(weight));
    }

    /// Notes that a path of this weight exists.
    pub(crate) fn at_most(&self, weight: Total) {
        let known = &mut lock(&self.log).bounds[1];
        *known = known.filter(|&known| known < weight).or(Some(weight));
    }

    pub(crate) fn bounds(&self) -> [Option<Total>; 2] {
        lock(&self.log).bounds
    }

    pub(crate) fn chose(&self, engine: Engine, reason: String) {
        let report = &mut lock(&self.log).report;
        (report.engine, report.reason) = (engine, reason);
    }

    pub(crate) fn used_kernel(&self, name: &str) {
        lock(&self.log).report.kernel = Some(name.to_owned());
    }

    pub(crate) fn finish(self) -> Report {
        let mut log = self.log.into_inner().unwrap_or_else(PoisonError::into_inner);
        log.close_phase();
        log.report
    }
}

/// What these locks guard stays whole through a panic.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
