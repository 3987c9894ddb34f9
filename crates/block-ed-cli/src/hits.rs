//! Spells the hits of a search, and prints them as they come.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};

use block_ed::{Alignment, Hit, Value};
use block_ed_io::Loaded;

use crate::report::json_number;
use crate::{names, progress};

/// A hit that comes this long after the last was shown is shown at once.
const FLUSH_AFTER: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Rows,
    /// With what the value is called.
    Json(&'static str),
    Bed,
    Grep,
}

pub(crate) struct Speller {
    style: Style,
    /// The patterns' names, spelled for the style, where a row has them.
    patterns: Vec<String>,
    has_strands: bool,
    has_files: bool,
    /// The record and the value of the last hit, and how they are spelled.
    name: Option<(u64, String)>,
    value: Option<(Value, String)>,
}

/// Where a hit is: its record, and that one's number among all, from 1.
#[derive(Clone, Copy)]
pub(crate) struct Place<'r> {
    pub(crate) record: &'r Loaded,
    pub(crate) number: u64,
}

impl Speller {
    pub(crate) fn new(
        style: Style,
        patterns: &[String],
        has_strands: bool,
        has_files: bool,
    ) -> Self {
        let spell = if matches!(style, Style::Json(_)) { names::json } else { names::field };
        let named = patterns.iter().filter(|_| patterns.len() > 1 || style == Style::Bed);
        Self {
            style,
            patterns: named.map(|name| spell(name)).collect(),
            has_strands,
            has_files,
            name: None,
            value: None,
        }
    }

    pub(crate) fn spell(
        &mut self,
        hit: Hit,
        Place { record, number }: Place<'_>,
        script: Option<Alignment>,
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        let (Hit { value, start, end, .. }, style) = (hit, self.style);
        self.name.take_if(|last| last.0 != number);
        self.value.take_if(|last| last.0 != value);
        // A BED row needs the name that an index of the genome has.
        let has_file =
            self.has_files && record.record.is_some() && (style != Style::Bed || record.is_line);
        let (_, name) = self.name.get_or_insert_with(|| {
            let name = if has_file {
                &format!("{}:{}", record.file, record.name())
            } else {
                record.name()
            };
            (
                number,
                if matches!(style, Style::Json(_)) {
                    names::json(name)
                } else {
                    names::field(name)
                },
            )
        });
        let (_, value) = self.value.get_or_insert_with(|| match style {
            Style::Json(key) => {
                (value, format!(r#""{key}":{},"value":"{value}""#, json_number(value)))
            }
            _ => (value, value.to_string()),
        });
        let (pattern, strand) =
            (self.patterns.get(hit.pattern), if hit.is_reverse { "-" } else { "+" });
        let (more, script) = (
            [pattern.map(String::as_str), self.has_strands.then_some(strand)],
            script.map(|script| script.to_string()),
        );
        match style {
            Style::Rows => {
                write!(out, "{value}\t{start}\t{end}\t{name}")?;
                more.into_iter()
                    .chain([script.as_deref()])
                    .flatten()
                    .try_for_each(|field| write!(out, "\t{field}"))?;
            }
            Style::Json(_) => {
                write!(
                    out,
                    r#"{{{value},"start":{start},"end":{end},"record":{name},"record_number":{number}"#
                )?;
                pattern.iter().try_for_each(|pattern| write!(out, r#","pattern":{pattern}"#))?;
                more[1].iter().try_for_each(|strand| write!(out, r#","strand":"{strand}""#))?;
                script.iter().try_for_each(|script| write!(out, r#","cigar":"{script}""#))?;
                out.push(b'}');
            }
            Style::Bed => {
                write!(
                    out,
                    "{name}\t{start}\t{end}\t{}\t{value}\t{strand}",
                    more[0].unwrap_or(".")
                )?;
                script.iter().try_for_each(|script| write!(out, "\t{script}"))?;
            }
            Style::Grep => {
                if !record.is_line {
                    writeln!(out, ">{name}")?;
                } else if self.has_files {
                    write!(out, "{}:", record.file)?;
                }
                out.extend(names::text_of(&record.content));
            }
        }
        writeln!(out)
    }
}

pub(crate) struct Printer {
    out: BufWriter<io::Stdout>,
    is_terminal: bool,
    flushed: Option<Instant>,
    /// Whether a record gets one row, and the record of the last.
    is_once: bool,
    last: u64,
    pub(crate) count: u64,
    pub(crate) limit: u64,
    failure: Option<io::Error>,
}

impl Printer {
    pub(crate) fn new(style: Style, limit: u64) -> Self {
        let (is_terminal, out) =
            (io::stdout().is_terminal(), BufWriter::with_capacity(1 << 16, io::stdout()));
        Self {
            out,
            is_terminal,
            flushed: None,
            is_once: style == Style::Grep,
            last: 0,
            count: 0,
            limit,
            failure: None,
        }
    }

    pub(crate) fn wants_more(&self) -> bool {
        self.count < self.limit && self.failure.is_none()
    }

    /// Whether it would print a row of the record with this number.
    pub(crate) fn takes(&self, number: u64) -> bool {
        self.wants_more() && !(self.is_once && self.last == number)
    }

    pub(crate) fn print(&mut self, number: u64, row: &[u8]) {
        if !self.takes(number) {
            return;
        }
        (self.count, self.last) = (self.count + 1, number);
        if self.is_terminal {
            progress::clear();
        }
        self.failure = self.out.write_all(row).err();
        if self.is_terminal || self.flushed.is_none_or(|then| then.elapsed() >= FLUSH_AFTER) {
            self.failure = self.finish().err();
            self.flushed = Some(Instant::now());
        }
    }

    pub(crate) fn finish(&mut self) -> io::Result<()> {
        self.failure.take().map_or_else(|| self.out.flush(), Err)
    }
}
