//! Splits text into cells, in one dialect.

/// What stands between two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    One(char),
    Blanks,
}

impl Separator {
    pub(super) const ALL: [Self; 4] =
        [Self::One('\t'), Self::One(';'), Self::One(','), Self::Blanks];

    fn is(self, character: char) -> bool {
        match self {
            Self::One(separator) => character == separator,
            Self::Blanks => character.is_whitespace(),
        }
    }
}

/// A line that has something in a cell.
pub(super) struct Line {
    /// Counted from 1.
    pub(super) number: usize,
    pub(super) cells: Vec<String>,
}

impl Line {
    /// The cells up to the last that is not empty.
    pub(super) fn filled(&self) -> &[String] {
        &self.cells
            [..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }
}

/// The lines that are not empty, comments or Markdown fences, without the empty columns to their left.
pub(super) fn lines(text: &str, separator: Separator) -> Vec<Line> {
    let texts = text.lines().flat_map(|line| line.split('\r'));
    let mut lines: Vec<Line> = (1..)
        .zip(texts)
        .filter(|(_, text)| !text.starts_with('#') && !text.starts_with("```"))
        .map(|(number, text)| Line { number, cells: split(text, separator) })
        .filter(|line| !line.filled().is_empty())
        .collect();
    let indent = |line: &Line| line.cells.iter().take_while(|cell| cell.is_empty()).count();
    // A title may stand further left than the table.
    let margin = lines.last().map_or(0, indent);
    for line in &mut lines {
        line.cells.drain(..margin.min(indent(line)));
    }
    lines
}

fn split(line: &str, separator: Separator) -> Vec<String> {
    let is_padding = |c: char| c.is_whitespace() && Separator::One(c) != separator;
    let (mut cells, mut rest) = (Vec::new(), line);
    loop {
        rest = rest.trim_start_matches(is_padding);
        let (cell, after) = quoted(rest, separator).unwrap_or_else(|| {
            let (cell, after) = rest.split_at(rest.find(|c| separator.is(c)).unwrap_or(rest.len()));
            (cell.trim_end().to_owned(), after)
        });
        cells.push(cell);
        let mut after = after.trim_start_matches(is_padding).chars();
        if after.as_str().is_empty() {
            return cells;
        }
        if separator != Separator::Blanks {
            after.next();
        }
        rest = after.as_str();
    }
}

/// A cell in double quotes, in which two stand for one, and what follows it. A quote that does not
/// enclose a whole cell is an ordinary character.
fn quoted(text: &str, separator: Separator) -> Option<(String, &str)> {
    let (mut cell, mut rest) = (String::new(), text.strip_prefix('"')?);
    loop {
        let (part, after) = rest.split_once('"')?;
        cell.push_str(part);
        let Some(more) = after.strip_prefix('"') else {
            let next = after.chars().find(|&c| separator.is(c) || !c.is_whitespace());
            return next.is_none_or(|c| separator.is(c)).then_some((cell, after));
        };
        cell.push('"');
        rest = more;
    }
}
