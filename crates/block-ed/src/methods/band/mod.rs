//! The sweep behind `direct` and `adaptive`: stripes of rows, over the part of the grid that a best
//! path can cross.
//!
//! ```text
//!   ####.........      A *front* is the live part of one row. A pass moves it down a stripe at a
//!   ..####.......      time, and drops each vertex from which the *floor*, a gain that some path is
//!   ....===...... <-   known or guessed to have, is out of reach. A second pass may come up from
//!   .............      the end. Each narrows the other's band, until they meet on a row.
//!   .......===... <-
//!   .........####      How a stripe is crossed is up to a [`Terrain`].
//! ```

mod backend;
mod checkpoints;
mod marks;
mod meeting;
mod pass;
mod pruning;
mod schedule;
mod sweep;
mod sweeps;

pub(crate) use backend::{Exit, GainBand, Order, Overlap, Reach, Stop, Terrain};
pub(crate) use checkpoints::{CHUNK, Station, Stations};
pub(crate) use marks::{Direction, Gain, Mark, Place};
pub(crate) use meeting::{Meeting, meet};
pub(crate) use schedule::Schedule;
pub(crate) use sweep::{Ending, Sweep};
pub(crate) use sweeps::{Band, BothSweeps, Progress, Sweeps};
