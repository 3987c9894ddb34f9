//! Cost models in whole numbers, kept from one short pair to the next.

use block_ed_kernels::UnitCosts;
use dist_tables::{CostModel, Costs, Letter, Letters};

use crate::methods::wavefront::{Mismatch, Penalties};
use num_integer::Integer;

/// A wavefront keeps a front for each level that one edit spans, so it takes no costs that span more.
const MOST_LEVELS: usize = 512;

/// So many models are kept.
const KEPT: usize = 4;

/// More expensive costs are left to an engine.
const LARGEST_COST: i64 = 1 << 28;

/// The letter of a byte that the costs do not know.
const UNKNOWN: u8 = u8::MAX;

pub(crate) struct Binding {
    pub(crate) costs: Costs<i64>,
    /// Unless the costs are uniform.
    pub(crate) table: Option<Box<GainTable>>,
}

/// What a matrix says of the ASCII symbols among its labels.
pub(crate) struct GainTable {
    /// By byte.
    letters: [u8; 256],
    /// By the column's letter, and then by the row's.
    pub(super) gains: Vec<i32>,
    pub(super) width: usize,
}

impl GainTable {
    /// Says whether each byte has a letter.
    pub(crate) fn translate(&self, bytes: &[u8], letters: &mut Vec<u8>) -> bool {
        letters.clear();
        letters.extend(bytes.iter().map(|&byte| self.letters[usize::from(byte)]));
        !letters.contains(&UNKNOWN)
    }
}

/// What pairing two letters gains over gaps. A loss of more than two openings is never taken, whatever it is.
#[inline]
pub(super) fn gain(costs: &Costs<i64>, a: Letter, b: Letter) -> i64 {
    (costs.delete(a) + costs.insert(b) - costs.replace(a, b)).max(-2 * costs.opening() - 1)
}

impl Binding {
    /// Costs that need no binding: those of an insertion, a deletion, a replacement and an opening.
    #[inline]
    pub(crate) fn whole(costs: [u16; 4]) -> Self {
        Self { costs: Costs::whole(costs), table: None }
    }

    fn new(model: &CostModel) -> Option<Self> {
        let labels = model.ascii_labels().map(Vec::from_iter);
        let bytes = labels.as_deref().unwrap_or_default();
        let name = |letter: Letter, _| Some(char::from(bytes[letter.index()]).into());
        let costs = model.exact(&Letters::new(bytes.len() as u32, name)).ok()?;
        let skip = costs.score_per_symbol().unwrap_or(0);
        if costs.largest().max(costs.opening()).max(skip) > LARGEST_COST {
            return None;
        }
        let table = labels.is_some().then(|| {
            let (all, mut letters) = (|| (0..bytes.len() as u32).map(Letter), [UNKNOWN; 256]);
            (0..).zip(bytes).for_each(|(letter, &byte)| letters[usize::from(byte)] = letter);
            let pairs = all().flat_map(|b| all().map(move |a| (a, b)));
            let gains = pairs.map(|(a, b)| gain(&costs, a, b) as i32).collect();
            Box::new(GainTable { letters, gains, width: bytes.len() })
        });
        Some(Self { costs, table })
    }
}

/// The models that were used last, the latest first. Those that cannot be bound are kept too.
#[derive(Default)]
pub(crate) struct Bindings(Vec<(CostModel, Option<Binding>)>);

impl Bindings {
    pub(crate) fn of(&mut self, model: &CostModel) -> Option<&Binding> {
        match self.0.iter().position(|kept| kept.0.is_identical(model)) {
            Some(0) => {}
            Some(at) => self.0[..=at].rotate_right(1),
            None => {
                self.0.truncate(KEPT - 1);
                self.0.insert(0, (model.clone(), Binding::new(model)));
            }
        }
        self.0[0].1.as_ref()
    }
}

/// The weights of edits. Each is below 2^30.
#[derive(Clone, Copy)]
pub(crate) struct Uniform {
    pub(crate) insert: u32,
    pub(crate) delete: u32,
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
    pub(crate) fn of(costs: &Costs<i64>) -> Option<Self> {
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

    /// The costs in levels of a wavefront, and twice the weight of a level. Both kinds of gap get their mean cost,
    /// which changes the weight of every path by the same amount.
    #[inline]
    pub(crate) fn penalties(self) -> Option<(Penalties, u64)> {
        let [extension, opening, mismatch] =
            [self.insert + self.delete, 2 * self.opening, 2 * self.replace];
        let mismatch = Some(mismatch).filter(|&cost| cost / 2 < opening + extension);
        if extension == 0 || mismatch == Some(0) {
            return None;
        }
        let level = extension.gcd(&opening).gcd(&mismatch.unwrap_or(0));
        let levels = |cost: u32| (cost / level) as usize;
        let mismatch = mismatch.map_or(Mismatch::Never, |cost| Mismatch::Costs(levels(cost)));
        let penalties =
            Penalties { mismatch, opening: levels(opening), extension: levels(extension) };
        (penalties.reach() <= MOST_LEVELS).then_some((penalties, level.into()))
    }

    /// Twice the weight of one edit at its [unit costs](Self::unit).
    #[inline]
    pub(crate) fn unit_level(self) -> u64 {
        u64::from(self.insert + self.delete)
    }

    /// The most levels that weigh at most `max`, where two levels weigh `level` and the rows outnumber the columns
    /// by `difference`.
    #[inline]
    pub(crate) fn levels_within(self, max: u64, level: u64, difference: i64) -> u64 {
        max.saturating_mul(2).saturating_add_signed(-self.unevenness(difference)) / level
    }

    /// The weight of a path of so many `levels`.
    #[inline]
    pub(crate) fn weight_of(self, levels: u64, level: u64, difference: i64) -> u64 {
        (level * levels).saturating_add_signed(self.unevenness(difference)).div_ceil(2)
    }

    /// Twice what any path weighs more than if both kinds of gap had their mean cost.
    #[inline]
    fn unevenness(self, difference: i64) -> i64 {
        (i64::from(self.delete) - i64::from(self.insert)) * difference
    }
}
