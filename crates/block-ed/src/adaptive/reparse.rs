//! Starts again on better grammars, if the search is slow enough to pay for finding them.

use slp_core::Slp;

use super::search_on;
use crate::Error;
use crate::attempt::Attempt;
use crate::job::{Exact, Job, Total};
use crate::tables::{Profile, scale_holding};

/// Rough nanoseconds, and bytes, to re-parse a rule.
const PRICE: f64 = 2000.0;
const BYTES: u128 = 250;

/// The search gets this many times the price of re-parsing first.
const PATIENCE: f64 = 6.0;

/// A new grammar is taken if it has at most this share of the old one's variety.
const WORTHWHILE: f64 = 0.6;

pub(super) struct Reparsing<'a, 'j> {
    job: &'a Job<'j>,
    exact: &'a Exact,
    search: Box<dyn Attempt + 'a>,
    /// The grammars, while they are yet to be re-parsed, and the work until then.
    pending: Option<([&'a Slp; 2], f64)>,
}

impl<'a, 'j> Reparsing<'a, 'j> {
    pub(super) fn new(
        job: &'a Job<'j>,
        exact: &'a Exact,
        grammars: [&'a Slp; 2],
    ) -> Result<Self, Error> {
        let rules: usize = grammars.iter().map(|slp| slp.rule_count()).sum();
        let fits = job.meter.reserve("re-parsing", 3 * BYTES * rules as u128).is_ok();
        let pending = fits.then_some((grammars, PATIENCE * PRICE * rules as f64));
        Ok(Self { job, exact, search: search_on(job, exact, grammars, job.sharing)?, pending })
    }

    fn reparse(&mut self, [a, b]: [&Slp; 2]) -> Result<(), Error> {
        self.job.meter.phase("re-parse", 0);
        let better = |slp: &Slp| {
            slp.reparsed().map(|new| (variety(&new) <= WORTHWHILE * variety(slp)).then_some(new))
        };
        let (new_a, new_b) = rayon::join(|| better(a), || better(b));
        let (new_a, new_b) = (new_a?, new_b?);
        if new_a.is_some() || new_b.is_some() {
            self.job.meter.count(
                "grammars re-parsed",
                u64::from(new_a.is_some()) + u64::from(new_b.is_some()),
            );
            self.search = search_on(
                self.job,
                self.exact,
                [new_a.as_ref().unwrap_or(a), new_b.as_ref().unwrap_or(b)],
                None,
            )?;
        }
        Ok(())
    }
}

/// The number of distinct pieces, added up over the scales that the search works on.
fn variety(slp: &Slp) -> f64 {
    let scales = scale_holding(slp.len().min(128))..=scale_holding(slp.len());
    Profile::new(slp).cuts[scales].iter().map(|cut| cut.distinct).sum()
}

impl Attempt for Reparsing<'_, '_> {
    fn resume(&mut self, mut work: f64) -> Result<Option<Total>, Error> {
        match self.pending.take() {
            Some((grammars, wait)) if wait > work => self.pending = Some((grammars, wait - work)),
            Some((grammars, wait)) => {
                if let Some(total) = self.search.resume(wait)? {
                    return Ok(Some(total));
                }
                self.reparse(grammars)?;
                work -= wait;
            }
            None => {}
        }
        self.search.resume(work)
    }

    fn work_left(&self) -> f64 {
        self.search.work_left()
    }
}
