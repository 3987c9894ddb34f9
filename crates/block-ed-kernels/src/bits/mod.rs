//! Bit-parallel kernels for unit costs, after Myers (1999) and Hyyrö (2004).

mod cell;
mod column_record;
mod match_masks;
mod planes;
mod stripe;
mod sweep;
mod unit_costs;
mod word_band;

pub(crate) use cell::{BitCell, Indel, Levenshtein};
pub use column_record::ColumnRecord;
#[cfg(test)]
pub(crate) use stripe::BitParallel;
pub use unit_costs::{UnitCosts, WordMasks, end_distances};
pub use word_band::WordBand;
