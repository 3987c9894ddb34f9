//! Recompression (Jeż): parses strings afresh, working on their grammars alone.
//!
//! The strings are held as text over *letters*, which are the variables of the new grammar. Each
//! round replaces runs of one letter, and then chosen pairs of letters, wherever they occur. What
//! happens to a letter depends only on its neighbours, so equal substrings parse alike but for their
//! ends. Letters over a length limit sit the round out, which keeps siblings of similar length.

mod bodies;
mod roles;

use rustc_hash::FxHashMap;

use crate::{Builder, Error, Extensions, Slp, VarId};
use bodies::Bodies;
use roles::Role;

impl Slp {
    /// A grammar for the same string, of depth O(log N), in which equal substrings parse alike.
    ///
    /// It takes O(log N) passes over the rules, and expands nothing. Runs are built by
    /// [`Builder::power`], and frequent pairs are joined first.
    ///
    /// ```
    /// use slp_core::{Alphabet, Builder, Symbol};
    ///
    /// let mut builder = Builder::new();
    /// let mut chain = None;
    /// for position in 0..3000 {
    ///     let last = builder.terminal(Symbol(position % 3));
    ///     chain = builder.join(chain, Some(last))?;
    /// }
    /// let poor = builder.finish(chain, Alphabet::ids());
    /// let good = poor.reparsed()?;
    /// assert!(poor.rule_count() > 3000 && good.rule_count() < 30);
    /// assert!(good.symbols().eq(poor.symbols()));
    /// # Ok::<(), slp_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the new grammar passes the limit.
    pub fn reparsed(&self) -> Result<Self, Error> {
        let (letters, roots) = Recompression::new(&[self])?.finish()?;
        Ok(letters.finish(roots[0], self.alphabet().clone()))
    }
}

/// The joint parsing of several strings, a round at a time, for callers that watch a budget.
///
/// Symbols are compared by number: the grammars' alphabets are not consulted.
///
/// ```
/// use slp_core::{Recompression, text};
///
/// let a = text::read(r#"S -> "ab"^1000000 "a""#.as_bytes())?;
/// let b = text::read(r#"S -> "a" "ba"^1000000"#.as_bytes())?;
/// let mut recompression = Recompression::new(&[&a, &b])?;
/// while recompression.round()? {
///     assert!(recompression.bytes() < 1 << 20);
/// }
/// let [a, b] = &recompression.into_grammars(a.alphabet())?[..] else { unreachable!() };
/// assert_eq!(a.rule_count(), b.rule_count());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(hidden)]
#[derive(Debug)]
pub struct Recompression {
    letters: Builder,
    bodies: Bodies,
    /// The length of the longest letter that takes part in the next round.
    limit: u64,
    roles: Vec<Role>,
}

impl Recompression {
    /// Starts on the strings of `grammars`, in one pass over their rules.
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the grammars together pass the limit.
    pub fn new(grammars: &[&Slp]) -> Result<Self, Error> {
        let mut letters = Builder::new();
        let bodies = Bodies::new(grammars, &mut letters)?;
        Ok(Self { letters, bodies, limit: 1, roles: Vec::new() })
    }

    /// The size of what is left to parse. The next round takes time in proportion to it.
    pub fn size(&self) -> usize {
        self.bodies.size()
    }

    /// About the most memory that the next round holds, in bytes.
    pub fn bytes(&self) -> u64 {
        48 * self.size() as u64 + 40 * self.letters.rule_count() as u64
    }

    /// Replaces runs and then pairs. Returns `false` if there was nothing left to replace.
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the new grammar passes the limit.
    pub fn round(&mut self) -> Result<bool, Error> {
        if self.size() == 0 {
            return Ok(false);
        }
        self.replace_runs()?;
        let least_useful_limit = self.replace_pairs()?;
        self.limit = self.limit.saturating_add(self.limit.div_ceil(2)).max(least_useful_limit);
        Ok(true)
    }

    /// Does the remaining rounds, and gives each string's new grammar, over `alphabet`.
    ///
    /// # Errors
    /// As for [`round`](Self::round).
    pub fn into_grammars(self, alphabet: &crate::Alphabet) -> Result<Vec<Slp>, Error> {
        let (letters, roots) = self.finish()?;
        Ok(roots.into_iter().map(|root| letters.clone().finish(root, alphabet.clone())).collect())
    }

    /// Does the remaining rounds, and indexes the first string against the last.
    ///
    /// # Errors
    /// As for [`round`](Self::round).
    pub fn into_extensions(self) -> Result<Extensions, Error> {
        let (letters, roots) = self.finish()?;
        let ends = [roots.first(), roots.last()].map(|root| root.copied().flatten());
        Ok(Extensions::from_parse(&letters, ends))
    }

    pub(crate) fn finish(mut self) -> Result<(Builder, Vec<Option<VarId>>), Error> {
        while self.round()? {}
        Ok((self.letters, self.bodies.into_roots()))
    }

    fn clear_roles(&mut self) {
        self.roles.clear();
        self.roles.resize(self.letters.rule_count(), Role::Idle);
    }

    fn replace_runs(&mut self) -> Result<(), Error> {
        self.clear_roles();
        let mut found = false;
        self.bodies.for_each_neighbours(|left, right, _| {
            if left == right && self.letters.len_of(left) <= self.limit {
                self.roles[left.index()] = Role::Run;
                found = true;
            }
        });
        if found { self.bodies.replace(&self.roles, &mut self.letters) } else { Ok(()) }
    }

    /// Returns the least limit at which any two neighbours took part, or could have.
    fn replace_pairs(&mut self) -> Result<u64, Error> {
        self.clear_roles();
        let mut weights: FxHashMap<u64, u64> = FxHashMap::default();
        let mut least = u64::MAX;
        self.bodies.for_each_neighbours(|left, right, occurrences| {
            let longer = self.letters.len_of(left).max(self.letters.len_of(right));
            least = least.min(longer);
            if longer <= self.limit && left != right {
                let weight = weights.entry(roles::key(left, right)).or_default();
                *weight = weight.saturating_add(occurrences);
            }
        });
        if !weights.is_empty() {
            roles::choose_pairs(weights, &mut self.roles);
            self.bodies.replace(&self.roles, &mut self.letters)?;
        }
        Ok(least)
    }
}
