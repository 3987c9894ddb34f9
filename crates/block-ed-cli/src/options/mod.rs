//! Groups of options that commands share.

mod control;
mod costs;
mod pair;
pub(crate) mod parse;
mod reading;

pub(crate) use control::ControlArgs;
pub(crate) use costs::{CostArgs, EndArgs};
pub(crate) use pair::PairArgs;
pub(crate) use reading::{FileArgs, IgnoreArgs, ReadArgs, choice};
