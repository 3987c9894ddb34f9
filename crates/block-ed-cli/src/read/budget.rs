//! The memory that the inputs of one command may take together.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::failure::{Failure, Kind, Result};

/// Inputs this small are never refused: the program itself is larger.
const ALWAYS_ALLOWED: u64 = 1 << 20;

/// Clones draw on the same memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    /// `None` is the library's default.
    limit: Option<u64>,
    used: Arc<AtomicU64>,
}

impl Budget {
    pub(crate) fn new(limit: Option<u64>) -> Self {
        Self { limit, used: Arc::default() }
    }

    pub(super) fn share(&self) -> Share {
        Share { budget: self.clone(), bytes: 0 }
    }

    pub(crate) fn limit(&self) -> u64 {
        self.limit.unwrap_or_else(block_ed::default_memory)
    }
}

/// What one holder takes of a budget, until it is dropped.
#[derive(Debug)]
pub(super) struct Share {
    budget: Budget,
    bytes: u64,
}

impl Share {
    /// Says how much the holder has now, and fails if that passes the budget.
    pub(super) fn set(&mut self, bytes: usize) -> Result<()> {
        let change = (bytes as u64).wrapping_sub(std::mem::replace(&mut self.bytes, bytes as u64));
        let used = self.budget.used.fetch_add(change, Relaxed).wrapping_add(change);
        if used <= ALWAYS_ALLOWED || used <= self.budget.limit() {
            return Ok(());
        }
        let limit = self.budget.limit();
        let message = format!("reading it passes the memory limit of {limit} bytes");
        Err(Failure::new(Kind::Limit, message).hint("raise --memory"))
    }

    pub(super) fn add(&mut self, bytes: usize) -> Result<()> {
        self.set(self.bytes as usize + bytes)
    }

    /// Whether `bytes` are over a quarter of the budget, which leaves room for a second input and
    /// for a change of form.
    pub(super) fn is_large(&self, bytes: usize) -> bool {
        bytes as u64 > ALWAYS_ALLOWED / 4 && bytes as u64 > self.budget.limit() / 4
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.budget.used.fetch_sub(self.bytes, Relaxed);
    }
}
