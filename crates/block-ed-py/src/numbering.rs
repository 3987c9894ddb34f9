//! Numbers the symbols of a call's strings, so that equal symbols get one number.

use std::slice::from_ref;

use block_ed::slp_core::Dictionary;
use block_ed::{Alphabet, Symbol, Unit};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyList, PyString};

use crate::containers::{self, is_native};
use crate::errors::{invalid, panicked};
use crate::items::{Integers, Symbols, known_len};
use crate::keys::Keys;
use crate::pace::{Pace, STRIDE};
use crate::strings::{Owned, check, read_u_as_t};
use crate::text::{Text, spelling};
use crate::units::Units;

type Object<'py> = Bound<'py, PyAny>;

#[derive(Default)]
pub(crate) struct Numbering {
    /// Whether the costs know symbols by their spelling.
    pub(crate) has_labels: bool,
    /// Whether the costs have a U of their own.
    pub(crate) has_uracil: bool,
    pub(crate) pace: Pace,
    pub(crate) units: Option<Box<Units>>,
}

impl Numbering {
    /// The objects over one kind of symbol.
    pub(crate) fn all(&self, objects: &[Object<'_>]) -> PyResult<Vec<Owned>> {
        let converted;
        let objects = if objects.iter().all(is_native) {
            objects
        } else {
            converted = self.each(objects, containers::string)?;
            &converted
        };
        let texts = || objects.iter().filter_map(|object| object.cast::<Text>().ok());
        check(texts())?;
        if self.units.is_some() || objects.iter().all(is_native) {
            let mut strings = match &self.units {
                Some(units) => units.convert(objects, &self.pace)?,
                None => self.each(objects, Owned::of_native)?,
            };
            let are_residues =
                texts().next().is_some() && texts().all(|text| text.get().is_residues);
            if !self.has_uracil && objects.len() > 1 && are_residues {
                read_u_as_t(&mut strings);
            }
            return Ok(strings);
        }
        match texts().next() {
            Some(text) => {
                let unit = text.get().stored.content().alphabet().unit();
                self.in_unit(objects, unit)
            }
            None if self.has_labels => self.by_labels(objects),
            None => self.by_keys(objects),
        }
    }

    /// The same for two, which mostly takes no allocation.
    #[inline]
    pub(crate) fn pair(&self, objects @ [a, b]: [&Object<'_>; 2]) -> PyResult<[Owned; 2]> {
        let has_text = a.is_exact_instance_of::<Text>() || b.is_exact_instance_of::<Text>();
        let (lengths, pace) = (objects.map(known_len), &self.pace);
        if self.units.is_some() {
            return self.all(&objects.map(Bound::clone))?.try_into().map_err(|_| panicked());
        } else if lengths == [None; 2] && is_native(a) && is_native(b) && !has_text {
            return Ok([Owned::of_native(a)?, Owned::of_native(b)?]);
        }
        let has_keys =
            |at: usize| lengths[at].is_some() || objects[at].is_instance_of::<PyString>();
        let items = lengths.iter().map(|len| len.unwrap_or(64)).sum();
        let own = |symbols| Owned::Symbols(symbols, Alphabet::ids());
        if !self.has_labels && has_keys(0) && has_keys(1) {
            return Keys::lend(a.py(), items, |keys| {
                Ok([own(self.keyed(a, keys)?), own(self.keyed(b, keys)?)])
            });
        } else if !self.has_labels
            && let Some((first, second)) = Integers::of(a)?.zip(Integers::of(b)?)
        {
            return Keys::lend(a.py(), items, |keys| {
                Ok([own(first.symbols(keys, pace)?), own(second.symbols(keys, pace)?)])
            });
        }
        self.all(&objects.map(Bound::clone))?.try_into().map_err(|_| panicked())
    }

    /// A string by itself. A sequence must hold `str`, which become words, or numbers.
    pub(crate) fn alone(&self, object: &Object<'_>) -> PyResult<Owned> {
        let string = containers::string(object)?;
        if is_native(&string) {
            return Ok(self.all(from_ref(&string))?.swap_remove(0));
        }
        let items = PyList::new(object.py(), containers::items(&string, &self.pace)?)?;
        let unit = items.iter().all(|item| item.is_instance_of::<PyString>()).then_some(Unit::Word);
        Ok(self.in_unit(&[items.into_any()], unit)?.swap_remove(0))
    }

    /// The items of sequences as symbols of a unit, or as numbers. Other strings stay as they are.
    pub(crate) fn in_unit(
        &self,
        objects: &[Object<'_>],
        unit: Option<Unit>,
    ) -> PyResult<Vec<Owned>> {
        let mut dictionary = Dictionary::new();
        let all = self.each(objects, |object| {
            let symbol = |item| symbol_in(unit, &item, &mut dictionary);
            (!is_native(object)).then(|| Symbols::of_items(object, &self.pace, symbol)).transpose()
        })?;
        let alphabet = match unit {
            None => Alphabet::ids(),
            Some(Unit::Byte) => Alphabet::bytes(),
            Some(Unit::Char) => Alphabet::chars(),
            Some(unit) => Alphabet::tokens(unit, dictionary),
        };
        let own = |(symbols, object): (Option<_>, _)| match symbols {
            Some(symbols) => Ok(Owned::Symbols(symbols, alphabet.clone())),
            None => Owned::of_native(object),
        };
        all.into_iter().zip(objects).map(own).collect()
    }

    /// Each symbol as the label that a matrix has for it.
    fn by_labels(&self, objects: &[Object<'_>]) -> PyResult<Vec<Owned>> {
        let mut labels = Dictionary::new();
        let all = self.each(objects, |object| match bytes_of(object)? {
            Some(bytes) => Symbols::of_bytes(object.py(), &bytes, &self.pace, |byte| {
                labels.intern(label_of(byte).as_bytes()).map_err(invalid)
            }),
            None => Symbols::of_items(object, &self.pace, |item| {
                labels.intern(&label(&item)?).map_err(invalid)
            }),
        })?;
        let character = |number| str::from_utf8(labels.token(Symbol(number))?).ok()?.parse().ok();
        let characters = (0..labels.len() as u32).map(character).collect();
        Ok(owned(all, characters, Alphabet::tokens(Unit::Word, labels)))
    }

    /// Symbols are equal as the keys of a `dict` are. Bytes come last, to match what the others hold.
    fn by_keys(&self, objects: &[Object<'_>]) -> PyResult<Vec<Owned>> {
        let (py, arrays) = (objects[0].py(), self.each(objects, Integers::of)?);
        let items = objects.iter().map(|object| known_len(object).unwrap_or(64)).sum();
        Keys::lend(py, items, |keys| {
            if arrays.iter().all(Option::is_some) {
                let all = arrays.iter().flatten().map(|array| {
                    self.pace.advance(py, 1)?;
                    array.symbols(keys, &self.pace)
                });
                return Ok(owned(all.collect::<PyResult<_>>()?, None, Alphabet::ids()));
            }
            let bytes = self.each(objects, |object| match Integers::of(object)? {
                Some(array) if array.are_bytes() => bytes_of(&object.call_method0("tobytes")?),
                _ => bytes_of(object),
            })?;
            let mut is_bytes = bytes.iter().map(Option::is_some);
            let mut all = self.each(objects, |object| match is_bytes.next() {
                Some(true) => Ok(Symbols::with_capacity(0)),
                _ => self.keyed(object, keys),
            })?;
            let mut known = [None; 256];
            for (symbols, bytes) in all.iter_mut().zip(&bytes) {
                let Some(bytes) = bytes else { continue };
                *symbols = Symbols::of_bytes(py, bytes, &self.pace, |byte| {
                    match &mut known[usize::from(byte)] {
                        Some(symbol) => Ok(*symbol),
                        slot => Ok(*slot.insert(key_of(py, byte, keys)?)),
                    }
                })?;
            }
            let has_high_bytes = known[0x80..].iter().any(Option::is_some);
            if has_high_bytes && keys.characters(py).flatten().any(|c| !c.is_ascii()) {
                return Err(PyTypeError::new_err(
                    "bytes and characters are alike only in ASCII; give both in one unit",
                ));
            }
            Ok(owned(all, keys.characters(py).collect(), Alphabet::ids()))
        })
    }

    #[inline(always)]
    fn keyed(&self, object: &Object<'_>, keys: &mut Keys) -> PyResult<Symbols> {
        Symbols::of_items(
            object,
            &self.pace,
            #[inline(always)]
            |item| keys.of_object(item),
        )
    }

    /// Converts each string. A short one counts for a few items, since it never looks at the clock itself.
    fn each<'a, 'py, T>(
        &self,
        objects: &'a [Object<'py>],
        mut convert: impl FnMut(&'a Object<'py>) -> PyResult<T>,
    ) -> PyResult<Vec<T>> {
        let paced = |object: &'a Object<'py>| {
            self.pace.advance(object.py(), STRIDE / 16)?;
            convert(object)
        };
        objects.iter().map(paced).collect()
    }
}

/// Strings whose symbols are all `characters` become text again, which has an opposite strand.
fn owned(all: Vec<Symbols>, characters: Option<Vec<char>>, otherwise: Alphabet) -> Vec<Owned> {
    let own = |symbols: Symbols| match &characters {
        Some(characters) => {
            let text = symbols.mapped(|symbol| characters[symbol.0 as usize].into());
            Owned::Symbols(text, Alphabet::chars())
        }
        None => Owned::Symbols(symbols, otherwise.clone()),
    };
    all.into_iter().map(own).collect()
}

fn bytes_of(object: &Object<'_>) -> PyResult<Option<PyBackedBytes>> {
    let is_bytes = is_native(object) && !object.is_instance_of::<PyString>();
    is_bytes.then(|| Ok(object.extract()?)).transpose()
}

/// A byte is its ASCII character, its number or a `bytes` of itself, whichever the other strings hold.
fn key_of(py: Python<'_>, byte: u8, keys: &mut Keys) -> PyResult<Symbol> {
    let character = byte.is_ascii().then(|| char::from(byte).into_bound_py_any(py)).transpose()?;
    let others = [byte.into_bound_py_any(py)?, PyBytes::new(py, &[byte]).into_any()];
    let forms = Vec::from_iter(character.into_iter().chain(others));
    let mut held = Vec::new();
    for form in &forms {
        held.extend(keys.has(form)?.then_some(form));
    }
    match held[..] {
        [] => keys.of_object(forms[0].clone()),
        [form] => keys.of_object(form.clone()),
        [first, second, ..] => Err(PyTypeError::new_err(format!(
            "a byte could stand for {first:?} or for {second:?}, which both occur; turn the bytes into a str or a list"
        ))),
    }
}

fn symbol_in(unit: Option<Unit>, item: &Object<'_>, tokens: &mut Dictionary) -> PyResult<Symbol> {
    let character = || item.extract::<char>().ok();
    let byte = || match item.cast::<PyBytes>().map(|bytes| bytes.as_bytes()) {
        Ok(&[byte]) => Some(byte),
        _ => item.extract().ok(),
    };
    let (symbol, wanted) = match unit {
        None => (item.extract().map(Symbol).ok(), "a number of 32 bits without a sign"),
        Some(Unit::Byte) => {
            let ascii = || character().filter(char::is_ascii).map(Symbol::from);
            (byte().map(Symbol::from).or_else(ascii), "a byte")
        }
        Some(Unit::Char) => {
            let ascii = || byte().filter(u8::is_ascii).map(Symbol::from);
            (character().map(Symbol::from).or_else(ascii), "a character")
        }
        Some(_) => return tokens.intern(&spelling(item)?).map_err(invalid),
    };
    symbol.ok_or_else(|| PyTypeError::new_err(format!("{item:?} is not {wanted}")))
}

/// How a matrix labels a symbol.
pub(crate) fn label(item: &Object<'_>) -> PyResult<Vec<u8>> {
    match item.cast::<PyBytes>().map(|bytes| bytes.as_bytes()) {
        Ok(&[byte]) => Ok(label_of(byte).into()),
        _ => spelling(item),
    }
}

fn label_of(byte: u8) -> String {
    if byte.is_ascii() { char::from(byte).into() } else { format!("\\x{byte:02x}") }
}
