//! The default memory budget.

mod cgroup;
mod room;
#[cfg(test)]
mod tests;

pub use room::default_memory;
