//! What follows from which letters occur in each string.

use dist_tables::{Costs, Gains, Letter, Weight};

use super::Problem;

impl Problem<'_> {
    /// Each letter of A with each letter of B.
    pub(crate) fn letter_pairs(&self) -> impl Iterator<Item = (Letter, Letter)> {
        self.a.census().flat_map(|(a, _)| self.b.census().map(move |(b, _)| (a, b)))
    }

    /// The letters that both strings have.
    pub(crate) fn shared_letters(&self) -> impl Iterator<Item = Letter> {
        self.a
            .census()
            .map(|(letter, _)| letter)
            .filter(|letter| self.counts[1][letter.index()] > 0)
    }

    /// The least costs of a deletion and of an insertion, or 0 for an empty string.
    pub(crate) fn cheapest_gaps<W: Weight>(&self, costs: &Costs<W>) -> [f64; 2] {
        let delete = self.a.census().map(|(a, _)| costs.delete(a)).reduce(W::lesser);
        let insert = self.b.census().map(|(b, _)| costs.insert(b)).reduce(W::lesser);
        [delete, insert].map(|cost| cost.map_or(0.0, W::to_f64))
    }

    /// What each letter can gain at best: in A against any letter of B, and in B against any of A.
    pub(crate) fn best_gains(&self, gains: &Gains) -> &[Vec<u64>; 2] {
        let best = |side: usize, gain: &dyn Fn(Letter, Letter) -> u64| -> Vec<u64> {
            let partners = [&self.a, &self.b][side];
            let best_of = |letter: Letter| match gains.uniform() {
                Some((equal, _)) if self.counts[side][letter.index()] > 0 => equal,
                Some((_, unequal)) => unequal,
                None => partners.census().map(|(other, _)| gain(letter, other)).max().unwrap_or(0),
            };
            (0..self.letters() as u32).map(Letter).map(best_of).collect()
        };
        self.best_gains
            .get_or_init(|| [best(1, &|a, b| gains.gain(a, b)), best(0, &|b, a| gains.gain(a, b))])
    }
}
