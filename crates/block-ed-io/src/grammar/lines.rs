//! The lines of a grammar's text, in order, where only some of the distinct ones may be wanted.

use block_ed::{Slp, Symbol, Unit};
use slp_core::budget::{Account, Charge};
use slp_core::{Dictionary, MAX_LINE, Rule, VarId};

use super::rewriters::{Endings, RETURN};
use super::text::StoredText;
use crate::error::{Cause, Result};
use crate::memory;
use crate::options::Options;

/// Spelling so many bytes of a line takes as long as copying one rule of it.
const BYTES_PER_RULE: u64 = 32;

/// A line as it stands, with the CR of a CRLF.
pub(crate) enum Line<'a> {
    Spelled(std::borrow::Cow<'a, [u8]>),
    /// Its bytes, where those are far more than its rules.
    Stored(Slp),
}

pub(crate) struct StoredLines {
    lines: StoredText,
    /// The rules of the text.
    text_rules: usize,
    /// The lines that are records.
    len: u64,
    /// Whether each variable holds a wanted line. It is empty while all are wanted.
    wanted: Vec<bool>,
    /// What is still to come, with the first on top, and the lines before that.
    pending: Vec<VarId>,
    passed: u64,
    charge: Charge,
}

impl StoredLines {
    /// `text` is decoded, or is lines or words.
    pub(crate) fn new(mut text: StoredText, options: &Options) -> Result<Self> {
        let (text_rules, takes_returns) = (text.slp.rule_count(), !options.is_verbatim());
        let has_return = |tokens: &Dictionary| {
            let has = |symbol| {
                tokens.token(symbol).is_none_or(|line| memchr::memchr(b'\r', line).is_some())
            };
            text.slp.terminals().any(has)
        };
        match text.slp.alphabet().dictionary().map(has_return) {
            Some(false) => {}
            _ if !takes_returns => {}
            tokens => {
                text = if tokens.is_some() { text.in_unit(Unit::Byte)? } else { text };
                text = text.rewritten(|symbol| symbol == RETURN, &Endings::ReturnsEndLines)?;
            }
        }
        let lines = text.in_unit(Unit::Line)?;
        let charge = memory::hold(&options.account, 9 * lines.slp.rule_count() as u64)?;
        let (len, pending) = (lines.slp.len(), Vec::from_iter(lines.slp.root()));
        let mut lines =
            Self { lines, text_rules, len, wanted: Vec::new(), pending, passed: 0, charge };
        if !options.keep_blank_end {
            lines.len -= lines.blank_end();
        }
        Ok(lines)
    }

    fn dictionary(&self) -> &Dictionary {
        self.lines.slp.alphabet().dictionary().expect("lines have a dictionary")
    }

    /// How many of the last lines are blank.
    fn blank_end(&self) -> u64 {
        let (slp, mut blanks) =
            (&self.lines.slp, Vec::<u64>::with_capacity(self.lines.slp.rule_count()));
        for variable in slp.variables() {
            blanks.push(match slp.rule(variable) {
                Rule::Terminal(line) => {
                    let mut bytes = self.dictionary().bytes_of(line).take(MAX_LINE);
                    bytes.all(|byte| byte.is_ascii_whitespace()).into()
                }
                Rule::Pair(left, right) => match blanks[right.index()] {
                    all if all == slp.len_of(right) => all + blanks[left.index()],
                    some => some,
                },
            });
        }
        blanks.pop().unwrap_or(0)
    }

    /// Each distinct line, with the number of its first occurrence.
    pub(crate) fn distinct(&self) -> impl Iterator<Item = (Symbol, u64)> {
        let slp = &self.lines.slp;
        let (mut is_seen, mut pending) =
            (vec![false; slp.rule_count()], Vec::from_iter(slp.root()));
        let mut passed = 0;
        std::iter::from_fn(move || {
            loop {
                let variable = pending.pop().filter(|_| passed < self.len)?;
                match slp.rule(variable) {
                    _ if std::mem::replace(&mut is_seen[variable.index()], true) => {
                        passed += slp.len_of(variable)
                    }
                    Rule::Pair(left, right) => pending.extend([right, left]),
                    Rule::Terminal(line) => {
                        passed += 1;
                        return Some((line, passed));
                    }
                }
            }
        })
    }

    /// From now on, only the lines that first occur at these `numbers` come. They are in order.
    pub(crate) fn retain(&mut self, numbers: &[u64]) {
        let mut is_wanted = vec![false; self.dictionary().len()];
        for (line, number) in self.distinct() {
            is_wanted[line.0 as usize] = numbers.binary_search(&number).is_ok();
        }
        let (slp, wanted) = (&self.lines.slp, &mut self.wanted);
        wanted.clear();
        for variable in slp.variables() {
            wanted.push(match slp.rule(variable) {
                Rule::Terminal(line) => is_wanted[line.0 as usize],
                Rule::Pair(left, right) => wanted[left.index()] || wanted[right.index()],
            });
        }
    }

    pub(crate) fn passed(&self) -> u64 {
        self.passed.min(self.len)
    }

    /// The next wanted line, with its number from 1.
    pub(crate) fn next(&mut self) -> Option<(Symbol, u64)> {
        let slp = &self.lines.slp;
        loop {
            let variable = self.pending.pop().filter(|_| self.passed < self.len)?;
            match slp.rule(variable) {
                _ if self.wanted.get(variable.index()) == Some(&false) => {
                    self.passed += slp.len_of(variable)
                }
                Rule::Pair(left, right) => self.pending.extend([right, left]),
                Rule::Terminal(line) => {
                    self.passed += 1;
                    return Some((line, self.passed));
                }
            }
        }
    }

    pub(crate) fn line(&self, symbol: Symbol) -> Result<Line<'_>> {
        let (lines, account): (_, &Account) = (self.dictionary(), self.charge.account());
        let len = lines.token_len(symbol).unwrap_or(0);
        if let Some(line) = lines.token(symbol) {
            return Ok(Line::Spelled(line.into()));
        } else if len <= BYTES_PER_RULE * self.text_rules as u64 && account.check(4 * len).is_ok() {
            return Ok(Line::Spelled(lines.bytes_of(symbol).collect()));
        }
        let slp = account.watch(|watch| watch.token_grammar(lines, symbol).map_err(Cause::from))?;
        Ok(Line::Stored(slp.expect("a line that is not spelled stays rules")))
    }
}
