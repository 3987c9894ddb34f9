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

mod band;
mod marks;
mod meeting;
mod outlook;
mod pass;
mod passes;
mod schedule;
mod stations;
mod terrain;

pub(crate) use band::{GainBand, Overlap};
pub(crate) use marks::{Direction, Gain, Mark, Place};
pub(crate) use meeting::{Meeting, meet};
pub(crate) use passes::{Ending, Sweep};
pub(crate) use schedule::Schedule;
pub(crate) use stations::{CHUNK, Station, Stations};
pub(crate) use terrain::{Exit, Order, Reach, Stop, Terrain};
