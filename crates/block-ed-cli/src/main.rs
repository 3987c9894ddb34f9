//! The `block-ed` command: arguments, file reading and output.

mod commands;
mod failure;
mod matrix;
mod names;
mod options;
mod output;
mod progress;
mod read;
mod report;
mod view;
mod visible;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use commands::{align, compress, distance, expand, info, plot, search};

const EXAMPLES: &str = "\
Examples:
  block-ed distance --literal kitten sitting
  block-ed distance a.fa b.fa.gz --costs 2,2,3 --explain
  block-ed distance a.trace.zst b.trace.zst --unit line
  block-ed align old.txt new.txt --unit line --view
  block-ed search -e GATTACAGATTACA genome.fa --max 2
  block-ed matrix genes.fa --phylip
  block-ed plot a.fa b.fa -o grid.svg
  block-ed compress a.fa -o a.grammar
  block-ed expand a.grammar --range 100..160

Exit status: 0 done, 1 above --max, 2 bad usage or input, 3 a limit or budget reached.";

/// Exact edit distance whose cost follows the compressed size of the strings.
#[derive(Parser)]
#[command(name = "block-ed", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print the cost of turning A into B
    Distance(Box<distance::Args>),
    /// Print that cost, and the edits as an extended CIGAR
    Align(Box<align::Args>),
    /// List where a pattern occurs in a text, with edits
    Search(Box<search::Args>),
    /// Print the distances between all pairs of files or records
    Matrix(Box<commands::matrix::Args>),
    /// Draw the grid, shaded by how each region was solved, with an optimal path
    Plot(Box<plot::Args>),
    /// Write a grammar that generates a file's symbols
    Compress(compress::Args),
    /// Print a file's symbols
    Expand(expand::Args),
    /// Describe a file: format, length, alphabet, rules and depth
    Info(info::Args),
}

fn main() -> ExitCode {
    let done = |()| ExitCode::SUCCESS;
    let result = match Cli::parse().command {
        Command::Distance(args) => distance::run(&args),
        Command::Align(args) => align::run(&args),
        Command::Search(args) => search::run(&args),
        Command::Matrix(args) => commands::matrix::run(&args).map(done),
        Command::Plot(args) => plot::run(&args),
        Command::Compress(args) => compress::run(&args).map(done),
        Command::Expand(args) => expand::run(&args).map(done),
        Command::Info(args) => info::run(&args).map(done),
    };
    result.unwrap_or_else(|failure| failure.announce().into())
}
