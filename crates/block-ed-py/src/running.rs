//! Where work runs: on the caller's thread if it is brief, and otherwise on another while the caller waits
//! for signals.
//!
//! Rayon's global pool is never used, since a forked process has none of its threads.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread::Builder;
use std::time::Duration;

use block_ed::{Comparer, Engine, Error, Monitor};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::{of_comparing, panicked};
use crate::options::Options;

/// Up to the first number of cells a call keeps the GIL, and up to the second it stays on its thread.
const BRIEF: [u128; 2] = [1 << 14, 1 << 24];

/// A waiting caller looks for signals, and reports progress, this often.
const TICK: Duration = Duration::from_millis(40);

/// How many results a thread may be ahead of its reader.
const AHEAD: usize = 1024;

/// Comparers that are not in use, by their threads. Only a thread that is attached to Python takes the lock, so
/// no fork finds it held.
static IDLE: Mutex<Vec<(usize, Comparer)>> = Mutex::new(Vec::new());
const MOST_IDLE: usize = 16;

/// A thread at work. Dropping this stops it, without waiting.
pub(crate) struct Job<T> {
    results: Mutex<Receiver<T>>,
    monitor: Monitor,
    progress: Option<Py<PyAny>>,
    process: u32,
    lent: Option<(usize, Comparer)>,
}

impl<T: Send + 'static> Job<T> {
    pub(crate) fn start(
        py: Python<'_>,
        options: &Options,
        work: impl FnOnce(&Comparer, &SyncSender<T>) + Send + 'static,
    ) -> PyResult<Self> {
        let (job, comparer, sender) = Self::new(py, options);
        Builder::new().spawn(move || work(&comparer, &sender))?;
        Ok(job)
    }
}

impl<T: Send> Job<T> {
    /// With what its thread needs.
    fn new(py: Python<'_>, options: &Options) -> (Self, Comparer, SyncSender<T>) {
        let threads = if options.threads > 0 { options.threads } else { cores() };
        let base = {
            let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
            let known = idle.iter().position(|idle| idle.0 == threads);
            known.map_or_else(|| Comparer::new().threads(threads), |at| idle.swap_remove(at).1)
        };
        let (monitor, (sender, results)) = (Monitor::new(), sync_channel(AHEAD));
        let comparer = options.comparer(base.clone()).monitor(monitor.clone());
        let progress = options.progress.as_ref().map(|progress| progress.clone_ref(py));
        let job = Self {
            results: results.into(),
            monitor,
            progress,
            process: std::process::id(),
            lent: Some((threads, base)),
        };
        (job, comparer, sender)
    }

    /// Waits for a result. A thread that ends without the one that is expected has panicked.
    pub(crate) fn next(&mut self, py: Python<'_>) -> PyResult<T> {
        let results = self.results.get_mut().unwrap_or_else(PoisonError::into_inner);
        if let Ok(result) = results.try_recv() {
            return Ok(result);
        } else if self.process != std::process::id() {
            return Err(PyRuntimeError::new_err("this was started before a fork"));
        }
        loop {
            let results = &mut *results;
            match py.detach(move || results.recv_timeout(TICK)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Disconnected) => return Err(panicked()),
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            }
            if let Some(callback) = &self.progress {
                let progress = self.monitor.progress();
                callback.call1(py, (progress.phase, progress.fraction))?;
            }
        }
    }

    /// Lets another call have its threads, which are done.
    pub(crate) fn finish(mut self, _: Python<'_>) {
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        if idle.len() < MOST_IDLE {
            idle.extend(self.lent.take());
        }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.monitor.cancel();
    }
}

fn cores() -> usize {
    static CORES: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Makes this thread a pool of its own.
fn keep_rayon_here() {
    thread_local!(static POOL: OnceCell<Option<rayon::ThreadPool>> = const { OnceCell::new() });
    POOL.with(|pool| {
        _ = pool.get_or_init(|| {
            rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().ok()
        })
    });
}

#[inline(always)]
pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| panicked())
}

pub(crate) fn is_brief(options: &Options, cells: u128) -> bool {
    cells <= BRIEF[1] && options.engine == Engine::Auto
}

/// Runs work that takes about as long as so many cells of the plain recurrence.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    options: &Options,
    cells: u128,
    work: impl FnOnce(&Comparer) -> T + Send + 'static,
) -> PyResult<T> {
    if is_brief(options, cells) {
        return briefly(py, options, cells, work);
    }
    let mut job = Job::start(py, options, |comparer, results| _ = results.send(work(comparer)))?;
    job.next(py).inspect(|_| job.finish(py))
}

/// The same for a comparison.
pub(crate) fn compare<T: Send + 'static>(
    py: Python<'_>,
    options: &Options,
    cells: u128,
    work: impl FnOnce(&Comparer) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    run(py, options, cells, work)?.map_err(|error| of_comparing(py, &error, options.costs.kind))
}

/// The same for work of unknown length that cannot be cancelled. After a signal it ends unseen.
pub(crate) fn aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    run(py, &Options::default(), u128::MAX, |_| work())
}

/// The same for work that borrows its strings. After a signal it waits for the work to stop.
pub(crate) fn compare_borrowed<T: Send>(
    py: Python<'_>,
    options: &Options,
    cells: u128,
    work: impl FnOnce(&Comparer) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let found = match is_brief(options, cells) {
        true => briefly(py, options, cells, work),
        false => std::thread::scope(|scope| {
            let (mut job, comparer, sender) = Job::new(py, options);
            let work = move || _ = guarded(|| work(&comparer)).map(|found| sender.send(found));
            Builder::new().spawn_scoped(scope, work)?;
            job.next(py).inspect(|_| job.finish(py))
        }),
    };
    found?.map_err(|error| of_comparing(py, &error, options.costs.kind))
}

fn briefly<T: Send>(
    py: Python<'_>,
    options: &Options,
    cells: u128,
    work: impl FnOnce(&Comparer) -> T + Send,
) -> PyResult<T> {
    keep_rayon_here();
    let comparer = options.comparer(Comparer::new());
    let work = || guarded(|| work(&comparer));
    if cells <= BRIEF[0] { work() } else { py.detach(work) }
}
