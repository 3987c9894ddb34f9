//! The default memory budget.

#[cfg(feature = "system-memory")]
mod cgroup;
#[cfg(feature = "system-memory")]
mod files;
#[cfg(feature = "system-memory")]
mod room;
#[cfg(all(test, feature = "system-memory"))]
mod tests;

/// The budget where the system does not say what is available.
const WHERE_UNKNOWN: u64 = 2 << 30;

/// The default memory budget in bytes: about half of what the process could still take at the
/// first call, under the limits of the machine, its cgroups, `ulimit -v` and `ulimit -d`.
#[doc(hidden)]
pub fn default_memory() -> u64 {
    #[cfg(feature = "system-memory")]
    {
        static BUDGET: std::sync::OnceLock<u64> = std::sync::OnceLock::new();
        *BUDGET.get_or_init(|| room::Room::of_this_process().budget(WHERE_UNKNOWN))
    }
    #[cfg(not(feature = "system-memory"))]
    WHERE_UNKNOWN
}
