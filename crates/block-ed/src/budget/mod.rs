//! Memory, time, cancellation, threads and the report's figures.

mod account;
mod canvas;
mod held;
mod lock;
mod monitor;
mod pool;
mod run;
mod system;
mod threads;
mod wavefront;

pub use account::{Account, Charge, Shortfall};
pub(crate) use canvas::{Canvas, RESOLUTION, Region};
pub(crate) use held::{Charged, Held};
pub(crate) use lock::lock;
pub use monitor::{Monitor, Progress};
pub(crate) use pool::{Borrowed, Pool};
pub(crate) use run::Budget;
pub use system::default_memory;
pub(crate) use threads::{Threads, for_both, is_worth_threads};
pub(crate) use wavefront::{wavefront, wavefront_with};
