//! The texts that are searched. Each is read from its start or from its end, and one of lines or words is spelled out.

use std::ops::Range;

use dist_tables::Letter;
use slp_core::Slp;
use slp_core::budget::Watch;

use super::query::{Emit, Found, Halt};
use crate::budget::{Budget, Charged, Held};
use crate::problem::{Content, Input, Text, mirrored, watched};
use crate::tasks::options::Options;
use crate::terms::{Engine, Error};
use crate::{Scheme, compress};

/// A text's number, and a range of it.
pub(super) type TextPart = (usize, Range<u64>);

/// The texts of one search, and its budgets.
pub(super) struct Haystack<'a> {
    pub(super) texts: &'a [Text<'a>],
    /// In order, the parts of the texts that hold every occurrence which matters. Those of one text lie apart.
    pub(super) parts: &'a [TextPart],
    pub(super) options: &'a Options,
    pub(super) budget: &'a Budget,
    pub(super) is_prefix: bool,
    /// Whether each text is read backwards. Positions then count from its end.
    pub(super) is_backward: bool,
}

impl Haystack<'_> {
    /// Appends a part of `text`, in the direction of reading.
    pub(super) fn append(&self, text: &Text<'_>, part: Range<u64>, out: &mut Vec<Letter>) {
        if self.is_backward {
            let before = out.len();
            text.append(text.len() - part.end..text.len() - part.start, out);
            out[before..].reverse();
        } else {
            text.append(part, out);
        }
    }

    /// The grammar of `text`, in the direction of reading.
    pub(super) fn grammar(&self, text: &Text<'_>) -> Result<Charged<Slp>, Error> {
        let slp = text.grammar(self.options.schemes[1], self.budget)?;
        if self.is_backward {
            return mirrored(slp, self.budget);
        }
        // A clone shares the rules.
        Ok(self.budget.open("searching the grammar").by(slp.clone()))
    }

    /// Whether to work on the rules of `text`, where each costs as much as `price` symbols.
    pub(super) fn goes_by_rules(&self, text: &Text<'_>, price: u64) -> bool {
        let pays = |rules: usize| (rules as u64).saturating_mul(price) < text.len();
        let by_rules = match self.options.engine {
            Engine::Auto => text.rules().is_some_and(pays),
            engine => engine == Engine::Adaptive && text.len() > 0,
        };
        if by_rules && self.options.engine == Engine::Auto {
            let reason = "a text has so few rules that they were searched in its place";
            self.budget.chose(Engine::Adaptive, reason.into());
        }
        by_rules
    }
}

const TASK: &str = "spelling out the text";

/// The most bytes that a line or a word takes while a grammar is made of them.
const BYTES_PER_TOKEN: u128 = 64;

/// The text of lines or words, as a grammar. The grammar is over bytes
/// if `wants_bytes`, and otherwise over characters.
pub(super) fn spelled(
    input: &Input<'_>,
    wants_bytes: bool,
    budget: &Budget,
) -> Result<Charged<Slp>, Error> {
    let is_plain = !matches!(input.content, Content::Grammar(_));
    let _held = budget
        .hold(TASK, u128::from(is_plain) * BYTES_PER_TOKEN * u128::from(input.content.size()))?;
    let tokens = compress(input.clone(), Scheme::Local)?;
    watched(TASK, budget, |listener| {
        Watch::run(listener, |watch| tokens.spell_out(wants_bytes, watch))
    })
}

/// At most this many sites of one text wait to be put in order. A grammar may have 10¹² of them.
const MOST_WAITING: usize = 1 << 20;

/// The positions of the hits on the opposite strand.
///
/// Restates the hits of texts that are read backwards in the positions and the order of the given strand.
pub(super) struct Forwards<'a, 'e, W> {
    haystack: &'a Haystack<'a>,
    emit: &'a mut Emit<'e, W>,
    are_sites: bool,
    text: usize,
    /// That text's sites so far, from its end.
    waiting: Vec<Found<W>>,
    /// Whether there were too many of those, so that they are emitted as they are found.
    is_overfull: bool,
    held: Held,
}

impl<'a, 'e, W> Forwards<'a, 'e, W> {
    /// Hits that are not sites are prefixes. Those all have one end, and keep their order.
    pub(super) fn new(
        haystack: &'a Haystack<'a>,
        are_sites: bool,
        emit: &'a mut Emit<'e, W>,
    ) -> Self {
        let held = haystack.budget.open("putting the hits in order");
        Self { haystack, emit, are_sites, text: 0, waiting: Vec::new(), is_overfull: false, held }
    }

    pub(super) fn push(&mut self, text: usize, found: Found<W>) -> Result<(), Halt> {
        if !self.haystack.is_backward {
            return (self.emit)(text, found);
        } else if text != self.text {
            self.flush()?;
            (self.text, self.is_overfull) = (text, false);
        }
        let found = found.mirrored(self.haystack.texts[text].len());
        if self.are_sites && !self.is_overfull {
            if self.has_room() {
                self.waiting.push(found);
                return Ok(());
            }
            self.is_overfull = true;
            self.waiting.reverse();
            self.flush()?;
        }
        (self.emit)(text, found)
    }

    pub(super) fn flush(&mut self) -> Result<(), Halt> {
        self.waiting.drain(..).rev().try_for_each(|found| (self.emit)(self.text, found))
    }

    fn has_room(&self) -> bool {
        // The list doubles, and is copied once. Half of the budget stays free for the scan.
        let bytes = 3 * (self.waiting.len().max(4) * size_of::<Found<W>>()) as u64;
        self.waiting.len() < self.waiting.capacity()
            || self.waiting.len() < MOST_WAITING
                && bytes <= self.held.most() / 2
                && self.held.set(bytes.into()).is_ok()
    }
}
