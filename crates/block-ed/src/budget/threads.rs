//! The threads that a caller has asked for.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::lock;
use crate::terms::Error;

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
