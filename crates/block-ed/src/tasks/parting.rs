//! Where two strings part, and where they first agree again. Nothing after that is looked at.

use block_ed_kernels::shared_prefix;
use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::budget::Watch;

use super::options::Options;
use super::pair;
use crate::budget::Budget;
use crate::problem::{Input, Text};
use crate::script::{Alignment, Edit, Lean, Trail};
use crate::terms::{Both, Error, Outcome};
use crate::{Alphabet, Scheme};

const TASK: &str = "finding where the strings agree again";

/// So many symbols are compared at a time, and the first look for agreement goes so far.
const STEP: u64 = 1 << 12;

/// Each place is hashed with so many symbols at most.
const MOST_AGREEMENT: u64 = 1 << 10;

/// What a symbol of each side takes in that look, with its place in a table.
const BYTES_PER_SYMBOL: u128 = 96;

/// As [`Comparer::first_difference`](crate::Comparer::first_difference). The options are those of a diff.
pub(crate) fn run(
    options: &Options,
    inputs: [Input<'_>; 2],
    agreement: u64,
) -> Result<Outcome<Alignment>, Error> {
    let budget = options.budget();
    let (_, texts) = options.letter(&inputs, &budget)?;
    let (texts, agreement) = ([&texts[0], &texts[1]], agreement.clamp(1, MOST_AGREEMENT));
    texts.iter().try_for_each(|text| text.prepare_parts(&budget))?;
    let (start, held, mut reach) = (common_prefix(texts, &budget)?, budget.open(TASK), STEP);
    let (parts, ends) = loop {
        let lengths = texts.both(|text| (reach + agreement).min(text.len() - start));
        held.set(BYTES_PER_SYMBOL * u128::from(lengths[0].max(lengths[1])))?;
        budget.advance(0)?;
        let parts = [0, 1].both(|side| part(texts[side], start, lengths[side]));
        let are_whole = [0, 1].both(|side| start + lengths[side] == texts[side].len());
        let ends = meeting(&parts, are_whole, agreement as usize);
        // Any nearer meeting would lie within these parts.
        if let Some(ends) =
            ends.filter(|ends| (ends[0] + ends[1]) as u64 <= reach || are_whole == [true; 2])
        {
            break (parts, ends);
        }
        reach *= 2;
    };
    let between = [0, 1].both(|side| {
        Input::symbols(bytemuck::cast_slice(&parts[side][..ends[side]]), Alphabet::ids())
    });
    let Outcome { value: inner, report } = pair::align(options, between, None, Lean::Left)?;
    let mut trail = Trail::default();
    trail.push(Edit::Match, start);
    inner.iter().flat_map(Alignment::runs).for_each(|run| trail.push(run.edit, run.count));
    trail.push(Edit::Match, agreement.min((parts[0].len() - ends[0]) as u64));
    trail.reverse();
    let value = inner.map_or(0.into(), |inner| inner.value());
    Ok(Outcome { value: Alignment::of_tidy(value, trail.into()), report })
}

fn part(text: &Text<'_>, start: u64, len: u64) -> Vec<Letter> {
    let mut letters = Vec::with_capacity(len as usize);
    text.append(start..start + len, &mut letters);
    letters
}

fn common_prefix(texts: [&Text<'_>; 2], budget: &Budget) -> Result<u64, Error> {
    let shorter = texts[0].len().min(texts[1].len());
    if shorter > STEP && texts.iter().all(|text| text.is_compressed()) {
        let ([a, b], held) =
            (texts.both(|text| text.grammar(Scheme::Local, budget)), budget.open(TASK));
        let (a, b, listener) =
            (a?, b?, &mut |bytes: u64| held.set(bytes.into()).and_then(|()| budget.advance(0)));
        return Ok(Watch::run(listener, |watch| watch.extensions(a, b))?.common(0, 0));
    }
    for start in (0..shorter).step_by(STEP as usize) {
        let [a, b] = texts.both(|text| part(text, start, STEP.min(shorter - start)));
        if a != b {
            return Ok(start + shared_prefix(&a, &b) as u64);
        }
        budget.advance(0)?;
    }
    Ok(shorter)
}

/// The places with the least sum from which the parts agree for so many symbols, or up to the ends of both strings.
fn meeting(parts: &[Vec<Letter>; 2], are_whole: [bool; 2], agreement: usize) -> Option<[usize; 2]> {
    let stretches = |side: usize| {
        let (letters, shortest) = (&parts[side], if are_whole[side] { 0 } else { agreement });
        (0..(letters.len() + 1).saturating_sub(shortest))
            .map(move |at| (&letters[at..letters.len().min(at + agreement)], at))
    };
    let firsts = FxHashMap::from_iter(stretches(0).rev());
    stretches(1)
        .filter_map(|(stretch, at)| Some([*firsts.get(stretch)?, at]))
        .min_by_key(|ends| ends[0] + ends[1])
}
