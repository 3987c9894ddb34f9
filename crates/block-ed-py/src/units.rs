//! The keywords that say what a symbol is, and what does not count in it.

use std::sync::Arc;

use block_ed::{Scheme, Unit};
use block_ed_io::{Content, Ignore, Reader, Spaces, Splitter};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::containers::{self, is_native};
use crate::errors::{invalid, of_reading};
use crate::items::Symbols;
use crate::pace::Pace;
use crate::strings::Owned;
use crate::text::{Stored, Text, encoded, spelling};

type Object<'py> = Bound<'py, PyAny>;

#[derive(Clone, Default)]
pub(crate) struct Units {
    pub(crate) unit: Option<Unit>,
    pub(crate) ignore: Ignore,
    /// The budget for changing the unit of a `Text`.
    pub(crate) memory: Option<u64>,
}

impl Units {
    /// The objects in the unit, as they are compared. The items of a sequence are its words or lines.
    pub(crate) fn convert(&self, objects: &[Object<'_>], pace: &Pace) -> PyResult<Vec<Owned>> {
        let objects = objects.iter().map(containers::string).collect::<PyResult<Vec<_>>>()?;
        let has_items = !objects.iter().all(is_native);
        let unit = self.unit.or(has_items.then_some(Unit::Word));
        let is_cut = matches!(unit, Some(Unit::Word | Unit::Line));
        let spaces = if unit == Some(Unit::Line) { Spaces::TrailingReturn } else { Spaces::Kept };
        let mut splitter =
            Splitter::new(unit.unwrap_or(Unit::Word), &self.ignore.clone().spaces(spaces));
        let (mut all, mut symbols) = (Vec::with_capacity(objects.len()), Vec::new());
        for object in &objects {
            pace.advance(object.py(), 16)?;
            symbols.clear();
            if let Ok(text) = object.cast::<Text>() {
                all.push(Ok(self.of_text(text.get())?));
                continue;
            } else if !is_native(object) && !is_cut {
                return Err(invalid(
                    "the items of a sequence are its words or lines, so it takes no other unit",
                ));
            } else if !is_native(object) {
                for item in containers::items(object, pace)? {
                    splitter.push(&spelling(&item)?, &mut symbols).map_err(invalid)?;
                }
            } else if is_cut && self.unit.is_some() {
                splitter.split(&bytes(object)?, &mut symbols).map_err(invalid)?;
            } else if is_cut {
                return Err(invalid("beside a sequence, a str needs a unit: \"word\" or \"line\""));
            } else {
                let content = self.ignore.of(self.plain(object)?).map_err(invalid)?;
                all.push(Ok(owned(Stored::Made(String::new(), content, None))));
                continue;
            }
            all.push(Err(Symbols::of(symbols.iter().copied())));
        }
        let alphabet = splitter.finish();
        Ok(all
            .into_iter()
            .map(|own| own.unwrap_or_else(|words| Owned::Symbols(words, alphabet.clone())))
            .collect())
    }

    /// A `str` or `bytes` as characters or bytes.
    pub(crate) fn plain(&self, object: &Object<'_>) -> PyResult<Content> {
        let is_text =
            self.unit.map_or(object.is_instance_of::<PyString>(), |unit| unit == Unit::Char);
        let bytes = bytes(object)?;
        Ok(if is_text {
            Content::Chars(String::from_utf8(bytes).map_err(invalid)?)
        } else {
            Content::Bytes(bytes)
        })
    }

    /// A `Text` as `to_unit` would give it.
    pub(crate) fn of_text(&self, text: &Text) -> PyResult<Owned> {
        let unit = self.unit.or(text.stored.content().alphabet().unit());
        if self.ignore.is_nothing() && unit == text.stored.content().alphabet().unit() {
            return Ok(Owned::Text(Arc::clone(&text.stored), text.len));
        }
        let slp = block_ed::compress(text.stored.input(), Scheme::Local).map_err(invalid)?;
        let options = block_ed_io::Options::new().unit(unit).ignore(self.ignore.clone());
        let options = self.memory.into_iter().fold(options, block_ed_io::Options::memory);
        Ok(owned(Stored::Read(
            Reader::of_grammar(text.stored.name(), &slp, &options).read().map_err(of_reading)?,
            true,
        )))
    }
}

fn owned(stored: Stored) -> Owned {
    let len = stored.content().len();
    Owned::Text(stored.into(), len)
}

pub(crate) fn bytes(object: &Object<'_>) -> PyResult<Vec<u8>> {
    match (object.cast::<PyString>(), object.cast::<PyBytes>()) {
        (Ok(text), _) => encoded(text),
        (_, Ok(bytes)) => Ok(bytes.as_bytes().into()),
        _ => object.extract(),
    }
}
