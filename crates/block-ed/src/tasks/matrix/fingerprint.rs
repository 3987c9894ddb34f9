//! A checksum of a matrix's inputs and costs. It guards against mistakes, not against forgery.

use dist_tables::{Costs, Letter, Weight};
use slp_core::{Rule, Symbol};

use super::strings::Places;
use crate::problem::{Content, Lettering, Text, Weights};
use crate::tasks::options::Options;
use crate::terms::{Both, Total};

/// A prime, since Thue-Morse strings defeat a power of two.
const MODULUS: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0b7e_1516_28ae_d2a7;

fn multiply_add(x: u64, y: u64, z: u64) -> u64 {
    let all = u128::from(x) * u128::from(y) + u128::from(z);
    let folded = (all as u64 & MODULUS) + (all >> 61) as u64;
    folded.checked_sub(MODULUS).unwrap_or(folded)
}

fn hash(items: impl IntoIterator<Item = u64>) -> u64 {
    items.into_iter().fold(0, |hash, item| multiply_add(hash, BASE, item % MODULUS + 1))
}

/// `order` has all letters, by the numbers that they are to have.
pub(super) fn of(
    (options, is_normalized): (&Options, bool),
    (lettering, order): (&Lettering, &[Letter]),
    (texts, places): (&[Text<'_>], &Places),
    weights: &Weights,
) -> u64 {
    let spelled = |text: String| hash(text.bytes().map(u64::from));
    let (letters, mut numbers) = (order.iter().copied(), vec![0; lettering.len()]);
    (0..).zip(order).for_each(|(number, letter)| numbers[letter.index()] = number);
    let (costs, one) = match weights {
        Weights::Exact(exact) => (of_costs(&exact.costs, letters.clone(), |w| w as u64), 1.into()),
        Weights::Float(costs) => {
            (of_costs(costs, letters.clone(), f64::to_bits), Total::Float(1.0))
        }
    };
    let scale = [0, 1].both(|symbols| weights.value(one, symbols).map(|value| value.to_string()));
    let scale = scale.into_iter().flatten().map(spelled);
    let ends = (!options.is_global())
        .then(|| if options.is_local { 0 } else { options.free_ends.0.into() });
    let labels = letters.map(|letter| spelled(lettering.label(letter)));
    let strings = (0..places.len()).map(|input| match places.get(input) {
        Ok(letters) => hash(letters.iter().map(|letter| numbers[letter.index()].into())),
        Err(text) => of_text(&texts[text], &numbers),
    });
    hash(
        strings
            .chain(labels)
            .chain(scale)
            .chain([costs])
            .chain(ends)
            .chain(is_normalized.then_some(BASE)),
    )
}

fn of_costs<W: Weight>(
    costs: &Costs<W>,
    letters: impl Iterator<Item = Letter> + Clone,
    bits: fn(W) -> u64,
) -> u64 {
    let letters = letters.take(if costs.is_uniform() { 2 } else { usize::MAX });
    let row = |a: Letter| {
        letters.clone().map(move |b| costs.replace(a, b)).chain([costs.insert(a), costs.delete(a)])
    };
    hash(
        letters
            .clone()
            .flat_map(row)
            .chain(Some(costs.opening()).filter(|&opening| opening > W::ZERO))
            .map(bits),
    )
}

/// The same for a string and for any grammar of it.
fn of_text(text: &Text<'_>, numbers: &[u32]) -> u64 {
    let number = |symbol: Symbol| u64::from(numbers[text.letter(symbol).index()]);
    match text.content() {
        Content::Bytes(bytes) => hash(bytes.iter().map(|&byte| number(byte.into()))),
        Content::Chars(chars) => hash(chars.chars().map(|c| number(c.into()))),
        Content::Symbols(symbols) => hash(symbols.iter().copied().map(number)),
        Content::Grammar(slp) => {
            // Each variable's hash, and the base to the power of its length.
            let mut all: Vec<(u64, u64)> = Vec::with_capacity(slp.rule_count());
            for variable in slp.variables() {
                all.push(match slp.rule(variable) {
                    Rule::Terminal(symbol) => (hash([number(symbol)]), BASE),
                    Rule::Pair(left, right) => {
                        let (left, right) = (all[left.index()], all[right.index()]);
                        (multiply_add(left.0, right.1, right.0), multiply_add(left.1, right.1, 0))
                    }
                });
            }
            all.last().map_or(0, |root| root.0)
        }
    }
}
