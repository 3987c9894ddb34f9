//! The account of memory: whatever grows is charged to it, until it is dropped.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::Watch;

/// The budget where the system does not say what is available.
const WHERE_UNKNOWN: u64 = 2 << 30;

/// The default memory budget in bytes: about half of what the process could still take at the
/// first call, under the limits of the machine, its cgroups, `ulimit -v` and `ulimit -d`.
/// Without the feature `system-memory` it is 2 GiB.
///
/// ```
/// use slp_core::budget::{Account, default_memory};
///
/// assert_eq!(Account::new(None).limit(), default_memory());
/// ```
pub fn default_memory() -> u64 {
    #[cfg(feature = "system-memory")]
    {
        static BUDGET: std::sync::OnceLock<u64> = std::sync::OnceLock::new();
        *BUDGET.get_or_init(|| super::system::Room::of_this_process().budget(WHERE_UNKNOWN))
    }
    #[cfg(not(feature = "system-memory"))]
    WHERE_UNKNOWN
}

/// A limit on memory, and what its holders take together. Clones draw on the same bytes.
///
/// ```
/// use slp_core::budget::{Account, Shortfall};
///
/// let account = Account::new(Some(100));
/// let (first, second) = (account.open(), account.open());
/// first.set(60)?;
/// assert_eq!(second.add(41), Err(Shortfall { needed: 101, limit: 100 }));
/// drop(first);
/// assert_eq!((account.free(), account.peak()), (100, 60));
/// # Ok::<(), Shortfall>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Account(Arc<Balance>);

#[derive(Debug, Default)]
struct Balance {
    /// `None` is the default, which is looked up only when it matters.
    limit: Option<u64>,
    used: AtomicU64,
    peak: AtomicU64,
    /// The account that this one is a part of.
    whole: Option<Account>,
}

/// No default limit is lower, so small jobs never ask the system.
const LEAST_DEFAULT: u64 = 1 << 20;

/// A request that an [`Account`] could not meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the work needs {needed} bytes, over the memory limit of {limit}")]
pub struct Shortfall {
    /// The bytes that the holders would have taken together.
    pub needed: u64,
    /// The account's limit.
    pub limit: u64,
}

impl Account {
    /// An account with this limit in bytes, or with the default.
    pub fn new(limit: Option<u64>) -> Self {
        Self(Arc::new(Balance { limit, ..Balance::default() }))
    }

    /// An account with its own limit, whose charges count here too.
    pub fn part(&self, limit: u64) -> Self {
        let (limit, whole) = (Some(limit), Some(self.clone()));
        Self(Arc::new(Balance { limit, whole, ..Balance::default() }))
    }

    /// The limit, which is no more than can be allocated.
    pub fn limit(&self) -> u64 {
        let default = || default_memory().max(LEAST_DEFAULT);
        self.0.limit.unwrap_or_else(default).min(isize::MAX as u64)
    }

    /// The bytes that can still be charged.
    pub fn free(&self) -> u64 {
        let own = self.limit().saturating_sub(self.0.used.load(Relaxed));
        self.0.whole.as_ref().map_or(own, |whole| own.min(whole.free()))
    }

    /// The most that was charged at a time.
    pub fn peak(&self) -> u64 {
        self.0.peak.load(Relaxed)
    }

    /// A charge of nothing yet.
    pub fn open(&self) -> Charge {
        Charge { account: self.clone(), bytes: AtomicU64::new(0) }
    }

    /// Does `work`, and charges what it says that it holds until it ends. See [the module](super).
    ///
    /// # Errors
    /// The shortfall if a figure is refused, and otherwise the error of `work`.
    pub fn watch<T, E: From<Shortfall>>(
        &self,
        work: impl FnOnce(&mut Watch<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let charge = self.open();
        Watch::run::<T, E, E>(&mut |bytes| charge.set(bytes).map_err(E::from), work)
    }

    /// Fails if `bytes` could not be charged now.
    pub fn check(&self, bytes: u64) -> Result<(), Shortfall> {
        self.admit(self.0.used.load(Relaxed), bytes)?;
        self.0.whole.as_ref().map_or(Ok(()), |whole| whole.check(bytes))
    }

    fn admit(&self, used: u64, bytes: u64) -> Result<u64, Shortfall> {
        let needed = used.saturating_add(bytes);
        if self.0.limit.is_none() && needed <= LEAST_DEFAULT || needed <= self.limit() {
            Ok(needed)
        } else {
            Err(Shortfall { needed, limit: self.limit() })
        }
    }

    fn take(&self, bytes: u64) -> Result<(), Shortfall> {
        let used = &self.0.used;
        let mut before = used.load(Relaxed);
        while let Err(now) =
            used.compare_exchange_weak(before, self.admit(before, bytes)?, Relaxed, Relaxed)
        {
            before = now;
        }
        if let Some(whole) = &self.0.whole {
            whole.take(bytes).inspect_err(|_| _ = used.fetch_sub(bytes, Relaxed))?;
        }
        self.0.peak.fetch_max(before + bytes, Relaxed);
        Ok(())
    }

    fn give_back(&self, bytes: u64) {
        self.0.used.fetch_sub(bytes, Relaxed);
        self.0.whole.iter().for_each(|whole| whole.give_back(bytes));
    }
}

/// What one holder takes of an [`Account`], until it is dropped. Threads may share it.
#[derive(Debug)]
#[must_use = "the bytes are given back when the charge is dropped"]
pub struct Charge {
    account: Account,
    bytes: AtomicU64,
}

impl Charge {
    /// The account that it draws on.
    pub fn account(&self) -> &Account {
        &self.account
    }

    /// What it takes now.
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Relaxed)
    }

    /// Takes `bytes` more, or fails and takes nothing. Call it before allocating.
    pub fn add(&self, bytes: u64) -> Result<(), Shortfall> {
        self.account.take(bytes)?;
        self.bytes.fetch_add(bytes, Relaxed);
        Ok(())
    }

    /// Gives back up to `bytes`.
    pub fn release(&self, bytes: u64) {
        let less = |held: u64| Some(held.saturating_sub(bytes));
        let (Ok(held) | Err(held)) = self.bytes.fetch_update(Relaxed, Relaxed, less);
        self.account.give_back(held.min(bytes));
    }

    /// Makes it `bytes` in all, or fails and leaves it as it was.
    pub fn set(&self, bytes: u64) -> Result<(), Shortfall> {
        let held = self.bytes();
        if bytes > held {
            return self.add(bytes - held);
        }
        self.release(held - bytes);
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.account.give_back(*self.bytes.get_mut());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn charges_add_up_and_are_given_back() {
        let account = Account::new(Some(100));
        let (first, second) = (account.open(), account.open());
        first.set(60).unwrap();
        assert_eq!(second.set(41), Err(Shortfall { needed: 101, limit: 100 }));
        assert_eq!((second.bytes(), account.free()), (0, 40));
        first.set(50).unwrap();
        second.add(41).unwrap();
        drop(first);
        assert_eq!((account.free(), account.peak()), (59, 91));
    }

    #[test]
    fn a_part_is_bound_by_its_own_limit_and_by_the_whole() {
        let whole = Account::new(Some(100));
        let (part, other) = (whole.part(70).open(), whole.open());
        assert_eq!(part.set(71), Err(Shortfall { needed: 71, limit: 70 }));
        other.set(50).unwrap();
        assert_eq!(part.set(60), Err(Shortfall { needed: 110, limit: 100 }));
        part.set(50).unwrap();
        assert_eq!((whole.free(), part.account().free()), (0, 0));
        drop(part);
        assert_eq!(whole.free(), 50);
    }
}
