//! Python's objects as strings that can be compared, on any thread.

use std::ffi::CString;
use std::sync::Arc;

use block_ed::{Alphabet, Input, Symbol};
use block_ed_io::{Content, Notes, are_nucleic, check_comparable};
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyString;

use crate::errors::of_reading;
use crate::items::Symbols;
use crate::text::{Stored, Text};

type Object<'py> = Bound<'py, PyAny>;

/// So many texts of a list tell whether it holds bases.
const TEXTS_SEEN: usize = 64;

/// Setting up a string takes as long as so many of its symbols.
pub(crate) const SYMBOLS_A_STRING: u128 = 32;

pub(crate) enum Owned {
    Chars(PyBackedStr),
    Bytes(PyBackedBytes),
    Symbols(Symbols, Alphabet),
    Text(Arc<Stored>, u64),
}

impl Owned {
    #[inline]
    pub(crate) fn input(&self) -> Input<'_> {
        match self {
            Self::Chars(text) => (**text).into(),
            Self::Bytes(bytes) => (**bytes).into(),
            Self::Symbols(symbols, alphabet) => Input::symbols(symbols, alphabet.clone()),
            Self::Text(stored, _) => stored.input(),
        }
    }

    /// At least its length.
    pub(crate) fn size(&self) -> u64 {
        match self {
            Self::Chars(text) => text.len() as u64,
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Symbols(symbols, _) => symbols.len() as u64,
            Self::Text(_, len) => *len,
        }
    }

    pub(crate) fn of_native(object: &Object<'_>) -> PyResult<Self> {
        if let Ok(text) = object.cast::<PyString>() {
            return PyBackedStr::try_from(text.clone()).map(Self::Chars).or_else(|_| {
                let bytes: PyBackedBytes =
                    text.call_method1("encode", ("utf-32-le", "surrogatepass"))?.extract()?;
                let codes =
                    bytes.as_chunks().0.iter().map(|&code| Symbol(u32::from_le_bytes(code)));
                Ok(Self::Symbols(Symbols::of(codes), Alphabet::chars()))
            });
        }
        Ok(match object.cast::<Text>() {
            Ok(text) => Self::Text(Arc::clone(&text.get().stored), text.get().len),
            Err(_) => Self::Bytes(object.extract()?),
        })
    }
}

/// About how many cells it takes to compare each of `rows` with each of `columns`.
pub(crate) fn cells(rows: &[Owned], columns: &[Owned]) -> u128 {
    let size = |strings: &[Owned]| {
        strings.iter().map(|string| u128::from(string.size()) + SYMBOLS_A_STRING).sum::<u128>()
    };
    size(rows).saturating_mul(size(columns))
}

pub(crate) fn inputs(strings: &[Owned]) -> Vec<Input<'_>> {
    strings.iter().map(Owned::input).collect()
}

/// Refuses files that cannot be compared, and says what would surprise in comparing the others.
pub(crate) fn check<'a, 'py: 'a>(
    texts: impl Iterator<Item = &'a Bound<'py, Text>>,
) -> PyResult<()> {
    let files = Vec::from_iter(texts.filter_map(|text| match &*text.get().stored {
        Stored::Read(loaded, _) => Some((text.py(), loaded)),
        Stored::Made(..) => None,
    }));
    check_comparable(&Vec::from_iter(files.iter().map(|file| file.1))).map_err(of_reading)?;
    let mut notes = Notes::new();
    for (py, loaded) in files {
        for (file, note) in notes.about(loaded) {
            let message = CString::new(format!("{file} {note}"))?;
            PyErr::warn(py, &py.get_type::<PyUserWarning>(), &message, 1)?;
        }
    }
    Ok(())
}

/// Turns U into T in all the strings, if the texts among them, which are residues, are bases.
pub(crate) fn read_u_as_t(strings: &mut [Owned]) {
    let texts = strings.iter().filter_map(|string| match string {
        Owned::Text(stored, _) => Some(stored.content()),
        _ => None,
    });
    if !are_nucleic(texts.take(TEXTS_SEEN)) {
        return;
    }
    for string in strings {
        let (name, dna) = match &*string {
            Owned::Text(stored, _) => (stored.name(), stored.compared().as_dna()),
            Owned::Chars(text) => ("", Content::Chars(text.to_string()).as_dna()),
            Owned::Bytes(bytes) => ("", Content::Bytes(bytes.to_vec()).as_dna()),
            Owned::Symbols(..) => continue,
        };
        if let Some(dna) = dna {
            *string = Owned::Text(Stored::Made(name.into(), dna, None).into(), string.size());
        }
    }
}
