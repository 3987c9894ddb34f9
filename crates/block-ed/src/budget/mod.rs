//! Memory, time, cancellation, threads and the report's figures.

mod canvas;
mod monitor;
mod run;
mod threads;

pub(crate) use canvas::{Canvas, RESOLUTION, Region};
pub use monitor::{Monitor, Progress};
pub(crate) use run::{Budget, Charged, Held};
pub(crate) use threads::{
    Borrowed, Pool, Threads, count_in_parallel, each_in_parallel, for_both, is_worth_threads, lock,
    map_in_parallel, side_by_side,
};
