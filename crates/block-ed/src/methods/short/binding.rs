//! Cost models in whole numbers, kept from one short pair to the next.

use dist_tables::{CostModel, Costs, Letter, Letters};

/// So many models are kept.
const KEPT: usize = 4;

/// Dearer costs are left to an engine.
const DEAREST: i64 = 1 << 28;

/// The letter of a byte that the costs do not know.
const UNKNOWN: u8 = u8::MAX;

pub(crate) struct Binding {
    pub(crate) costs: Costs<i64>,
    /// Unless the costs are uniform.
    pub(super) table: Option<Box<Table>>,
}

/// What a matrix says of the ASCII symbols among its labels.
pub(super) struct Table {
    /// By byte.
    letters: [u8; 256],
    /// By the column's letter, and then by the row's.
    pub(super) gains: Vec<i32>,
    pub(super) width: usize,
}

impl Table {
    /// Says whether each byte has a letter.
    pub(super) fn translate(&self, bytes: &[u8], letters: &mut Vec<u8>) -> bool {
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
        if costs.largest().max(costs.opening()).max(skip) > DEAREST {
            return None;
        }
        let table = labels.is_some().then(|| {
            let (all, mut letters) = (|| (0..bytes.len() as u32).map(Letter), [UNKNOWN; 256]);
            (0..).zip(bytes).for_each(|(letter, &byte)| letters[usize::from(byte)] = letter);
            let pairs = all().flat_map(|b| all().map(move |a| (a, b)));
            let gains = pairs.map(|(a, b)| gain(&costs, a, b) as i32).collect();
            Box::new(Table { letters, gains, width: bytes.len() })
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
