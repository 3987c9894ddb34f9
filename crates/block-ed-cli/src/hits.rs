//! Prints the hits of a search as they come, as rows or as JSON.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};

use block_ed::{Hit, Value};
use block_ed_io::Loaded;

use crate::report::json_number;
use crate::{names, progress};

/// A hit that comes this long after the last was shown is shown at once.
const FLUSH_AFTER: Duration = Duration::from_millis(20);

pub(crate) struct Printer<'a> {
    records: &'a [Loaded],
    /// For JSON, what the value is called.
    key: Option<&'static str>,
    out: BufWriter<io::Stdout>,
    is_terminal: bool,
    flushed: Option<Instant>,
    /// The record and the value of the last hit, and how they are spelled.
    name: Option<(usize, String)>,
    value: Option<(Value, String)>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(records: &'a [Loaded], key: Option<&'static str>) -> Self {
        let (is_terminal, out) = (io::stdout().is_terminal(), BufWriter::new(io::stdout()));
        Self { records, key, out, is_terminal, flushed: None, name: None, value: None }
    }

    pub(crate) fn print(&mut self, Hit { value, text, start, end, .. }: Hit) -> io::Result<()> {
        self.name.take_if(|last| last.0 != text);
        self.value.take_if(|last| last.0 != value);
        let spell = if self.key.is_some() { names::json } else { names::field };
        let (_, name) = self.name.get_or_insert_with(|| (text, spell(self.records[text].name())));
        let (_, value) = self.value.get_or_insert_with(|| match self.key {
            Some(key) => (value, format!(r#""{key}":{},"value":"{value}""#, json_number(value))),
            None => (value, value.to_string()),
        });
        match self.key {
            Some(_) => writeln!(
                self.out,
                r#"{{{value},"start":{start},"end":{end},"record":{name},"record_number":{}}}"#,
                text + 1
            )?,
            None => writeln!(self.out, "{value}\t{start}\t{end}\t{name}")?,
        }
        if self.is_terminal {
            progress::clear();
        }
        if self.is_terminal || self.flushed.is_none_or(|then| then.elapsed() >= FLUSH_AFTER) {
            self.out.flush()?;
            self.flushed = Some(Instant::now());
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
