//! Any line of one side, by its number.

use std::borrow::Cow;
use std::ops::Range;

use block_ed::{Alphabet, Symbol};
use slp_core::{MAX_LINE, Rule, Slp};

use crate::content::Content;

/// GNU diff shows so many bytes of a heading.
const HEADING_LEN: usize = 40;

pub(super) struct Lines<'a> {
    pub(super) content: &'a Content,
    pub(super) alphabet: Alphabet,
    pub(super) len: u64,
}

impl<'a> Lines<'a> {
    pub(super) fn new(content: &'a Content) -> Self {
        Self { content, alphabet: content.alphabet(), len: content.len() }
    }

    pub(super) fn symbols(&self, range: Range<u64>) -> impl Iterator<Item = Symbol> {
        self.content.slice(range).into_iter().flatten()
    }

    /// Its bytes without a line feed, or the start of one that is too long to spell.
    pub(super) fn text(&self, line: Symbol) -> Cow<'_, [u8]> {
        let Some(tokens) = self.alphabet.dictionary() else { return Cow::default() };
        match tokens.token(line) {
            Some(text) => text.strip_suffix(b"\n").unwrap_or(text).into(),
            None => tokens.bytes_of(line).take(MAX_LINE.min(1 << 12)).collect(),
        }
    }

    fn is_heading(&self, line: Symbol) -> bool {
        self.text(line)
            .first()
            .is_some_and(|first| first.is_ascii_alphabetic() || b"$_".contains(first))
    }
}

/// Finds the last line above a hunk that starts with a letter, `$` or `_`, as a function's first line does in C.
#[derive(Default)]
pub(super) struct Headings {
    /// The lines that have been searched, and the last heading among them.
    searched: u64,
    last: Option<Symbol>,
    /// For a grammar, the last heading in each variable.
    by_variable: Vec<Option<Symbol>>,
}

impl Headings {
    /// That above line `end`, which never falls from call to call.
    pub(super) fn above(&mut self, lines: &Lines<'_>, end: u64) -> Option<Vec<u8>> {
        self.last = match lines.content {
            Content::Grammar(slp) => self.in_grammar(lines, slp, end),
            _ => lines
                .symbols(self.searched.min(end)..end)
                .filter(|&line| lines.is_heading(line))
                .last()
                .or(self.last),
        };
        self.searched = end;
        let text = lines.text(self.last?);
        Some(text[..text.len().min(HEADING_LEN)].trim_ascii_end().into())
    }

    fn in_grammar(&mut self, lines: &Lines<'_>, slp: &Slp, mut end: u64) -> Option<Symbol> {
        let all = &mut self.by_variable;
        for variable in slp.variables().take(slp.rule_count() - all.len()) {
            all.push(match slp.rule(variable) {
                Rule::Terminal(line) => Some(line).filter(|&line| lines.is_heading(line)),
                Rule::Pair(left, right) => all[right.index()].or(all[left.index()]),
            });
        }
        let (mut variable, mut last) = (slp.root()?, None);
        while let (Rule::Pair(left, right), true) = (slp.rule(variable), end < slp.len_of(variable))
        {
            match end.checked_sub(slp.len_of(left)) {
                Some(rest) => (variable, end, last) = (right, rest, all[left.index()].or(last)),
                None => variable = left,
            }
        }
        all[variable.index()].filter(|_| end > 0).or(last)
    }
}
