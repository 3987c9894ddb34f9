//! A whole square as one JSON object, which is streamed.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};

use block_ed::Value;
use block_ed_io::shards::Heading;
use serde::ser::{Error, Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;

use super::entries::{Entries, spell_decimal};
use crate::json::Text;

pub(super) fn write(
    out: &mut dyn Write,
    heading: &Heading,
    entries: &Entries<'_>,
) -> io::Result<()> {
    // Each number is a write of its own, which should not be a dynamic call.
    let mut out = BufWriter::with_capacity(1 << 16, out);
    block_ed_io::write_json(&mut out, &Square { heading, entries })?;
    out.flush()
}

struct Square<'a> {
    heading: &'a Heading,
    entries: &'a Entries<'a>,
}

impl Serialize for Square<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { heading, entries } = self;
        let (size, has_fractions) = (heading.names.len(), &Cell::new(false));
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("names", &heading.names)?;
        object.serialize_entry("symmetric", &heading.is_symmetric)?;
        object.serialize_entry("exact", &heading.is_exact)?;
        let row =
            |row| Array(size, move |column| Number { value: entries(row, column), has_fractions });
        object.serialize_entry(
            if heading.is_score { "scores" } else { "distances" },
            &Array(size, row),
        )?;
        if has_fractions.get() {
            let row = |row| Array(size, move |column| Text(entries(row, column)));
            object.serialize_entry("values", &Array(size, row))?;
        }
        object.end()
    }
}

/// So many items, each made from its index.
struct Array<F>(usize, F);

impl<T: Serialize, F: Fn(usize) -> T> Serialize for Array<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.0).map(&self.1))
    }
}

/// A value with all its digits. A fraction is rounded, and noted.
struct Number<'a> {
    value: Value,
    has_fractions: &'a Cell<bool>,
}

impl Serialize for Number<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(whole) = self.value.as_integer().and_then(|whole| i32::try_from(whole).ok()) {
            return serializer.serialize_i32(whole);
        }
        let mut digits = String::new();
        self.has_fractions.set(spell_decimal(self.value, &mut digits) | self.has_fractions.get());
        serde_json::from_str::<&RawValue>(&digits).map_err(S::Error::custom)?.serialize(serializer)
    }
}
