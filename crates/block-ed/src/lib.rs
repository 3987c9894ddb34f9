//! Exact edit distance whose cost follows the compressed size of the strings.
//!
//! The simple case is one call:
//!
//! ```
//! assert_eq!(block_ed::distance("kitten", "sitting"), 3);
//! ```
//!
//! A [`Comparer`] takes costs, an [`Engine`] and budgets, and compares text, bytes, symbols or
//! straight-line programs ([`Slp`]), in any mix:
//!
//! ```
//! use block_ed::{Comparer, CostModel};
//!
//! let comparer = Comparer::new().costs(CostModel::uniform(0.1, 0.2, 0.3)?);
//! assert_eq!(comparer.distance("xyz", "yzx")?.value.to_string(), "0.3");
//! # Ok::<(), block_ed::Error>(())
//! ```

mod adaptive;
mod align;
mod attempt;
mod band;
mod blocks;
mod bounds;
mod comparer;
mod diagonal;
mod direct;
mod engine;
mod error;
mod input;
mod job;
mod kernel;
mod lettering;
mod matrix;
mod meter;
mod planner;
mod plot;
mod pool;
mod reference;
mod report;
mod search;
mod short;
mod tables;
mod text;
mod wavefront;

pub use align::{Alignment, Edit, Run, Runs};
pub use bounds::Bounds;
pub use comparer::Comparer;
pub use dist_tables::{
    CostError, CostModel, Matrix, MatrixError, ParseValueError, Rational, Side, Simd, Value,
};
pub use engine::{Engine, UnknownEngine};
pub use error::Error;
pub use input::{Input, compress};
pub use matrix::{Distances, Shard};
pub use meter::{Monitor, Progress, default_memory};
pub use plot::Plot;
pub use report::{Outcome, Report};
pub use search::{Hit, Search};
pub use short::{ShortComparer, distance};
pub use slp_compress::Scheme;
pub use slp_core::{Alphabet, Slp, Symbol, Unit};
pub use xy_partition::Method as PartitionMethod;

// The crates whose types appear in this one, so that its users need no other dependency.
pub use {dist_tables, slp_compress, slp_core};
