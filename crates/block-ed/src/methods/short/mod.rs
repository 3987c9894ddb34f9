//! Short strings and near copies, where setting up a problem would cost more than the answer.
//!
//! Nothing here plans, counts letters or starts threads. Beside a script that it returns, it allocates only for
//! longer strings than before, or for new costs.

mod banded;
mod binding;
mod few_edits;
mod level;
mod near;
mod numbering;
mod terms;
mod traced;
mod uniform;
mod unit;
mod vanguard;
mod weighted;

use crate::problem::Content;
use crate::script::{Edit, Lean, Script, Tidier, Trail};
use crate::terms::Leeway;
pub(crate) use binding::{Binding, Bindings};
use numbering::{Numbered, Numbering, middles, middles_of_text};
use terms::LONGEST;
pub(crate) use terms::Terms;
use traced::Traced;
pub(crate) use uniform::Uniform;
use unit::Unit;
use weighted::{MOST_TRACED, Weighted, fits};

/// Longer strings of bytes are not looked at for being near copies.
const LONGEST_BYTES: usize = 1 << 21;

/// Other strings are numbered for a grid that is kept whole if they are stored as at most so many units.
const LONGEST_KEPT: usize = 1 << 13;

/// The buffers, which serve any number of pairs. A call gives `None` if it leaves its pair to an engine.
#[derive(Default)]
pub(crate) struct Short {
    strings: Strings,
    unit: Unit,
    weighted: Weighted,
    traced: Traced,
    trail: Trail,
    tidier: Tidier,
}

/// Holds strings as bytes.
#[derive(Default)]
struct Strings {
    numbering: Numbering,
    labelled: [Vec<u8>; 2],
}

impl Strings {
    /// Bytes that are the letters of the costs.
    #[inline(always)]
    fn under<'s>(
        &'s mut self,
        binding: &Binding,
        contents: [Content<'s>; 2],
    ) -> Option<[&'s [u8]; 2]> {
        match (&binding.table, contents) {
            (None, _) => match self.numbering.number(contents, LONGEST_KEPT)? {
                Numbered::Bytes(strings @ [a, b]) if a.len().max(b.len()) <= LONGEST => {
                    Some(strings)
                }
                _ => None,
            },
            (Some(table), [Content::Bytes(a), Content::Bytes(b)]) if fits([a, b], MOST_TRACED) => {
                let [rows, columns] = &mut self.labelled;
                (table.translate(a, rows) && table.translate(b, columns)).then_some([rows, columns])
            }
            _ => None,
        }
    }
}

impl Short {
    /// The distance at unit costs.
    #[inline(always)]
    pub(crate) fn at_unit_costs(
        &mut self,
        contents: [Content<'_>; 2],
        terms: Terms,
    ) -> Option<u64> {
        let longest = if terms.is_alone { usize::MAX } else { LONGEST };
        let contents = match contents {
            [Content::Chars(a), Content::Chars(b)] if a.len().max(b.len()) <= longest => {
                middles_of_text(a, b).map(Content::Chars)
            }
            _ => contents,
        };
        match self.strings.numbering.number(contents, longest)? {
            Numbered::Bytes([a, b]) if a.len().max(b.len()) > LONGEST_BYTES.max(longest) => None,
            Numbered::Bytes(strings) => self.unit.of_bytes(strings, terms),
            Numbered::Letters(letters, alphabet) => self.unit.of_letters(letters, alphabet, terms),
        }
    }

    /// The weight of a best path from corner to corner, if the costs have [unit ones](Uniform::unit). Past `max`
    /// it may be any that is past it too.
    #[inline(always)]
    pub(crate) fn by_unit_costs(
        &mut self,
        contents: [Content<'_>; 2],
        uniform: Uniform,
        max: u64,
    ) -> Option<u64> {
        let mut terms = Terms { costs: uniform.unit()?, max, is_alone: false };
        let skew = match uniform.insert == uniform.delete {
            true => 0,
            false => skew_of(contents)?,
        };
        if !uniform.is_plain() && max < u64::MAX {
            terms.max = uniform.at_unit_costs(max, skew);
        }
        Some(uniform.of_unit_costs(self.at_unit_costs(contents, terms)?, skew))
    }

    /// The same under any costs and leeways.
    pub(crate) fn weight(
        &mut self,
        contents: [Content<'_>; 2],
        binding: &Binding,
        leeways: [Leeway; 2],
        max: u64,
    ) -> Option<u64> {
        let (uniform, is_global) = (Uniform::of(&binding.costs), leeways == [Leeway::default(); 2]);
        if let Some(uniform) = uniform.filter(|uniform| is_global && uniform.unit().is_some()) {
            return self.by_unit_costs(contents, uniform, max);
        }
        let strings = self.strings.under(binding, contents)?;
        match uniform {
            _ if !is_global => Some(self.weighted.lightest_end(strings, binding, leeways)?.1),
            Some(_) => self.weighted.weight(middles(strings).1, binding),
            None => self.weighted.weight(strings, binding),
        }
    }

    /// The weight of a best path, and its tidy script.
    pub(crate) fn align(
        &mut self,
        contents: [Content<'_>; 2],
        binding: &Binding,
        leeways: [Leeway; 2],
        lean: Lean,
    ) -> Option<(u64, Script)> {
        let Self { strings, unit, weighted, traced, trail, tidier } = self;
        let (mut strings, mut origin, mut covered) =
            (strings.under(binding, contents)?, [0; 2], None);
        if leeways != [Leeway::default(); 2] {
            let ([a, b], weight) = weighted.cover(strings, binding, leeways)?;
            (origin, covered) = ([a.start as u64, b.start as u64], Some(weight));
            strings = [&strings[0][a], &strings[1][b]];
        }
        let uniform = Uniform::of(&binding.costs);
        let (prefix, inner @ [a, b]) =
            if uniform.is_some() { middles(strings) } else { (0, strings) };
        trail.clear();
        trail.push(Edit::Match, (strings[0].len() - prefix - a.len()) as u64);
        let weight = match uniform.and_then(|uniform| Some((uniform, uniform.unit()?))) {
            Some((uniform, costs)) => uniform.of_unit_costs(
                traced.trace(inner, costs, unit, trail)?,
                a.len() as i64 - b.len() as i64,
            ),
            None => weighted.trace(inner, binding, trail)?,
        };
        trail.push(Edit::Match, prefix as u64);
        tidier.tidy_short(trail, strings, &binding.costs, lean);
        let mut script = Script::default();
        script.take(trail);
        script.origin = origin;
        Some((covered.unwrap_or(weight), script))
    }
}

/// Whether strings are short enough for it to be worth binding any costs.
pub(crate) fn may_take(contents: [Content<'_>; 2], is_uniform: bool) -> bool {
    match contents {
        [Content::Grammar(_), _] | [_, Content::Grammar(_)] => false,
        [Content::Bytes(a), Content::Bytes(b)] if !is_uniform => fits([a, b], MOST_TRACED),
        _ => is_uniform,
    }
}

/// By how many symbols the rows outnumber the columns, unless counting them would be in vain.
fn skew_of(contents: [Content<'_>; 2]) -> Option<i64> {
    let [rows, columns] = contents.map(|content| match content {
        Content::Grammar(_) => None,
        _ => (content.size() <= LONGEST_BYTES as u64).then(|| content.len() as i64),
    });
    Some(rows? - columns?)
}
