//! Scratch objects that threads borrow and give back.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use super::lock;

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
