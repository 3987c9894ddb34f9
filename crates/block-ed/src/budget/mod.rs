//! Memory, time, cancellation, threads and the report's figures.

mod account;
mod system;

pub use account::{Account, Charge, Shortfall};
pub use system::default_memory;
