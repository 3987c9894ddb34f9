//! Python's objects as strings that can be compared, on any thread.

use std::ffi::CString;
use std::sync::Arc;

use block_ed::{Alphabet, Input, Symbol};
use block_ed_io::{Format, Note, Notes};
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyString;

use crate::items::Symbols;
use crate::text::{Stored, Text};

type Object<'py> = Bound<'py, PyAny>;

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

/// About how many cells it takes to compare each of `rows` with each of `columns`. A symbol costs some too.
pub(crate) fn cells(rows: &[Owned], columns: &[Owned]) -> u128 {
    let size = |strings: &[Owned]| {
        strings.iter().map(|string| u128::from(string.size()) + 32).sum::<u128>()
    };
    size(rows).saturating_mul(size(columns))
}

pub(crate) fn inputs(strings: &[Owned]) -> Vec<Input<'_>> {
    strings.iter().map(Owned::input).collect()
}

/// Says what would surprise in comparing these files.
pub(crate) fn warn<'a, 'py: 'a>(
    texts: impl Iterator<Item = &'a Bound<'py, Text>> + Clone,
) -> PyResult<()> {
    let files = texts.filter_map(|text| {
        if let Stored::Read(loaded, _) = &*text.get().stored {
            Some((text.py(), loaded))
        } else {
            None
        }
    });
    let (has_residues, mut notes) = (files.clone().any(|file| file.1.is_residues), Notes::new());
    for (py, loaded) in files {
        let is_text = has_residues
            && !loaded.is_residues
            && loaded.layout.format == Format::Text
            && !loaded.content.is_empty();
        for (file, note) in notes
            .about(loaded)
            .into_iter()
            .chain(is_text.then(|| (loaded.file.clone(), Note::TextBesideResidues)))
        {
            PyErr::warn(
                py,
                &py.get_type::<PyUserWarning>(),
                &CString::new(format!("{file} {note}"))?,
                1,
            )?;
        }
    }
    Ok(())
}
