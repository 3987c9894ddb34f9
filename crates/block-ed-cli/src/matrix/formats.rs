//! TSV, PHYLIP and JSON.

use std::io::{self, Write};

use block_ed::Value;
use block_ed_io::shards::{Heading, Joined};

use super::entries::{Entries, spell, spell_decimal};
use super::json;
use super::listing::Listing;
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

/// Writes what one run would have.
pub fn write_joined(out: &mut dyn Write, style: Style, joined: &Joined) -> io::Result<()> {
    if joined.heading().is_square() {
        let entries = |row, column| joined.get(row, column).expect("the matrix is whole");
        return write(out, style, joined.heading(), &entries);
    }
    let heading = joined.heading();
    let key = matches!(style, Style::Json).then(|| crate::json::key(heading.is_score));
    let mut listing = Listing::start(out, heading.sides(), heading.max.is_none(), key)?;
    joined.listed().try_for_each(|(row, column, value)| listing.add(row, column, value))?;
    listing.flush()
}

/// Writes a whole square.
pub(crate) fn write(
    out: &mut dyn Write,
    style: Style,
    heading: &Heading,
    entries: &Entries<'_>,
) -> io::Result<()> {
    match style {
        Style::Tsv => {
            let labels =
                Vec::from_iter(heading.names.iter().map(|name| names::field(name).into_owned()));
            writeln!(out, "\t{}", labels.join("\t"))?;
            write_rows(out, &labels, '\t', entries, spell)
        }
        Style::Phylip(names) => {
            writeln!(out, "{}", heading.names.len())?;
            let labels = phylip::labels(&heading.names, names);
            write_rows(out, &labels, ' ', entries, |value, line| _ = spell_decimal(value, line))
        }
        Style::Json => json::write(out, heading, entries),
    }
}

fn write_rows(
    out: &mut dyn Write,
    labels: &[String],
    separator: char,
    entries: &Entries<'_>,
    spell: impl Fn(Value, &mut String),
) -> io::Result<()> {
    let mut line = String::new();
    for (row, label) in labels.iter().enumerate() {
        line.clone_from(label);
        for column in 0..labels.len() {
            line.push(separator);
            spell(entries(row, column), &mut line);
        }
        writeln!(out, "{line}")?;
    }
    Ok(())
}
