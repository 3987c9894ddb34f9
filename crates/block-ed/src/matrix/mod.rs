//! All pairs of many strings, in parallel.
//!
//! The strings are lettered together and the costs are bound once, so that what one pair teaches
//! the adaptive engine holds for the next.

mod batch;
mod distances;
mod fingerprint;
mod order;
mod team;

use dist_tables::{Costs, Letter, Weight};

use crate::job::Weights;
use crate::meter::Meter;
use crate::text::Text;
use crate::{Comparer, Error, Input, Outcome};
pub use distances::Distances;
use order::Order;
pub use order::Shard;
use team::Team;

impl Comparer {
    /// The distance, or the score, from each input to each, itself included.
    ///
    /// The budgets hold for the whole matrix, and the engine is chosen for each pair.
    ///
    /// ```
    /// let matrix = block_ed::Comparer::new().matrix(["kitten", "sitting", "mitten"])?.value;
    /// assert_eq!(matrix.get(1, 0), Some(3.into()));
    /// assert_eq!(matrix.get(0, 2), Some(1.into()));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn matrix<'a>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input<'a>>>,
    ) -> Result<Outcome<Distances>, Error> {
        self.matrix_shard(inputs, Shard::WHOLE)
    }

    /// One share of [`matrix`](Self::matrix). Given the same inputs and costs, each entry is in
    /// exactly one shard.
    ///
    /// ```
    /// use block_ed::{Comparer, Shard};
    ///
    /// let (words, mut entries) = (["kitten", "sitting", "mitten"], Vec::new());
    /// for shard in (1..=2).filter_map(|number| Shard::new(number, 2)) {
    ///     entries.extend(Comparer::new().matrix_shard(words, shard)?.value.entries());
    /// }
    /// assert_eq!(entries.len(), 6); // The diagonal, and one of each mirrored pair.
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn matrix_shard<'a>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input<'a>>>,
        shard: Shard,
    ) -> Result<Outcome<Distances>, Error> {
        let meter = Meter::new(self);
        let inputs: Vec<Input<'_>> = inputs.into_iter().map(Into::into).collect();
        let (lettering, texts) = Text::all(&inputs)?;
        let weights = Weights::bind(self, &lettering.between(&texts, &texts))?;
        let (is_symmetric, is_free) = match &weights {
            Weights::Exact(exact) => properties(&exact.costs, lettering.len()),
            Weights::Float(costs) => properties(costs, lettering.len()),
        };
        meter.count("inputs", texts.len() as u64);
        meter.count("alphabet", lettering.len() as u64);
        let order = Order::new(texts.iter().map(Text::len).collect(), is_symmetric, shard);
        let fingerprint = fingerprint::of(&lettering, &texts, &weights);
        let distances = Distances::new(order, weights, fingerprint, &meter)?;
        self.on_threads(|| Team::new(self, &meter, &texts, &is_free, &distances)?.run())?;
        Ok(Outcome { value: distances, report: meter.finish() })
    }
}

/// Whether the costs are the same in both directions, and which letters are free to keep.
fn properties<W: Weight>(costs: &Costs<W>, letters: usize) -> (bool, Vec<bool>) {
    let all = || (0..letters as u32).map(Letter);
    let is_mirrored = |a: Letter| all().all(|b| costs.replace(a, b) == costs.replace(b, a));
    let is_symmetric = all().all(|letter| {
        costs.insert(letter) == costs.delete(letter) && (costs.is_uniform() || is_mirrored(letter))
    });
    (is_symmetric, all().map(|letter| costs.replace(letter, letter) == W::ZERO).collect())
}
