//! The caller's choices of how engines work.

use std::num::NonZeroU64;

use dist_tables::SuccinctWorkspace;

use crate::terms::Leeway;
use crate::{PartitionMethod, Scheme, Simd};
use dist_tables::isa::Isa;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    /// How each side is compressed, where it is plain.
    pub(crate) schemes: [Scheme; 2],
    pub(crate) block_size: Option<NonZeroU64>,
    pub(crate) partition: PartitionMethod,
    pub(crate) simd: Option<Simd>,
    pub(crate) isa: Isa,
    /// Whether a good path will do, where the best is dear.
    pub(crate) may_approximate: bool,
    /// Where a path may start, and where it may end.
    pub(crate) leeways: [Leeway; 2],
}

impl Settings {
    pub(crate) fn is_global(&self) -> bool {
        self.leeways == [Leeway::default(); 2]
    }

    pub(crate) fn merges_take_two_threads() -> bool {
        rayon::current_num_threads() > 1
    }

    pub(crate) fn succinct_workspace(&self) -> SuccinctWorkspace {
        let workspace = self.simd.and_then(SuccinctWorkspace::with_simd).unwrap_or_default();
        if Self::merges_take_two_threads() { workspace.on_two_threads() } else { workspace }
    }
}
