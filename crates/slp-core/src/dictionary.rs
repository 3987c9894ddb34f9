use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::budget::{Footprint, Watch};
use crate::index::{Index, hash};
use crate::rule::Node;
use crate::{Error, Symbol, Symbols, VarId};

/// So many look-ups wait for memory together.
const BATCH: usize = 64;

/// Only a token with more bytes than this may stay rules.
pub(crate) const LONGEST_SPELLED: u64 = 1 << 10;

/// Numbers byte strings from 0, in the order in which they are first seen.
///
/// All tokens lie in one arena, so each costs its bytes and about 20 more.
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
    /// It is made when it is first needed.
    index: OnceLock<Index>,
    /// The first symbols stay rules. Each is a range in the string of these, and is empty in the arena.
    long: Vec<Range<u64>>,
    rules: Option<Arc<Vec<Node>>>,
}

#[derive(Clone, Default, PartialEq, Eq)]
struct Arena {
    bytes: Vec<u8>,
    /// The low half of each token's end. Millions of short lines would otherwise take less room than these.
    ends: Vec<u32>,
    /// The first token whose end has each high half, from 1.
    carries: Vec<usize>,
}

impl Arena {
    #[inline(always)]
    fn token(&self, symbol: Symbol) -> &[u8] {
        let index = symbol.0 as usize;
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.end(before))..self.end(index)]
    }

    #[inline(always)]
    fn end(&self, index: usize) -> usize {
        let high = self.carries.iter().take_while(|&&first| first <= index).count() as u64;
        (high << 32 | u64::from(self.ends[index])) as usize
    }

    #[inline]
    fn push(&mut self, token: &[u8]) {
        self.bytes.extend_from_slice(token);
        while self.carries.len() < (self.bytes.len() as u64 >> 32) as usize {
            self.carries.push(self.ends.len());
        }
        self.ends.push(self.bytes.len() as u32);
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
        Watch::unheard(|watch| watch.intern(self, token))
    }

    /// These ranges of the bytes that `rules` generate, which all differ.
    pub(crate) fn of_long_tokens(rules: Arc<Vec<Node>>, long: Vec<Range<u64>>) -> Self {
        let arena = Arena { ends: vec![0; long.len()], ..Arena::default() };
        Self { arena, rules: (!long.is_empty()).then_some(rules), long, ..Self::default() }
    }

    #[inline(always)]
    fn index(&self) -> &Index {
        let symbols = (self.long.len()..self.len()).map(|number| Symbol(number as u32));
        self.index
            .get_or_init(|| Index::of(symbols.map(|symbol| (symbol, self.arena.token(symbol)))))
    }

    /// Frees the hash table, which for short tokens is half of the memory. The next look-up makes it again.
    ///
    /// ```
    /// let mut dictionary = slp_core::Dictionary::new();
    /// let (open, before) = (dictionary.intern(b"open")?, dictionary.bytes());
    /// dictionary.drop_index();
    /// assert!(dictionary.bytes() < before && dictionary.get(b"open") == Some(open));
    /// # Ok::<(), slp_core::Error>(())
    /// ```
    pub fn drop_index(&mut self) {
        self.index.take();
    }

    #[inline(always)]
    fn find(&self, hash: u32, token: &[u8]) -> Option<Symbol> {
        let spelled = self.index().find(hash, |known| self.arena.token(known) == token);
        if spelled.is_none() && token.len() as u64 > LONGEST_SPELLED {
            self.find_long(token)
        } else {
            spelled
        }
    }

    #[cold]
    fn find_long(&self, token: &[u8]) -> Option<Symbol> {
        let is_as_long = |&long: &Symbol| self.token_len(long) == Some(token.len() as u64);
        self.long_tokens()
            .filter(is_as_long)
            .find(|&long| self.bytes_of(long).eq(token.iter().copied()))
    }

    /// The heap bytes that it holds.
    pub fn bytes(&self) -> u64 {
        let long = self.long.held() + self.rules.as_ref().map_or(0, |rules| rules.held());
        self.arena.bytes.held()
            + self.arena.ends.held()
            + self.index.get().map_or(0, Index::bytes)
            + long
    }

    /// Gives back the room for more tokens.
    pub fn shrink_to_fit(&mut self) {
        self.arena.bytes.shrink_to_fit();
        self.arena.ends.shrink_to_fit();
    }

    #[inline(always)]
    fn intern_hashed(
        &mut self,
        hash: u32,
        token: &[u8],
        watch: &mut Watch<'_>,
    ) -> Result<Symbol, Error> {
        if let Some(known) = self.find(hash, token) {
            return Ok(known);
        }
        let Arena { bytes, ends, .. } = &self.arena;
        if token.len() > bytes.capacity() - bytes.len()
            || ends.len() == ends.capacity()
            || self.index().growth(1) > 0
        {
            self.grow(token.len(), watch)?;
        }
        let symbol = match u32::try_from(self.len()) {
            Ok(number) if number < u32::MAX => Symbol(number),
            _ => return Err(Error::TooManyTokens),
        };
        self.arena.push(token);
        self.index.get_mut().expect("a look-up has made it").insert(hash, symbol);
        Ok(symbol)
    }

    /// Makes room for a token of `len` bytes.
    #[cold]
    fn grow(&mut self, len: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        let held = self.bytes();
        let (arena, index) =
            (&mut self.arena, self.index.get_mut().expect("a look-up has made it"));
        let (more_bytes, more_ends) = (growth(&arena.bytes, len), growth(&arena.ends, 1));
        let added = more_bytes + more_ends * size_of::<u32>();
        watch.tell(held + added as u64 + index.growth(1))?;
        arena
            .bytes
            .try_reserve_exact(arena.bytes.capacity() - arena.bytes.len() + more_bytes)
            .map_err(|_| Error::OutOfMemory)?;
        arena
            .ends
            .try_reserve_exact(arena.ends.capacity() - arena.ends.len() + more_ends)
            .map_err(|_| Error::OutOfMemory)?;
        if index.growth(1) > 0 {
            index.grow(1)?;
        }
        watch.tell(self.bytes())
    }

    /// The symbol of `token`, if it has one.
    pub fn get(&self, token: &[u8]) -> Option<Symbol> {
        self.find(hash(token), token)
    }

    /// The token of `symbol`, if it has one that is spelled.
    ///
    /// [`Slp::to_unit`](crate::Slp::to_unit) may find lines or words that are far longer than their grammar. Those
    /// *stay rules*, and only [`bytes_of`](Self::bytes_of) gives their text.
    #[inline]
    pub fn token(&self, symbol: Symbol) -> Option<&[u8]> {
        (self.long.len()..self.len())
            .contains(&(symbol.0 as usize))
            .then(|| self.arena.token(symbol))
    }

    /// The symbols of the tokens that [stay rules](Self::token).
    ///
    /// ```
    /// let text = slp_core::text::read(r#"S -> "short\n" "long "^1000000000000"#.as_bytes())?;
    /// let lines = text.to_unit(slp_core::Unit::Line)?;
    /// let dictionary = lines.alphabet().dictionary().unwrap();
    /// let long = dictionary.long_tokens().next().unwrap();
    /// assert_eq!((dictionary.token(long), dictionary.token_len(long)), (None, Some(5_000_000_000_000)));
    /// assert!(dictionary.bytes_of(long).take(7).eq(*b"long lo"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn long_tokens(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.long.len() as u32).map(Symbol)
    }

    /// The length in bytes of the token of `symbol`, if it has one.
    pub fn token_len(&self, symbol: Symbol) -> Option<u64> {
        let long = self.long.get(symbol.0 as usize).map(|range| range.end - range.start);
        long.or_else(|| Some(self.token(symbol)?.len() as u64))
    }

    /// Streams the token of `symbol`. Without one, there are no bytes.
    pub fn bytes_of(&self, symbol: Symbol) -> impl Iterator<Item = u8> {
        let long = self
            .place_of(symbol)
            .map(|(rules, range)| Symbols::new(rules, Some(VarId(rules.len() as u32 - 1)), range));
        let spelled = self.token(symbol).unwrap_or_default().iter().copied();
        long.into_iter().flatten().map(|byte| byte.0 as u8).chain(spelled)
    }

    pub(crate) fn place_of(&self, symbol: Symbol) -> Option<(&Arc<Vec<Node>>, Range<u64>)> {
        Some((self.rules.as_ref()?, self.long.get(symbol.0 as usize)?.clone()))
    }

    /// The number of distinct tokens.
    #[inline]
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
        dictionary.intern_hashed(hash(token), token, self)
    }

    /// Makes room in the hash table for `more` tokens, which spares it growing step by step.
    ///
    /// ```
    /// let mut dictionary = slp_core::Dictionary::new();
    /// slp_core::budget::Watch::unheard(|watch| watch.expect_tokens(&mut dictionary, 1000))?;
    /// assert!(dictionary.bytes() > 8000);
    /// # Ok::<(), slp_core::Error>(())
    /// ```
    pub fn expect_tokens(&mut self, dictionary: &mut Dictionary, more: u32) -> Result<(), Error> {
        let growth = dictionary.index().growth(more as usize);
        self.tell(dictionary.bytes() + growth)?;
        if let Some(index) = dictionary.index.get_mut().filter(|_| growth > 0) {
            index.grow(more as usize)?;
        }
        self.tell(dictionary.bytes())
    }

    /// [`intern`](Self::intern) for many tokens, whose symbols are appended to `out`. On a large dictionary that is far faster.
    ///
    /// ```
    /// let (mut dictionary, mut symbols) = (slp_core::Dictionary::new(), Vec::new());
    /// let words = "to be or not to be".split(' ').map(str::as_bytes);
    /// slp_core::budget::Watch::unheard(|watch| watch.intern_all(&mut dictionary, words, &mut symbols))?;
    /// assert_eq!(symbols, [0, 1, 2, 3, 0, 1].map(slp_core::Symbol));
    /// # Ok::<(), slp_core::Error>(())
    /// ```
    pub fn intern_all<'t>(
        &mut self,
        dictionary: &mut Dictionary,
        tokens: impl IntoIterator<Item = &'t [u8]>,
        out: &mut Vec<Symbol>,
    ) -> Result<(), Error> {
        let (mut tokens, mut batch, mut hashes) =
            (tokens.into_iter().fuse(), [&[][..]; BATCH], [0; BATCH]);
        loop {
            // Lines mostly come again in the order in which they were first seen, which spares the look-up.
            let (mut expected, mut len) = (out.last().map_or(0, |last| last.0.wrapping_add(1)), 0);
            for token in tokens.by_ref() {
                if len == 0 && dictionary.token(Symbol(expected)) == Some(token) {
                    out.push(Symbol(expected));
                    expected += 1;
                    continue;
                }
                (batch[len], hashes[len]) = (token, hash(token));
                len += 1;
                if len == BATCH {
                    break;
                }
            }
            if len == 0 {
                return Ok(());
            }
            dictionary.index().fetch(&hashes[..len]);
            for (token, hash) in batch.into_iter().zip(hashes).take(len) {
                out.push(dictionary.intern_hashed(hash, token, self)?);
            }
        }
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
        (&self.arena, &self.long, &self.rules) == (&other.arena, &other.long, &other.rules)
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("len", &self.len()).finish_non_exhaustive()
    }
}
