//! Memory, time, cancellation, threads and the report's figures.

mod account;
mod canvas;
mod held;
mod monitor;
mod run;
mod system;
mod threads;

pub use account::{Account, Charge, Shortfall};
pub(crate) use canvas::{Canvas, RESOLUTION, Region};
pub(crate) use held::{Charged, Held};
pub use monitor::{Monitor, Progress};
pub(crate) use run::Budget;
pub use system::default_memory;
pub(crate) use threads::{Borrowed, Pool, Threads, for_both, is_worth_threads, lock, side_by_side};
