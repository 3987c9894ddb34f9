//! Which pairs are computed: their selection, their numbers, their shards, and the checksum that those share.

use dist_tables::{Costs, Letter, Weight};
use slp_core::{Rule, Symbol};

use super::strings::Places;
use crate::Value;
use crate::problem::{Content, Input, Lettering, Text, Weights};
use crate::tasks::options::Options;
use crate::terms::{Both, Total, sort_by_number};

/// One of several shares of a matrix, which take about the same work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    /// Share `number` of `count`. `None` unless the number is from 1 to `count`.
    pub fn new(number: u32, count: u32) -> Option<Self> {
        let index = number.checked_sub(1).filter(|&index| index < count)?;
        Some(Self { index: index.into(), count: count.into() })
    }

    /// Which share it is, from 1.
    pub fn number(self) -> u32 {
        self.index as u32 + 1
    }

    /// How many shares there are.
    pub fn count(self) -> u32 {
        self.count as u32
    }

    /// Whether it gets this one of some pairs or rows.
    pub(super) fn has(self, number: u64) -> bool {
        self.pair_in(number / self.count) == number
    }

    /// Its pair in a round of dealing. Rounds go to and fro, so no shard always gets the most expensive.
    fn pair_in(self, round: u64) -> u64 {
        let place = if round.is_multiple_of(2) { self.index } else { self.count - 1 - self.index };
        round * self.count + place
    }
}

/// Pairs of long strings come first, and the diagonal last. A *slot* numbers those of one shard.
#[derive(Debug)]
pub(super) struct Order {
    pub(super) lengths: Vec<u64>,
    pub(super) is_symmetric: bool,
    /// The inputs from the longest down, and each one's place in that list.
    pub(super) ranked: Vec<usize>,
    ranks: Vec<u64>,
    pub(super) shard: Shard,
}

fn triangle(side: u64) -> u64 {
    side * side.saturating_sub(1) / 2
}

impl Order {
    pub(super) fn new(lengths: Vec<u64>, is_symmetric: bool, shard: Shard) -> Self {
        let mut ranked: Vec<usize> = (0..lengths.len()).collect();
        sort_by_number(&mut ranked, |&input| u64::MAX - lengths[input]);
        let mut ranks = vec![0; lengths.len()];
        (0..).zip(&ranked).for_each(|(rank, &input)| ranks[input] = rank);
        Self { lengths, is_symmetric, ranked, ranks, shard }
    }

    fn directions(&self) -> u64 {
        if self.is_symmetric { 1 } else { 2 }
    }

    fn off_diagonal(&self) -> u64 {
        self.directions() * triangle(self.ranks.len() as u64)
    }

    pub(super) fn slots(&self) -> u64 {
        let pairs = self.off_diagonal() + self.ranks.len() as u64;
        let rounds = pairs / self.shard.count;
        rounds + u64::from(self.shard.pair_in(rounds) < pairs)
    }

    /// The row and the column.
    pub(super) fn pair(&self, slot: u64) -> [usize; 2] {
        let number = self.shard.pair_in(slot);
        if let Some(rank) = number.checked_sub(self.off_diagonal()) {
            return [self.ranked[rank as usize]; 2];
        }
        let (unordered, is_turned) = (number / self.directions(), number % self.directions() == 1);
        let shorter = (1 + 8 * unordered).isqrt().div_ceil(2);
        let longer = unordered - triangle(shorter);
        if is_turned { [longer, shorter] } else { [shorter, longer] }
            .both(|r| self.ranked[r as usize])
    }

    pub(super) fn slot(&self, row: usize, column: usize) -> Option<u64> {
        let (row, column) = (*self.ranks.get(row)?, *self.ranks.get(column)?);
        let number = if row == column {
            self.off_diagonal() + row
        } else {
            let unordered = triangle(row.max(column)) + row.min(column);
            self.directions() * unordered + u64::from(!self.is_symmetric && row < column)
        };
        if self.shard == Shard::WHOLE {
            return Some(number);
        }
        Some(number / self.shard.count).filter(|&slot| self.shard.pair_in(slot) == number)
    }
}

/// Which entries [`Comparer::entries`](crate::Comparer::entries) gives.
#[derive(Clone, Debug)]
#[must_use]
pub struct Selection<'a> {
    pub(super) columns: Option<Vec<Input<'a>>>,
    pub(super) max: Option<Value>,
    pub(super) top: Option<usize>,
    pub(super) shard: Option<Shard>,
}

impl<'a> Selection<'a> {
    /// Each pair of two inputs: once if the costs are symmetric, and otherwise in both directions.
    pub fn all() -> Self {
        Self { columns: None, max: None, top: None, shard: None }
    }

    /// Each input with each of these columns.
    pub fn against(columns: impl IntoIterator<Item = impl Into<Input<'a>>>) -> Self {
        Self { columns: Some(columns.into_iter().map(Into::into).collect()), ..Self::all() }
    }

    /// Only those with a distance of at most `max`.
    pub fn within(self, max: impl Into<Value>) -> Self {
        Self { max: Some(max.into()), ..self }
    }

    /// Only the best `count` of each row, best first and then in order. Among [all](Self::all) inputs, each row
    /// then has every other input as a column.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use block_ed::{Comparer, Selection};
    ///
    /// let mut nearest = Vec::new();
    /// Comparer::new().entries(["oak", "elm", "oat"], Selection::all().top(1), |entry| {
    ///     nearest.push(entry.column);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(nearest, [2, 0, 0]);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn top(self, count: usize) -> Self {
        Self { top: Some(count), ..self }
    }

    /// Only one share of the rows.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }
}

/// An entry of a matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The place of A among the inputs, from 0.
    pub row: usize,
    /// The place of B among the columns, which are the inputs unless others were given.
    pub column: usize,
    /// The distance or the score.
    pub value: Value,
}

/// What is known once the entries have been listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listed {
    /// How many there were.
    pub entries: u64,
    /// As [`Distances::fingerprint`](crate::Distances::fingerprint), if a [shard](Selection::shard) was selected. Otherwise it is 0.
    pub fingerprint: u64,
}

/// A prime, since Thue-Morse strings defeat a power of two.
const MODULUS: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0b7e_1516_28ae_d2a7;

fn multiply_add(x: u64, y: u64, z: u64) -> u64 {
    let all = u128::from(x) * u128::from(y) + u128::from(z);
    let folded = (all as u64 & MODULUS) + (all >> 61) as u64;
    folded.checked_sub(MODULUS).unwrap_or(folded)
}

fn hash(items: impl IntoIterator<Item = u64>) -> u64 {
    items.into_iter().fold(0, |hash, item| multiply_add(hash, BASE, item % MODULUS + 1))
}

/// A checksum of a matrix's inputs and costs. It guards against mistakes, not against forgery.
///
/// `order` has all letters, by the numbers that they are to have.
pub(super) fn fingerprint(
    (options, is_normalized): (&Options, bool),
    (lettering, order): (&Lettering, &[Letter]),
    (texts, places): (&[Text<'_>], &Places),
    weights: &Weights,
) -> u64 {
    let spelled = |text: String| hash(text.bytes().map(u64::from));
    let (letters, mut numbers) = (order.iter().copied(), vec![0; lettering.len()]);
    (0..).zip(order).for_each(|(number, letter)| numbers[letter.index()] = number);
    let (costs, one) = match weights {
        Weights::Exact(exact) => (of_costs(&exact.costs, letters.clone(), |w| w as u64), 1.into()),
        Weights::Float(costs) => {
            (of_costs(costs, letters.clone(), f64::to_bits), Total::Float(1.0))
        }
    };
    let scale = [0, 1].both(|symbols| weights.value(one, symbols).map(|value| value.to_string()));
    let scale = scale.into_iter().flatten().map(spelled);
    let ends = (!options.is_global())
        .then(|| if options.is_local { 0 } else { options.free_ends.0.into() });
    let labels = letters.map(|letter| spelled(lettering.label(letter)));
    let strings = (0..places.len()).map(|input| match places.get(input) {
        Ok(letters) => hash(letters.iter().map(|letter| numbers[letter.index()].into())),
        Err(text) => of_text(&texts[text], &numbers),
    });
    hash(
        strings
            .chain(labels)
            .chain(scale)
            .chain([costs])
            .chain(ends)
            .chain(is_normalized.then_some(BASE)),
    )
}

fn of_costs<W: Weight>(
    costs: &Costs<W>,
    letters: impl Iterator<Item = Letter> + Clone,
    bits: fn(W) -> u64,
) -> u64 {
    let letters = letters.take(if costs.is_uniform() { 2 } else { usize::MAX });
    let row = |a: Letter| {
        letters.clone().map(move |b| costs.replace(a, b)).chain([costs.insert(a), costs.delete(a)])
    };
    hash(
        letters
            .clone()
            .flat_map(row)
            .chain(Some(costs.opening()).filter(|&opening| opening > W::ZERO))
            .map(bits),
    )
}

/// The same for a string and for any grammar of it.
fn of_text(text: &Text<'_>, numbers: &[u32]) -> u64 {
    let number = |symbol: Symbol| u64::from(numbers[text.letter(symbol).index()]);
    match text.content() {
        Content::Bytes(bytes) => hash(bytes.iter().map(|&byte| number(byte.into()))),
        Content::Chars(chars) => hash(chars.chars().map(|c| number(c.into()))),
        Content::Symbols(symbols) => hash(symbols.iter().copied().map(number)),
        Content::Grammar(slp) => {
            // Each variable's hash, and the base to the power of its length.
            let mut all: Vec<(u64, u64)> = Vec::with_capacity(slp.rule_count());
            for variable in slp.variables() {
                all.push(match slp.rule(variable) {
                    Rule::Terminal(symbol) => (hash([number(symbol)]), BASE),
                    Rule::Pair(left, right) => {
                        let (left, right) = (all[left.index()], all[right.index()]);
                        (multiply_add(left.0, right.1, right.0), multiply_add(left.1, right.1, 0))
                    }
                });
            }
            all.last().map_or(0, |root| root.0)
        }
    }
}
