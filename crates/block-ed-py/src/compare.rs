//! The calls on two strings.

use std::slice::from_ref;

use block_ed::{Comparer, Error, Outcome, Value};
use pyo3::prelude::*;

use crate::alignment::{Alignment, Plot};
use crate::errors::panicked;
use crate::options::{Keywords, Options};
use crate::results;
use crate::running::compare;
use crate::shown::Shown;
use crate::simple::{Read, Simple, Tried, short_share};
use crate::strings::{Owned, cells};

type Object<'py> = Bound<'py, PyAny>;

/// Defines a call with each option in its signature, since `**options` would double a short call's time. It tries
/// the method `$simply` of [`Simple`], and then `$fully`.
macro_rules! spelled_out {
    ($(#[$doc:meta])* fn $name:ident -> $result:ty = $simply:ident, $fully:ident) => {
        spelled_out! {
            $(#[$doc])* fn $name -> $result = $simply, $fully; unit, ignore_case, mask, mask_common, normalize, other_costs, scores, gap, iupac, free_ends, local,
            circular, both_strands, approximate, floats, memory, timeout, progress, engine, scheme, block_size, simd
        }
    };
    ($(#[$doc:meta])* fn $name:ident -> $result:ty = $simply:ident, $fully:ident; $($option:ident),*) => {
        $(#[$doc])*
        #[pyfunction]
        #[pyo3(signature = (
            a, b, *, max = None, costs = None, gap_open = None, threads = None, $($option = None),*
        ))]
        #[allow(clippy::too_many_arguments)]
        #[inline(always)]
        pub(crate) fn $name<'py>(
            a: &Object<'py>,
            b: &Object<'py>,
            max: Option<&Object<'py>>,
            costs: Option<&Object<'py>>,
            gap_open: Option<&Object<'py>>,
            threads: Option<&Object<'py>>,
            $($option: Option<&Object<'py>>),*
        ) -> PyResult<Option<$result>> {
            let mut tried = None;
            if $($option.is_none())&&* && let Some(simple) = Simple::read(max, costs, gap_open, threads) {
                match simple.$simply([a, b])? {
                    Tried::Found(found) => return Ok(found),
                    Tried::TooLong(read) => tried = Some(read),
                }
            }
            let arguments = [
                ("max", max),
                ("costs", costs),
                ("gap_open", gap_open),
                ("threads", threads),
                $((stringify!($option), $option)),*
            ];
            with_options([a, b], tried, &arguments, $fully)
        }
    };
}

spelled_out! {
    /// The least cost of turning `a` into `b` or, with similarities, the best score.
    ///
    /// It is an int, or a Fraction or a float as the costs are, and None above `max`.
    /// `help(block_ed)` explains the options.
    fn distance -> Object<'py> = distance, weigh
}

spelled_out! {
    /// An optimal `Alignment` of `a` and `b`, or None above `max`. It takes the options of `distance`.
    fn align -> Bound<'py, Alignment> = align, trace
}

/// 1 less the distance over the greatest that strings of these lengths can have, as in RapidFuzz.
///
/// It takes the options of `distance`, with uniform costs and no `max`.
#[pyfunction]
#[pyo3(signature = (a, b, **options))]
pub(crate) fn similarity<'py>(
    a: &Object<'py>,
    b: &Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<f64> {
    let plain = options.is_none().then(|| short_share([a, b])).flatten();
    let share = plain.map_or_else(
        || {
            let mut options = Options::unbounded(options)?;
            options.normalizes = true;
            let found = measured(a.py(), &options, options.numbering().pair([a, b])?)?.value;
            found.map(Value::to_f64).ok_or_else(panicked)
        },
        Ok,
    )?;
    Ok(1.0 - share)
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
    let strings = options.numbering().pair([a, b])?;
    let (found, kind) = (measured(a.py(), &options, strings)?, options.costs.kind);
    Ok((
        found.value.map(|value| kind.write(a.py(), value)).transpose()?,
        results::report(a.py(), &found.report, kind)?,
    ))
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
    let (kind, strings) = (options.costs.kind, options.numbering().pair([a, b])?);
    on_pair(a.py(), &options, strings, move |comparer, [a, b]| {
        let plot = comparer.plot(a.input(), b.input())?.value;
        let [a, b] = [(a, "A"), (b, "B")].map(|(string, side)| match string {
            Owned::Text(stored, _) if !stored.name().is_empty() => stored.name(),
            _ => side,
        });
        Ok(Plot { svg: plot.svg(a, b), value: plot.value(), kind })
    })
}

/// It stands apart, so that the simple way takes little stack.
#[inline(never)]
fn with_options<'py, T>(
    objects: [&Object<'py>; 2],
    tried: Option<Read>,
    arguments: &[(&str, Option<&Object<'py>>)],
    work: impl FnOnce([&Object<'py>; 2], &Options, [Owned; 2]) -> PyResult<T>,
) -> PyResult<T> {
    let mut options = Options::of(arguments)?;
    options.has_tried_short = tried.is_some();
    let strings =
        tried.flatten().map_or_else(|| options.numbering().pair(objects), |read| Ok(*read))?;
    work(objects, &options, strings)
}

fn weigh<'py>(
    objects: [&Object<'py>; 2],
    options: &Options,
    strings: [Owned; 2],
) -> PyResult<Option<Object<'py>>> {
    let py = objects[0].py();
    let found = measured(py, options, strings)?.value;
    found.map(|value| options.costs.kind.write(py, value)).transpose()
}

fn trace<'py>(
    objects: [&Object<'py>; 2],
    options: &Options,
    strings: [Owned; 2],
) -> PyResult<Option<Bound<'py, Alignment>>> {
    let (py, max) = (objects[0].py(), options.max);
    let Outcome { value, report, .. } =
        on_pair(py, options, strings, move |comparer, [a, b]| match max {
            Some(max) => comparer.align_within(a.input(), b.input(), max),
            None => Ok(comparer.align(a.input(), b.input())?.map(Some)),
        })?;
    let (Some(script), kind) = (value, options.costs.kind) else { return Ok(None) };
    let was_planned = !report.reason.is_empty() || !report.figures.is_empty();
    let is_as_given =
        report.rotation.is_none_or(|rotation| rotation == 0) && report.is_reverse != Some(true);
    let shown = is_as_given.then(|| Shown::of(objects, options.units.clone()));
    let report = was_planned.then(|| results::report(py, &report, kind)).transpose()?;
    Bound::new(py, Alignment { script, report: report.map(Bound::unbind), kind, shown }).map(Some)
}

fn measured(
    py: Python<'_>,
    options: &Options,
    strings: [Owned; 2],
) -> PyResult<Outcome<Option<Value>>> {
    let max = options.max;
    on_pair(py, options, strings, move |comparer, [a, b]| match max {
        Some(max) => comparer.distance_within(a.input(), b.input(), max),
        None => Ok(comparer.distance(a.input(), b.input())?.map(Some)),
    })
}

fn on_pair<T: Send + 'static>(
    py: Python<'_>,
    options: &Options,
    strings: [Owned; 2],
    work: impl FnOnce(&Comparer, [&Owned; 2]) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let cells = cells(from_ref(&strings[0]), from_ref(&strings[1]));
    compare(py, options, cells, move |comparer| work(comparer, strings.each_ref()))
}
