//! Makes the classes of `block_ed._results`.

use std::ops::Range;

use block_ed::{Counts, Report, Tally};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyRange, PyString};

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

/// A frozen dataclass. Its own constructor takes twice as long as filling its slots does.
struct Record {
    class: Py<PyAny>,
    new: Py<PyAny>,
    setters: Vec<Py<PyAny>>,
}

impl Record {
    fn of(py: Python<'_>, name: &str) -> PyResult<Self> {
        let class = class(py, name)?;
        let setter = |slot: PyResult<Object<'_>>| {
            Ok(class.getattr(slot?.cast::<PyString>()?)?.getattr("__set__")?.unbind())
        };
        let setters =
            class.getattr("__slots__")?.try_iter()?.map(setter).collect::<PyResult<_>>()?;
        Ok(Self { new: class.getattr("__new__")?.unbind(), setters, class: class.unbind() })
    }

    fn make<'py>(
        &self,
        py: Python<'py>,
        fields: impl IntoIterator<Item = impl IntoPyObject<'py>>,
    ) -> PyResult<Object<'py>> {
        let record = self.new.bind(py).call1((&self.class,))?;
        for (setter, field) in self.setters.iter().zip(fields) {
            setter.bind(py).call1((&record, field))?;
        }
        Ok(record)
    }
}

pub(crate) fn counts(py: Python<'_>, counts: Counts) -> PyResult<Object<'_>> {
    static CLASS: PyOnceLock<Record> = PyOnceLock::new();
    let fields = [counts.equal, counts.replaced, counts.deleted, counts.inserted];
    CLASS.get_or_try_init(py, || Record::of(py, "Counts"))?.make(py, fields)
}

pub(crate) fn tally<'py>(py: Python<'py>, tally: &Tally, kind: Kind) -> PyResult<Object<'py>> {
    static CLASS: PyOnceLock<Record> = PyOnceLock::new();
    let fields = [
        kind.write(py, tally.value)?,
        counts(py, tally.counts)?,
        tally.error_rate().into_bound_py_any(py)?,
        tally.is_proven.into_bound_py_any(py)?,
    ];
    CLASS.get_or_try_init(py, || Record::of(py, "Tally"))?.make(py, fields)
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
