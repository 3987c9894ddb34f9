//! Edit scripts and plots.

use std::path::PathBuf;

use block_ed::{Edit, Report, Run, Value, default_memory};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyType};
use pyo3::{IntoPyObjectExt, intern};

use crate::errors::{invalid, of_file, too_large};
use crate::numbers::Kind;
use crate::results;
use crate::shown::Shown;

type Object<'py> = Bound<'py, PyAny>;

/// Runs between looks for signals, and at the memory.
const CHECK_EVERY: u64 = 1 << 16;

/// About what a run takes in a CIGAR, and as a tuple.
const BYTES_PER_RUN: [u64; 2] = [16, 250];

/// An optimal edit script that turns A into B.
#[pyclass(frozen, module = "block_ed")]
pub(crate) struct Alignment {
    pub(crate) script: block_ed::Alignment,
    /// Unless it took no planning.
    pub(crate) report: Option<Py<PyAny>>,
    pub(crate) kind: Kind,
    /// Unless it was pickled, or B was turned.
    pub(crate) shown: Option<Shown>,
}

#[pymethods]
impl Alignment {
    /// Its cost or, with similarities, its score.
    #[getter]
    fn distance<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.kind.write(py, self.script.value())
    }

    /// The script as runs of `=`, `X`, `I` and `D`, with A as the reference.
    #[getter]
    fn cigar(&self, py: Python<'_>) -> PyResult<String> {
        let mut cigar = String::with_capacity(64);
        self.each_run(py, u64::MAX, BYTES_PER_RUN[0], |run| {
            run.push_cigar(&mut cigar);
            Ok(())
        })?;
        Ok(cigar)
    }

    /// The parts of A and of B that it covers.
    #[getter]
    fn ranges<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, Object<'py>)> {
        let [a, b] = self.script.ranges().map(|range| results::range(py, range));
        Ok((a?, b?))
    }

    /// How many edits of each kind it has.
    #[getter]
    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        results::counts(py, self.script.counts())
    }

    /// Which engine ran, and why.
    #[getter]
    fn report<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match &self.report {
            Some(report) => Ok(report.bind(py).clone()),
            None => results::report(py, &Report::default(), self.kind),
        }
    }

    /// The runs as `difflib` has them: (tag, start in A, end in A, start in B, end in B).
    ///
    /// The script of two grammars may have too many to hold, so `limit` takes only the first.
    #[pyo3(signature = (limit = None))]
    fn opcodes<'py>(&self, py: Python<'py>, limit: Option<u64>) -> PyResult<Bound<'py, PyList>> {
        let list = PyList::empty(py);
        self.each_run(
            py,
            limit.unwrap_or(u64::MAX),
            BYTES_PER_RUN[1],
            |Run { edit, a, b, .. }| {
                let tag = match edit {
                    Edit::Match => intern!(py, "equal"),
                    Edit::Replace => intern!(py, "replace"),
                    Edit::Insert => intern!(py, "insert"),
                    Edit::Delete => intern!(py, "delete"),
                };
                list.append((tag, a.start, a.end, b.start, b.end))
            },
        )?;
        Ok(list)
    }

    /// The regions with the most changes, the largest first. One ends at `apart` equal symbols.
    #[pyo3(signature = (count = 10, apart = 10))]
    fn largest_regions<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        apart: u64,
    ) -> PyResult<Vec<Object<'py>>> {
        let class = results::class(py, "Region")?;
        let regions = py.detach(|| self.script.largest_regions(count, apart)).into_iter();
        regions
            .map(|region| {
                class.call1((
                    results::range(py, region.a)?,
                    results::range(py, region.b)?,
                    results::counts(py, region.counts)?,
                ))
            })
            .collect()
    }

    /// The view of `align --view`, where that can be had.
    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        let view = self.shown.as_ref().map(|shown| shown.view(py, &self.script)).transpose()?;
        Ok(view.flatten().unwrap_or_else(|| self.__repr__()))
    }

    fn __repr__(&self) -> String {
        format!("<block_ed.Alignment at {}>", self.script.value())
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let (py, own) = (this.py(), this.get());
        let origin = own.script.ranges().map(|range| range.start);
        let parts = (own.distance(py)?, origin, own.cigar(py)?, &own.report);
        (this.get_type().getattr("_from_cigar")?, parts).into_bound_py_any(py)
    }

    /// Pickles name this.
    #[classmethod]
    fn _from_cigar(
        _class: &Bound<'_, PyType>,
        distance: &Object<'_>,
        origin: [u64; 2],
        cigar: &str,
        report: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let (kind, value) = Kind::of_written(distance)?;
        let script = block_ed::Alignment::from_cigar(value, origin, cigar)
            .ok_or_else(|| invalid("the CIGAR of a pickled alignment is damaged"))?;
        Ok(Self { script, report, kind, shown: None })
    }
}

impl Alignment {
    fn each_run(
        &self,
        py: Python<'_>,
        limit: u64,
        bytes: u64,
        mut take: impl FnMut(Run) -> PyResult<()>,
    ) -> PyResult<()> {
        for (number, run) in (1..=limit).zip(self.script.runs()) {
            take(run)?;
            if number.is_multiple_of(CHECK_EVERY) {
                // Other threads get a turn.
                py.detach(|| ());
                py.check_signals()?;
            }
            if number == CHECK_EVERY
                && self.script.most_runs().min(limit) > default_memory() / bytes
            {
                return Err(too_large(
                    "this script",
                    "use counts, largest_regions or opcodes(limit)",
                ));
            }
        }
        Ok(())
    }
}

/// A picture of the grid and of a best path. Jupyter shows it.
#[pyclass(frozen, module = "block_ed")]
pub(crate) struct Plot {
    /// The picture as SVG.
    #[pyo3(get)]
    pub(crate) svg: String,
    pub(crate) value: Value,
    pub(crate) kind: Kind,
}

#[pymethods]
impl Plot {
    /// The cost or the score of the path.
    #[getter]
    fn distance<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.kind.write(py, self.value)
    }

    /// Writes the SVG to a file.
    fn save(&self, path: PathBuf) -> PyResult<()> {
        block_ed_io::replace(&path, |out| out.write_all(self.svg.as_bytes()))
            .map_err(|error| of_file(&path, &error))
    }

    fn _repr_svg_(&self) -> &str {
        &self.svg
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let (py, own) = (this.py(), this.get());
        (this.get_type().getattr("_from_svg")?, (own.distance(py)?, &own.svg)).into_bound_py_any(py)
    }

    /// Pickles name this.
    #[classmethod]
    fn _from_svg(_class: &Bound<'_, PyType>, distance: &Object<'_>, svg: String) -> PyResult<Self> {
        let (kind, value) = Kind::of_written(distance)?;
        Ok(Self { svg, value, kind })
    }
}
