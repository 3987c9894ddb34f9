//! TSV, PHYLIP and JSON.

use std::io::{self, Write};

use block_ed::Value;

use super::entries::{Entries, Heading};
use super::phylip::{self, Names};
use crate::names;

#[derive(Clone, Copy, Debug)]
pub enum Style {
    Tsv,
    Phylip(Names),
    Json,
}

/// The memory that writing takes for names of these lengths, beyond what a small matrix may have.
pub(crate) fn writing_bytes(names: impl Iterator<Item = usize>) -> u64 {
    const UNCHARGED: u64 = 4 << 20;
    // PHYLIP takes most: four copies of each name, and two hash tables.
    names.map(|len| 4 * len as u64 + 320).sum::<u64>().saturating_sub(UNCHARGED)
}

pub(crate) fn write(
    out: &mut dyn Write,
    style: Style,
    heading: &Heading,
    entries: &Entries<'_>,
) -> io::Result<()> {
    let size = heading.names.len();
    match style {
        Style::Tsv => {
            let labels = heading.names.iter().map(|name| names::field(name));
            write!(out, "\t")?;
            for (column, label) in labels.clone().enumerate() {
                write!(out, "{}{label}", if column == 0 { "" } else { "\t" })?;
            }
            writeln!(out)?;
            write_rows(out, labels, '\t', entries)
        }
        Style::Phylip(names) => {
            writeln!(out, "{size}")?;
            let labels = phylip::labels(&heading.names, names);
            write_rows(out, labels.into_iter(), ' ', &|row, column, line| {
                decimal(entries, row, column, line);
            })
        }
        Style::Json => write_json(out, heading, entries),
    }
}

fn write_rows(
    out: &mut dyn Write,
    labels: impl ExactSizeIterator<Item = String>,
    separator: char,
    entries: &Entries<'_>,
) -> io::Result<()> {
    let (size, mut line) = (labels.len(), String::new());
    for (row, label) in labels.enumerate() {
        line.clone_from(&label);
        for column in 0..size {
            line.push(separator);
            entries(row, column, &mut line);
        }
        writeln!(out, "{line}")?;
    }
    Ok(())
}

/// Appends an entry with a fraction as the nearest decimal, and returns whether it was one.
fn decimal(entries: &Entries<'_>, row: usize, column: usize, line: &mut String) -> bool {
    let start = line.len();
    entries(row, column, line);
    let fraction = Some(&line[start..]).filter(|text| text.contains('/'));
    let Some(value) = fraction.and_then(|text| text.parse::<Value>().ok()) else { return false };
    line.replace_range(start.., &value.to_f64().to_string());
    true
}

fn write_json(out: &mut dyn Write, heading: &Heading, entries: &Entries<'_>) -> io::Result<()> {
    let Heading { names, is_score, is_exact, is_symmetric, .. } = heading;
    write!(out, r#"{{"names":["#)?;
    for (at, name) in names.iter().enumerate() {
        write!(out, "{}{}", if at == 0 { "" } else { "," }, names::json(name))?;
    }
    write!(out, r#"],"symmetric":{is_symmetric},"exact":{is_exact}"#)?;
    let mut has_fractions = false;
    let key = if *is_score { "scores" } else { "distances" };
    write_array(out, key, names.len(), |row, column, line| {
        has_fractions |= decimal(entries, row, column, line);
    })?;
    if has_fractions {
        write_array(out, "values", names.len(), |row, column, line| {
            line.push('"');
            entries(row, column, line);
            line.push('"');
        })?;
    }
    writeln!(out, "}}")
}

fn write_array(
    out: &mut dyn Write,
    key: &str,
    size: usize,
    mut entry: impl FnMut(usize, usize, &mut String),
) -> io::Result<()> {
    write!(out, ",\"{key}\":[")?;
    let mut line = String::new();
    for row in 0..size {
        line.clear();
        for column in 0..size {
            line.push(if column == 0 { '[' } else { ',' });
            entry(row, column, &mut line);
        }
        write!(out, "{}\n{line}]", if row == 0 { "" } else { "," })?;
    }
    write!(out, "]")
}
