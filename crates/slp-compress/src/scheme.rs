use std::fmt;
use std::str::FromStr;

/// A way to find a string's grammar. It prints as, and parses from, its short name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// `local`: cuts and joins by hashes of what is nearby, and makes each loop a power.
    ///
    /// Equal substrings parse alike but for their ends, also in different strings, and the grammar
    /// is shallow. [`Local`](crate::Local) does the same to a stream.
    #[default]
    Local,
    /// `repair`: gives the most frequent pair of neighbours a rule, until no pair occurs twice.
    ///
    /// It finds repeats of any length, but indexes the whole input, of at most 2^31 symbols.
    RePair,
    /// `bpe`: Byte-Pair Encoding trained on the input, which is RePair stopped at 2^15 merges.
    ///
    /// [`compress_bpe`](crate::compress_bpe) takes another number of merges.
    Bpe,
    /// `lz77`: each factor is the longest string that also starts earlier, or a new symbol.
    ///
    /// z factors become an AVL grammar of O(z log N) rules and depth under 1.45 log₂ N. It indexes
    /// the whole input, of at most 2^31 symbols.
    Lz77,
    /// `lz78`: each phrase is the longest earlier phrase that matches, and one symbol more.
    ///
    /// Phrases grow slowly, so N symbols take at least √N rules, and the grammar can be as deep.
    Lz78,
    /// `lzw`: as LZ78, but the symbol that extends a phrase also starts the next one.
    ///
    /// The table is never full and never cleared.
    Lzw,
    /// `rle`: each run of one symbol is a power, in rules logarithmic in its length.
    ///
    /// It looks for no other repeats.
    RunLength,
    /// `naive`: the complete binary tree over the symbols, with equal subtrees shared.
    ///
    /// Each substring of 2^k symbols that starts at a multiple of 2^k has a variable, the same for
    /// equal substrings. So σ symbols need O(N / log_σ N) rules. It misses shifted repeats.
    Naive,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] = &[
        Self::Local,
        Self::RePair,
        Self::Bpe,
        Self::Lz77,
        Self::Lz78,
        Self::Lzw,
        Self::RunLength,
        Self::Naive,
    ];

    /// The short name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::RePair => "repair",
            Self::Bpe => "bpe",
            Self::Lz77 => "lz77",
            Self::Lz78 => "lz78",
            Self::Lzw => "lzw",
            Self::RunLength => "rle",
            Self::Naive => "naive",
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
