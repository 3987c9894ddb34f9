//! A string that was read or compressed.

use std::sync::Arc;

use block_ed::{Error, Input, Scheme, Slp, compress};
use block_ed_io::{Content, Loaded};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

pub(crate) enum Stored {
    /// With whether anything in it is ignored.
    Read(Loaded, bool),
    /// As it is shown, and as it is compared if that differs.
    Made(String, Content, Option<Content>),
}

impl Stored {
    pub(crate) fn content(&self) -> &Content {
        match self {
            Self::Read(loaded, _) => &loaded.content,
            Self::Made(_, content, _) => content,
        }
    }

    pub(crate) fn compared(&self) -> &Content {
        match self {
            Self::Read(loaded, _) => loaded.compared(),
            Self::Made(_, shown, compared) => compared.as_ref().unwrap_or(shown),
        }
    }

    pub(crate) fn input(&self) -> Input<'_> {
        self.compared().input()
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Read(loaded, _) => loaded.name(),
            Self::Made(name, ..) => name,
        }
    }

    pub(crate) fn grammars(&self) -> Result<Vec<Slp>, Error> {
        let has_two = matches!(self, Self::Read(_, true) | Self::Made(_, _, Some(_)));
        let forms = [Some(self.content().input()), has_two.then(|| self.input())];
        forms.into_iter().flatten().map(|input| compress(input, Scheme::Local)).collect()
    }
}

/// A string from `read`, `compress` or `grammar`, which every call takes.
///
/// It may be far longer than memory. An index or a slice gives `str`, `bytes`, or a list of words,
/// lines or numbers, and `in` looks for a substring. It pickles as a grammar.
#[pyclass(frozen, module = "block_ed")]
pub(crate) struct Text {
    pub(crate) stored: Arc<Stored>,
    pub(crate) len: u64,
    /// Whether it was read as residues. A pickle and a compressed copy keep that.
    pub(crate) is_residues: bool,
}

impl From<Stored> for Text {
    fn from(stored: Stored) -> Self {
        let is_residues = matches!(&stored, Stored::Read(loaded, _) if loaded.is_residues);
        Self { len: stored.content().len(), is_residues, stored: stored.into() }
    }
}

/// Bytes that are not UTF-8 become lone surrogates, as in the names of files.
pub(crate) fn decoded<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    match str::from_utf8(bytes) {
        Ok(text) => Ok(PyString::new(py, text).into_any()),
        Err(_) => PyBytes::new(py, bytes).call_method1("decode", ("utf-8", "surrogateescape")),
    }
}

/// The inverse.
pub(crate) fn encoded(text: &Bound<'_, PyString>) -> PyResult<Vec<u8>> {
    match text.to_str() {
        Ok(text) => Ok(text.into()),
        Err(_) => text
            .call_method1("encode", ("utf-8", "surrogateescape"))
            .or_else(|_| text.call_method1("encode", ("utf-8", "surrogatepass")))?
            .extract(),
    }
}

/// An item of a sequence as a word.
pub(crate) fn spelling(item: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    match (item.cast::<PyBytes>(), item.cast::<PyString>()) {
        (Ok(bytes), _) => Ok(bytes.as_bytes().into()),
        (_, Ok(text)) => encoded(text),
        _ => encoded(&item.str()?),
    }
}
