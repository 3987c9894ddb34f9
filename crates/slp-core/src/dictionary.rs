use std::fmt;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{Error, Symbol};

/// Numbers byte strings from 0, in the order in which they are first seen.
///
/// All tokens lie in one arena, so each costs its bytes and about 16 more.
///
/// ```
/// let mut dictionary = slp_core::Dictionary::new();
/// let read = dictionary.intern(b"read")?;
/// assert_eq!(dictionary.intern(b"read")?, read);
/// assert_eq!(dictionary.token(read), Some(&b"read"[..]));
/// assert_eq!(dictionary.get(b"write"), None);
/// # Ok::<(), slp_core::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Dictionary {
    arena: Arena,
    index: HashTable<Symbol>,
}

#[derive(Clone, Default, PartialEq, Eq)]
struct Arena {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Arena {
    fn token(&self, symbol: Symbol) -> &[u8] {
        let index = symbol.0 as usize;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[index]]
    }
}

impl Dictionary {
    /// An empty dictionary.
    pub fn new() -> Self {
        Self::default()
    }

    /// The symbol of `token`, which is added if it is new.
    ///
    /// # Errors
    /// [`Error::TooManyTokens`] once every symbol is taken.
    pub fn intern(&mut self, token: &[u8]) -> Result<Symbol, Error> {
        let Self { arena, index } = self;
        let hash = FxBuildHasher.hash_one(token);
        if let Some(&known) = index.find(hash, |&known| arena.token(known) == token) {
            return Ok(known);
        }
        let symbol = Symbol(u32::try_from(arena.ends.len()).map_err(|_| Error::TooManyTokens)?);
        arena.bytes.extend_from_slice(token);
        arena.ends.push(arena.bytes.len());
        index.insert_unique(hash, symbol, |&known| FxBuildHasher.hash_one(arena.token(known)));
        Ok(symbol)
    }

    /// The symbol of `token`, if it has one.
    pub fn get(&self, token: &[u8]) -> Option<Symbol> {
        let hash = FxBuildHasher.hash_one(token);
        self.index.find(hash, |&known| self.arena.token(known) == token).copied()
    }

    /// The token of `symbol`, if it has one.
    pub fn token(&self, symbol: Symbol) -> Option<&[u8]> {
        ((symbol.0 as usize) < self.len()).then(|| self.arena.token(symbol))
    }

    /// The number of distinct tokens.
    pub fn len(&self) -> usize {
        self.arena.ends.len()
    }

    /// Whether there are no tokens.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.arena == other.arena
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("len", &self.len()).finish_non_exhaustive()
    }
}
