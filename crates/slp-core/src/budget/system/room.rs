//! The default memory budget, from what each limit leaves to the process.

use std::path::Path;

use super::cgroup;
use super::cgroup::{field, text};

const MIB: u64 = 1 << 20;

/// What a run may take beside its two budgets, one for the inputs and one for the work.
const UNCHARGED: u64 = 20 * MIB;
/// Small comparisons run however tight the limits are.
const LEAST_BUDGET: u64 = MIB;

/// Rust's stack for a thread.
const STACK: u64 = 2 * MIB;
/// The addresses that glibc's allocator sets aside for a thread. They are not data until used.
const ARENA: u64 = 64 * MIB;
/// The threads beside the workers: for reading, progress and the time limit.
const OTHER_THREADS: u64 = 3;

/// The bytes that are left under each limit, where there is one.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Room {
    pub(super) machine: Option<u64>,
    pub(super) cgroup: Option<u64>,
    /// Under `ulimit -v`.
    pub(super) addresses: Option<u64>,
    /// Under `ulimit -d`.
    pub(super) data: Option<u64>,
    /// How many threads are likely to work.
    pub(super) workers: u64,
}

impl Room {
    pub(crate) fn of_this_process() -> Self {
        let mut system = sysinfo::System::new();
        system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
        let mut room = if cfg!(any(target_os = "linux", target_os = "android")) {
            Self::read("/".as_ref())
        } else {
            Self::default()
        };
        room.machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
        if room.addresses.or(room.data).is_some() {
            room.workers =
                std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
        }
        room
    }

    /// The process's own limits, as Linux shows them in the file system at `root`.
    pub(super) fn read(root: &Path) -> Self {
        let limits = text(&root.join("proc/self/limits"));
        let left = |limit, size| {
            let limit = field(&limits, limit)?;
            let kib = field(&text(&root.join("proc/self/status")), size).unwrap_or(0);
            Some(limit.saturating_sub(kib.saturating_mul(1024)))
        };
        Self {
            cgroup: cgroup::headroom(root),
            addresses: left("Max address space", "VmSize:"),
            data: left("Max data size", "VmData:"),
            ..Self::default()
        }
    }

    /// The budget that can be spent twice under every limit.
    pub(crate) fn budget(&self, where_unknown: u64) -> u64 {
        let of_mappings = |left: u64, each_thread: u64| {
            // Arenas that do not fit are not made, so they need never take all.
            let threads = ((self.workers + OTHER_THREADS) * each_thread).min(left / 2);
            // The third part is the margin: spare capacity and freed gaps count here, and a
            // mapping that is refused aborts the process.
            (left - threads).saturating_sub(UNCHARGED) / 3
        };
        let limits = [
            self.cgroup.map(|left| left.saturating_sub(UNCHARGED) / 2),
            self.addresses.map(|left| of_mappings(left, STACK + ARENA)),
            self.data.map(|left| of_mappings(left, STACK)),
        ];
        let machine = self.machine.map_or(where_unknown, |left| left / 2);
        limits.into_iter().flatten().fold(machine, u64::min).max(LEAST_BUDGET)
    }
}
