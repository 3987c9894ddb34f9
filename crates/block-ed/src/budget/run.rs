//! The limits of one run, the charges against them, its progress and its figures.

use std::ops::Deref;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use block_ed_kernels::{Advance, Stopped};
use slp_core::budget::{Account, Charge, Shortfall};

use super::canvas::Canvas;
use super::monitor::Monitor;
use super::threads::lock;
use crate::terms::{Engine, Error, Report, Total};

/// The steps of a phase that is told in shares: so many that other counts in it do not show.
const WHOLE_PHASE: u64 = 1 << 60;

/// What a run may spend, and the record of what it has spent.
pub(crate) struct Budget {
    monitor: Monitor,
    /// The monitor that can cancel. For a part of a larger job, it is that job's.
    canceller: Monitor,
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    account: Account,
    canvas: Option<Canvas>,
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

impl Budget {
    pub(crate) fn new(
        engine: Engine,
        account: Account,
        timeout: Option<Duration>,
        monitor: Monitor,
    ) -> Self {
        let since = Instant::now();
        let report = Report::new(engine, "it was asked for".into());
        Self {
            canceller: monitor.clone(),
            monitor,
            timeout,
            deadline: timeout.and_then(|timeout| since.checked_add(timeout)),
            account,
            canvas: None,
            log: Mutex::new(Log { bounds: [None; 2], report, phase: "prepare", since }),
        }
    }

    /// A budget for a part of the work, with its own progress and report. It may take up to
    /// `memory` of this one's bytes.
    pub(crate) fn part(&self, engine: Engine, memory: u64) -> Self {
        let part = Self::new(engine, self.account.part(memory), None, Monitor::new());
        Self {
            canceller: self.canceller.clone(),
            timeout: self.timeout,
            deadline: self.deadline,
            ..part
        }
    }

    /// Makes engines note how they solve each region of a grid with these lengths.
    pub(crate) fn with_canvas(self, lengths: [u64; 2]) -> Self {
        Self { canvas: Some(Canvas::new(lengths)), ..self }
    }

    pub(crate) fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    pub(crate) fn canvas(&self) -> Option<&Canvas> {
        self.canvas.as_ref()
    }

    /// Forgets what other engines, or earlier passes, have painted.
    pub(crate) fn clear_canvas(&self) {
        self.canvas.iter().for_each(Canvas::clear);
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
        // Even adding nothing would take the counter out of the other threads' caches.
        if steps > 0 {
            self.monitor.add_done(steps);
        }
        if self.canceller.is_cancelled() {
            Err(Error::Cancelled { bounds: None })
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::TimedOut { bounds: None })
        } else {
            Ok(())
        }
    }

    /// Runs a kernel that tells its argument of the steps that it has done, and stops if that says so.
    pub(crate) fn stoppable<T>(
        &self,
        kernel: impl FnOnce(Advance<'_>) -> Result<T, Stopped>,
    ) -> Result<T, Error> {
        kernel(&|steps| self.advance(steps).or(Err(Stopped)))
            .map_err(|Stopped| self.advance(0).err().unwrap_or(Error::Cancelled { bounds: None }))
    }

    /// The bytes that nothing holds now.
    pub(crate) fn room(&self) -> u64 {
        self.account.free()
    }

    /// A charge of nothing yet, for `task`, which names it in an error.
    pub(crate) fn open(&self, task: &'static str) -> Held {
        Held::new(&self.account, task)
    }

    /// The same, which may take no more than `most`.
    pub(crate) fn open_up_to(&self, task: &'static str, most: Option<u64>) -> Held {
        most.map_or_else(|| self.open(task), |most| Held::new(&self.account.part(most), task))
    }

    /// Charges `bytes` for `task`, until the result is dropped.
    pub(crate) fn hold(&self, task: &'static str, bytes: u128) -> Result<Held, Error> {
        let held = self.open(task);
        held.set(bytes).map(|()| held)
    }

    /// Fails if `bytes` could not be held now. It is for forecasts, and charges nothing.
    pub(crate) fn afford(&self, task: &'static str, bytes: u128) -> Result<(), Error> {
        self.open(task).afford(bytes)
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

    /// Notes that a value of the answer is only that of a good path.
    pub(crate) fn approximated(&self) {
        lock(&self.log).report.is_proven = false;
    }

    pub(crate) fn chose(&self, engine: Engine, reason: String) {
        let report = &mut lock(&self.log).report;
        (report.engine, report.reason) = (engine, reason);
    }

    /// Logs a decision of the solver.
    pub(crate) fn decide(&self, decision: impl Into<String>) {
        lock(&self.log).report.decisions.push(decision.into());
    }

    pub(crate) fn used_kernel(&self, name: &str) {
        lock(&self.log).report.kernel = Some(name.to_owned());
    }

    pub(crate) fn finish(self) -> Report {
        let mut log = self.log.into_inner().unwrap_or_else(PoisonError::into_inner);
        log.close_phase();
        *log.report.figure_mut("bytes at the peak") = self.account.peak();
        log.report
    }
}

/// The bytes that one task takes of the budget, until it is dropped. Set them before allocating.
#[derive(Debug)]
#[must_use = "the bytes are given back when it is dropped"]
pub(crate) struct Held {
    charge: Charge,
    task: &'static str,
}

impl Held {
    pub(super) fn new(account: &Account, task: &'static str) -> Self {
        Self { charge: account.open(), task }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.charge.bytes()
    }

    /// The most that it could be set to now.
    pub(crate) fn most(&self) -> u64 {
        self.bytes().saturating_add(self.charge.account().free())
    }

    pub(crate) fn set(&self, bytes: u128) -> Result<(), Error> {
        self.charge.set(clamped(bytes)).map_err(|shortfall| self.error(shortfall))
    }

    pub(crate) fn add(&self, bytes: u128) -> Result<(), Error> {
        self.charge.add(clamped(bytes)).map_err(|shortfall| self.error(shortfall))
    }

    pub(crate) fn release(&self, bytes: u64) {
        self.charge.release(bytes);
    }

    /// Fails if it could not be set to `bytes` now.
    pub(crate) fn afford(&self, bytes: u128) -> Result<(), Error> {
        let more = clamped(bytes).saturating_sub(self.bytes());
        self.charge.account().check(more).map_err(|shortfall| self.error(shortfall))
    }

    /// The error for a task that needs `bytes` more, where its caller knows that they do not fit.
    pub(crate) fn refusal(&self, bytes: u128) -> Error {
        let (account, bytes) = (self.charge.account(), clamped(bytes));
        let limit = account.limit();
        self.error(Shortfall { needed: (limit - account.free()).saturating_add(bytes), limit })
    }

    /// Ties the bytes to the life of `value`.
    pub(crate) fn by<T>(self, value: T) -> Charged<T> {
        Charged { value, _held: self }
    }

    fn error(&self, Shortfall { needed, limit }: Shortfall) -> Error {
        Error::Memory { task: self.task, needed, budget: limit, bounds: None }
    }
}

fn clamped(bytes: u128) -> u64 {
    u64::try_from(bytes).unwrap_or(u64::MAX)
}

/// A value, and the bytes that it takes of the budget.
#[derive(Debug)]
pub(crate) struct Charged<T> {
    value: T,
    _held: Held,
}

impl<T> Deref for Charged<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}
