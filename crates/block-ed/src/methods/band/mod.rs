//! The sweep behind `direct` and `adaptive`: stripes of rows, over the part of the grid that a best
//! path can cross.
//!
//! ```text
//!   ####.........      A *front* is the live part of one row. A pass moves it down a stripe at a
//!   ..####.......      time, and drops each vertex from which the *floor*, a gain that some path is
//!   ....===...... <-   known or guessed to have, is out of reach. A second pass may come up from
//!   .............      the end. Each narrows the other's band, until they meet on a row.
//!   .......===... <-
//!   .........####      How a stripe is crossed is up to a [`Backend`].
//! ```
//!
//! The band is Ukkonen's (1985), narrowed by bounds as in A*PA2 (Groot Koerkamp, 2024). The pass from the end makes a
//! trace of Python 2.2 times faster.

mod backend;
mod pass;
mod pruning;
mod schedule;
mod sweep;
mod sweeps;

pub(crate) use backend::{
    Backend, Direction, Exit, FrontSteps, Gain, GainBand, Mark, Overlap, Place, Reach, Stop,
    StripeOrder,
};
pub(crate) use pruning::{CHUNK, Checkpoint, Checkpoints};
pub(crate) use schedule::Schedule;
pub(crate) use sweep::{Ending, Meeting, Sweep, meet};
pub(crate) use sweeps::{Band, BandProgress, BothSweeps, Sweeps};
