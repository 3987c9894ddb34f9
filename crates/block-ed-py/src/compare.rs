//! The calls on two strings.

use std::slice::from_ref;

use block_ed::{Comparer, CostModel, Error, Input, Outcome, Value, short_distance};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyInt, PyString};

use crate::alignment::{Alignment, Plot};
use crate::options::{Keywords, Options};
use crate::results;
use crate::running::{compare, guarded};
use crate::strings::{Owned, agreeing, cells, hashed, known_len};

type Object<'py> = Bound<'py, PyAny>;

/// Up to this length, releasing the GIL would cost more than a call that needs no engine.
const SHORT: usize = 2048;

/// Defines `distance` with each option in its signature, since `**options` would double a short call's time.
macro_rules! distance {
    ($($option:ident),*) => {
        /// The least cost of turning `a` into `b` or, with similarities, the best score.
        ///
        /// It is an int, or a Fraction or a float as the costs are, and None above `max`.
        /// `help(block_ed)` explains the options.
        #[pyfunction]
        #[pyo3(signature = (a, b, *, max = None, costs = None, $($option = None),*))]
        #[allow(clippy::too_many_arguments)]
        pub(crate) fn distance<'py>(
            a: &Object<'py>,
            b: &Object<'py>,
            max: Option<&Object<'py>>,
            costs: Option<&Object<'py>>,
            $($option: Option<&Object<'py>>),*
        ) -> PyResult<Option<Object<'py>>> {
            if $($option.is_none())&&* && let Some(found) = at_once([a, b], max, costs)? {
                return found.map(|distance| distance.into_bound_py_any(a.py())).transpose();
            }
            let options = PyDict::new(a.py());
            for (name, value) in [("max", max), ("costs", costs), $((stringify!($option), $option)),*] {
                value.into_iter().try_for_each(|value| options.set_item(name, value))?;
            }
            let options = Options::read(Some(&options))?;
            let found = by_an_engine(&options, [a, b])?.value;
            found.map(|value| options.costs.kind.write(a.py(), value)).transpose()
        }
    };
}

distance! {
    scores, gap, gap_open, iupac, free_ends, local, approximate, floats, threads, memory, timeout,
    progress, engine, scheme, block_size, simd
}

/// The result of `distance`, and a `Report` on how it was found.
#[pyfunction]
#[pyo3(signature = (a, b, **options))]
pub(crate) fn measure<'py>(
    a: &Object<'py>,
    b: &Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<(Option<Object<'py>>, Object<'py>)> {
    let options = Options::read(options)?;
    let (found, kind) = (by_an_engine(&options, [a, b])?, options.costs.kind);
    Ok((
        found.value.map(|value| kind.write(a.py(), value)).transpose()?,
        results::report(a.py(), &found.report, kind)?,
    ))
}

/// An optimal `Alignment` of `a` and `b`, or None above `max`. It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (a, b, **options))]
pub(crate) fn align<'py>(
    a: &Object<'py>,
    b: &Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Option<Alignment>> {
    let options = Options::read(options)?;
    let max = options.max;
    let found = on_pair(&options, [a, b], move |comparer, [a, b]| match max {
        Some(max) => comparer.align_within(a.input(), b.input(), max),
        None => Ok(comparer.align(a.input(), b.input())?.map(Some)),
    })?;
    let mut alignment = None;
    let found = found.map(|value| alignment = value);
    Ok(alignment
        .map(|alignment| Alignment { found: found.map(|()| alignment), kind: options.costs.kind }))
}

/// Aligns `a` and `b`, and returns a `Plot` of the grid. It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (a, b, **options))]
pub(crate) fn plot<'py>(
    a: &Object<'py>,
    b: &Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Plot> {
    let options = Options::unbounded(options)?;
    let kind = options.costs.kind;
    on_pair(&options, [a, b], move |comparer, [a, b]| {
        let plot = comparer.plot(a.input(), b.input())?.value;
        let [a, b] = [(a, "A"), (b, "B")].map(|(string, side)| match string {
            Owned::Text(stored, _) if !stored.name().is_empty() => stored.name(),
            _ => side,
        });
        Ok(Plot { svg: plot.svg(a, b), value: plot.value(), kind })
    })
}

/// The answer for two `str`, two `bytes` or two short lists under the simplest options, if it needs no engine.
#[inline]
fn at_once(
    objects: [&Object<'_>; 2],
    max: Option<&Object<'_>>,
    costs: Option<&Object<'_>>,
) -> PyResult<Option<Option<u64>>> {
    let max = max.map_or(Some(u64::MAX), |max| max.cast::<PyInt>().ok()?.extract().ok());
    let costs = costs.map_or(Some([1, 1, 1, 0]), small_costs);
    let (Some(max), Some(costs)) = (max, costs) else { return Ok(None) };
    let listed;
    let ((a, rows), (b, columns)) = match (borrowed(objects[0]), borrowed(objects[1])) {
        (Some(a), Some(b)) => (a, b),
        _ if objects.iter().all(|object| known_len(object).is_some_and(|len| len <= SHORT)) => {
            listed = hashed(objects.into_iter())?;
            [&listed[0], &listed[1]].map(|string| (string.input(), string.size() as usize)).into()
        }
        _ => return Ok(None),
    };
    let work = || guarded(|| short_distance([&a, &b], costs, max));
    let found = if rows.max(columns) <= SHORT { work() } else { objects[0].py().detach(work) }?;
    Ok(found.map(|distance| (distance <= max).then_some(distance)))
}

fn small_costs(costs: &Object<'_>) -> Option<[u16; 4]> {
    match costs.cast::<PyString>() {
        Ok(name) => name.to_str().ok()?.parse::<CostModel>().ok()?.small_uniform(),
        Err(_) => {
            costs.extract().ok().map(|(insert, delete, replace)| [insert, delete, replace, 0])
        }
    }
}

#[inline]
fn borrowed<'a>(object: &'a Object<'_>) -> Option<(Input<'a>, usize)> {
    match object.cast::<PyString>() {
        Ok(text) => text.to_str().ok().map(|text| (text.into(), text.len())),
        Err(_) => object
            .cast::<PyBytes>()
            .ok()
            .map(|bytes| (bytes.as_bytes().into(), bytes.as_bytes().len())),
    }
}

fn by_an_engine(options: &Options, objects: [&Object<'_>; 2]) -> PyResult<Outcome<Option<Value>>> {
    let max = options.max;
    on_pair(options, objects, move |comparer, [a, b]| match max {
        Some(max) => comparer.distance_within(a.input(), b.input(), max),
        None => Ok(comparer.distance(a.input(), b.input())?.map(Some)),
    })
}

fn on_pair<T: Send + 'static>(
    options: &Options,
    objects: [&Object<'_>; 2],
    work: impl FnOnce(&Comparer, [&Owned; 2]) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let strings = agreeing(&objects.map(Bound::clone), options.costs.has_labels)?;
    let cells = cells(from_ref(&strings[0]), from_ref(&strings[1]));
    compare(objects[0].py(), options, cells, move |comparer| {
        work(comparer, [&strings[0], &strings[1]])
    })
}
