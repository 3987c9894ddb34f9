//! An edit script as its user sees it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::edit::{Counts, Edit, Trail};
use super::folds::Folds;
use super::runs::{Region, Run, Runs, Source, largest};
use super::slider::Lean;
use super::store::{EDITS, Script};
use super::tidy::{Deferred, tidy};
use crate::Value;
use crate::budget::Budget;
use crate::problem::{Input, Problem, Weights};
use crate::terms::{Both, Error, Total};

/// An optimal edit script, and its cost. It prints as an extended CIGAR.
///
/// Among equally cheap scripts, gaps that can be joined are, and each lies as far left as it goes.
/// A stretch that repeats is stored once, so a script of 10^11 runs may take a few megabytes.
///
/// ```
/// use block_ed::{Comparer, Edit};
///
/// let alignment = Comparer::new().align("kitten", "sitting")?.value;
/// assert_eq!(alignment.value().as_integer(), Some(3));
/// assert_eq!(alignment.to_string(), "1X3=1X1=1I");
/// let inserted = alignment.runs().find(|run| run.edit == Edit::Insert).unwrap();
/// assert_eq!(inserted.b, 6..7);
/// # Ok::<(), block_ed::Error>(())
/// ```
#[derive(Clone)]
pub struct Alignment {
    pub(crate) value: Value,
    pub(crate) script: Script,
    /// What tidies the script as it is read, if it is too long to have been.
    deferred: Option<Arc<Deferred>>,
}

impl Alignment {
    /// Makes the script of a problem tidy.
    pub(crate) fn new(
        value: Value,
        script: Script,
        problem: &Problem<'_>,
        budget: &Budget,
        lean: Lean,
    ) -> Result<Self, Error> {
        let (script, deferred) = tidy(script, problem, budget, lean)?;
        Ok(Self { value, script, deferred: deferred.map(Arc::new) })
    }

    /// That of a script that is tidy already.
    #[inline]
    pub(crate) fn of_tidy(value: Value, script: Script) -> Self {
        Self { value, script, deferred: None }
    }

    /// Reads back what one printed, given the vertex where it starts. `None` if that is no such CIGAR.
    ///
    /// ```
    /// use block_ed::Alignment;
    ///
    /// let read = |cigar| Alignment::from_cigar(3.into(), [5, 0], cigar);
    /// let alignment = read("1X30=2I").unwrap();
    /// assert_eq!((alignment.to_string(), alignment.ranges()), ("1X30=2I".into(), [5..36, 0..33]));
    /// for bad in ["1M", "X", "1=2", "1é", "18446744073709551615D"] {
    ///     assert!(read(bad).is_none(), "{bad}");
    /// }
    /// ```
    pub fn from_cigar(value: Value, origin: [u64; 2], cigar: &str) -> Option<Self> {
        let (mut trail, mut extent) = (Trail::default(), origin[0].max(origin[1]));
        for run in cigar.split_inclusive(|letter: char| !letter.is_ascii_digit()) {
            let (edit, count) =
                EDITS.into_iter().find_map(|edit| Some((edit, run.strip_suffix(edit.cigar())?)))?;
            let count = count.parse().ok()?;
            extent = extent.checked_add(count)?;
            trail.push(edit, count);
        }
        trail.reverse();
        let mut script = Script::from(trail);
        script.origin = origin;
        Some(Self::of_tidy(value, script))
    }

    /// The same with the value of its own script. Joining affine gaps makes one that was not optimal cheaper.
    pub(crate) fn weighed_anew(
        self,
        problem: &Problem<'_>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let Weights::Exact(exact) = &problem.weights else { return Ok(self) };
        let (a, b, _) = problem.plain(0, budget)?;
        let weight = |run: Run| -> i128 {
            let [a, b] = [(a, run.a), (b, run.b)]
                .both(|(letters, range)| &letters[range.start as usize..range.end as usize]);
            match run.edit {
                Edit::Insert | Edit::Delete => exact.gaps(a, b) + i128::from(exact.costs.opening()),
                _ => a.iter().zip(b).map(|(&a, &b)| i128::from(exact.costs.replace(a, b))).sum(),
            }
        };
        Ok(Self { value: problem.value(Total::Exact(self.runs().map(weight).sum()))?, ..self })
    }

    /// The same, in which those pairs of each run of replacements that `are_equal` accepts are matches. A script that is
    /// too long to store stays as it is.
    pub(crate) fn with_equals(self, are_equal: impl Fn(Run) -> Vec<bool>) -> Self {
        const MOST_REPLACED: u64 = 1 << 26;
        if self.deferred.is_some() || self.counts().replaced > MOST_REPLACED {
            return self;
        }
        let mut trail = Trail::default();
        for run in self.runs() {
            match run.edit {
                Edit::Replace => are_equal(run).into_iter().for_each(|is_equal| {
                    trail.push(if is_equal { Edit::Match } else { Edit::Replace }, 1)
                }),
                edit => trail.push(edit, run.count),
            }
        }
        trail.reverse();
        let mut script = Script::from(trail);
        script.origin = self.script.origin;
        Self { script, ..self }
    }

    /// The distance or, with similarities, the score.
    pub fn value(&self) -> Value {
        self.value
    }

    /// The parts of A and of B that it covers. With free ends, or in a local alignment, they may not be all.
    pub fn ranges(&self) -> [Range<u64>; 2] {
        let (origin, lengths) = (self.script.origin, self.counts().lengths());
        [0, 1].both(|side| origin[side]..origin[side] + lengths[side])
    }

    /// Streams the runs from the first on. Neighbours have different edits.
    pub fn runs(&self) -> Runs<'_> {
        let tidied = self
            .deferred
            .as_ref()
            .map(|deferred| Source::Tidied(Box::new(deferred.tidy(&self.script))));
        Runs::new(
            tidied.unwrap_or_else(|| Source::Stored(self.script.stretches())),
            self.script.origin,
        )
    }

    /// About how many runs it has, or more. It does not go through them.
    ///
    /// ```
    /// let alignment = block_ed::Comparer::new().align("kitten", "sitting")?.value;
    /// assert!(alignment.most_runs() >= alignment.runs().count() as u64);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn most_runs(&self) -> u64 {
        self.script.runs()
    }

    /// How many edits of each kind it has. It does not go through the runs.
    pub fn counts(&self) -> Counts {
        self.script.counts()
    }

    /// The `count` regions with the most changes, the largest first. A region ends at `apart` equal symbols
    /// in a row.
    ///
    /// It does not go through the runs. So where those are too many to store, their gaps may lie further left.
    ///
    /// ```
    /// let alignment = block_ed::Comparer::new().align("the cat sat down", "a cat sat dawn")?.value;
    /// let regions = alignment.largest_regions(5, 4);
    /// assert_eq!(Vec::from_iter(regions.iter().map(|region| region.a.clone())), [0..3, 13..14]);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn largest_regions(&self, count: usize, apart: u64) -> Vec<Region> {
        largest(&self.script, count, apart)
    }

    /// Streams the runs, with each stretch of changes that repeats as one copy and a count.
    ///
    /// ```
    /// let (a, b) = (format!("<{}>", "loop ".repeat(1000)), "<>");
    /// let alignment = block_ed::Comparer::new().align(&a, b)?.value;
    /// let fold = alignment.folds(&a, b).nth(1).unwrap();
    /// assert_eq!((fold.runs[0].a.clone(), fold.copies), (1..6, 1000));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    ///
    /// # Panics
    /// It may if `a` and `b` are not the strings that were aligned.
    pub fn folds<'a>(&'a self, a: impl Into<Input<'a>>, b: impl Into<Input<'a>>) -> Folds<'a> {
        Folds::new(self.runs(), [a.into(), b.into()], self.ranges().map(|range| range.end))
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Going through the formatter for each run would take longer than finding it.
        const BATCH: usize = 4096;
        let mut text = String::new();
        for run in self.runs() {
            run.push_cigar(&mut text);
            if text.len() >= BATCH {
                f.write_str(&text)?;
                text.clear();
            }
        }
        f.write_str(&text)
    }
}

impl fmt::Debug for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Alignment").field("value", &self.value).finish_non_exhaustive()
    }
}
