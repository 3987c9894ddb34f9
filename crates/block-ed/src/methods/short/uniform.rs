//! One cost for each kind of edit.

use dist_tables::{Costs, Letter};

use block_ed_kernels::UnitCosts;

/// The weights of edits. Each is below 2^30.
#[derive(Clone, Copy)]
pub(crate) struct Uniform {
    pub(super) insert: u32,
    pub(super) delete: u32,
    pub(super) replace: u32,
    pub(super) opening: u32,
}

impl From<[u16; 4]> for Uniform {
    #[inline]
    fn from(costs: [u16; 4]) -> Self {
        let [insert, delete, replace, opening] = costs.map(u32::from);
        Self { insert, delete, replace, opening }
    }
}

impl Uniform {
    /// The caller knows that these are small enough.
    #[inline]
    pub(super) fn of(costs: &Costs<i64>) -> Option<Self> {
        let [a, b] = [0, 1].map(Letter);
        costs.is_uniform().then(|| Self {
            insert: costs.insert(b) as u32,
            delete: costs.delete(a) as u32,
            replace: costs.replace(a, b) as u32,
            opening: costs.opening() as u32,
        })
    }

    /// The unit costs that have the same best paths. They may differ from these by a factor, and by how the
    /// two kinds of gap share theirs.
    #[inline]
    pub(crate) fn unit(self) -> Option<UnitCosts> {
        let gaps = self.insert + self.delete;
        match self.replace {
            _ if self.opening > 0 || gaps == 0 => None,
            replace if replace >= gaps => Some(UnitCosts::Indel),
            replace => (2 * replace == gaps).then_some(UnitCosts::Levenshtein),
        }
    }

    /// Whether a path weighs the same at its [unit costs](Self::unit).
    #[inline]
    pub(crate) fn is_plain(self) -> bool {
        self.insert == 1 && self.delete == 1
    }

    /// The most that a path may weigh at its unit costs, to weigh `max` here. The rows outnumber the columns by
    /// `skew`.
    #[inline]
    pub(super) fn at_unit_costs(self, max: u64, skew: i64) -> u64 {
        max.saturating_mul(2).saturating_add_signed(-self.unevenness(skew))
            / u64::from(self.insert + self.delete)
    }

    /// What a path weighs here that has this `weight` at its unit costs.
    #[inline]
    pub(super) fn of_unit_costs(self, weight: u64, skew: i64) -> u64 {
        (u64::from(self.insert + self.delete) * weight)
            .saturating_add_signed(self.unevenness(skew))
            .div_ceil(2)
    }

    /// Twice what any path weighs more than if both kinds of gap had their mean cost.
    #[inline]
    fn unevenness(self, skew: i64) -> i64 {
        (i64::from(self.delete) - i64::from(self.insert)) * skew
    }
}
