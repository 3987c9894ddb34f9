//! The default memory budget.

use std::sync::OnceLock;

/// The default memory budget in bytes: half of what was available at the first call, to the
/// machine or to the container.
#[doc(hidden)]
pub fn default_memory() -> u64 {
    static BUDGET: OnceLock<u64> = OnceLock::new();
    const WHERE_UNKNOWN: u64 = 2 << 30;
    *BUDGET.get_or_init(|| available_memory().map_or(WHERE_UNKNOWN, |bytes| bytes / 2))
}

#[cfg(feature = "system-memory")]
fn available_memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    let available = Some(system.available_memory()).filter(|&bytes| bytes > 0)?;
    let container = system.cgroup_limits().map(|c| c.total_memory.saturating_sub(c.rss));
    Some(available.min(container.unwrap_or(u64::MAX)))
}

#[cfg(not(feature = "system-memory"))]
fn available_memory() -> Option<u64> {
    None
}
