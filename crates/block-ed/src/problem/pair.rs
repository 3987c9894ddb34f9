//! One comparison, as every engine sees it.

use std::sync::OnceLock;

use dist_tables::{Letter, Value};
use slp_core::Slp;

use super::{Settings, Text, Weights};
use crate::budget::{Budget, Held};
use crate::terms::{Error, Total};

/// Each string's count of a letter, and its best gain.
const BYTES_PER_LETTER: u128 = 4 * size_of::<u64>() as u128;

/// Two strings over one alphabet, their costs, and what is asked about them.
pub(crate) struct Problem<'a> {
    pub(crate) a: Text<'a>,
    pub(crate) b: Text<'a>,
    pub(crate) weights: Weights,
    pub(crate) settings: Settings,
    /// The heaviest path that matters. Past it, an engine may answer with any heavier weight.
    pub(crate) limit: Option<Total>,
    /// Whether the engine must give a path. In a global alignment, neither string is then empty.
    pub(crate) wants_path: bool,
    /// How often each letter occurs in A, and in B.
    pub(crate) counts: [Vec<u64>; 2],
    pub(super) best_gains: OnceLock<[Vec<u64>; 2]>,
    _held: Held,
}

impl<'a> Problem<'a> {
    /// Takes two strings that have their letters, and costs that are bound to those.
    pub(crate) fn new(
        [a, b]: [Text<'a>; 2],
        mut weights: Weights,
        settings: Settings,
        budget: &Budget,
    ) -> Result<Self, Error> {
        if let Weights::Exact(exact) = &mut weights {
            exact.set_strings(&a, &b);
        }
        budget.count("length of A", a.len());
        budget.count("length of B", b.len());
        budget.count("alphabet", a.letters() as u64);
        let _held = budget.hold("counting the symbols", BYTES_PER_LETTER * a.letters() as u128)?;
        let counts = [&a, &b].map(|text| {
            let mut counts = vec![0; text.letters()];
            text.census().for_each(|(letter, count)| counts[letter.index()] = count);
            counts
        });
        let (limit, wants_path, best_gains) = Default::default();
        Ok(Self { a, b, weights, settings, limit, wants_path, counts, best_gains, _held })
    }

    /// Makes distances above `max` matter no more.
    pub(crate) fn set_limit(&mut self, max: Value) {
        self.limit = Some(self.weights.limit(max, None));
    }

    /// Asks the engine for a path too, unless there is only one.
    pub(crate) fn want_path(&mut self) {
        self.wants_path = !(self.lengths().contains(&0) && self.settings.is_global());
    }

    pub(crate) fn is_over(&self, total: Total) -> bool {
        self.limit.is_some_and(|limit| total > limit)
    }

    /// The least gain of a path within the limit.
    pub(crate) fn least_gain(&self) -> i128 {
        match (&self.weights, self.limit) {
            (Weights::Exact(exact), Some(Total::Exact(limit))) => {
                -(limit - exact.all_gaps).div_euclid(exact.gains.unit().into())
            }
            (Weights::Exact(exact), _) => exact.gain_of_gaps(self.lengths()),
            _ => 0,
        }
    }

    /// The size of the alphabet.
    pub(crate) fn letters(&self) -> usize {
        self.a.letters()
    }

    pub(crate) fn lengths(&self) -> [u64; 2] {
        [self.a.len(), self.b.len()]
    }

    /// The two lengths together.
    pub(crate) fn symbols(&self) -> u128 {
        u128::from(self.a.len()) + u128::from(self.b.len())
    }

    /// Fails unless both strings would fit expanded, with `extra` more bytes for each symbol.
    pub(crate) fn afford_plain(&self, extra: u64, budget: &Budget) -> Result<(), Error> {
        let letters = self.a.bytes_to_expand() + self.b.bytes_to_expand();
        budget.afford("expanding the strings", letters + self.symbols() * u128::from(extra))
    }

    /// Both strings expanded, with a charge of `extra` more bytes for each symbol.
    pub(crate) fn plain(
        &self,
        extra: u64,
        budget: &Budget,
    ) -> Result<(&[Letter], &[Letter], Held), Error> {
        self.afford_plain(extra, budget)?;
        let held = budget.hold("expanding the strings", self.symbols() * u128::from(extra))?;
        let [a, b] = Text::both_plain([&self.a, &self.b], budget)?;
        Ok((a, b, held))
    }

    /// Both strings as grammars whose symbols are the letters' numbers.
    pub(crate) fn grammars(&self, budget: &Budget) -> Result<(&Slp, &Slp), Error> {
        if !(self.a.is_compressed() && self.b.is_compressed()) {
            budget.phase("compress", 0);
        }
        let [scheme_a, scheme_b] = self.settings.schemes;
        let (a, b) =
            rayon::join(|| self.a.grammar(scheme_a, budget), || self.b.grammar(scheme_b, budget));
        let (a, b) = (a?, b?);
        budget.count("rules of A", a.rule_count() as u64);
        budget.count("rules of B", b.rule_count() as u64);
        Ok((a, b))
    }

    /// Checks that a sum of `per_symbol` for each symbol stays within 2^61, for engines that keep
    /// totals in 64 bits.
    pub(crate) fn check_totals(&self, per_symbol: u64) -> Result<(), Error> {
        match self.symbols().checked_mul(per_symbol.into()) {
            Some(total) if total < 1 << 61 => Ok(()),
            _ => Err(Error::Overflow),
        }
    }

    /// What the user's cost model calls a path of this weight.
    pub(crate) fn value(&self, total: Total) -> Result<Value, Error> {
        self.weights.value(total, self.symbols())
    }
}
