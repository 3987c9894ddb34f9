//! Recompression (Jeż): parses strings afresh, working on their grammars alone.
//!
//! The strings are held as text over *letters*, which are the variables of the new grammar. Each
//! round replaces runs of one letter, and then chosen pairs of letters, wherever they occur. What
//! happens to a letter depends only on its neighbours, so equal substrings parse alike but for their
//! ends. Letters over a length limit sit the round out, which keeps siblings of similar length.

mod bodies;
mod roles;
mod writer;

use rustc_hash::FxHashMap;

use crate::budget::{Footprint, Watch};
use crate::{Builder, Error, Slp, VarId};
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
        Watch::unheard(|watch| watch.reparse(self))
    }
}

impl Watch<'_> {
    /// [`Slp::reparsed`].
    pub fn reparse(&mut self, slp: &Slp) -> Result<Slp, Error> {
        let (letters, roots) = Recompression::start(&[slp], self)?.finish(self)?;
        self.finish(letters, roots[0], slp.alphabet().clone())
    }
}

/// The joint parsing of several strings, a round at a time, for callers that do other work between rounds.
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
#[derive(Debug)]
pub struct Recompression {
    letters: Builder,
    bodies: Bodies,
    /// The length of the longest letter that takes part in the next round.
    limit: u64,
}

impl Recompression {
    /// Starts on the strings of `grammars`, in one pass over their rules.
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the grammars together pass the limit.
    pub fn new(grammars: &[&Slp]) -> Result<Self, Error> {
        Watch::unheard(|watch| Self::start(grammars, watch))
    }

    /// The size of what is left to parse. The next round takes time in proportion to it.
    pub fn size(&self) -> usize {
        self.bodies.size()
    }

    /// The heap bytes that it holds between rounds.
    pub fn bytes(&self) -> u64 {
        self.letters.bytes() + self.bodies.bytes()
    }

    /// Replaces runs and then pairs. Returns `false` if there was nothing left to replace.
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the new grammar passes the limit.
    pub fn round(&mut self) -> Result<bool, Error> {
        Watch::unheard(|watch| self.advance(watch))
    }

    /// Does the remaining rounds, and gives each string's new grammar, over `alphabet`.
    ///
    /// # Errors
    /// As for [`round`](Self::round).
    pub fn into_grammars(self, alphabet: &crate::Alphabet) -> Result<Vec<Slp>, Error> {
        let (letters, roots) = Watch::unheard(|watch| self.finish(watch))?;
        Ok(roots.into_iter().map(|root| letters.clone().finish(root, alphabet.clone())).collect())
    }

    /// Does the remaining rounds, and gives the letters and each string's root among them.
    pub(crate) fn finish(
        mut self,
        watch: &mut Watch<'_>,
    ) -> Result<(Builder, Vec<Option<VarId>>), Error> {
        while self.advance(watch)? {}
        Ok((self.letters, self.bodies.into_roots()))
    }

    pub(crate) fn start(grammars: &[&Slp], watch: &mut Watch<'_>) -> Result<Self, Error> {
        let mut letters = Builder::new();
        let bodies = Bodies::new(grammars, &mut letters, watch)?;
        Ok(Self { letters, bodies, limit: 1 })
    }

    fn advance(&mut self, watch: &mut Watch<'_>) -> Result<bool, Error> {
        if self.size() == 0 {
            return Ok(false);
        }
        self.replace_runs(watch)?;
        let least_useful_limit = self.replace_pairs(watch)?;
        self.limit = self.limit.saturating_add(self.limit.div_ceil(2)).max(least_useful_limit);
        Ok(true)
    }

    fn idle_roles(&self, watch: &mut Watch<'_>) -> Result<Vec<Role>, Error> {
        watch.tell(self.bytes() + self.letters.rule_count() as u64)?;
        Ok(vec![Role::Idle; self.letters.rule_count()])
    }

    fn replace_runs(&mut self, watch: &mut Watch<'_>) -> Result<(), Error> {
        let mut roles = self.idle_roles(watch)?;
        let mut found = false;
        self.bodies.for_each_neighbours(|left, right, _| {
            if left == right && self.letters.len_of(left) <= self.limit {
                roles[left.index()] = Role::Run;
                found = true;
            }
            watch.tick()
        })?;
        if found {
            self.bodies.replace(&roles, &mut self.letters, &mut watch.beside(roles.held()))?;
        }
        Ok(())
    }

    /// Returns the least limit at which any two neighbours took part, or could have.
    fn replace_pairs(&mut self, watch: &mut Watch<'_>) -> Result<u64, Error> {
        let mut roles = self.idle_roles(watch)?;
        let held = self.bytes() + roles.held();
        let mut weights: FxHashMap<u64, u64> = FxHashMap::default();
        let mut least = u64::MAX;
        self.bodies.for_each_neighbours(|left, right, occurrences| {
            let longer = self.letters.len_of(left).max(self.letters.len_of(right));
            least = least.min(longer);
            if longer <= self.limit && left != right {
                if weights.len() == weights.capacity() {
                    watch.tell(held + weights.peak(1))?;
                    weights.reserve(1);
                }
                let weight = weights.entry(roles::key(left, right)).or_default();
                *weight = weight.saturating_add(occurrences);
            }
            watch.tick()
        })?;
        if !weights.is_empty() {
            // The choice lists the weights, and may copy the roles.
            watch.tell(held + weights.held() + 16 * weights.len() as u64 + roles.held())?;
            roles::choose_pairs(weights, &mut roles);
            self.bodies.replace(&roles, &mut self.letters, &mut watch.beside(roles.held()))?;
        }
        Ok(least)
    }
}
