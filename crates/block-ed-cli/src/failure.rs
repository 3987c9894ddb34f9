//! Why a command stopped, in words for the user, and its exit status.

use std::fmt::Display;

use block_ed::{CostError, Error};
use block_ed_io::shards;
use slp_core::budget::Shortfall;

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

/// What stands before each hint in a message, and between its ways out.
const HINT: &str = "\n  hint: ";
const OR: &str = ", or ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Bad usage or input.
    Invalid,
    /// A limit or a budget was reached.
    Limit,
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

/// Why a command stopped.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) kind: Kind,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn new(kind: Kind, message: impl Display) -> Self {
        Self { kind, message: one_line(message) }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::new(Kind::Invalid, message)
    }

    pub(crate) fn limit_if(is_limit: bool, message: impl Display) -> Self {
        Self::new(if is_limit { Kind::Limit } else { Kind::Invalid }, message)
    }

    /// Names the file or option at fault.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self { message: format!("{}: {}", one_line(place), self.message), ..self }
    }

    /// Adds the way out, or several with ", or " between them.
    pub(crate) fn hint(self, hint: impl Display) -> Self {
        Self { message: format!("{}{HINT}{}", self.message, one_line(hint)), ..self }
    }

    /// Drops each way out that names an option which `command` lacks.
    pub(crate) fn for_command(self, command: &clap::Command) -> Self {
        let is_open = |way: &&str| options_in(way).all(|option| has_option(command, option));
        let mut parts = self.message.split(HINT);
        let failure = Self::new(self.kind, parts.next().unwrap_or_default());
        let hints = parts.map(|hint| Vec::from_iter(hint.split(OR).filter(is_open)).join(OR));
        hints.filter(|hint| !hint.is_empty()).fold(failure, Self::hint)
    }
}

/// Each part of a message may quote a name, which must not add a line.
fn one_line(part: impl Display) -> String {
    crate::names::visible(&part.to_string())
}

/// The options that a text names. What stands in backquotes is another command.
fn options_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split('`').step_by(2).flat_map(str::split_whitespace);
    let words = words.filter_map(|word| word.split(['=', ',', ';', ':', ')']).next());
    words.filter(|word| {
        word.starts_with('-') && word.trim_start_matches('-').starts_with(char::is_alphabetic)
    })
}

fn has_option(command: &clap::Command, option: &str) -> bool {
    command.get_arguments().any(|argument| {
        argument.get_long().is_some_and(|long| option.strip_prefix("--") == Some(long))
            || argument.get_short().is_some_and(|short| option == format!("-{short}"))
    })
}

impl From<slp_core::Error> for Failure {
    fn from(error: slp_core::Error) -> Self {
        Self::limit_if(error.is_limit(), error)
    }
}

impl From<slp_compress::Error> for Failure {
    fn from(error: slp_compress::Error) -> Self {
        Self::limit_if(error.is_limit(), error)
    }
}

impl From<Shortfall> for Failure {
    fn from(shortfall: Shortfall) -> Self {
        Self::new(Kind::Limit, shortfall).hint("raise --memory")
    }
}

impl From<shards::Error> for Failure {
    fn from(error: shards::Error) -> Self {
        use shards::Error::*;
        let failure = Self::limit_if(matches!(error, Memory { .. }), &error);
        failure.hint(match error {
            NotAShard => "--join takes the output of matrix --shard",
            Line(_) | Damaged(_) => "compute the shard again",
            Trailing => "keep one shard a file",
            OtherMatrix { .. } => "run every shard with the same arguments",
            Repeated { .. } => "name each shard once",
            Missing { .. } => "compute them with --shard, and name them all",
            Memory { .. } => "raise --memory",
            _ => return Self::invalid(error),
        })
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let failure = Self::limit_if(error.is_limit(), &error);
        failure.hint(match error {
            Error::Costs(CostError::MissingGap) => "give one with --gap",
            Error::Costs(CostError::GapConflict) => {
                "leave out --gap, or take the `-` row and column out of the matrix"
            }
            Error::Costs(CostError::MissingSymbol { .. }) => "add the symbol to the matrix",
            Error::Costs(CostError::Limit) => {
                "use simpler costs, or --float to compute in floating point"
            }
            Error::Costs(CostError::FloatLimit) => "scale the costs down",
            Error::Overflow => "use simpler costs, or another --engine",
            Error::Units { .. } => "give --unit, and compress both sides with the same one",
            Error::Refused { .. } => "choose another --engine, or leave it out",
            Error::OverlapWithoutScores => {
                "give --scores or --score-matrix, or free the ends of only one string"
            }
            Error::LocalWithoutScores => "give --scores or --score-matrix",
            Error::NotABase(_) => "leave out --both-strands",
            Error::SimdUnavailable(_) => "leave out --simd",
            Error::Threads(_) => "ask for fewer with --threads",
            Error::Memory { .. } => "raise --memory, or choose another --engine",
            Error::TimedOut { .. } => "raise --timeout",
            _ => return Self::limit_if(error.is_limit(), error),
        })
    }
}

#[cfg(test)]
mod tests {
    use clap::{Arg, Command};

    use super::*;

    #[test]
    fn a_hint_keeps_only_the_ways_that_its_command_has() {
        let command = Command::new("diff").arg(Arg::new("text").short('a').long("text"));
        let failure = Failure::invalid("--unit is wrong")
            .hint("give --format text, or give --text, or run `git diff --no-index`")
            .hint("with -e, it is a string")
            .hint("with -a, it is text");
        assert_eq!(
            failure.for_command(&command).message,
            "--unit is wrong\n  hint: give --text, or run `git diff --no-index`\n  hint: with -a, it is text"
        );
    }
}
