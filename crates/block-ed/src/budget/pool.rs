//! Scratch objects that threads borrow and give back.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use super::lock;

/// Makes an object only when none is free, so there are at most as many as run at a time.
pub(crate) struct Pool<'a, T> {
    free: Mutex<Vec<T>>,
    make: Box<dyn Fn() -> T + Sync + 'a>,
}

pub(crate) struct Borrowed<'p, T> {
    item: Option<T>,
    free: &'p Mutex<Vec<T>>,
}

impl<'a, T> Pool<'a, T> {
    pub(crate) fn new(make: impl Fn() -> T + Sync + 'a) -> Self {
        Self { free: Mutex::default(), make: Box::new(make) }
    }

    pub(crate) fn for_each(&mut self, visit: impl FnMut(&mut T)) {
        lock(&self.free).iter_mut().for_each(visit);
    }

    pub(crate) fn take(&self) -> Borrowed<'_, T> {
        let spare = lock(&self.free).pop();
        Borrowed { item: Some(spare.unwrap_or_else(&self.make)), free: &self.free }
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
        lock(self.free).extend(self.item.take());
    }
}
