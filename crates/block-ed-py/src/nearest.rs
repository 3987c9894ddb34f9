//! The choices that are nearest to a query.

use std::slice::from_ref;

use block_ed::Entry;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::containers;
use crate::lists::{present, two_lists};
use crate::options::{Keywords, Options};
use crate::running::{compare, here};
use crate::strings::{Owned, cells};

type Object<'py> = Bound<'py, PyAny>;

/// The `limit` choices that are nearest to `query`, each as (choice, distance, key): best first, and then in order.
///
/// The key is the index, or that of a mapping or a Series. Missing values are passed over, and a `limit` of None
/// gives all that are within `max`. It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (query, choices, *, limit = Some(1), **options), text_signature = "(query, choices, *, limit=1, **options)")]
pub(crate) fn nearest<'py>(
    query: &Object<'py>,
    choices: &Object<'py>,
    limit: Option<usize>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Vec<(Object<'py>, Object<'py>, Object<'py>)>> {
    let (py, options, count) = (query.py(), Options::read(options)?, limit.unwrap_or(usize::MAX));
    let (keys, choices) = match containers::frozen(choices) {
        Some(choices) => (None, choices),
        None => containers::rules(py)?
            .call_method1("keys_and_values", (choices,))?
            .extract::<(Option<Object<'py>>, _)>()?,
    };
    let word = query.cast::<PyString>().ok().and_then(|query| query.to_str().ok());
    let word =
        word.filter(|word| word.len() <= containers::LONGEST_WORD && options.suits_short_words());
    let (max, mut places) = (options.max, None);
    let found: Vec<Entry> =
        match word.and_then(|word| Some((word, containers::words(&choices)?))) {
            Some((word, words)) => here(py, &options, words.len(), |comparer| {
                comparer.nearest(word, words.iter().copied(), count, max)
            })?,
            None => {
                let query = containers::strings(
                    PyList::new(py, [query])?.as_any(),
                    "the query",
                    &options.numbering().pace,
                    None,
                )?;
                let (strings, own) = present(&options, &choices, "choices")?;
                let [query, strings] = two_lists(&options, [query, strings])?;
                places = Some(own);
                compare(py, &options, cells(from_ref(&query[0]), &strings), move |comparer| {
                    comparer.nearest(query[0].input(), strings.iter().map(Owned::input), count, max)
                })?
            }
        }
        .value;
    let convert = |entry: Entry| {
        let place = places.as_ref().map_or(entry.column, |places| places[entry.column]);
        let key = keys
            .as_ref()
            .map_or_else(|| Ok(place.into_pyobject(py)?.into_any()), |keys| keys.get_item(place))?;
        Ok((choices.get_item(place)?, options.costs.kind.write(py, entry.value)?, key))
    };
    found.into_iter().map(convert).collect()
}
