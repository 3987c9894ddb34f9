//! Entries that come a row at a time: the close pairs, or a table against other columns.

use std::io::{self, Write};

use block_ed::Value;

use crate::names;
use crate::report::json_number;

/// What makes a matrix a listing.
#[derive(Debug, PartialEq)]
pub(crate) struct Scope {
    /// The names of the columns, unless those are the rows.
    pub(crate) columns: Option<Vec<String>>,
    /// With a maximum each entry has a row of its own, and without one they make a table.
    pub(crate) max: Option<String>,
}

pub(crate) struct Listing<W> {
    out: W,
    /// The names of the rows and of the columns, spelled.
    names: [Vec<String>; 2],
    /// For JSON, what the value is called.
    key: Option<&'static str>,
    is_table: bool,
}

impl<W: Write> Listing<W> {
    pub(crate) fn start(
        mut out: W,
        rows: &[String],
        scope: &Scope,
        key: Option<&'static str>,
    ) -> io::Result<Self> {
        let spell = if key.is_some() { names::json } else { names::field };
        let names = [rows, scope.columns.as_deref().unwrap_or(rows)]
            .map(|names| Vec::from_iter(names.iter().map(|name| spell(name))));
        let is_table = scope.max.is_none() && key.is_none();
        if is_table {
            writeln!(out, "\t{}", names[1].join("\t"))?;
        }
        Ok(Self { out, names, key, is_table })
    }

    /// `value` is as `distance` prints it.
    pub(crate) fn add(&mut self, row: usize, column: usize, value: &str) -> io::Result<()> {
        let (a, b, out) = (&self.names[0][row], &self.names[1][column], &mut self.out);
        if let Some(key) = self.key {
            let number = value.parse::<Value>().map_or(serde_json::Value::Null, json_number);
            return writeln!(out, r#"{{"a":{a},"b":{b},"{key}":{number},"value":"{value}"}}"#);
        } else if !self.is_table {
            return writeln!(out, "{a}\t{b}\t{value}");
        }
        let (start, end) = (
            if column == 0 { a } else { "" },
            if column + 1 == self.names[1].len() { "\n" } else { "" },
        );
        [start, "\t", value, end].iter().try_for_each(|part| out.write_all(part.as_bytes()))
    }
}
