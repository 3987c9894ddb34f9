//! Tells what an argument holds. `_containers.py` has the rules for all but the commonest types.

use block_ed::Unit;
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyString, PyTuple};

use crate::items::{Integers, is_array, known_len};
use crate::pace::Pace;
use crate::text::Text;

type Object<'py> = Bound<'py, PyAny>;

pub(crate) fn rules(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static RULES: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let import = || py.import("block_ed._containers").map(Bound::unbind);
    Ok(RULES.get_or_try_init(py, import)?.bind(py))
}

/// Whether the library takes it as it is, with no numbering.
pub(crate) fn is_native(object: &Object<'_>) -> bool {
    object.is_instance_of::<PyString>()
        || object.is_instance_of::<PyBytes>()
        || object.is_instance_of::<Text>()
        || object.is_instance_of::<PyByteArray>()
}

fn is_common(object: &Object<'_>) -> PyResult<bool> {
    Ok(is_native(object) || known_len(object).is_some() || Integers::of(object)?.is_some())
}

/// The object as `str` or `bytes` if it holds text, and otherwise as a sequence of symbols.
pub(crate) fn string<'py>(object: &Object<'py>) -> PyResult<Object<'py>> {
    match is_common(object)? {
        true => Ok(object.clone()),
        false => rules(object.py())?.call_method1(intern!(object.py(), "as_string"), (object,)),
    }
}

/// A plain list or tuple as a tuple, which no other thread can change.
pub(crate) fn frozen<'py>(list: &Object<'py>) -> Option<Bound<'py, PyTuple>> {
    let of_list = list.cast_exact::<PyList>().ok().map(|list| list.to_tuple());
    of_list.or_else(|| list.cast_exact().ok().cloned())
}

/// The strings of the argument `name`. Each can be read more than once. If there is a list for their places, missing
/// values are passed over.
pub(crate) fn strings<'py>(
    list: &Object<'py>,
    name: &str,
    pace: &Pace,
    mut places: Option<&mut Vec<usize>>,
) -> PyResult<Vec<Object<'py>>> {
    let py = list.py();
    if list.is_instance_of::<Text>() {
        return Err(PyTypeError::new_err(format!(
            "{name} must be a list of strings, not one string"
        )));
    } else if known_len(list).is_none() {
        rules(py)?.call_method1(intern!(py, "check_list"), (list, name))?;
    }
    let read = |(index, item): (usize, Object<'py>)| {
        if is_common(&item)? {
            return Ok(item);
        }
        let place = format!("item {index} of {name}");
        let string = rules(py)?.call_method1(intern!(py, "as_string"), (item, place))?;
        if is_native(&string) || is_array(&string)? {
            return Ok(string);
        }
        Ok(PyList::new(py, items(&string, pace)?)?.into_any())
    };
    let paced = |item| pace.advance(py, 1).and_then(|()| read(item));
    let mut all = Vec::new();
    for (index, item) in items(list, pace)?.into_iter().enumerate() {
        if let Some(places) = &mut places {
            if !is_common(&item)?
                && rules(py)?.call_method1(intern!(py, "is_missing"), (&item,))?.is_truthy()?
            {
                continue;
            }
            places.push(index);
        }
        all.push(paced((index, item))?);
    }
    Ok(all)
}

pub(crate) fn items<'py>(sequence: &Object<'py>, pace: &Pace) -> PyResult<Vec<Object<'py>>> {
    sequence.try_iter()?.map(|item| pace.advance(sequence.py(), 1).and(item)).collect()
}

/// What a string is made of. Bytes and a `Text` read the other string of a pair by this.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    /// Characters, or other `str`.
    Strings,
    Bytes,
    Text(Option<Unit>),
    Objects,
}

impl Sort {
    /// That of an item of [`strings`]. A sequence goes by its first symbol.
    pub(crate) fn of(string: &Object<'_>) -> PyResult<Self> {
        Ok(if string.is_instance_of::<PyString>() {
            Self::Strings
        } else if let Ok(text) = string.cast::<Text>() {
            Self::Text(text.get().stored.content().alphabet().unit())
        } else if is_native(string) || Integers::of(string)?.is_some_and(|array| array.are_bytes())
        {
            Self::Bytes
        } else if string.len()? > 0 && string.get_item(0)?.is_instance_of::<PyString>() {
            Self::Strings
        } else {
            Self::Objects
        })
    }
}
