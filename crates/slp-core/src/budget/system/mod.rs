//! The default memory budget.

mod cgroup;
mod room;
#[cfg(test)]
mod tests;

pub(super) use room::Room;
