//! The calls on lists of strings.

use std::ops::ControlFlow;

use block_ed::{Counts, Entry, Selection, Tally, default_memory};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use rustc_hash::FxHashMap;

use crate::arguments::{Argument, List, work};
use crate::errors::{invalid, too_large};
use crate::options::{Keywords, Options};
use crate::results;
use crate::running::compare_borrowed;

type Object<'py> = Bound<'py, PyAny>;

/// What a pair takes as an entry and as a tuple.
const BYTES_PER_PAIR: u64 = 256;

/// Up to this many entries, the memory is not looked at.
pub(crate) const UNCHECKED_ENTRIES: u64 = 1 << 20;

/// The pairs within `max`, each as (index, index, distance), in memory that follows their number.
///
/// They are those of `strings` with `others` or, without those, among `strings`. Under costs that are
/// the same both ways, each then comes once. Missing values are passed over. It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (strings, others = None, **options))]
pub(crate) fn close_pairs<'py>(
    strings: &Object<'py>,
    others: Option<&Object<'py>>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Vec<(usize, usize, Object<'py>)>> {
    let (py, options, is_square) = (strings.py(), Options::read(options)?, others.is_none());
    let none = PyTuple::empty(py).into_any();
    let arguments =
        [Argument::new(strings, "strings"), Argument::new(others.unwrap_or(&none), "others")];
    let [rows, others] = &List::read(&options, &arguments, [true; 2])?;
    let (max, memory, columns) =
        (options.max, options.memory, if is_square { rows } else { others });
    let found = compare_borrowed(py, &options, work(&options, [rows, columns]), |comparer| {
        let selection =
            if is_square { Selection::all() } else { Selection::against(columns.inputs()) };
        let (mut entries, mut most) =
            (Vec::<Entry>::new(), memory.map(|memory| memory / BYTES_PER_PAIR));
        let mut fits = true;
        comparer.entries(
            rows.inputs(),
            max.into_iter().fold(selection, Selection::within),
            |entry| {
                entries.push(entry);
                most = most.or_else(|| {
                    (entries.len() as u64 > UNCHECKED_ENTRIES)
                        .then(|| default_memory() / BYTES_PER_PAIR)
                });
                fits = most.is_none_or(|most| entries.len() as u64 <= most);
                if fits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        )?;
        Ok(fits.then_some(entries))
    })?;
    let entries = found.ok_or_else(|| too_large("these pairs", "give a smaller max"))?.into_iter();
    entries
        .map(|entry| {
            Ok((
                rows.place(entry.row),
                columns.place(entry.column),
                options.costs.kind.write(py, entry.value)?,
            ))
        })
        .collect()
}

/// A list with a `Tally` for each string of `a` against the one at its place in `b`. Its `total` is that of all.
///
/// With `unit="word"`, or on lists of words, the counts and error rates are those of jiwer. It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (a, b, **options))]
pub(crate) fn pairs<'py>(
    a: &Object<'py>,
    b: &Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Object<'py>> {
    let (py, options) = (a.py(), Options::unbounded(options)?);
    let arguments = [Argument::new(a, "a"), Argument::new(b, "b")];
    let [a, b] = &List::read(&options, &arguments, [false; 2])?;
    if a.len() != b.len() {
        return Err(invalid(format_args!("the lists have {} and {} strings", a.len(), b.len())));
    }
    let cells = a.sizes().zip(b.sizes()).fold(0, |all: u128, (a, b)| all.saturating_add(a * b));
    let found = compare_borrowed(py, &options, cells, |comparer| {
        let mut found = Distinct::new(a.len());
        comparer.each_pair(a.inputs().zip(b.inputs()), |tally| found.push(tally))?;
        Ok((found.total.ok_or(block_ed::Error::Overflow)?, found))
    });
    let (total, Distinct { tallies, numbers, .. }) = found?;
    let convert = |tally: &Tally| results::tally(py, tally, options.costs.kind);
    let made = tallies.iter().map(convert).collect::<PyResult<Vec<_>>>()?;
    let all = results::class(py, "Tallies")?
        .call1((PyList::new(py, numbers.iter().map(|&number| &made[number]))?,))?;
    all.setattr(intern!(py, "total"), convert(&total)?).map(|()| all)
}

/// A list of tallies. Python's cannot change, and making one takes longer than comparing a sentence, so equal ones
/// are shared.
struct Distinct {
    tallies: Vec<Tally>,
    /// For each pair, the place of its tally among those.
    numbers: Vec<usize>,
    latest: FxHashMap<Counts, usize>,
    /// `None` after an overflow.
    total: Option<Tally>,
}

impl Distinct {
    fn new(pairs: usize) -> Self {
        let (numbers, total) = (Vec::with_capacity(pairs), Some(Tally::default()));
        Self { tallies: Vec::new(), numbers, latest: FxHashMap::default(), total }
    }

    fn push(&mut self, tally: &Tally) {
        let number = self.latest.entry(tally.counts).or_insert(usize::MAX);
        if self.tallies.get(*number) != Some(tally) {
            *number = self.tallies.len();
            self.tallies.push(*tally);
        }
        self.numbers.push(*number);
        self.total = self.total.and_then(|total| total.checked_add(*tally));
    }
}
