//! The words that changed within changed lines.

use std::io::{self, Write};
use std::ops::Range;

use block_ed::{Alphabet, Comparer, Input, Symbol};
use slp_core::Dictionary;

use super::hunks::joined;
use crate::ignore::{Ignore, fold};

/// The bytes of each side of a change, with a line feed after each line.
pub(super) type Texts = [Vec<u8>; 2];

/// For each byte of some lines, whether a mask covers it.
pub(super) fn masked(text: &[u8], ignore: &Ignore) -> Vec<bool> {
    let (mut flags, mut found, mut start) = (vec![false; text.len()], Vec::new(), 0);
    for line in text.split(|&byte| byte == b'\n') {
        ignore
            .masks
            .iter()
            .for_each(|mask| mask.find(line.strip_suffix(b"\r").unwrap_or(line), &mut found));
        found.drain(..).for_each(|range| flags[start..][range].fill(true));
        start += line.len() + 1;
    }
    flags
}

/// The bytes of each run of words that changed. Where a side has none, its range is empty and follows the word before.
pub(super) fn changed(texts: &Texts, ignore: &Ignore) -> io::Result<Vec<[Range<usize>; 2]>> {
    let (mut dictionary, mut key) = (Dictionary::new(), Vec::new());
    let (mut places, mut symbols): ([Vec<Range<usize>>; 2], [Vec<Symbol>; 2]) = Default::default();
    for (side, text) in texts.iter().enumerate() {
        let (is_masked, mut start) = (masked(text, ignore), 0);
        for word in text.split(u8::is_ascii_whitespace) {
            let range = start..start + word.len();
            start = range.end + 1;
            if !word.is_empty() {
                key.clear();
                key.extend(range.clone().filter(|&at| !is_masked[at]).map(|at| text[at]));
                if ignore.case {
                    fold(&mut key);
                }
                symbols[side].push(dictionary.intern(&key).map_err(io::Error::other)?);
                places[side].push(range);
            }
        }
    }
    let [a, b] = symbols.each_ref().map(|words| Input::symbols(words, Alphabet::ids()));
    let script = Comparer::new().threads(1).diff(a, b).map_err(io::Error::other)?.value;
    let bytes = |words: &Range<u64>, places: &[Range<usize>]| {
        let end = places[..words.end as usize].last().map_or(0, |word| word.end);
        (if words.is_empty() { end } else { places[words.start as usize].start })..end
    };
    Ok(joined(&script)
        .map(|change| [0, 1].map(|side| bytes(&change[side], &places[side])))
        .collect())
}

/// Writes the lines of B with the words that they lost and gained, as `git diff --word-diff` does.
pub(super) fn write_merged(
    out: &mut dyn Write,
    texts: &Texts,
    ignore: &Ignore,
    has_colours: bool,
) -> io::Result<()> {
    let marks = if has_colours {
        [["\x1b[31m[-", "-]\x1b[0m"], ["\x1b[32m{+", "+}\x1b[0m"]]
    } else {
        [["[-", "-]"], ["{+", "+}"]]
    };
    let mark = |out: &mut dyn Write, side: usize, text: &[u8]| {
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let (body, end) = line.split_at(line.len() - usize::from(line.ends_with(b"\n")));
            let [open, close] =
                marks[side].map(|mark| if body.is_empty() { &[][..] } else { mark.as_bytes() });
            [open, body, close, end].iter().try_for_each(|part| out.write_all(part))?;
        }
        io::Result::Ok(())
    };
    if texts[1].is_empty() {
        return mark(out, 0, &texts[0]);
    }
    let mut done = 0;
    for [old, new] in changed(texts, ignore)? {
        out.write_all(&texts[1][std::mem::replace(&mut done, new.end)..new.start])?;
        mark(out, 0, &texts[0][old])?;
        mark(out, 1, &texts[1][new])?;
    }
    out.write_all(&texts[1][done..])
}

/// A line with its changed bytes in reverse video, and its masked ones dim.
pub(super) fn painted(line: &[u8], is_changed: &[bool], ignore: &Ignore) -> Vec<u8> {
    let (is_masked, mut out, mut style) = (masked(line, ignore), Vec::new(), [false; 2]);
    for at in 0..=line.len() {
        let is_dim = is_masked.get(at) == Some(&true);
        let own = [at < line.len() && !is_dim && is_changed.get(at) == Some(&true), is_dim];
        for (kind, codes) in
            [["\x1b[27m", "\x1b[7m"], ["\x1b[22m", "\x1b[2m"]].into_iter().enumerate()
        {
            out.extend(
                if own[kind] == style[kind] { "" } else { codes[usize::from(own[kind])] }.bytes(),
            );
        }
        out.extend(line.get(at));
        style = own;
    }
    out
}
