//! The engines, and the call that runs one.

use std::fmt;
use std::str::FromStr;

/// A way to compute the distance. All give the same answer.
///
/// A named engine runs, or refuses with the reason. [`Auto`](Self::Auto) chooses among the others,
/// and [`Direct`](Self::Direct) may hand over to the method of [`Diagonal`](Self::Diagonal).
///
/// ```
/// use block_ed::{Comparer, Engine, Error};
///
/// let succinct = Comparer::new().engine("succinct".parse()?);
/// assert_eq!(succinct.distance("abab", "baba")?.report.engine, Engine::Succinct);
/// assert!(matches!(succinct.float(true).distance("abab", "baba"), Err(Error::Refused { .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Chooses among the others.
    #[default]
    Auto,
    /// The sweep of [`Direct`](Self::Direct) with a memo over the grammars, for exact costs. On
    /// repetitive strings its work follows the grammars and not the lengths.
    Adaptive,
    /// The paper's block procedure with dense tables, for any costs. It pays only where a few long
    /// pieces cover the strings.
    Dense,
    /// The block procedure with tables in linear space, for small rational costs. Its blocks are far
    /// larger than those of [`Dense`](Self::Dense), but it still walks the whole of both strings.
    Succinct,
    /// The block procedure on pieces of ½ log N symbols, for any costs. It needs no repeats beyond
    /// those that a small alphabet forces, and gains nothing on a large one.
    FourRussians,
    /// The classic look-up tables, for small rational costs. It is the baseline for
    /// [`FourRussians`](Self::FourRussians).
    MasekPaterson,
    /// Follows the furthest-reaching diagonals, in time that depends on the distance and the
    /// grammars alone. It suits near-identical strings, and costs under which no symbol saves more
    /// by pairing with another than with itself.
    Diagonal,
    /// Fills a band of the grid with vector instructions or, where that is sooner done, follows the
    /// diagonals of the expanded strings. It gains nothing from repeats.
    Direct,
    /// The plain recurrence, in quadratic time. It is the oracle of the tests.
    Reference,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Adaptive,
        Self::Dense,
        Self::Succinct,
        Self::FourRussians,
        Self::MasekPaterson,
        Self::Diagonal,
        Self::Direct,
        Self::Reference,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Adaptive => "adaptive",
            Self::Dense => "dense",
            Self::Succinct => "succinct",
            Self::FourRussians => "four-russians",
            Self::MasekPaterson => "masek-paterson",
            Self::Diagonal => "diagonal",
            Self::Direct => "direct",
            Self::Reference => "reference",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Text that names no [`Engine`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not one of {names}", names = names())]
pub struct UnknownEngine(String);

fn names() -> String {
    Vec::from_iter(Engine::ALL.iter().map(|engine| engine.name())).join(", ")
}

impl FromStr for Engine {
    type Err = UnknownEngine;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = Self::ALL.iter().copied().find(|engine| engine.name() == text);
        named.ok_or_else(|| UnknownEngine(text.to_owned()))
    }
}
