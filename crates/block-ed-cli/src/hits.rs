//! Spells the hits of a search, and prints them as they come.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};

use block_ed::{Alignment, Hit, Value};
use block_ed_io::Loaded;

use crate::failure::{Failure, Result};
use crate::hints::explain;
use crate::json::{Answer, Text};
use crate::{names, progress};

/// A hit that comes this long after the last was shown is shown at once.
const FLUSH_AFTER: Duration = Duration::from_millis(20);

/// A score in BED is a whole number from 0 to this.
const MOST_BED_SCORE: u16 = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Rows,
    /// With what the value is called.
    Json(&'static str),
    Bed,
    Grep,
}

/// What a row names beside its record.
#[derive(Clone, Copy)]
pub(crate) struct Columns {
    pub(crate) pattern: bool,
    pub(crate) strand: bool,
    pub(crate) file: bool,
    pub(crate) line_number: bool,
    /// Whether a whole text that is printed gets no header.
    pub(crate) is_bare: bool,
}

pub(crate) struct Speller {
    style: Style,
    /// The patterns' names, spelled for the style, where a row has them.
    patterns: Vec<Vec<u8>>,
    columns: Columns,
    /// The record and the value of the last hit, and how they are spelled.
    name: Option<(u64, Vec<u8>)>,
    value: Option<(Value, String)>,
}

/// Where a hit is: its record, and that one's number among all, from 1.
#[derive(Clone, Copy)]
pub(crate) struct Place<'r> {
    pub(crate) record: &'r Loaded,
    pub(crate) number: u64,
}

#[derive(serde::Serialize)]
struct JsonRow<'a> {
    #[serde(flatten)]
    answer: Answer<'a>,
    start: u64,
    end: u64,
    record: Cow<'a, str>,
    record_number: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strand: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cigar: Option<Text<Alignment>>,
}

impl Style {
    fn name(self, name: &[u8]) -> Vec<u8> {
        match self {
            Self::Rows => names::field(&String::from_utf8_lossy(name)).as_bytes().into(),
            Self::Json(_) => name.to_vec(),
            Self::Bed | Self::Grep => names::verbatim(name),
        }
    }
}

impl Speller {
    pub(crate) fn new(style: Style, patterns: &[Vec<u8>], columns: Columns) -> Self {
        let named = patterns.iter().filter(|_| columns.pattern || style == Style::Bed);
        let patterns = named.map(|name| style.name(name)).collect();
        Self { style, patterns, columns, name: None, value: None }
    }

    pub(crate) fn spell(
        &mut self,
        hit: Hit,
        place: Place<'_>,
        script: Option<Alignment>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let line = (self.style == Style::Grep).then(|| place.record.line()).transpose();
        let line = line.map_err(|error| explain(&error, ""))?.flatten();
        self.row(hit, place, (script, line.as_deref()), out).map_err(Failure::invalid)
    }

    fn row(
        &mut self,
        hit: Hit,
        Place { record, number }: Place<'_>,
        (script, line): (Option<Alignment>, Option<&[u8]>),
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        let (Hit { value, start, end, .. }, style) = (hit, self.style);
        self.name.take_if(|last| last.0 != number);
        self.value.take_if(|last| last.0 != value);
        // A BED row needs the name that an index of the genome has.
        let has_file =
            self.columns.file && record.record.is_some() && (style != Style::Bed || record.is_line);
        let (_, name) = self.name.get_or_insert_with(|| {
            let file = if has_file { [record.file.as_bytes(), b":"] } else { [&[][..]; 2] };
            (number, style.name(&[file[0], file[1], record.name_bytes()].concat()))
        });
        let (_, text) = self.value.get_or_insert_with(|| match style {
            Style::Bed => (value, (value.to_f64().round() as u16).min(MOST_BED_SCORE).to_string()),
            _ => (value, value.to_string()),
        });
        let pattern = self.patterns.get(hit.pattern).map(Vec::as_slice);
        let strand = if hit.is_reverse { "-" } else { "+" };
        let shown_strand = self.columns.strand.then_some(strand);
        match style {
            Style::Rows => {
                write!(out, "{text}\t{start}\t{end}")?;
                for field in
                    [Some(&name[..]), pattern, shown_strand.map(str::as_bytes)].iter().flatten()
                {
                    out.push(b'\t');
                    out.extend_from_slice(field);
                }
                script.iter().try_for_each(|script| write!(out, "\t{script}"))?;
            }
            Style::Json(key) => {
                let row = JsonRow {
                    answer: Answer { key, value, text },
                    start,
                    end,
                    record: String::from_utf8_lossy(name),
                    record_number: number,
                    pattern: pattern.map(String::from_utf8_lossy),
                    strand: shown_strand,
                    cigar: script.map(Text),
                };
                return block_ed_io::write_json(out, &row);
            }
            Style::Bed => {
                out.extend_from_slice(name);
                write!(out, "\t{start}\t{end}\t")?;
                out.extend_from_slice(pattern.unwrap_or(b"."));
                write!(out, "\t{text}\t{strand}")?;
                script.iter().try_for_each(|script| write!(out, "\t{script}"))?;
            }
            Style::Grep if record.record_lines().is_some() => {
                return out.write_all(record.record_lines().unwrap_or_default());
            }
            Style::Grep => {
                if !record.is_line && !self.columns.is_bare {
                    out.extend([b">", &name[..], b"\n"].concat());
                } else if record.is_line && self.columns.file {
                    out.extend(style.name(record.file.as_bytes()));
                    out.push(b':');
                }
                if let Some(number) = record.line_number().filter(|_| self.columns.line_number) {
                    write!(out, "{number}:")?;
                }
                match line {
                    Some(line) => out.extend_from_slice(line),
                    None => out.extend(record.content.text()),
                }
            }
        }
        if self.columns.is_bare && out.ends_with(b"\n") { Ok(()) } else { writeln!(out) }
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

    /// Prints what is no hit.
    pub(crate) fn print_other(&mut self, line: &[u8]) {
        self.failure = self.failure.take().or_else(|| self.out.write_all(line).err());
    }

    pub(crate) fn finish(&mut self) -> io::Result<()> {
        self.failure.take().map_or_else(|| self.out.flush(), Err)
    }
}
