//! The strings of an alignment, kept so that it can be shown.

use std::slice::from_ref;

use block_ed::Unit;
use block_ed_io::{Content, Loaded, Options, View};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::containers::{self, is_native};
use crate::errors::{invalid, of_reading};
use crate::numbering::Numbering;
use crate::strings::Owned;
use crate::text::{Stored, Text};
use crate::units::{Units, bytes};

type Object<'py> = Bound<'py, PyAny>;

/// A view with more runs of edits is left to the command, which streams it.
const MOST_RUNS: u64 = 1 << 16;

pub(crate) struct Shown {
    strings: [Py<PyAny>; 2],
    units: Option<Box<Units>>,
}

impl Shown {
    #[inline]
    pub(crate) fn of([a, b]: [&Object<'_>; 2], units: Option<Box<Units>>) -> Self {
        // A list may change later.
        let keep = |string: &Object<'_>| match string.cast_exact::<PyList>() {
            Ok(list) => list.to_tuple().into_any().unbind(),
            Err(_) => string.clone().unbind(),
        };
        Self { strings: [keep(a), keep(b)], units }
    }

    /// It is `None` if the view is too long, or a string came from an iterator and cannot be read again.
    pub(crate) fn view(
        &self,
        py: Python<'_>,
        script: &block_ed::Alignment,
    ) -> PyResult<Option<String>> {
        let [a, b] = self.strings.each_ref().map(|string| self.stored(string.bind(py)));
        let (sides, mut text) = ([a?, b?], Vec::new());
        let sides = sides.each_ref().map(|side| side.content());
        let is_covered =
            sides.iter().zip(script.ranges()).all(|(side, range)| range.end <= side.len());
        if !is_covered || script.most_runs().max(script.counts().changes() / 16) > MOST_RUNS {
            return Ok(None);
        }
        View::new().write(&mut text, script, sides)?;
        Ok(Some(String::from_utf8_lossy(&text).trim_end_matches('\n').into()))
    }

    fn stored(&self, string: &Object<'_>) -> PyResult<std::sync::Arc<Stored>> {
        let (string, units) =
            (containers::string(string)?, self.units.as_deref().cloned().unwrap_or_default());
        let made = |content: Content| Ok(Stored::Made(String::new(), content, None).into());
        let owned = match (string.cast::<Text>(), units.unit) {
            (Ok(text), _) => units.of_text(text.get())?,
            (_, unit @ Some(Unit::Word | Unit::Line)) if is_native(&string) => {
                let options = Options::new().unit(unit).ignore(units.ignore);
                return made(
                    Loaded::literal("", &bytes(&string)?, &options).map_err(of_reading)?.content,
                );
            }
            _ if is_native(&string) => match units.plain(&string) {
                Ok(content) => return made(content),
                Err(_) => return made(Content::Chars(String::new())),
            },
            _ if self.units.is_some() => {
                units.convert(from_ref(&string), &Default::default())?.swap_remove(0)
            }
            _ => Numbering::default().in_unit(from_ref(&string), Some(Unit::Word))?.swap_remove(0),
        };
        match owned {
            Owned::Text(stored, _) => Ok(stored),
            Owned::Symbols(words, alphabet) => made(Content::Tokens(words.to_vec(), alphabet)),
            _ => Err(invalid("this string cannot be shown")),
        }
    }
}
