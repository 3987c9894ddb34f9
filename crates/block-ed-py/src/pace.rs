//! Lets the timeout, Ctrl-C and other threads in while a call reads its arguments.

use std::cell::Cell;
use std::time::Instant;

use pyo3::prelude::*;

use crate::errors::timed_out;

/// Items between looks at the signals and the clock. Each item may run Python code.
pub(crate) const STRIDE: usize = 1 << 8;

/// Items between turns of other threads, which may keep the GIL for 5 ms.
const TURN: usize = 1 << 18;

/// Counts the items of all strings of a call, so that many short ones count as a long one does.
#[derive(Default)]
pub(crate) struct Pace {
    deadline: Option<Instant>,
    items: Cell<usize>,
}

impl Pace {
    pub(crate) fn until(deadline: Option<Instant>) -> Self {
        Self { deadline, items: Cell::new(0) }
    }

    /// Counts items as read, and fails if the call must stop.
    pub(crate) fn advance(&self, py: Python<'_>, items: usize) -> PyResult<()> {
        let before = self.items.replace(self.items.get().wrapping_add(items));
        if before % STRIDE + items < STRIDE {
            return Ok(());
        } else if before % TURN + items >= TURN {
            py.detach(|| ());
        }
        py.check_signals()?;
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(timed_out());
        }
        Ok(())
    }
}
