//! The `block-ed` command: arguments and output. It is a library only so that it can be fuzzed, and
//! nothing here is stable.

mod commands;
mod examples;
mod failure;
mod hints;
mod hits;
mod input;
mod json;
#[doc(hidden)]
pub mod matrix;
mod names;
mod options;
mod output;
mod progress;
mod report;
mod stat;
mod work;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use block_ed_io::Visible;
use commands::{
    align, completions, compress, diff, distance, expand, info, man, pairs, plot, search,
};

/// Exact edit distance whose cost follows the compressed size of the strings.
#[derive(Parser)]
#[command(name = "block-ed", version, after_help = examples::OVERVIEW)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print the cost of turning A into B
    #[command(after_help = examples::DISTANCE)]
    Distance(Box<distance::Args>),
    /// Print that cost, and the edits as an extended CIGAR
    #[command(after_help = examples::ALIGN)]
    Align(Box<align::Args>),
    /// Print a minimal unified diff of lines
    #[command(after_help = examples::DIFF)]
    Diff(Box<diff::Args>),
    /// List where patterns occur in texts, with edits
    #[command(after_help = examples::SEARCH)]
    Search(Box<search::Args>),
    /// Print the distances between all pairs of files or records
    #[command(after_help = examples::MATRIX)]
    Matrix(Box<commands::matrix::Args>),
    /// Compare each record of A with the same record of B, and count the edits
    #[command(after_help = examples::PAIRS)]
    Pairs(Box<pairs::Args>),
    /// Draw the grid, shaded by how each region was solved, with an optimal path
    #[command(after_help = examples::PLOT)]
    Plot(Box<plot::Args>),
    /// Write a grammar that generates a file's symbols
    #[command(after_help = examples::COMPRESS)]
    Compress(compress::Args),
    /// Print a file's symbols
    #[command(after_help = examples::EXPAND)]
    Expand(expand::Args),
    /// Describe a file: format, length, alphabet, rules and depth
    #[command(after_help = examples::INFO)]
    Info(info::Args),
    /// Print a script that makes a shell complete commands and options
    #[command(after_help = examples::COMPLETIONS)]
    Completions(completions::Args),
    /// Print a man page, or write all of them
    #[command(after_help = examples::MAN)]
    Man(man::Args),
}

/// Reads the arguments of this process.
fn parse(definition: &mut clap::Command) -> Result<clap::ArgMatches, clap::Error> {
    let arguments = diff::with_end_of_options(std::env::args_os().collect());
    definition.try_get_matches_from_mut(&arguments).map_err(|error| {
        // The message quotes an argument, which may be the name of a file.
        let shown = arguments.iter().map(|own| Visible(own.as_encoded_bytes()).to_string());
        let again = definition.try_get_matches_from_mut(shown).err();
        again.unwrap_or_else(|| clap::Error::new(error.kind()).with_cmd(definition))
    })
}

#[doc(hidden)]
pub fn main() -> ExitCode {
    let done = |()| ExitCode::SUCCESS;
    let mut definition = Cli::command();
    let matches = match parse(&mut definition) {
        Ok(matches) => matches,
        Err(error) => match diff::refusal(&error)
            .filter(|_| std::env::args_os().nth(1).is_some_and(|name| name == "diff"))
        {
            Some(failure) => return output::announce(&failure).into(),
            None => error.exit(),
        },
    };
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let result = match cli.command {
        Command::Distance(args) => distance::run(&args),
        Command::Align(args) => align::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Pairs(args) => pairs::run(&args).map(done),
        Command::Search(args) => search::run(&args),
        Command::Matrix(args) => commands::matrix::run(&args).map(done),
        Command::Plot(args) => plot::run(&args),
        Command::Compress(args) => compress::run(&args).map(done),
        Command::Expand(args) => expand::run(&args).map(done),
        Command::Info(args) => info::run(&args).map(done),
        Command::Completions(args) => completions::run(&args, Cli::command()).map(done),
        Command::Man(args) => man::run(&args, Cli::command()).map(done),
    };
    let chosen = matches.subcommand_name().and_then(|name| definition.find_subcommand(name));
    let chosen = chosen.expect("a command is required");
    result.unwrap_or_else(|failure| output::announce(&failure.for_command(chosen)).into())
}
