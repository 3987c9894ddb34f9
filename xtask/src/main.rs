//! Development tasks: `cargo xtask --help` lists them.

mod dist;
mod fit;
mod four_russians;
mod measure;
mod output;
mod plot;
mod scaling;
mod table;

use clap::Parser;

/// Development tasks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Packs the command with its man pages, shell completions and licences.
    Dist(dist::Options),
    /// Times the plain recurrence, Masek-Paterson, the paper's Four Russians and `direct`.
    FourRussians(four_russians::Options),
    /// Fits how the work of `dense` and `succinct` grows with length and grammar size.
    Scaling(scaling::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Dist(options) => dist::run(&options),
        Task::FourRussians(options) => four_russians::run(&options),
        Task::Scaling(options) => scaling::run(&options),
    }
}
