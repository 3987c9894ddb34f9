//! Entries that come a row at a time: the close pairs, or a table against other columns.

use std::io::{self, Write};

use block_ed::Value;
use block_ed_io::shards::Heading;

use super::entries::spell;
use crate::json::{self, Answer};
use crate::names;

pub(crate) struct Listing<W> {
    out: W,
    /// The names of the rows and of the columns, spelled.
    names: [Vec<String>; 2],
    /// For JSON, what the value is called.
    key: Option<&'static str>,
    /// With a maximum each entry has a row of its own, and without one they make a table.
    is_table: bool,
    /// Room for a value as text, and for a row of JSON.
    text: String,
    line: Vec<u8>,
}

#[derive(serde::Serialize)]
struct JsonRow<'a> {
    a: &'a str,
    b: &'a str,
    #[serde(flatten)]
    answer: Answer<'a>,
}

impl<W: Write> Listing<W> {
    pub(crate) fn start(mut out: W, heading: &Heading, is_json: bool) -> io::Result<Self> {
        let spell = |name: &String| if is_json { name.clone() } else { names::field(name) };
        let names = heading.sides().map(|names| Vec::from_iter(names.iter().map(spell)));
        let is_table = heading.max.is_none() && !is_json;
        if is_table {
            writeln!(out, "\t{}", names[1].join("\t"))?;
        }
        let key = is_json.then(|| json::key(heading.is_score));
        Ok(Self { out, names, key, is_table, text: String::new(), line: Vec::new() })
    }

    pub(crate) fn add(&mut self, row: usize, column: usize, value: Value) -> io::Result<()> {
        let Self { out, names, text, line, .. } = self;
        let (a, b) = (&names[0][row], &names[1][column]);
        text.clear();
        spell(value, text);
        if let Some(key) = self.key {
            line.clear();
            block_ed_io::write_json(
                &mut *line,
                &JsonRow { a, b, answer: Answer { key, value, text } },
            )?;
            return out.write_all(line);
        } else if !self.is_table {
            return writeln!(out, "{a}\t{b}\t{text}");
        }
        let start = if column == 0 { a } else { "" };
        let end = if column + 1 == names[1].len() { "\n" } else { "" };
        [start, "\t", text, end].iter().try_for_each(|part| out.write_all(part.as_bytes()))
    }
}
