//! Progress and cancellation, as another thread sees them.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};

use super::threads::lock;

/// Watches a comparison from another thread, and can cancel it. Clones share their state.
///
/// ```
/// use block_ed::{Comparer, Error, Monitor};
///
/// let monitor = Monitor::new();
/// let comparer = Comparer::new().monitor(monitor.clone());
/// monitor.cancel();
/// assert!(matches!(comparer.distance("ab", "ba"), Err(Error::Cancelled { .. })));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Watched>);

#[derive(Debug, Default)]
struct Watched {
    cancelled: AtomicBool,
    phase: Mutex<&'static str>,
    done: AtomicU64,
    total: AtomicU64,
}

/// How far a comparison has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing, in a word or two.
    pub phase: &'static str,
    /// The share of that phase which is done, from 0 to 1, where that is known.
    pub fraction: Option<f64>,
}

impl Monitor {
    /// A monitor that watches nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the comparison, and any later one with this monitor, end with
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// How far the comparison has come.
    pub fn progress(&self) -> Progress {
        let (done, total) = (self.0.done.load(Relaxed), self.0.total.load(Relaxed));
        let fraction = (total > 0).then(|| (done as f64 / total as f64).min(1.0));
        Progress { phase: *lock(&self.0.phase), fraction }
    }

    pub(crate) fn start_phase(&self, name: &'static str, total: u64) {
        *lock(&self.0.phase) = name;
        self.set_done(0);
        self.0.total.store(total, Relaxed);
    }

    pub(crate) fn set_done(&self, steps: u64) {
        self.0.done.store(steps, Relaxed);
    }

    pub(crate) fn add_done(&self, steps: u64) {
        self.0.done.fetch_add(steps, Relaxed);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }
}
