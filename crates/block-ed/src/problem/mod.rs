//! Two lettered strings and their costs: data, with no engine, canvas or script in it.

mod alike;
mod band;
mod bounds;
mod census;
mod grammar;
mod input;
mod lettering;
mod letters;
mod pair;
mod settings;
mod text;
mod weights;

pub(crate) use alike::{shared_byte_prefix, shared_byte_suffix, shared_prefix, shared_suffix};
pub(crate) use band::LimitBand;
pub(crate) use grammar::{Speller, mirrored, shallow, turned_round, watched};
pub(crate) use input::Content;
pub use input::{Input, compress};
pub(crate) use lettering::Lettering;
pub(crate) use pair::Problem;
pub(crate) use settings::Settings;
pub(crate) use text::Text;
pub(crate) use weights::{Exact, Weights, last_that_fits};
