//! The memory of decompressors, which is mostly the *window* of output that they copy from.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use slp_core::budget::{Account, Charge};

use crate::error::Cause;

/// Any budget allows this much for an input: enough for zstd up to level 19, or xz's default level.
const UNCHARGED: u64 = 9 << 20;

/// What the decompressors of one input take together.
pub(super) struct Windows {
    bytes: AtomicU64,
    charge: Charge,
}

impl Windows {
    pub(super) fn new(account: &Account) -> Arc<Self> {
        Arc::new(Self { bytes: AtomicU64::new(0), charge: account.open() })
    }

    /// Counts `bytes` more for a decoder of `compression`.
    pub(super) fn widen(&self, compression: &'static str, bytes: u64) -> io::Result<()> {
        let all = self.bytes.fetch_add(bytes, Relaxed).saturating_add(bytes);
        let charged = self.charge.set(all.saturating_sub(UNCHARGED));
        charged.map_err(|_| Cause::Window { compression }.into_io())
    }
}
