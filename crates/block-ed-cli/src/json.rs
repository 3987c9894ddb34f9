//! The parts that the command's JSON objects share.

use std::fmt::Display;

use block_ed::Value;
use serde::ser::{Serialize, SerializeMap, Serializer};

/// What a result is called.
pub(crate) fn key(is_score: bool) -> &'static str {
    if is_score { "score" } else { "distance" }
}

/// Two fields to flatten into an object: the nearest number under `key`, and `text` under `value`.
pub(crate) struct Answer<'a> {
    pub(crate) key: &'static str,
    pub(crate) value: Value,
    /// As `value` prints.
    pub(crate) text: &'a str,
}

impl Serialize for Answer<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (Self { key, value, text }, mut fields) = (self, serializer.serialize_map(None)?);
        match text.parse::<i64>() {
            Ok(whole) => fields.serialize_entry(key, &whole)?,
            Err(_) if text.contains('.') => {
                fields.serialize_entry(key, &text.parse::<f64>().ok())?
            }
            Err(_) => fields.serialize_entry(key, &crate::report::json_number(*value))?,
        }
        fields.serialize_entry("value", text)?;
        fields.end()
    }
}

/// A string that is streamed, since it may not fit in memory.
pub(crate) struct Text<T>(pub(crate) T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}
