//! One comparison, as every engine sees it.

use std::num::NonZeroU64;
use std::sync::OnceLock;

use block_ed_kernels::Kernels;
use dist_tables::isa::Isa;
use dist_tables::{Costs, Gains, Letter, SuccinctWorkspace, Value, Weight};
use slp_core::Slp;

use super::text::Text;
use super::weights::Weights;
use crate::budget::{Budget, Held, side_by_side};
use crate::terms::{Both, Error, FreeEnd, Total};
use crate::{PartitionMethod, Scheme, Simd};

/// A letter's best gain in each string.
const BYTES_PER_LETTER: u128 = 2 * size_of::<u64>() as u128;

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
    pub(crate) overlap: Overlap,
    pub(super) best_gains: OnceLock<[Vec<u64>; 2]>,
    _held: Held,
}

/// What the counts of the letters say of the pairs of equal ones.
#[derive(Clone, Copy, Default)]
pub(crate) struct Overlap {
    /// The most that a path can pair.
    pub(crate) most: u64,
    /// As many as a path can surely pair: the most of any one letter.
    pub(crate) sure: u64,
    /// The cells of the grid that hold one.
    pub(crate) matches: u128,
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
        let overlap = a.histogram().fold(Overlap::default(), |sum, (letter, own)| {
            let other = b.count(letter);
            let (both, matches) = (own.min(other), u128::from(own) * u128::from(other));
            Overlap {
                most: sum.most + both,
                sure: sum.sure.max(both),
                matches: sum.matches + matches,
            }
        });
        let (limit, wants_path, best_gains) = Default::default();
        Ok(Self { a, b, weights, settings, limit, wants_path, overlap, best_gains, _held })
    }

    /// Makes the values that are worse than `worst` matter no more.
    pub(crate) fn set_limit(&mut self, worst: Value) {
        self.limit = Some(match self.weights.is_score() {
            true => self.weights.limit_of_score(worst, self.symbols()),
            false => self.weights.limit(worst, None),
        });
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

    /// What makes the kernels for its letters under these gains.
    pub(crate) fn kernels<'g>(&self, gains: &'g Gains) -> Kernels<'g> {
        Kernels { gains, letters: self.letters(), isa: self.settings.isa }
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
            side_by_side(|| self.a.grammar(scheme_a, budget), || self.b.grammar(scheme_b, budget));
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

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    /// How each side is compressed, where it is plain.
    pub(crate) schemes: [Scheme; 2],
    pub(crate) block_size: Option<NonZeroU64>,
    pub(crate) partition: PartitionMethod,
    pub(crate) simd: Option<Simd>,
    pub(crate) isa: Isa,
    /// Whether a good path will do, where the best is expensive.
    pub(crate) may_approximate: bool,
    /// Where a path may start, and where it may end.
    pub(crate) ends: [FreeEnd; 2],
}

impl Settings {
    pub(crate) fn is_global(&self) -> bool {
        self.ends == [FreeEnd::default(); 2]
    }

    pub(crate) fn merges_take_two_threads() -> bool {
        rayon::current_num_threads() > 1
    }

    pub(crate) fn succinct_workspace(&self) -> SuccinctWorkspace {
        let workspace = self.simd.and_then(SuccinctWorkspace::with_simd).unwrap_or_default();
        if Self::merges_take_two_threads() { workspace.on_two_threads() } else { workspace }
    }
}

impl Problem<'_> {
    /// Each letter of A with each letter of B.
    pub(crate) fn letter_pairs(&self) -> impl Iterator<Item = (Letter, Letter)> {
        self.a.histogram().flat_map(|(a, _)| self.b.histogram().map(move |(b, _)| (a, b)))
    }

    /// The letters that both strings have.
    pub(crate) fn shared_letters(&self) -> impl Iterator<Item = Letter> {
        self.a.histogram().map(|(letter, _)| letter).filter(|letter| self.b.has(*letter))
    }

    /// The least costs of a deletion and of an insertion, or 0 for an empty string.
    pub(crate) fn cheapest_gaps<W: Weight>(&self, costs: &Costs<W>) -> [f64; 2] {
        let count = if costs.is_uniform() { 1 } else { usize::MAX };
        let delete = self.a.histogram().take(count).map(|(a, _)| costs.delete(a)).reduce(W::lesser);
        let insert = self.b.histogram().take(count).map(|(b, _)| costs.insert(b)).reduce(W::lesser);
        [delete, insert].both(|cost| cost.map_or(0.0, W::to_f64))
    }

    /// What each letter can gain at best: in A against any letter of B, and in B against any of A.
    pub(crate) fn best_gains(&self, gains: &Gains) -> &[Vec<u64>; 2] {
        let best = |side: usize, gain: &dyn Fn(Letter, Letter) -> u64| -> Vec<u64> {
            let partners = [&self.a, &self.b][side];
            if let Some((equal, unequal)) = gains.uniform() {
                let mut best = vec![unequal; self.letters()];
                partners.histogram().for_each(|(letter, _)| best[letter.index()] = equal);
                return best;
            }
            let best_of = |letter: Letter| {
                partners.histogram().map(|(other, _)| gain(letter, other)).max().unwrap_or(0)
            };
            (0..self.letters() as u32).map(Letter).map(best_of).collect()
        };
        self.best_gains
            .get_or_init(|| [best(1, &|a, b| gains.gain(a, b)), best(0, &|b, a| gains.gain(a, b))])
    }
}
