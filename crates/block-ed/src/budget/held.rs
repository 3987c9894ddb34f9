//! Charges that know what they are for.

use std::ops::Deref;

use slp_core::budget::{Account, Charge, Shortfall};

use crate::terms::Error;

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
