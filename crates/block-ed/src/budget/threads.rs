//! The threads that a caller has asked for, when it pays to use them, and what they share.

use std::num::NonZeroUsize;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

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
        true => side_by_side(|| work(a), || work(b)).into(),
        false => [a, b].map(work),
    }
}

/// [`rayon::join`], which is compiled once and not for each pair of closures.
pub(crate) fn side_by_side<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[inline(never)]
    fn join(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        rayon::join(first, second);
    }
    let (mut first, mut second, mut a, mut b) = (Some(first), Some(second), None, None);
    join(&mut || a = first.take().map(|work| work()), &mut || b = second.take().map(|work| work()));
    a.zip(b).expect("both have run")
}

/// Does `work` for each number below `count`, on all threads. Rayon's part is compiled once and not for each closure.
#[inline(never)]
pub(crate) fn count_in_parallel(
    count: usize,
    work: &(dyn Fn(usize) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    (0..count).into_par_iter().try_for_each(work)
}

/// The same for each of some `items`.
pub(crate) fn each_in_parallel<T: Send>(
    items: impl Iterator<Item = T>,
    work: impl Fn(T) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let slots = Vec::from_iter(items.map(|item| Mutex::new(Some(item))));
    count_in_parallel(slots.len(), &|at| lock(&slots[at]).take().map_or(Ok(()), &work))
}

/// Maps `items` on all threads.
pub(crate) fn map_in_parallel<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let slots = Vec::from_iter(items.iter().map(|_| Mutex::new(None)));
    count_in_parallel(items.len(), &|at| {
        work(&items[at]).map(|result| *lock(&slots[at]) = Some(result))
    })?;
    Ok(slots.iter().map(|slot| lock(slot).take().expect("each item has been mapped")).collect())
}

/// A pool, with the process that started it. A forked one has none of its threads.
type Started = (u32, Arc<ThreadPool>);

/// A pool that starts when it is first needed. Clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Threads {
    pub(crate) count: NonZeroUsize,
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
        let (mut work, mut outcome) = (Some(work), None);
        self.install(&mut || outcome = work.take().map(|work| work()))?;
        outcome.expect("the work has run")
    }

    fn install(&self, work: &mut (dyn FnMut() + Send)) -> Result<(), Error> {
        let (mut known, process) = (lock(&self.pool), std::process::id());
        // Dropping it would signal threads that are not there.
        std::mem::forget(known.take_if(|known| known.0 != process));
        let pool = match &*known {
            Some((_, pool)) => Arc::clone(pool),
            None => {
                let pool = ThreadPoolBuilder::new().num_threads(self.count.get()).build();
                let pool = Arc::new(pool.map_err(|error| Error::Threads(error.to_string()))?);
                Arc::clone(&known.insert((process, pool)).1)
            }
        };
        drop(known);
        pool.install(work);
        Ok(())
    }
}

/// An object, and the thread that had it last.
type Spare<T> = (Box<T>, Option<usize>);

/// Makes an object only when none is free, so there are at most as many as run at a time.
pub(crate) struct Pool<'a, T> {
    free: Mutex<Vec<Spare<T>>>,
    make: Box<dyn Fn() -> T + Sync + 'a>,
}

pub(crate) struct Borrowed<'p, T> {
    item: Option<Box<T>>,
    free: &'p Mutex<Vec<Spare<T>>>,
}

impl<'a, T> Pool<'a, T> {
    pub(crate) fn new(make: impl Fn() -> T + Sync + 'a) -> Self {
        Self { free: Mutex::default(), make: Box::new(make) }
    }

    pub(crate) fn for_each(&mut self, visit: impl FnMut(&mut T)) {
        lock(&self.free).iter_mut().map(|spare| &mut *spare.0).for_each(visit);
    }

    /// A thread gets its own back if it can, since that is in its cache.
    pub(crate) fn take(&self) -> Borrowed<'_, T> {
        let (mut free, thread) = (lock(&self.free), rayon::current_thread_index());
        let own = free.iter().rposition(|spare| spare.1 == thread);
        let spare = own.or(free.len().checked_sub(1)).map(|at| free.remove(at).0);
        drop(free);
        Borrowed { item: Some(spare.unwrap_or_else(|| Box::new((self.make)()))), free: &self.free }
    }
}

impl<T> Deref for Borrowed<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.item.as_ref().expect("the item is there until it is dropped")
    }
}

impl<T> DerefMut for Borrowed<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.item.as_mut().expect("the item is there until it is dropped")
    }
}

impl<T> Drop for Borrowed<'_, T> {
    fn drop(&mut self) {
        lock(self.free).extend(self.item.take().map(|item| (item, rayon::current_thread_index())));
    }
}

/// What these locks guard stays whole through a panic.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
