//! The threads that a caller has asked for, and when it pays to use them.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::lock;
use crate::terms::Error;

/// One look at fewer symbols than this takes less time than waking a thread.
const WORTH_A_THREAD: u128 = 1 << 18;

/// Whether a look at each of so many symbols is worth sharing among threads.
pub(crate) fn is_worth_threads(symbols: u128) -> bool {
    symbols >= WORTH_A_THREAD
}

/// Does `work` for each of two strings, side by side if they have enough `symbols` together.
pub(crate) fn for_both<T: Send, R: Send>(
    [a, b]: [T; 2],
    symbols: u128,
    work: impl Fn(T) -> R + Sync,
) -> [R; 2] {
    match is_worth_threads(symbols) {
        true => rayon::join(|| work(a), || work(b)).into(),
        false => [a, b].map(work),
    }
}

/// A pool, with the process that started it. A forked one has none of its threads.
type Started = (u32, Arc<ThreadPool>);

/// A pool that starts when it is first needed. Clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Threads {
    count: NonZeroUsize,
    pool: Arc<Mutex<Option<Started>>>,
}

impl Threads {
    pub(crate) fn new(count: NonZeroUsize) -> Self {
        Self { count, pool: Arc::default() }
    }

    pub(crate) fn run<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let (mut known, process) = (lock(&self.pool), std::process::id());
        // Dropping it would signal threads that are not there.
        std::mem::forget(known.take_if(|known| known.0 != process));
        let pool = match &*known {
            Some((_, pool)) => Arc::clone(pool),
            None => {
                let pool = ThreadPoolBuilder::new().num_threads(self.count.get()).build();
                Arc::clone(
                    &known
                        .insert((
                            process,
                            Arc::new(pool.map_err(|error| Error::Threads(error.to_string()))?),
                        ))
                        .1,
                )
            }
        };
        drop(known);
        pool.install(work)
    }
}
