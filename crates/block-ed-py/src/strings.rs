//! Python's objects as strings that can be compared, on any thread.

use std::ffi::CString;
use std::sync::Arc;

use block_ed::slp_core::Dictionary;
use block_ed::{Alphabet, Input, Symbol, Unit};
use block_ed_io::{Format, Note, Notes};
use pyo3::exceptions::{PyTypeError, PyUserWarning};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyByteArray, PyBytes, PyString};

use crate::errors::{invalid, panicked};
use crate::items::{Integers, Symbols, known_len};
use crate::keys::Keys;
use crate::text::{Stored, Text, encoded};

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

    fn of_native(object: &Object<'_>) -> PyResult<Self> {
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

/// The items of a list of strings.
pub(crate) fn listed<'py>(list: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
    if is_native(list) {
        return Err(PyTypeError::new_err("expected a list of strings, not one string"));
    }
    list.try_iter()?.collect()
}

pub(crate) fn is_native(object: &Object<'_>) -> bool {
    object.is_instance_of::<PyString>()
        || object.is_instance_of::<PyBytes>()
        || object.is_instance_of::<Text>()
        || object.is_instance_of::<PyByteArray>()
}

/// The objects over one kind of symbol. If the costs `have_labels`, symbols keep their spelling.
pub(crate) fn agreeing(objects: &[Object<'_>], have_labels: bool) -> PyResult<Vec<Owned>> {
    let texts = || objects.iter().filter_map(|object| object.cast::<Text>().ok());
    warn(texts())?;
    if objects.iter().all(is_native) {
        return objects.iter().map(Owned::of_native).collect();
    }
    match texts().next().map(|text| text.get().stored.content().alphabet().unit()) {
        Some(unit) => spelled(objects, unit),
        None if have_labels => spelled(objects, Some(Unit::Word)),
        None => {
            let arrays = objects.iter().map(Integers::of).collect::<PyResult<Option<Vec<_>>>>()?;
            Keys::lend(objects[0].py(), usize::MAX, |keys| {
                let array = |at: usize| arrays.as_ref().map(|arrays| &arrays[at]);
                (0..objects.len()).map(|at| numbered(&objects[at], array(at), keys)).collect()
            })
        }
    }
}

/// The same for two, which mostly takes no allocation.
#[inline]
pub(crate) fn pair(objects @ [a, b]: [&Object<'_>; 2], have_labels: bool) -> PyResult<[Owned; 2]> {
    let has_text = a.is_exact_instance_of::<Text>() || b.is_exact_instance_of::<Text>();
    let lengths = objects.map(known_len);
    let are_native = lengths == [None; 2] && is_native(a) && is_native(b);
    if are_native && !has_text {
        return Ok([Owned::of_native(a)?, Owned::of_native(b)?]);
    } else if has_text || have_labels {
        let both = agreeing(&objects.map(Bound::clone), have_labels)?.try_into();
        return both.map_err(|_| panicked());
    }
    let arrays = Integers::of(a)?.zip(Integers::of(b)?);
    let items = lengths.iter().map(|len| len.unwrap_or(64)).sum();
    Keys::lend(a.py(), items, |keys| {
        let (first, second) = arrays.as_ref().map(|(first, second)| (first, second)).unzip();
        Ok([numbered(a, first, keys)?, numbered(b, second, keys)?])
    })
}

/// Either all objects of one table come with their `integers`, or none does.
fn numbered(
    object: &Object<'_>,
    integers: Option<&Integers<'_, '_>>,
    keys: &mut Keys,
) -> PyResult<Owned> {
    let symbols = match integers {
        Some(integers) => integers.symbols(keys),
        None => Symbols::of_items(
            object,
            #[inline(always)]
            |item| keys.of_object(item),
        ),
    };
    Ok(Owned::Symbols(symbols?, Alphabet::ids()))
}

/// Says what would surprise in comparing these files.
fn warn<'a, 'py: 'a>(texts: impl Iterator<Item = &'a Bound<'py, Text>> + Clone) -> PyResult<()> {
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

/// The items as symbols of a unit, or as numbers.
pub(crate) fn spelled(objects: &[Object<'_>], unit: Option<Unit>) -> PyResult<Vec<Owned>> {
    let mut dictionary = Dictionary::new();
    let mut symbol = |item: Object<'_>| match unit {
        None => item.extract().map(Symbol).map_err(|_| {
            PyTypeError::new_err(format!("{item:?} is not a number of 32 bits without a sign"))
        }),
        Some(Unit::Byte) => Ok(item.extract::<u8>()?.into()),
        Some(Unit::Char) => Ok(item.extract::<char>()?.into()),
        Some(_) => match (item.cast::<PyBytes>(), item.cast::<PyString>()) {
            (Ok(bytes), _) => dictionary.intern(bytes.as_bytes()),
            (_, Ok(text)) => dictionary.intern(&encoded(text)?),
            _ => dictionary.intern(&encoded(&item.str()?)?),
        }
        .map_err(invalid),
    };
    let has_text = objects.iter().any(|object| object.is_instance_of::<Text>());
    let convert = |object: &Object<'_>| {
        (!(has_text && is_native(object)))
            .then(|| Symbols::of_items(object, &mut symbol))
            .transpose()
    };
    let all: Vec<_> = objects.iter().map(convert).collect::<PyResult<_>>()?;
    let alphabet = match unit {
        None => Alphabet::ids(),
        Some(Unit::Byte) => Alphabet::bytes(),
        Some(Unit::Char) => Alphabet::chars(),
        Some(unit) => Alphabet::tokens(unit, dictionary),
    };
    let own = |(symbols, object): (Option<_>, _)| {
        symbols.map_or_else(
            || Owned::of_native(object),
            |symbols| Ok(Owned::Symbols(symbols, alphabet.clone())),
        )
    };
    all.into_iter().zip(objects).map(own).collect()
}
