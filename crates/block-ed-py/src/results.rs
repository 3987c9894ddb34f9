//! Makes the classes of `block_ed._results`.

use std::ops::Range;

use block_ed::{Counts, Report};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyRange};

use crate::numbers::Kind;

type Object<'py> = Bound<'py, PyAny>;

pub(crate) fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let import = || py.import("block_ed._results").map(Bound::unbind);
    MODULE.get_or_try_init(py, import)?.bind(py).getattr(name)
}

pub(crate) fn range(py: Python<'_>, range: Range<u64>) -> PyResult<Object<'_>> {
    py.get_type::<PyRange>().call1((range.start, range.end))
}

/// `class` is `Counts`.
pub(crate) fn counts<'py>(class: &Object<'py>, counts: Counts) -> PyResult<Object<'py>> {
    class.call1((counts.equal, counts.replaced, counts.deleted, counts.inserted))
}

pub(crate) fn report<'py>(py: Python<'py>, report: &Report, kind: Kind) -> PyResult<Object<'py>> {
    let rotation = report.rotation.map(|rotation| ("rotation", rotation));
    let strand = report.is_reverse.map(|is_reverse| ("reverse strand", is_reverse.into()));
    let figures = report.figures.iter().copied().chain(rotation).chain(strand).into_py_dict(py)?;
    let seconds =
        report.phases.iter().map(|(name, time)| (*name, time.as_secs_f64())).into_py_dict(py)?;
    let bounds = report.bounds.map(|bounds| kind.bounds(py, bounds)).transpose()?;
    class(py, "Report")?.call1((
        report.engine.name(),
        &report.reason,
        &report.kernel,
        figures,
        seconds,
        bounds,
    ))
}
