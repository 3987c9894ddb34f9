//! Development tasks: `cargo xtask --help` lists them.

mod bench;
mod command;
mod dist;
mod fit;
mod four_russians;
mod measure;
mod output;
mod plot;
mod python;
mod scaling;
mod table;

use clap::Parser;

/// Development tasks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Packs the command with its man pages, shell completions and licences.
    Dist(dist::Options),
    /// Benchmarks every crate and engine, verifies each answer, and writes a page of the results.
    Bench(bench::Options),
    /// Runs one of those benchmarks, in a process of its own.
    #[command(hide = true)]
    Sample { task: String },
    /// Times the plain recurrence, Masek-Paterson, the paper's Four Russians and `direct`.
    FourRussians(four_russians::Options),
    /// Builds the Python wheel in a virtual environment, and runs ruff, mypy and pytest.
    Python(python::Options),
    /// Fits how the work of `dense` and `succinct` grows with length and grammar size.
    Scaling(scaling::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Dist(options) => dist::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Sample { task } => bench::serve(&task),
        Task::FourRussians(options) => four_russians::run(&options),
        Task::Python(options) => python::run(&options),
        Task::Scaling(options) => scaling::run(&options),
    }
}
