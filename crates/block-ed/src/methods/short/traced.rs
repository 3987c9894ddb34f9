//! A path at unit costs, from a band that is recorded whole.

use block_ed_kernels::{ColumnRecord, UnitCosts, WordBand, shared_byte_suffix};
use dist_tables::isa::Isa;

use crate::script::{Edit, Trail};
use crate::terms::Both;

/// A band in one word may have so many columns.
const LONGEST: usize = 1 << 16;

/// A wider one is left to an engine if its grid has more cells, or a longer side.
const MOST_CELLS: usize = 1 << 21;
const LONGEST_WIDE: usize = 1 << 12;

pub(crate) struct Traced {
    record: ColumnRecord,
    isa: Isa,
}

impl Traced {
    pub(crate) fn new(isa: Isa) -> Self {
        Self { record: ColumnRecord::default(), isa }
    }

    fn word_band([a, b]: [&[u8]; 2]) -> Option<WordBand> {
        WordBand::new([a.len(), b.len()], WordBand::MOST_EDITS).filter(|_| b.len() <= LONGEST)
    }

    /// Whether [`Self::within`] takes these strings.
    pub(crate) fn fits([a, b]: [&[u8]; 2]) -> bool {
        a.len().max(b.len()) <= LONGEST_WIDE && a.len() * b.len() <= MOST_CELLS
    }

    /// In rough nanoseconds, if it takes strings at this distance.
    pub(crate) fn price(strings @ [a, b]: [&[u8]; 2], distance: usize) -> Option<usize> {
        match distance <= WordBand::MOST_EDITS && Self::word_band(strings).is_some() {
            true => Some(3 * b.len()),
            false => Self::fits(strings).then(|| (a.len().min(distance) / 64 + 3) * 3 * b.len()),
        }
    }

    /// Puts a best path before the `trail` and returns its cost, if a band of one word holds it.
    pub(crate) fn in_one_word(
        &mut self,
        strings: [&[u8]; 2],
        costs: UnitCosts,
        trail: &mut Trail,
    ) -> Option<u64> {
        let (band, record) = (Self::word_band(strings)?, &mut self.record);
        self.isa.enter(
            #[inline(always)]
            move || {
                if record.fill_band(costs, strings, band) {
                    Some(walk(record, strings, costs, trail))
                } else {
                    None
                }
            },
        )
    }

    /// The same for strings that [fit](Self::fits), and whose distance is at most `most`.
    pub(crate) fn within(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        costs: UnitCosts,
        most: usize,
        trail: &mut Trail,
    ) -> u64 {
        // One more diagonal at each side holds the steps that the walk looks at.
        let reach =
            [most + b.len() - a.len(), most + a.len() - b.len()].both(|twice| twice / 2 + 1);
        let record = &mut self.record;
        self.isa.enter(
            #[inline(always)]
            move || {
                record.fill(costs, strings, reach);
                walk(record, strings, costs, trail)
            },
        )
    }
}

/// Of equally good moves it keeps to a gap, so that gaps stay whole.
#[inline(always)]
fn walk(record: &ColumnRecord, [a, b]: [&[u8]; 2], costs: UnitCosts, trail: &mut Trail) -> u64 {
    let [unequal, equal] = if matches!(costs, UnitCosts::Indel) { [0, 1] } else { [1, 2] };
    let (mut i, mut j, mut latest, mut changes) = (a.len(), b.len(), Edit::Match, 0);
    while i > 0 && j > 0 {
        let is_equal = a[i - 1] == b[j - 1];
        let gain = if is_equal { equal } else { unequal };
        latest = if (!is_equal || latest == Edit::Delete) && record.down(i - 1, j) == 0 {
            Edit::Delete
        } else if (!is_equal || latest == Edit::Insert && record.down(i - 1, j) > 0)
            && record.down(i - 1, j - 1) + u64::from(latest == Edit::Insert) > gain
        {
            Edit::Insert
        } else if is_equal {
            let len = shared_byte_suffix(&a[..i], &b[..j]);
            trail.push(Edit::Match, len as u64);
            (i, j, latest) = (i - len, j - len, Edit::Match);
            continue;
        } else {
            Edit::Replace
        };
        trail.push(latest, 1);
        (i, j) = (i - usize::from(latest != Edit::Insert), j - usize::from(latest != Edit::Delete));
        changes += 1;
    }
    trail.push_gaps([i as u64, j as u64]);
    changes + (i + j) as u64
}
