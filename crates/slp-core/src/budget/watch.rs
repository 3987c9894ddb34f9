//! Long work that tells a listener what memory it holds, and stops when the listener says so.

use std::collections::HashMap;

use crate::Error;

/// Stands for the allocations that are too small to count one by one.
const SMALL_CHANGE: u64 = 2048;

/// The line from a piece of work to its listener.
///
/// Each figure bounds the heap bytes that the work holds, beside its input, until the next one.
/// A figure comes at least every [`STRIDE`](Self::STRIDE) steps. Only a sort, and the move of a
/// vector or map that doubles, run to their end without one. Every method fails with
/// [`Error::Stopped`] once the listener refuses.
///
/// ```
/// use std::time::{Duration, Instant};
///
/// use slp_core::budget::Watch;
///
/// let slp = slp_core::text::read(r#"S -> "ab"^1000 "a""#.as_bytes())?;
/// let deadline = Instant::now() + Duration::from_secs(60);
/// let listener = &mut |bytes| match bytes < 1 << 20 && Instant::now() < deadline {
///     true => Ok(()),
///     false => Err(Box::<dyn std::error::Error>::from("over the budget")),
/// };
/// assert_eq!(Watch::run(listener, |watch| watch.reparse(&slp))?.len(), 2001);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Watch<'a> {
    /// Says whether to go on.
    listener: &'a mut dyn FnMut(u64) -> bool,
    /// What the callers of this work hold meanwhile.
    beside: u64,
    told: u64,
    ticks: usize,
}

impl Watch<'_> {
    /// So many steps take under a millisecond, even if each misses the cache.
    pub const STRIDE: usize = 1 << 12;

    /// Does `work`, which ends with the first error that `listener` returns.
    pub fn run<T, F, E: From<F>>(
        listener: &mut dyn FnMut(u64) -> Result<(), E>,
        work: impl FnOnce(&mut Watch<'_>) -> Result<T, F>,
    ) -> Result<T, E> {
        let mut refusal = None;
        let listener = &mut |bytes| {
            refusal.is_none() && listener(bytes).map_err(|error| refusal = Some(error)).is_ok()
        };
        let result = work(&mut Watch { listener, beside: SMALL_CHANGE, told: 0, ticks: 0 });
        refusal.map_or_else(|| Ok(result?), Err)
    }

    /// Does `work` with nobody listening.
    pub fn unheard<T>(work: impl FnOnce(&mut Watch<'_>) -> T) -> T {
        work(&mut Watch { listener: &mut |_| true, beside: 0, told: 0, ticks: 0 })
    }

    /// The watch for a part of the work, during which the rest holds `bytes`.
    pub fn beside(&mut self, bytes: u64) -> Watch<'_> {
        Watch { listener: self.listener, beside: self.beside + bytes, told: 0, ticks: 0 }
    }

    /// Says that the work holds at most `bytes` from now on.
    pub fn tell(&mut self, bytes: u64) -> Result<(), Error> {
        self.told = bytes;
        self.pulse()
    }

    /// Repeats the last figure.
    #[cold]
    pub fn pulse(&mut self) -> Result<(), Error> {
        if (self.listener)(self.beside + self.told) { Ok(()) } else { Err(Error::Stopped) }
    }

    /// Pulses once a stride, in a loop that is at `index`.
    #[inline]
    pub fn step(&mut self, index: usize) -> Result<(), Error> {
        if index % Self::STRIDE == Self::STRIDE - 1 { self.pulse() } else { Ok(()) }
    }

    /// Pulses once a stride, where there is no index.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Error> {
        self.ticks = self.ticks.wrapping_add(1);
        self.step(self.ticks)
    }

    /// Makes room in `list` for `more` items. What the list grows by is added to each later figure
    /// of this watch, so a list that is dropped early belongs under a watch from [`beside`](Self::beside).
    #[inline]
    pub fn reserve<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<(), Error> {
        if more <= list.capacity() - list.len() { Ok(()) } else { self.grow(list, more) }
    }

    #[cold]
    fn grow<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<(), Error> {
        let (old, capacity) = (list.held(), (list.len() + more).max(2 * list.capacity()).max(16));
        self.beside += capacity as u64 * size_of::<T>() as u64;
        self.pulse()?;
        list.try_reserve_exact(capacity - list.len()).map_err(|_| Error::OutOfMemory)?;
        self.beside -= old;
        Ok(())
    }

    /// `vec![value; len]`, whose bytes have been told.
    pub fn filled<T: Clone>(&mut self, value: T, len: usize) -> Result<Vec<T>, Error> {
        let mut filled = Vec::with_capacity(len);
        while len - filled.len() > 16 * Self::STRIDE {
            filled.resize(filled.len() + 16 * Self::STRIDE, value.clone());
            self.pulse()?;
        }
        filled.resize(len, value);
        Ok(filled)
    }
}

impl std::fmt::Debug for Watch<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watch").field("told", &(self.beside + self.told)).finish_non_exhaustive()
    }
}

/// A collection that doubles when it is full, and then holds the old block and the new at once.
///
/// ```
/// use slp_core::budget::Footprint;
///
/// let full = vec![0_u32; 10];
/// assert_eq!((full.held(), full.peak(1)), (40, 120));
/// ```
pub trait Footprint {
    /// The most heap bytes that it holds while it takes `more` items.
    fn peak(&self, more: usize) -> u64;

    /// The heap bytes that it holds.
    fn held(&self) -> u64 {
        self.peak(0)
    }
}

impl<T> Footprint for Vec<T> {
    fn peak(&self, more: usize) -> u64 {
        let (needed, capacity) = (self.len() as u64 + more as u64, self.capacity() as u64);
        let items = match needed {
            _ if needed <= capacity => capacity,
            _ if needed <= 2 * capacity => 3 * capacity,
            _ => 3 * needed,
        };
        items * size_of::<T>() as u64
    }
}

impl<K, V, S> Footprint for HashMap<K, V, S> {
    fn peak(&self, more: usize) -> u64 {
        match self.len() + more {
            needed if needed <= self.capacity() => table_bytes::<(K, V)>(self.capacity()),
            needed => table_bytes::<(K, V)>(needed) * 3 / 2,
        }
    }
}

/// The items that a hash table holds once it has room for `items`: 7/8 of a power of two.
pub(crate) fn table_capacity(items: usize) -> usize {
    (items.div_ceil(7) * 8).next_power_of_two().max(16) / 8 * 7
}

/// The bytes of a hash table with room for `items`. Each slot has a byte of control.
pub(crate) fn table_bytes<T>(items: usize) -> u64 {
    table_capacity(items) as u64 / 7 * 8 * (size_of::<T>() as u64 + 1)
}
