//! The strings of an argument that is a list. Plain `str` are read where they lie.

use block_ed::Input;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::containers;
use crate::options::Options;
use crate::pace::{Pace, STRIDE};
use crate::strings::{Owned, SYMBOLS_A_STRING};

type Object<'py> = Bound<'py, PyAny>;

/// At unit costs a pair takes at most this share of the time of its cells.
const UNIT_SPEEDUP: u128 = 16;

/// An argument, which keeps its strings alive.
pub(crate) struct Argument<'a, 'py> {
    object: &'a Object<'py>,
    name: &'static str,
    frozen: Option<Bound<'py, PyTuple>>,
}

impl<'a, 'py> Argument<'a, 'py> {
    pub(crate) fn new(object: &'a Object<'py>, name: &'static str) -> Self {
        Self { object, name, frozen: containers::frozen(object) }
    }

    /// The item that was at this place.
    pub(crate) fn item(&self, place: usize) -> PyResult<Object<'py>> {
        self.frozen.as_ref().map_or(self.object, Bound::as_any).get_item(place)
    }

    /// `None` unless it is a plain list of `str` that UTF-8 can hold.
    fn words(&self, pace: &Pace) -> PyResult<Option<Vec<&str>>> {
        let Some(tuple) = &self.frozen else { return Ok(None) };
        let mut words = Vec::with_capacity(tuple.len());
        for item in tuple.iter_borrowed() {
            let Ok(word) = item.extract() else { return Ok(None) };
            words.push(word);
            if words.len() % STRIDE == 0 {
                pace.advance(tuple.py(), STRIDE)?;
            }
        }
        Ok(Some(words))
    }

    /// Its strings. If there is a list for their places, missing values are passed over.
    pub(crate) fn strings(
        &self,
        options: &Options,
        places: Option<&mut Vec<usize>>,
    ) -> PyResult<Vec<Object<'py>>> {
        let list = self.frozen.as_ref().map_or(self.object, Bound::as_any);
        containers::strings(list, self.name, &options.numbering().pace, places)
    }
}

/// One of two lists over one kind of symbol. It has words or other strings, never both.
#[derive(Default)]
pub(crate) struct List<'a> {
    words: Vec<&'a str>,
    others: Vec<Owned>,
    /// The place of each, if some may have been passed over.
    places: Option<Vec<usize>>,
}

impl From<Vec<Owned>> for List<'_> {
    fn from(others: Vec<Owned>) -> Self {
        Self { others, ..Self::default() }
    }
}

impl<'a> List<'a> {
    pub(crate) fn read(
        options: &Options,
        arguments: &'a [Argument<'_, '_>; 2],
        skips_missing: [bool; 2],
    ) -> PyResult<[Self; 2]> {
        if let Some(words) = Self::of_words(options, arguments)? {
            return Ok(words);
        }
        let [mut first, mut second] = skips_missing.map(|skips| skips.then(Vec::new));
        let strings = [
            arguments[0].strings(options, first.as_mut())?,
            arguments[1].strings(options, second.as_mut())?,
        ];
        let [a, b] = numbered(options, strings)?;
        Ok([Self { places: first, ..a.into() }, Self { places: second, ..b.into() }])
    }

    /// `None` unless both are plain lists of `str`, to be compared by their characters.
    pub(crate) fn of_words(
        options: &Options,
        [a, b]: &'a [Argument<'_, '_>; 2],
    ) -> PyResult<Option<[Self; 2]>> {
        let numbering = options.numbering();
        if numbering.units.is_none()
            && let Some(a) = a.words(&numbering.pace)?
            && let Some(b) = b.words(&numbering.pace)?
        {
            return Ok(Some([a, b].map(|words| Self { words, ..Self::default() })));
        }
        Ok(None)
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len() + self.others.len()
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = Input<'_>> + Clone {
        self.words.iter().map(|&word| word.into()).chain(self.others.iter().map(Owned::input))
    }

    /// At least the length of each string, and what setting it up costs in symbols.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = u128> {
        let lengths = self.words.iter().map(|word| word.len() as u64);
        lengths
            .chain(self.others.iter().map(Owned::size))
            .map(|len| u128::from(len) + SYMBOLS_A_STRING)
    }

    /// Where a string stood in its argument.
    pub(crate) fn place(&self, number: usize) -> usize {
        self.places.as_ref().map_or(number, |places| places[number])
    }
}

/// Both lists over one kind of symbol.
pub(crate) fn numbered(
    options: &Options,
    lists: [Vec<Object<'_>>; 2],
) -> PyResult<[Vec<Owned>; 2]> {
    let count = lists[0].len();
    let mut first = options.numbering().all(&lists.concat())?;
    let second = first.split_off(count);
    Ok([first, second])
}

/// About as many cells of the plain recurrence take as long as all pairs of two lists.
pub(crate) fn work(options: &Options, lists: [&List<'_>; 2]) -> u128 {
    let [rows, columns] = lists.map(|list| list.sizes().sum::<u128>());
    if !options.has_unit_costs() {
        return rows.saturating_mul(columns);
    }
    // A maximum leaves a band of each grid.
    let band =
        options.max.map_or(u128::MAX, |max| (2.0 * max.to_f64() + SYMBOLS_A_STRING as f64) as u128);
    let cells = rows.saturating_mul(columns.min(band.saturating_mul(lists[1].len() as u128)));
    // Each symbol may still be read.
    cells / UNIT_SPEEDUP + rows + columns
}
