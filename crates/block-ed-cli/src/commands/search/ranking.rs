//! Holds the rows of each pattern's best records until all texts have been searched.

use block_ed::{Alignment, Hit, Value};
use block_ed_io::Loaded;
use slp_core::budget::{Account, Charge};

use super::sam::{Mapped, Sam};
use super::texts::Numbered;
use crate::failure::Result;
use crate::hits::{Place, Printer, Speller};

enum Row {
    Spelled(Vec<u8>),
    Mapped(Mapped),
}

impl Row {
    fn bytes(&self) -> u64 {
        let own = match self {
            Self::Spelled(row) => row.capacity(),
            Self::Mapped(mapped) => mapped.bytes(),
        };
        (own + 4 * size_of::<(Value, Self)>()) as u64
    }
}

pub(super) struct Ranking<'a> {
    count: usize,
    is_score: bool,
    /// By pattern, best first.
    rows: Vec<Vec<(Value, Row)>>,
    sam: Option<Sam<'a>>,
    held: Charge,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(
        count: usize,
        is_score: bool,
        patterns: &'a [Loaded],
        names: &'a [Vec<u8>],
        is_sam: bool,
        work: &Account,
    ) -> Result<Self> {
        let sam = is_sam.then(|| Sam::new(patterns, names, is_score, work.open())).transpose()?;
        Ok(Self {
            count,
            is_score,
            rows: patterns.iter().map(|_| Vec::new()).collect(),
            sam,
            held: work.open(),
        })
    }

    /// Takes the hits that a batch adds to the best so far, with their scripts if those are shown.
    pub(super) fn take(
        &mut self,
        batch: &[Numbered],
        (hits, scripts): (Vec<Hit>, Option<Vec<Alignment>>),
        speller: &mut Speller,
        printer: &mut Printer,
    ) -> Result<()> {
        self.sam.iter_mut().try_for_each(|sam| sam.add_references(batch, printer))?;
        let mut scripts = scripts.into_iter().flatten();
        for hit in hits {
            let (record, number) = (&batch[hit.text].0, batch[hit.text].1);
            let row = match (&self.sam, scripts.next()) {
                (Some(sam), Some(script)) => Row::Mapped(sam.mapped(&hit, record, &script)),
                (_, script) => {
                    let mut row = Vec::new();
                    speller.spell(hit, Place { record, number }, script, &mut row)?;
                    Row::Spelled(row)
                }
            };
            self.held.add(row.bytes())?;
            let rows = &mut self.rows[hit.pattern];
            let place = rows.partition_point(|old| {
                if self.is_score { old.0 >= hit.value } else { old.0 <= hit.value }
            });
            rows.insert(place, (hit.value, row));
            rows.drain(self.count.min(rows.len())..)
                .for_each(|beaten| self.held.release(beaten.1.bytes()));
        }
        Ok(())
    }

    pub(super) fn finish(mut self, printer: &mut Printer) -> Result<()> {
        self.sam.iter_mut().for_each(|sam| sam.end_header(printer));
        for (pattern, rows) in self.rows.iter().enumerate() {
            if let Some(sam) = self.sam.as_ref().filter(|_| rows.is_empty()) {
                printer.print_other(&sam.record(pattern, None)?);
            }
            for (place, (value, row)) in rows.iter().enumerate() {
                match (row, &self.sam) {
                    (Row::Mapped(mapped), Some(sam)) => {
                        printer.print(0, &sam.record(pattern, Some((mapped, *value, place)))?)
                    }
                    (Row::Spelled(row), _) => printer.print(0, row),
                    (Row::Mapped(_), None) => unreachable!("only SAM maps a hit"),
                }
            }
        }
        Ok(())
    }
}
