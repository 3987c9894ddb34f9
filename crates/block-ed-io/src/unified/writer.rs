//! Writes the hunks of one diff.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::ops::Range;

use block_ed::Alignment;

use super::hunks::{self, Change, Hunk};
use super::lines::{Headings, Lines};
use super::style::Unified;
use super::words;
use crate::content::Content;
use crate::cursor::Cursor;
use crate::view::View;

/// A hunk that is to be folded is held, so it ends after so many changes. One of more lines is not looked for again.
const MOST_FOLDED_CHANGES: usize = 1 << 16;
const MOST_HASHED_LINES: u64 = 1 << 16;

/// The words of a change are compared if each side has at most so many bytes: for colours, and when asked.
const MOST_WORD_BYTES: [u64; 2] = [1 << 14, 1 << 22];

const SIGNS: [(&str, &str); 2] = [("31", "-"), ("32", "+")];

pub(super) struct Writer<'a> {
    style: &'a Unified,
    sides: &'a [Lines<'a>; 2],
    compared: [&'a Content; 2],
    script: &'a Alignment,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        style: &'a Unified,
        sides: &'a [Lines<'a>; 2],
        compared: [&'a Content; 2],
        script: &'a Alignment,
    ) -> Self {
        Self { style, sides, compared, script }
    }

    /// Shows `visit` each hunk that is not ignored, with its changes.
    fn for_each(
        &self,
        visit: &mut dyn FnMut(&Hunk, &mut dyn Iterator<Item = Change>) -> io::Result<()>,
    ) -> io::Result<()> {
        let Self { style, sides, script, .. } = *self;
        // A hunk may be too long to hold, so one pass finds its extent and another goes through it.
        let changes = || hunks::changes(script, sides, !style.is_first_only);
        let judged = changes()
            .map(|change| (style.is_ignored(sides, &change), change))
            .map(|(is, change)| (change, is));
        let (mut ahead, mut behind, len) = (judged.peekable(), changes(), script.ranges()[0].end);
        let most = if style.folds { MOST_FOLDED_CHANGES } else { usize::MAX };
        while let Some(hunk) = hunks::next(&mut ahead, style.lines_of_context(), len, most) {
            let mut own = behind.by_ref().take(hunk.changes);
            if !hunk.is_ignored {
                visit(&hunk, &mut own)?;
                if style.is_first_only {
                    break;
                }
            }
            own.for_each(drop);
        }
        Ok(())
    }

    pub(super) fn write(&self, out: &mut impl Write, labels: [&[u8]; 2]) -> io::Result<()> {
        let (mut counts, mut headings, mut labels) =
            (HashMap::new(), Headings::default(), Some(labels));
        if self.style.folds {
            self.for_each(&mut |_, changes| {
                *counts.entry(self.identity(&Vec::from_iter(changes))).or_insert(0_u64) += 1;
                Ok(())
            })?;
        }
        let cursors = &mut self.sides.each_ref().map(|side| Cursor::new(side.content));
        self.for_each(&mut |hunk, changes| {
            for (sign, label) in
                ["--- ", "+++ "].into_iter().zip(labels.take().into_iter().flatten())
            {
                self.coloured(out, ("1", sign), |out| out.write_all(label))?;
            }
            let held = self.style.folds.then(|| Vec::from_iter(&mut *changes));
            let Some(count) =
                held.as_ref().map_or(Some(1), |all| counts.remove(&self.identity(all)))
            else {
                return Ok(());
            };
            let [old, new] = hunk.ranges.clone().map(numbered);
            let mut header = format!("-{old} +{new} @@").into_bytes();
            if count > 1 {
                write!(header, " {count} times")?;
            }
            if let Some(heading) = self
                .style
                .has_headings
                .then(|| headings.above(&self.sides[0], hunk.ranges[0].start))
                .flatten()
            {
                header.extend([b' '].into_iter().chain(heading));
            }
            self.coloured(out, ("36", "@@ "), |out| out.write_all(&header))?;
            match held {
                Some(all) => self.folded(out, hunk, &all),
                None => self.hunk(out, hunk, changes, cursors),
            }
        })
    }

    /// The same for hunks with the same changes, and the same lines between those.
    fn identity(&self, changes: &[Change]) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (side, content) in self.compared.iter().enumerate() {
            let (start, end) = (changes[0][side].start, changes[changes.len() - 1][side].end);
            changes.iter().for_each(|change| {
                (change[side].start - start, change[side].end - start).hash(&mut hasher)
            });
            match end - start > MOST_HASHED_LINES {
                true => start.hash(&mut hasher),
                false => content
                    .slice(start..end)
                    .into_iter()
                    .flatten()
                    .for_each(|line| line.hash(&mut hasher)),
            }
        }
        hasher.finish()
    }

    fn folded(
        &self,
        out: &mut dyn Write,
        Hunk { ranges, .. }: &Hunk,
        changes: &[Change],
    ) -> io::Result<()> {
        let (mut cigar, mut done) = (String::new(), ranges[0].start);
        for [a, b] in changes {
            cigar += &format!(
                "{}={}D{}I",
                a.start - std::mem::replace(&mut done, a.end),
                a.end - a.start,
                b.end - b.start
            );
        }
        cigar += &format!("{}=", ranges[0].end - done);
        let script = Alignment::from_cigar(0.into(), [ranges[0].start, ranges[1].start], &cigar)
            .ok_or(io::ErrorKind::InvalidData)?;
        let view = View::new().context(self.style.context).colours(self.style.has_colours);
        view.fold(Some(self.compared.map(Content::input))).write(
            out,
            &script,
            self.sides.each_ref().map(|side| side.content),
        )
    }

    fn hunk(
        &self,
        out: &mut impl Write,
        hunk: &Hunk,
        changes: &mut dyn Iterator<Item = Change>,
        cursors: &mut [Cursor<'_>; 2],
    ) -> io::Result<()> {
        let Unified { is_by_words, has_colours, ref ignore, .. } = *self.style;
        let context = ("", if is_by_words { "" } else { " " });
        // As in GNU diff, a hunk that starts with an ignored change may share context with the one before.
        cursors[0].seek(hunk.ranges[0].start);
        for change in changes {
            (cursors[0].position..change[0].start)
                .try_for_each(|_| self.line(out, context, &mut cursors[0], &[]))?;
            cursors[1].seek(change[1].start);
            let wants_words =
                is_by_words || has_colours && change.iter().all(|lines| !lines.is_empty());
            let texts = wants_words.then(|| self.texts(&change)).flatten();
            if let Some(texts) = texts.as_ref().filter(|_| is_by_words) {
                words::write_merged(out, texts, ignore, has_colours)?;
                cursors[0].skip(change[0].end - change[0].start);
                continue;
            }
            let changed = texts
                .as_ref()
                .map(|texts| words::changed(texts, ignore))
                .transpose()?
                .unwrap_or_default();
            for (side, cursor) in cursors.iter_mut().enumerate() {
                let text = texts.as_ref().map_or(&[][..], |texts| &texts[side]);
                let mut flags = vec![false; text.len()];
                changed.iter().for_each(|words| flags[words[side].clone()].fill(true));
                let mut start = 0;
                for _ in change[side].clone() {
                    self.line(out, SIGNS[side], cursor, &flags[start..])?;
                    start += text[start..]
                        .iter()
                        .position(|&byte| byte == b'\n')
                        .map_or(0, |len| len + 1);
                }
            }
        }
        (cursors[0].position..hunk.ranges[0].end)
            .try_for_each(|_| self.line(out, context, &mut cursors[0], &[]))
    }

    /// The text of a change, unless it is too long to compare by words.
    fn texts(&self, change: &Change) -> Option<words::Texts> {
        let (mut texts, most) =
            (words::Texts::default(), MOST_WORD_BYTES[usize::from(self.style.is_by_words)]);
        for ((side, lines), text) in self.sides.iter().zip(change).zip(&mut texts) {
            for line in side.symbols(lines.clone()) {
                side.alphabet
                    .dictionary()?
                    .token(line)
                    .filter(|own| (text.len() + own.len()) as u64 <= most)?;
                text.extend(side.text(line).iter().chain(b"\n"));
            }
        }
        Some(texts)
    }

    /// In colour, `is_changed` says which of its bytes are marked.
    fn line(
        &self,
        out: &mut impl Write,
        sign: (&str, &str),
        side: &mut Cursor<'_>,
        is_changed: &[bool],
    ) -> io::Result<()> {
        let (mut is_unended, Unified { has_colours, ignore, is_by_words, .. }) =
            (false, self.style);
        self.coloured(out, sign, |out| {
            side.parts(|part| {
                is_unended = part.ends_with(b"\n");
                let part = &part[..part.len() - usize::from(is_unended)];
                match *has_colours && !(is_changed.is_empty() && ignore.masks.is_empty()) {
                    true => out.write_all(&words::painted(part, is_changed, ignore)),
                    false => out.write_all(part),
                }
            })
        })?;
        if is_unended && !is_by_words {
            out.write_all(b"\\ No newline at end of file\n")
        } else {
            Ok(())
        }
    }

    fn coloured<W: Write>(
        &self,
        out: &mut W,
        (colour, sign): (&str, &str),
        text: impl FnOnce(&mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        let is_coloured = self.style.has_colours && !colour.is_empty();
        if is_coloured {
            write!(out, "\x1b[{colour}m")?;
        }
        out.write_all(sign.as_bytes())?;
        text(out)?;
        out.write_all(if is_coloured { b"\x1b[0m\n" } else { b"\n" })
    }
}

/// Lines count from 1, but an empty range has the number of the line before it.
fn numbered(lines: Range<u64>) -> String {
    match lines.end - lines.start {
        0 => format!("{},0", lines.start),
        1 => lines.end.to_string(),
        len => format!("{},{len}", lines.start + 1),
    }
}
