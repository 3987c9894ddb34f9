//! The items of sequences and of arrays, as symbols.

use std::cell::RefCell;
use std::ops::Deref;

use block_ed::Symbol;
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyFrozenSet, PyIterator, PyList, PySet, PyTuple, PyType};

use crate::errors::invalid;
use crate::keys::Keys;

type Object<'py> = Bound<'py, PyAny>;

/// Items between looks for signals.
const CHECK_EVERY: usize = 1 << 14;

/// A thread keeps so many buffers, of up to so many symbols.
const MOST_SPARE: usize = 2;
const LONGEST_SPARE: usize = 1 << 13;

thread_local!(static SPARE: RefCell<Vec<Vec<Symbol>>> = const { RefCell::new(Vec::new()) });

/// Symbols in a buffer that goes on to serve the thread's next call.
pub(crate) struct Symbols(Vec<Symbol>);

impl Symbols {
    #[inline]
    pub(crate) fn with_capacity(len: usize) -> Self {
        let mut symbols =
            SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten().unwrap_or_default();
        symbols.clear();
        symbols.reserve_exact(len);
        Self(symbols)
    }

    pub(crate) fn of(symbols: impl ExactSizeIterator<Item = Symbol>) -> Self {
        let mut all = Self::with_capacity(symbols.len());
        all.0.extend(symbols);
        all
    }

    /// What `symbol` makes of each item of a sequence.
    #[inline(always)]
    pub(crate) fn of_items<'py>(
        object: &Object<'py>,
        mut symbol: impl FnMut(Object<'py>) -> PyResult<Symbol>,
    ) -> PyResult<Self> {
        let mut all = Self::with_capacity(known_len(object).unwrap_or(0));
        let list = object.cast_exact::<PyList>().ok().map(|list| (list, list.len()));
        let mut others = list.is_none().then(|| in_order(object)).transpose()?;
        loop {
            // An index is faster than an iterator.
            let item = match (list, &mut others) {
                (Some((list, len)), _) if all.len() < len => list.get_item(all.len()),
                (_, Some(others)) => match others.next() {
                    Some(item) => item,
                    None => break,
                },
                _ => break,
            };
            all.0.push(symbol(item?)?);
            if all.len().is_multiple_of(CHECK_EVERY) {
                object.py().check_signals()?;
            }
        }
        Ok(all)
    }
}

impl Deref for Symbols {
    type Target = [Symbol];

    fn deref(&self) -> &[Symbol] {
        &self.0
    }
}

impl Drop for Symbols {
    #[inline]
    fn drop(&mut self) {
        _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if spare.len() < MOST_SPARE && self.0.capacity() <= LONGEST_SPARE {
                spare.push(std::mem::take(&mut self.0));
            }
        });
    }
}

fn in_order<'py>(object: &Object<'py>) -> PyResult<Bound<'py, PyIterator>> {
    let is_unordered = !object.is_exact_instance_of::<PyTuple>()
        && (object.is_instance_of::<PySet>()
            || object.is_instance_of::<PyFrozenSet>()
            || object.is_instance_of::<PyDict>());
    if is_unordered {
        let name = object.get_type().name()?;
        return Err(PyTypeError::new_err(format!("a {name} is not a sequence")));
    }
    object.try_iter()
}

/// The length of a list or a tuple. Other sequences, and subclasses, may be read only once.
#[inline]
pub(crate) fn known_len(object: &Object<'_>) -> Option<usize> {
    let of_list = object.cast_exact::<PyList>().ok().map(|list| list.len());
    of_list.or_else(|| object.cast_exact::<PyTuple>().ok().map(|tuple| tuple.len()))
}

/// A flat NumPy array of integers.
pub(crate) struct Integers<'a, 'py> {
    array: &'a Object<'py>,
    is_signed: bool,
    is_native: bool,
}

impl<'a, 'py> Integers<'a, 'py> {
    pub(crate) fn of(array: &'a Object<'py>) -> PyResult<Option<Self>> {
        let py = array.py();
        if !is_array(array)? {
            return Ok(None);
        } else if array.getattr(intern!(py, "ndim"))?.extract::<usize>()? != 1 {
            return Err(invalid("an array must have one dimension"));
        }
        let dtype = array.getattr(intern!(py, "dtype"))?;
        let kind: char = dtype.getattr(intern!(py, "kind"))?.extract()?;
        let is_native = dtype.getattr(intern!(py, "isnative"))?.is_truthy()?;
        Ok(matches!(kind, 'i' | 'u').then_some(Self { array, is_signed: kind == 'i', is_native }))
    }

    pub(crate) fn symbols(&self, keys: &mut Keys) -> PyResult<Symbols> {
        // Python 3.10's stable interface cannot lend an array's memory, so NumPy copies it.
        let bytes = self.array.call_method0(intern!(self.array.py(), "tobytes"))?;
        let bytes = bytes.cast::<PyBytes>()?.as_bytes();
        match bytes.len() / self.array.len()?.max(1) {
            0 | 1 => Ok(self.numbered::<1>(bytes, keys)),
            2 => Ok(self.numbered::<2>(bytes, keys)),
            4 => Ok(self.numbered::<4>(bytes, keys)),
            8 => Ok(self.numbered::<8>(bytes, keys)),
            width => Err(invalid(format_args!("an array has integers of {width} bytes"))),
        }
    }

    fn numbered<const WIDTH: usize>(&self, bytes: &[u8], keys: &mut Keys) -> Symbols {
        let (is_little, unused) =
            (self.is_native == cfg!(target_endian = "little"), 64 - 8 * WIDTH);
        Symbols::of(bytes.as_chunks::<WIDTH>().0.iter().map(|own| {
            let mut wide = [0; 8];
            wide[..WIDTH].copy_from_slice(own);
            let high = if is_little {
                u64::from_le_bytes(wide) << unused
            } else {
                u64::from_be_bytes(wide)
            };
            let bits = match self.is_signed {
                true => high.cast_signed() >> unused,
                false => (high >> unused).cast_signed(),
            };
            keys.of_integer(bits, self.is_signed || bits >= 0)
        }))
    }
}

/// It goes by the type's name at first, since NumPy may not be there to import.
#[inline]
fn is_array(object: &Object<'_>) -> PyResult<bool> {
    static ARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let py = object.py();
    if object.is_exact_instance_of::<PyList>() || object.is_exact_instance_of::<PyTuple>() {
        return Ok(false);
    }
    let own = object.get_type();
    if ARRAY.get(py).is_none() && own.fully_qualified_name()?.to_str()? == "numpy.ndarray" {
        _ = ARRAY.set(py, own.clone().unbind());
    }
    Ok(ARRAY.get(py).is_some_and(|array| own.is(array)))
}
