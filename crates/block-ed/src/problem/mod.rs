//! Two lettered strings and their costs: data, with no engine, canvas or script in it.

mod bounds;
mod ceilings;
mod grammar;
mod histogram;
mod input;
mod lettering;
mod pair;
mod strand;
mod text;
mod weights;

pub(crate) use bounds::LimitBand;
pub(crate) use ceilings::{Ceilings, flat_axis, skim};
pub(crate) use grammar::{Speller, mirrored, shallow, watched};
pub(crate) use input::Content;
pub use input::{Input, compress};
pub(crate) use lettering::Lettering;
pub(crate) use pair::{Problem, Settings};
pub(crate) use strand::opposite;
pub use strand::{Strand, check_codes, looks_reversed, reverse_complement};
pub(crate) use text::{Text, longest};
pub(crate) use weights::{Exact, Weights, last_that_fits};
