//! The items of sequences and of arrays, as symbols.

use std::cell::RefCell;
use std::ops::Deref;

use block_ed::Symbol;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyList, PySlice, PyTuple, PyType};

use crate::errors::invalid;
use crate::keys::Keys;
use crate::pace::{Pace, STRIDE};

type Object<'py> = Bound<'py, PyAny>;

/// So many integers of an array, or bytes, are numbered at a time.
const CHUNK: usize = 1 << 16;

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
        pace: &Pace,
        mut symbol: impl FnMut(Object<'py>) -> PyResult<Symbol>,
    ) -> PyResult<Self> {
        let mut all = Self::with_capacity(known_len(object).unwrap_or(0));
        let list = object.cast_exact::<PyList>().ok().map(|list| (list, list.len()));
        let mut others = list.is_none().then(|| object.try_iter()).transpose()?;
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
            if all.len().is_multiple_of(STRIDE) {
                pace.advance(object.py(), STRIDE)?;
            }
        }
        Ok(all)
    }

    /// What `symbol` makes of each byte.
    pub(crate) fn of_bytes(
        py: Python<'_>,
        bytes: &[u8],
        pace: &Pace,
        mut symbol: impl FnMut(u8) -> PyResult<Symbol>,
    ) -> PyResult<Self> {
        let mut all = Self::with_capacity(bytes.len());
        for chunk in bytes.chunks(CHUNK) {
            pace.advance(py, chunk.len())?;
            chunk.iter().try_for_each(|&byte| symbol(byte).map(|symbol| all.0.push(symbol)))?;
        }
        Ok(all)
    }

    pub(crate) fn mapped(mut self, map: impl Fn(Symbol) -> Symbol) -> Self {
        self.0.iter_mut().for_each(|symbol| *symbol = map(*symbol));
        self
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

    pub(crate) fn are_bytes(&self) -> bool {
        let width = || self.array.getattr(intern!(self.array.py(), "itemsize"))?.extract::<usize>();
        !self.is_signed && width().is_ok_and(|width| width == 1)
    }

    pub(crate) fn symbols(&self, keys: &mut Keys, pace: &Pace) -> PyResult<Symbols> {
        let (py, len) = (self.array.py(), self.array.len()?);
        let mut all = Symbols::with_capacity(len);
        for start in (0..len).step_by(CHUNK) {
            let count = CHUNK.min(len - start);
            let chunk = match count == len {
                true => self.array.clone(),
                false => self.array.get_item(PySlice::new(
                    py,
                    start as isize,
                    (start + count) as isize,
                    1,
                ))?,
            };
            // Python 3.10's stable interface cannot lend an array's memory, so NumPy copies it.
            let bytes = chunk.call_method0(intern!(py, "tobytes"))?;
            let bytes = bytes.cast::<PyBytes>()?.as_bytes();
            match bytes.len() / count {
                1 => self.number::<1>(bytes, keys, &mut all),
                2 => self.number::<2>(bytes, keys, &mut all),
                4 => self.number::<4>(bytes, keys, &mut all),
                8 => self.number::<8>(bytes, keys, &mut all),
                width => {
                    return Err(invalid(format_args!("an array has integers of {width} bytes")));
                }
            }
            pace.advance(py, count)?;
        }
        Ok(all)
    }

    fn number<const WIDTH: usize>(&self, bytes: &[u8], keys: &mut Keys, all: &mut Symbols) {
        let (is_little, unused) =
            (self.is_native == cfg!(target_endian = "little"), 64 - 8 * WIDTH);
        all.0.extend(bytes.as_chunks::<WIDTH>().0.iter().map(|own| {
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
        }));
    }
}

/// It goes by the type's name at first, since NumPy may not be there to import.
#[inline]
pub(crate) fn is_array(object: &Object<'_>) -> PyResult<bool> {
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
