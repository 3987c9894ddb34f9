//! Tells that some arguments hold what they held in an earlier call, in far less time than reading them takes.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList, PyString, PyTuple, PyType};

type Object<'py> = Bound<'py, PyAny>;

/// A mapping of mappings is this deep.
const DEEPEST: usize = 2;

/// It keeps the objects alive, so that no others take their addresses.
#[derive(Default)]
pub(crate) struct Witness {
    objects: Vec<Py<PyAny>>,
    /// Those that are Biopython's arrays, each with its bytes.
    arrays: Vec<[Py<PyAny>; 2]>,
}

impl Witness {
    /// It is `None` if an argument could change unseen.
    pub(crate) fn of(arguments: &[Object<'_>]) -> Option<Self> {
        let mut witness = Self::default();
        let mut note = |object: &Object<'_>| {
            witness.objects.push(object.clone().unbind());
            if is_fixed(object) {
                return true;
            }
            let is_array = object.hasattr("alphabet").unwrap_or(false);
            let Some(Ok(bytes)) = is_array.then(|| bytes_of(object)) else { return false };
            witness.arrays.push([object.clone().unbind(), bytes.unbind()]);
            true
        };
        arguments.iter().all(|argument| walk(argument, DEEPEST, &mut note)).then_some(witness)
    }

    pub(crate) fn holds(&self, py: Python<'_>, arguments: &[Object<'_>]) -> bool {
        let mut known = self.objects.iter();
        let mut is_next = |object: &Object<'_>| known.next().is_some_and(|own| object.is(own));
        let is_unchanged = |[array, bytes]: &[Py<PyAny>; 2]| {
            bytes_of(array.bind(py)).and_then(|now| now.eq(bytes)).unwrap_or(false)
        };
        arguments.iter().all(|argument| walk(argument, DEEPEST, &mut is_next))
            && known.next().is_none()
            && self.arrays.iter().all(is_unchanged)
    }
}

/// Whether it is known never to change.
fn is_fixed(object: &Object<'_>) -> bool {
    let is_number = || {
        let module = object.get_type().module();
        module.is_ok_and(|module| module == "fractions" || module == "numpy")
            && object.hash().is_ok()
    };
    match object.cast_exact::<PyTuple>() {
        Ok(tuple) => tuple.iter().all(|item| !item.is_instance_of::<PyTuple>() && is_fixed(&item)),
        Err(_) => {
            object.is_none()
                || object.is_exact_instance_of::<PyInt>()
                || object.is_exact_instance_of::<PyFloat>()
                || object.is_exact_instance_of::<PyString>()
                || object.is_instance_of::<PyType>()
                || is_number()
        }
    }
}

fn bytes_of<'py>(array: &Object<'py>) -> PyResult<Object<'py>> {
    array.call_method0(intern!(array.py(), "tobytes"))
}

/// Shows `visit` the object or, for a plain container, what it holds between its type and that again. It stops
/// at false.
fn walk(object: &Object<'_>, depth: usize, visit: &mut impl FnMut(&Object<'_>) -> bool) -> bool {
    let dict = object.cast_exact::<PyDict>().ok();
    let is_list =
        object.is_exact_instance_of::<PyTuple>() || object.is_exact_instance_of::<PyList>();
    if depth == 0 || dict.is_none() && !is_list {
        return visit(object);
    }
    let kind = object.get_type();
    let inside = |visit: &mut _| match dict {
        Some(dict) => {
            dict.iter().all(|(key, value)| walk(&key, 0, visit) && walk(&value, depth - 1, visit))
        }
        None => (0..object.len().unwrap_or(0))
            .all(|index| object.get_item(index).is_ok_and(|item| walk(&item, 0, visit))),
    };
    visit(&kind) && inside(visit) && visit(&kind)
}
