//! The choices that are nearest to a query.

use block_ed::Entry;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arguments::{Argument, List, work};
use crate::containers;
use crate::items::known_len;
use crate::options::{Keywords, Options};
use crate::running::compare_borrowed;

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
    let (keys, choices) = match known_len(choices) {
        Some(_) => (None, choices.clone()),
        None => containers::rules(py)?
            .call_method1("keys_and_values", (choices,))?
            .extract::<(Option<Object<'py>>, _)>()?,
    };
    let (query, max) = (PyTuple::new(py, [query])?.into_any(), options.max);
    let arguments = [Argument::new(&query, "the query"), Argument::new(&choices, "choices")];
    let [query, strings] = &List::read(&options, &arguments, [false, true])?;
    let found = compare_borrowed(py, &options, work(&options, [query, strings]), |comparer| {
        let query = query.inputs().next().expect("the tuple has one");
        comparer.nearest(query, strings.inputs(), count, max)
    })?;
    let convert = |entry: Entry| {
        let place = strings.place(entry.column);
        let key = keys
            .as_ref()
            .map_or_else(|| Ok(place.into_pyobject(py)?.into_any()), |keys| keys.get_item(place))?;
        Ok((arguments[1].item(place)?, options.costs.kind.write(py, entry.value)?, key))
    };
    found.value.into_iter().map(convert).collect()
}
