//! TSV, PHYLIP and JSON.

use std::io::{self, Write};

use block_ed::Value;

use super::phylip::{self, Names};
use super::{Entries, Heading};
use crate::names;

#[derive(Clone, Copy)]
pub(crate) enum Style {
    Tsv,
    Phylip(Names),
    Json,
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
            let names = Vec::from_iter(heading.names.iter().map(|name| names::field(name)));
            writeln!(out, "\t{}", names.join("\t"))?;
            write_rows(out, &names, '\t', entries)
        }
        Style::Phylip(names) => {
            writeln!(out, "{size}")?;
            let labels = phylip::labels(&heading.names, names);
            write_rows(out, &labels, ' ', &|row, column, line| {
                decimal(entries, row, column, line);
            })
        }
        Style::Json => write_json(out, heading, entries),
    }
}

fn write_rows(
    out: &mut dyn Write,
    labels: &[String],
    separator: char,
    entries: &Entries<'_>,
) -> io::Result<()> {
    let mut line = String::new();
    for (row, label) in labels.iter().enumerate() {
        line.clone_from(label);
        for column in 0..labels.len() {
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
    let Heading { names, is_score, is_exact, is_symmetric } = heading;
    let list = Vec::from_iter(names.iter().map(|name| names::json(name))).join(",");
    write!(out, r#"{{"names":[{list}],"symmetric":{is_symmetric},"exact":{is_exact}"#)?;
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
