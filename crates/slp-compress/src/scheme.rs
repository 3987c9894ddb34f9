use std::fmt;
use std::str::FromStr;

/// A way to find a string's grammar. It prints as, and parses from, its short name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// `repair`: gives the most frequent pair of neighbours a rule, until no pair occurs twice.
    ///
    /// It finds repeats of any length, but indexes the whole input, of at most 2^31 symbols.
    #[default]
    RePair,
    /// `lz78`: each phrase is the longest earlier phrase that matches, and one symbol more.
    ///
    /// Phrases grow slowly, so N symbols take at least √N rules, and the grammar can be as deep.
    Lz78,
    /// `rle`: each run of one symbol is a power, in rules logarithmic in its length.
    ///
    /// It looks for no other repeats.
    RunLength,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] = &[Self::RePair, Self::Lz78, Self::RunLength];

    /// The short name.
    pub fn name(self) -> &'static str {
        match self {
            Self::RePair => "repair",
            Self::Lz78 => "lz78",
            Self::RunLength => "rle",
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Scheme {
    type Err = UnknownScheme;

    fn from_str(name: &str) -> Result<Self, UnknownScheme> {
        let known = Self::ALL.iter().find(|scheme| scheme.name().eq_ignore_ascii_case(name));
        known.copied().ok_or_else(|| UnknownScheme(name.to_owned()))
    }
}

/// A name that no [`Scheme`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown scheme {0:?}; choose one of {names}", names = all_names())]
pub struct UnknownScheme(String);

fn all_names() -> String {
    Scheme::ALL.iter().map(|scheme| scheme.name()).collect::<Vec<_>>().join(", ")
}
