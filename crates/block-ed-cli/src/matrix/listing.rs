//! Entries that come a row at a time: the close pairs, or a table against other columns.

use std::io::{self, Write};

use block_ed::Value;

use super::entries::spell;
use crate::json::Answer;
use crate::names;

/// The names of so many entries are fetched together. In a long list each is a miss of the cache, and those then overlap.
const BATCH: usize = 64;

pub(crate) struct Listing<'n, W, N> {
    out: W,
    /// The names of the rows and of the columns.
    names: [&'n [N]; 2],
    /// For JSON, what the value is called.
    key: Option<&'static str>,
    /// Whether all entries come, and make a table. Otherwise each has a row of its own.
    is_table: bool,
    /// Room for a value as text, and for a row of JSON.
    text: String,
    line: Vec<u8>,
    waiting: Vec<(usize, usize, Value)>,
}

#[derive(serde::Serialize)]
struct JsonRow<'a> {
    a: &'a str,
    b: &'a str,
    #[serde(flatten)]
    answer: Answer<'a>,
}

impl<'n, W: Write, N: AsRef<str>> Listing<'n, W, N> {
    pub(crate) fn start(
        mut out: W,
        names: [&'n [N]; 2],
        is_whole: bool,
        key: Option<&'static str>,
    ) -> io::Result<Self> {
        let is_table = is_whole && key.is_none();
        if is_table {
            writeln!(
                out,
                "\t{}",
                Vec::from_iter(names[1].iter().map(|name| names::field(name.as_ref()))).join("\t")
            )?;
        }
        Ok(Self {
            out,
            names,
            key,
            is_table,
            text: String::new(),
            line: Vec::new(),
            waiting: Vec::new(),
        })
    }

    pub(crate) fn add(&mut self, row: usize, column: usize, value: Value) -> io::Result<()> {
        if self.is_table {
            return self.write(row, column, value);
        }
        self.waiting.push((row, column, value));
        if self.waiting.len() < BATCH { Ok(()) } else { self.flush() }
    }

    /// Writes the entries that still wait.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        let mut waiting = std::mem::take(&mut self.waiting);
        let starts =
            waiting.iter().filter_map(|entry| self.names[1][entry.1].as_ref().bytes().next());
        std::hint::black_box(starts.max());
        let written =
            waiting.drain(..).try_for_each(|(row, column, value)| self.write(row, column, value));
        self.waiting = waiting;
        written
    }

    fn write(&mut self, row: usize, column: usize, value: Value) -> io::Result<()> {
        let Self { out, names, text, line, .. } = self;
        let (a, b) = (names[0][row].as_ref(), names[1][column].as_ref());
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
            let parts = [&*names::field(a), "\t", &names::field(b), "\t", text, "\n"];
            return parts.iter().try_for_each(|part| out.write_all(part.as_bytes()));
        }
        let start = if column == 0 { names::field(a) } else { "".into() };
        let end = if column + 1 == names[1].len() { "\n" } else { "" };
        [&*start, "\t", text, end].iter().try_for_each(|part| out.write_all(part.as_bytes()))
    }
}
