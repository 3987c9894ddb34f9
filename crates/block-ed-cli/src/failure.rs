//! Why a command stopped, in words for the user, and its exit status.

use std::fmt::Display;

use block_ed::{CostError, Error, Shortfall};

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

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
pub struct Failure {
    pub(crate) kind: Kind,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn new(kind: Kind, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::new(Kind::Invalid, message)
    }

    pub(crate) fn limit_if(is_limit: bool, message: impl Display) -> Self {
        Self::new(if is_limit { Kind::Limit } else { Kind::Invalid }, message)
    }

    /// Names the file or option at fault.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Adds the way out.
    pub(crate) fn hint(self, hint: impl Display) -> Self {
        Self { message: format!("{}\n  hint: {hint}", self.message), ..self }
    }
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
    fn from(Shortfall { needed, limit }: Shortfall) -> Self {
        let message = format!("the work needs {needed} bytes, over the memory limit of {limit}");
        Self::new(Kind::Limit, message).hint("raise --memory")
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let failure = Self::limit_if(error.is_limit(), &error);
        failure.hint(match error {
            Error::Costs(CostError::MissingGap) => "give one with --gap",
            Error::Costs(CostError::MissingSymbol { .. }) => "add the symbol to the matrix",
            Error::Costs(CostError::Limit) => {
                "use simpler costs, or --float to compute in floating point"
            }
            Error::Costs(CostError::FloatLimit) => "scale the costs down",
            Error::Overflow => "use simpler costs, or another --engine",
            Error::Units { .. } => "give --unit, and compress both sides with the same one",
            Error::Refused { .. } => "choose another --engine, or leave it out",
            Error::NotABase(_) => "leave out --both-strands",
            Error::SimdUnavailable(_) => "leave out --simd",
            Error::Threads(_) => "ask for fewer with --threads",
            Error::Memory { .. } => "raise --memory, or choose another --engine",
            Error::TimedOut { .. } => "raise --timeout",
            _ => return Self::limit_if(error.is_limit(), error),
        })
    }
}
