//! `block-ed distance`.

use std::process::ExitCode;

use super::comparison::{ComparisonArgs, MaxArgs};
use crate::failure::Result;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    bound: MaxArgs,
    /// Divide by the greatest distance that strings of these lengths can have. --max then bounds that share
    #[arg(long, conflicts_with = "EndArgs")]
    normalize: bool,
    #[command(flatten)]
    comparison: ComparisonArgs,
}

pub(crate) fn run(Args { bound, normalize, comparison }: &Args) -> Result<ExitCode> {
    let (answer, account) = comparison.run(|comparer, a, b| {
        let comparer = comparer.clone().normalize(*normalize);
        match bound.max {
            Some(max) => Ok(comparer.distance_within(a, b, max)?.map(|found| found.ok_or(max))),
            None => Ok(comparer.distance(a, b)?.map(Ok)),
        }
    })?;
    comparison.print(answer, &account)
}
