//! Hands a table to NumPy without a copy, which would double the memory.

use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The bytes behind an array, which keeps this alive. Only NumPy touches them.
#[pyclass(frozen, module = "block_ed")]
struct Storage {
    _bytes: Vec<u8>,
    address: usize,
    shape: (usize, usize),
    kind: &'static str,
}

#[pymethods]
impl Storage {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (interface, is_read_only) = (PyDict::new(py), false);
        interface.set_item("version", 3)?;
        interface.set_item("shape", self.shape)?;
        interface.set_item("typestr", self.kind)?;
        interface.set_item("data", (self.address, is_read_only))?;
        Ok(interface)
    }
}

/// An array of this `shape`, whose entries fill `bytes` and have the NumPy type `kind`.
pub(crate) fn array<'py>(
    numpy: &Bound<'py, PyModule>,
    mut bytes: Vec<u8>,
    shape: (usize, usize),
    kind: &'static str,
) -> PyResult<Bound<'py, PyAny>> {
    let address = bytes.as_mut_ptr().expose_provenance();
    numpy.call_method1("asarray", (Storage { _bytes: bytes, address, shape, kind },))
}
