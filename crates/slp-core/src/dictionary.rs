use std::fmt;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::budget::{Footprint, Watch, table_bytes};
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
///
/// let before = dictionary.bytes();
/// dictionary.shrink_to_fit();
/// assert!(dictionary.bytes() < before);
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
        let hash = FxBuildHasher.hash_one(token);
        let known = self.index.find(hash, |&known| self.arena.token(known) == token).copied();
        known.map_or_else(|| self.insert(hash, token), Ok)
    }

    /// The heap bytes that it holds.
    pub fn bytes(&self) -> u64 {
        self.arena.bytes.held() + self.arena.ends.held() + self.index.allocation_size() as u64
    }

    /// Gives back the room for more tokens.
    pub fn shrink_to_fit(&mut self) {
        self.arena.bytes.shrink_to_fit();
        self.arena.ends.shrink_to_fit();
    }

    #[inline]
    fn insert(&mut self, hash: u64, token: &[u8]) -> Result<Symbol, Error> {
        let Self { arena, index } = self;
        let symbol = Symbol(u32::try_from(arena.ends.len()).map_err(|_| Error::TooManyTokens)?);
        arena.bytes.extend_from_slice(token);
        arena.ends.push(arena.bytes.len());
        index.insert_unique(hash, symbol, |&known| FxBuildHasher.hash_one(arena.token(known)));
        Ok(symbol)
    }

    /// Makes room for a token of `len` bytes.
    #[cold]
    fn grow(&mut self, len: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        let held = self.bytes();
        let Self { arena, index } = self;
        let (more_bytes, more_ends) = (growth(&arena.bytes, len), growth(&arena.ends, 1));
        let entries = Some(index.len() + 1).filter(|&entries| entries > index.capacity());
        let table = entries.map_or(0, table_bytes::<Symbol>);
        let added = more_bytes + more_ends * size_of::<usize>();
        watch.tell(held + added as u64 + table)?;
        arena
            .bytes
            .try_reserve_exact(arena.bytes.capacity() - arena.bytes.len() + more_bytes)
            .map_err(|_| Error::OutOfMemory)?;
        arena
            .ends
            .try_reserve_exact(arena.ends.capacity() - arena.ends.len() + more_ends)
            .map_err(|_| Error::OutOfMemory)?;
        if let Some(entries) = entries {
            let hash = |symbol: &Symbol| FxBuildHasher.hash_one(arena.token(*symbol));
            let mut larger = HashTable::new();
            larger.try_reserve(entries, hash).map_err(|_| Error::OutOfMemory)?;
            // Filling it anew reads the arena in order, where moving the old one would jump about.
            *index = larger;
            for symbol in (0..arena.ends.len()).map(|number| Symbol(number as u32)) {
                index.insert_unique(hash(&symbol), symbol, hash);
            }
        }
        watch.tell(self.bytes())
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

impl Watch<'_> {
    /// [`Dictionary::intern`]. It tells what the dictionary holds only when that grows.
    ///
    /// The old block of tokens is not counted beside the new: allocators move large ones by remapping them.
    #[inline]
    pub fn intern(&mut self, dictionary: &mut Dictionary, token: &[u8]) -> Result<Symbol, Error> {
        let (Dictionary { arena, index }, hash) = (&*dictionary, FxBuildHasher.hash_one(token));
        if let Some(&known) = index.find(hash, |&known| arena.token(known) == token) {
            return Ok(known);
        }
        let has_room = token.len() <= arena.bytes.capacity() - arena.bytes.len()
            && dictionary.len() < arena.ends.capacity().min(index.capacity());
        if !has_room {
            dictionary.grow(token.len(), self)?;
        }
        dictionary.insert(hash, token)
    }
}

/// The capacity to add for `more` items. A quarter at a time leaves little of a budget unused.
fn growth<T>(items: &Vec<T>, more: usize) -> usize {
    match (items.len() + more).saturating_sub(items.capacity()) {
        0 => 0,
        lacking => lacking.max(items.capacity() / 4).max(16),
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
