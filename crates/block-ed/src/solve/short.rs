//! The first step of the choice: short strings and near copies are solved straight from their bytes.
//!
//! | Costs | Tried in this order |
//! |---|---|
//! | Unit | a few words of bits; a band in one word; a wavefront; a narrowing band |
//! | Other uniform ones | a wavefront; the whole grid in vector lanes |
//! | A matrix, or free ends | the whole grid in vector lanes |
//!
//! A call gives `None` if it leaves its pair to the rest of the choice.

use block_ed_kernels::{UnitCosts, WordBand, WordMasks};
use dist_tables::Letter;
use dist_tables::isa::Isa;

use crate::methods::short::{
    Banded, Binding, Numbered, Numbering, Rules, Traced, Uniform, Weighted, middles,
    middles_of_text, starts_apart,
};
use crate::methods::wavefront::{NearCopies, Nearness, Penalties, Question};
use crate::problem::Content;
use crate::script::{Edit, Lean, Script, Tidier, Trail};
use crate::terms::Both;
use crate::terms::FreeEnd;

/// A grid with a longer side is left to an engine, unless the strings are near copies.
const LONGEST: usize = 1 << 17;

/// Longer strings of bytes are not looked at for being near copies.
const LONGEST_BYTES: usize = 1 << 21;

/// A band that takes more rough nanoseconds is left to an engine, which has threads and seeds and looks at the clock.
const MOST_BAND_WORK: usize = 3_000_000;

/// With more columns to an edit, a wavefront is faster than a band in one word.
const COLUMNS_AN_EDIT: usize = 24;

/// A wavefront is not tried on a grid of fewer cells, which vector lanes fill in the time of a few levels.
const LEAST_WAVEFRONT_CELLS: usize = 1 << 12;

/// With more rows, finding the distance before a traceback saves more cells than it costs.
const LONGEST_TRACED_WHOLE: usize = 256;

/// A distance at unit costs that is asked for.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub(crate) costs: UnitCosts,
    /// Past this distance, any that is past it too will do.
    pub(crate) max: u64,
    /// Whether there is no engine to leave a large grid to.
    pub(crate) is_alone: bool,
}

impl Terms {
    #[inline]
    fn longest(self) -> usize {
        if self.is_alone { usize::MAX } else { LONGEST }
    }

    /// Up to so many rows, crossing all columns with words of bits is the fastest. A low maximum favours a band.
    #[inline]
    fn rows_in_words(self) -> usize {
        if self.max <= WordBand::MOST_EDITS as u64 { 64 } else { 128 }
    }

    fn most_work(self) -> usize {
        if self.is_alone { usize::MAX } else { MOST_BAND_WORK }
    }
}

/// The buffers of the methods, which serve any number of pairs.
pub(crate) struct Short {
    bytes: AsBytes,
    methods: Methods,
    trail: Trail,
    tidier: Tidier,
}

/// Holds strings as bytes.
#[derive(Default)]
struct AsBytes {
    numbering: Numbering,
    labelled: [Vec<u8>; 2],
}

impl AsBytes {
    /// Bytes that are the letters of the costs.
    #[inline(always)]
    fn under<'s>(
        &'s mut self,
        binding: &Binding,
        contents: [Content<'s>; 2],
    ) -> Option<[&'s [u8]; 2]> {
        match (&binding.table, contents) {
            (None, _) => match self.numbering.number(contents, LONGEST)? {
                Numbered::Bytes(strings @ [a, b]) if a.len().max(b.len()) <= LONGEST_BYTES => {
                    Some(strings)
                }
                _ => None,
            },
            (Some(table), [Content::Bytes(a), Content::Bytes(b)])
                if Weighted::price([a, b]).is_some() =>
            {
                let [rows, columns] = &mut self.labelled;
                (table.translate(a, rows) && table.translate(b, columns)).then_some([rows, columns])
            }
            _ => None,
        }
    }
}

impl Short {
    pub(crate) fn new(isa: Isa) -> Self {
        let methods = Methods {
            masks: WordMasks::default(),
            near: NearCopies::new(isa),
            banded: Banded::new(isa),
            letters: Default::default(),
            traced: Traced::new(isa),
            weighted: Weighted::new(isa),
            isa,
        };
        Self {
            bytes: AsBytes::default(),
            methods,
            trail: Trail::default(),
            tidier: Tidier::default(),
        }
    }

    /// Whether strings are short enough for it to be worth binding any costs.
    pub(crate) fn may_take(contents: [Content<'_>; 2], is_uniform: bool) -> bool {
        match contents {
            [Content::Grammar(_), _] | [_, Content::Grammar(_)] => false,
            [Content::Bytes(a), Content::Bytes(b)] if !is_uniform => {
                Weighted::price([a, b]).is_some()
            }
            _ => is_uniform,
        }
    }

    /// The distance at unit costs.
    #[inline(always)]
    pub(crate) fn at_unit_costs(
        &mut self,
        contents: [Content<'_>; 2],
        terms: Terms,
    ) -> Option<u64> {
        let longest = terms.longest();
        let contents = match contents {
            [Content::Chars(a), Content::Chars(b)] if a.len().max(b.len()) <= longest => {
                middles_of_text(a, b).map(Content::Chars)
            }
            _ => contents,
        };
        match self.bytes.numbering.number(contents, longest)? {
            Numbered::Bytes([a, b]) if a.len().max(b.len()) > LONGEST_BYTES.max(longest) => None,
            Numbered::Bytes([a, b]) if a.len().abs_diff(b.len()) as u64 > terms.max => {
                Some(a.len().abs_diff(b.len()) as u64)
            }
            // One word takes less time than looking for common ends.
            Numbered::Bytes(strings @ [a, b]) => self.methods.unit_distance(
                if a.len().max(b.len()) <= 8 { strings } else { middles(strings).1 },
                terms,
            ),
            Numbered::Letters(letters, alphabet) => self.methods.banded.distance(
                (letters, alphabet),
                terms.costs,
                [0, terms.max as usize],
                terms.most_work(),
            ),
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
        let difference =
            if uniform.insert == uniform.delete { 0 } else { length_difference(contents)? };
        if !uniform.is_plain() && max < u64::MAX {
            terms.max = uniform.levels_within(max, uniform.unit_level(), difference);
        }
        Some(uniform.weight_of(
            self.at_unit_costs(contents, terms)?,
            uniform.unit_level(),
            difference,
        ))
    }

    /// The same under any costs and ends.
    pub(crate) fn weight(
        &mut self,
        contents: [Content<'_>; 2],
        binding: &Binding,
        ends: [FreeEnd; 2],
        max: u64,
    ) -> Option<u64> {
        let (uniform, is_global) = (Uniform::of(&binding.costs), ends == [FreeEnd::default(); 2]);
        if let Some(uniform) = uniform.filter(|uniform| is_global && uniform.unit().is_some()) {
            return self.by_unit_costs(contents, uniform, max);
        }
        let (strings, methods) = (self.bytes.under(binding, contents)?, &mut self.methods);
        match uniform {
            _ if !is_global => Some(methods.weighted.lightest_end(strings, binding, ends)?.1),
            Some(uniform) => {
                let inner = middles(strings).1;
                methods
                    .weighted_wavefront(inner, uniform, max, None)
                    .or_else(|| methods.weighted.weight(inner, binding))
            }
            None => methods.weighted.weight(strings, binding),
        }
    }

    /// The weight of a best path, and its tidy script.
    pub(crate) fn align(
        &mut self,
        contents: [Content<'_>; 2],
        binding: &Binding,
        ends: [FreeEnd; 2],
        lean: Lean,
    ) -> Option<(u64, Script)> {
        let Self { bytes, methods, trail, tidier } = self;
        let (mut strings, mut origin, mut covered) =
            (bytes.under(binding, contents)?, [0; 2], None);
        if ends != [FreeEnd::default(); 2] {
            let ([a, b], weight) = methods.weighted.cover(strings, binding, ends)?;
            (origin, covered) = ([a.start as u64, b.start as u64], Some(weight));
            strings = [&strings[0][a], &strings[1][b]];
        }
        let uniform = Uniform::of(&binding.costs);
        let (prefix, inner @ [a, b]) =
            if uniform.is_some() { middles(strings) } else { (0, strings) };
        trail.clear();
        trail.push(Edit::Match, (strings[0].len() - prefix - a.len()) as u64);
        let weight = match (uniform, uniform.and_then(Uniform::unit)) {
            (Some(uniform), Some(costs)) => {
                let edits = methods.unit_path(inner, costs, trail)?;
                uniform.weight_of(edits, uniform.unit_level(), a.len() as i64 - b.len() as i64)
            }
            _ => uniform
                .and_then(|uniform| {
                    methods.weighted_wavefront(inner, uniform, u64::MAX, Some(trail))
                })
                .or_else(|| methods.weighted.trace(inner, binding, trail))?,
        };
        trail.push(Edit::Match, prefix as u64);
        tidier.tidy_short(trail, strings, &binding.costs, lean);
        let mut script = Script::default();
        script.take(trail);
        script.origin = origin;
        Some((covered.unwrap_or(weight), script))
    }

    /// The distance under Levenshtein's costs and a path with [strict](crate::script::Tracer::is_strict) ties, if the
    /// grid between the common ends is small.
    pub(crate) fn align_strictly(
        &mut self,
        contents: [Content<'_>; 2],
    ) -> Option<(u64, &mut Trail)> {
        let Self { bytes, methods, trail, .. } = self;
        let Numbered::Bytes(strings) = bytes.numbering.number(contents, LONGEST)? else {
            return None;
        };
        let (prefix, inner) = Some(middles(strings)).filter(|middles| Traced::fits(middles.1))?;
        trail.clear();
        trail.push(Edit::Match, (strings[0].len() - prefix - inner[0].len()) as u64);
        let edits = methods.recorded_path(inner, (UnitCosts::Levenshtein, true), 0, trail)?;
        trail.push(Edit::Match, prefix as u64);
        Some((edits, trail))
    }
}

/// Each takes strings that differ at both ends, or that are very short.
struct Methods {
    masks: WordMasks,
    near: NearCopies,
    banded: Banded,
    letters: [Vec<Letter>; 2],
    traced: Traced,
    weighted: Weighted,
    isa: Isa,
}

impl Methods {
    #[inline(always)]
    fn unit_distance(&mut self, [a, b]: [&[u8]; 2], terms: Terms) -> Option<u64> {
        let (rows, columns) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if rows.is_empty() {
            Some(columns.len() as u64)
        } else if rows.len() <= terms.rows_in_words() && columns.len() <= terms.longest() {
            Some(self.in_few_words(rows, columns, terms.costs))
        } else {
            self.longer_unit_distance([rows, columns], terms)
        }
    }

    #[inline(never)]
    fn in_few_words(&mut self, rows: &[u8], columns: &[u8], costs: UnitCosts) -> u64 {
        let gain = costs.few_words(&mut self.masks, rows, columns, |byte| byte);
        costs.distance(rows.len() + columns.len(), gain)
    }

    #[inline(never)]
    fn longer_unit_distance(
        &mut self,
        strings @ [rows, columns]: [&[u8]; 2],
        terms: Terms,
    ) -> Option<u64> {
        let (costs, max) = (terms.costs, terms.max as usize);
        if starts_apart(strings, max) {
            return Some(terms.max + 1);
        }
        // Under a low maximum a wavefront has fewer points than the band has columns.
        if rows.len() > 64
            && max.saturating_mul(max) > columns.len() / 4
            && let Some(found) = self.in_one_word(strings, terms)
        {
            return Some(found);
        }
        let is_few = rows.len() <= costs.few_rows();
        let other_price = &|distance: usize| match is_few {
            true => (rows.len() / 64 + 2) * columns.len(),
            false => Banded::price(rows.len(), columns.len(), distance),
        };
        let guess = match self
            .near
            .solve(&Question { strings, penalties: penalties_of(costs), max, other_price }, None)
        {
            Nearness::Known(distance) => return Some(distance as u64),
            Nearness::About(guess) => guess,
        };
        if columns.len() > terms.longest() || other_price(guess.min(max)) > terms.most_work() {
            None
        } else if is_few {
            Some(self.in_few_words(rows, columns, costs))
        } else {
            self.banded.distance(
                Numbering::compact(strings, &mut self.letters),
                costs,
                [guess, max],
                terms.most_work(),
            )
        }
    }

    /// It is `None` if the maximum is too high for that, or the strings prove to be near copies.
    fn in_one_word(&mut self, strings @ [rows, columns]: [&[u8]; 2], terms: Terms) -> Option<u64> {
        let band = WordBand::new([rows.len(), columns.len()], terms.max.try_into().ok()?)?;
        let gaps = columns.len() - rows.len();
        let goes_on = |crossed: usize, cost: u64| {
            crossed < COLUMNS_AN_EDIT * (cost as usize - gaps + 1)
                || columns.len() - crossed < COLUMNS_AN_EDIT * (cost as usize + 1)
        };
        self.isa.enter(
            #[inline(always)]
            || terms.costs.in_band(&mut self.masks, band, strings, goes_on),
        )
    }

    /// Puts a best path at unit costs before the `trail`, and returns its cost.
    fn unit_path(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        costs: UnitCosts,
        trail: &mut Trail,
    ) -> Option<u64> {
        let mut guess = 0;
        if a.len().min(b.len()) > 64 {
            let other_price = &|edits| {
                Traced::price(strings, edits).unwrap_or_else(|| engine_price(strings, edits, 100))
            };
            let question =
                Question { strings, penalties: penalties_of(costs), max: usize::MAX, other_price };
            match self.near.solve(&question, Some(trail)) {
                Nearness::Known(edits) => return Some(edits as u64),
                Nearness::About(edits) => guess = edits,
            }
        }
        self.recorded_path(strings, (costs, false), guess, trail)
    }

    /// The same from a band that is recorded whole, where the distance is about `guess`.
    fn recorded_path(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        rules @ (costs, _): Rules,
        guess: usize,
        trail: &mut Trail,
    ) -> Option<u64> {
        if a.is_empty() || b.is_empty() {
            trail.push_gaps([a.len() as u64, b.len() as u64]);
            return Some((a.len() + b.len()) as u64);
        } else if guess <= 2 * WordBand::MOST_EDITS
            && let Some(edits) = self.traced.in_one_word(strings, rules, trail)
        {
            return Some(edits);
        }
        let most = match a.len() {
            _ if !Traced::fits(strings) => return None,
            ..=LONGEST_TRACED_WHOLE => a.len() + b.len(),
            _ => self.unit_distance(strings, Terms { costs, max: u64::MAX, is_alone: true })?
                as usize,
        };
        Some(self.traced.within(strings, rules, most, trail))
    }

    /// The weight of a best path, which goes before any `trail`, if the strings are near copies.
    fn weighted_wavefront(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        uniform: Uniform,
        max: u64,
        trail: Option<&mut Trail>,
    ) -> Option<u64> {
        if a.len().saturating_mul(b.len()) < LEAST_WAVEFRONT_CELLS {
            return None;
        }
        let ((penalties, level), difference) =
            (uniform.penalties()?, a.len() as i64 - b.len() as i64);
        let other_price = &|levels| {
            Weighted::price(strings).unwrap_or_else(|| {
                engine_price(strings, penalties.gaps_within(levels) as usize, 10)
            })
        };
        let max = uniform.levels_within(max, level, difference) as usize;
        match self.near.solve(&Question { strings, penalties, max, other_price }, trail) {
            Nearness::Known(levels) => Some(uniform.weight_of(levels as u64, level, difference)),
            Nearness::About(_) => None,
        }
    }
}

#[inline]
fn penalties_of(costs: UnitCosts) -> Penalties {
    match costs {
        UnitCosts::Levenshtein => Penalties::LEVENSHTEIN,
        UnitCosts::Indel => Penalties::INDEL,
    }
}

/// The rough nanoseconds that an engine takes for a band of this `width`, with a kernel that fills so many cells in one.
fn engine_price([a, b]: [&[u8]; 2], width: usize, cells_in_one: usize) -> usize {
    20_000
        + 6 * (a.len() + b.len())
        + a.len().saturating_mul(width.saturating_add(1000).min(b.len())) / cells_in_one
}

/// By how many symbols the rows outnumber the columns, unless counting them would be in vain.
fn length_difference(contents: [Content<'_>; 2]) -> Option<i64> {
    let [rows, columns] = contents.both(|content| match content {
        Content::Grammar(_) => None,
        _ => (content.size() <= LONGEST_BYTES as u64).then(|| content.len() as i64),
    });
    Some(rows? - columns?)
}
