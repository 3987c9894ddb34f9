//! Python's objects as strings that can be compared, on any thread.

use std::collections::hash_map::Entry;
use std::ffi::CString;
use std::sync::Arc;

use block_ed::slp_core::Dictionary;
use block_ed::{Alphabet, Input, Symbol, Unit};
use block_ed_io::{Format, Note, Notes};
use pyo3::exceptions::{PyTypeError, PyUserWarning};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyFrozenSet, PyList, PySet, PyString, PyTuple};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::errors::invalid;
use crate::text::{Stored, Text, encoded};

type Object<'py> = Bound<'py, PyAny>;

/// Items between looks for signals.
const CHECK_EVERY: usize = 1 << 14;

/// The most distinct objects that there is room for at first.
const FIRST_ROOM: usize = 1 << 10;

pub(crate) enum Owned {
    Chars(PyBackedStr),
    Bytes(PyBackedBytes),
    Symbols(Vec<Symbol>, Alphabet),
    Text(Arc<Stored>, u64),
}

impl Owned {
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
                Ok(Self::Symbols(
                    bytes
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&code| Symbol(u32::from_le_bytes(code)))
                        .collect(),
                    Alphabet::chars(),
                ))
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
        None => match objects.iter().map(integers).collect::<PyResult<Option<Vec<_>>>>()? {
            Some(arrays) => Ok(numbered(&arrays)),
            None => hashed(objects.iter()),
        },
    }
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

/// The length of a list or a tuple. Other sequences, and subclasses, may be read only once.
pub(crate) fn known_len(object: &Object<'_>) -> Option<usize> {
    let of_list = object.cast_exact::<PyList>().ok().map(|list| list.len());
    of_list.or_else(|| object.cast_exact::<PyTuple>().ok().map(|tuple| tuple.len()))
}

fn symbols_of<'py>(
    object: &Object<'py>,
    mut symbol: impl FnMut(Object<'py>) -> PyResult<Symbol>,
) -> PyResult<Vec<Symbol>> {
    let py = object.py();
    let len = known_len(object);
    let mut symbols = Vec::with_capacity(len.unwrap_or(0));
    if len.is_none()
        && (object.is_instance_of::<PySet>()
            || object.is_instance_of::<PyFrozenSet>()
            || object.is_instance_of::<PyDict>())
    {
        return Err(PyTypeError::new_err(format!(
            "a {} is not a sequence",
            object.get_type().name()?
        )));
    }
    for item in object.try_iter()? {
        symbols.push(symbol(item?)?);
        if symbols.len().is_multiple_of(CHECK_EVERY) {
            py.check_signals()?;
        }
    }
    Ok(symbols)
}

/// Symbols that are equal as the keys of a `dict` are.
pub(crate) fn hashed<'a, 'py: 'a>(
    objects: impl Iterator<Item = &'a Object<'py>> + Clone,
) -> PyResult<Vec<Owned>> {
    let room = objects.clone().filter_map(known_len).sum::<usize>().min(FIRST_ROOM);
    // Each object has its hash beside it, since unequal ones with one hash move on to free keys.
    let mut known: FxHashMap<isize, (isize, Object<'py>, Symbol)> =
        FxHashMap::with_capacity_and_hasher(room, FxBuildHasher);
    let mut number = |item: Object<'py>| {
        let hash = item.hash()?;
        let mut key = hash;
        loop {
            let next = Symbol(known.len() as u32);
            let (own, other, symbol) = match known.entry(key) {
                Entry::Vacant(free) => return Ok(free.insert((hash, item, next)).2),
                Entry::Occupied(taken) => taken.into_mut(),
            };
            if other.is(&item) || *own == hash && other.eq(&item)? {
                return Ok(*symbol);
            }
            key = key.wrapping_mul(0x5851_f42d).wrapping_add(1);
        }
    };
    objects
        .map(|object| Ok(Owned::Symbols(symbols_of(object, &mut number)?, Alphabet::ids())))
        .collect()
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
        (!(has_text && is_native(object))).then(|| symbols_of(object, &mut symbol)).transpose()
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

/// The items of a flat array of integers in 8 bytes each, and whether they have signs.
fn integers(object: &Object<'_>) -> PyResult<Option<(PyBackedBytes, bool)>> {
    let py = object.py();
    if object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyTuple>()
        || object.get_type().name()?.to_str()? != "ndarray"
    {
        return Ok(None);
    } else if object.getattr(intern!(py, "ndim"))?.ne(1)? {
        return Err(invalid("an array must have one dimension"));
    }
    let kind: char =
        object.getattr(intern!(py, "dtype"))?.getattr(intern!(py, "kind"))?.extract()?;
    let widened = || {
        Ok((
            object
                .call_method1("astype", (format!("<{kind}8"),))?
                .call_method0("tobytes")?
                .extract()?,
            kind == 'i',
        ))
    };
    matches!(kind, 'i' | 'u').then(widened).transpose()
}

fn numbered(arrays: &[(PyBackedBytes, bool)]) -> Vec<Owned> {
    let mut known = FxHashMap::default();
    let convert = |(bytes, is_signed): &(PyBackedBytes, bool)| {
        let number = |&bytes: &[u8; 8]| {
            let (bits, next) = (u64::from_le_bytes(bytes), Symbol(known.len() as u32));
            *known.entry((bits, *is_signed && bits.cast_signed() < 0)).or_insert(next)
        };
        Owned::Symbols(bytes.as_chunks().0.iter().map(number).collect(), Alphabet::ids())
    };
    arrays.iter().map(convert).collect()
}
