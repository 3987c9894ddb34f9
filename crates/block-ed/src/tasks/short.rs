//! The doors to the distance of short strings and near copies.

use std::cell::RefCell;
use std::fmt;
use std::time::Duration;

use super::Options;
use crate::engines::short::{LONGEST, Short, Terms};
use crate::kernel::UnitCosts;
use crate::path::Alignment;
use crate::problem::{Content, Input};
use crate::terms::{Engine, Outcome, Report};
use crate::{Symbol, Value};

/// Longer strings of bytes are not looked at for being near copies.
const LONGEST_BYTES: usize = 1 << 21;

/// A budget below this may not cover the buffers.
const LEAST_MEMORY: u64 = 4 << 20;

/// Nor may a time budget below this cover a call, which looks at no clock.
const LONGEST_CALL: Duration = Duration::from_millis(20);

thread_local! {
    static SHORT: RefCell<Option<Box<Short>>> = const { RefCell::new(None) };
}

/// The costs, if the options leave the way open.
#[inline]
fn costs_of(options: &Options) -> Option<[u16; 4]> {
    let Options {
        engine: Engine::Auto,
        float: false,
        approximate: false,
        simd: None,
        memory: None | Some(LEAST_MEMORY..),
        ..
    } = options
    else {
        return None;
    };
    let is_stopped = options.timeout.is_some_and(|timeout| timeout < LONGEST_CALL)
        || options.monitor.as_ref().is_some_and(|monitor| monitor.is_cancelled());
    options.costs.small_uniform().filter(|_| options.is_global() && !is_stopped)
}

/// Whether equal symbols are equal numbers.
#[inline]
fn are_alike([a, b]: [&Input<'_>; 2]) -> bool {
    let dictionary = |input: &Input<'_>| input.alphabet.dictionary().map(std::ptr::from_ref);
    a.alphabet.unit() == b.alphabet.unit() && dictionary(a) == dictionary(b)
}

#[inline]
fn reported<T>(options: &Options, [a, b]: [&Input<'_>; 2], value: T) -> Outcome<T> {
    let mut report = Report::new(Engine::Direct, String::new());
    if options.monitor.is_some() {
        report.reason.push_str("the strings are so short, or so alike, that it took no planning");
        report.figures.extend([("length of A", a.content.len()), ("length of B", b.content.len())]);
    }
    Outcome { value, report }
}

/// The distance, or `None` above `max`, if it can be had without an engine.
#[inline]
pub(crate) fn distance(
    options: &Options,
    inputs: [&Input<'_>; 2],
    max: Option<Value>,
) -> Option<Outcome<Option<Value>>> {
    let costs = costs_of(options)?;
    let most = max.map_or(Some(u64::MAX), |max| {
        options.check_max(max).ok().map(|()| (max.to_f64() as u64).saturating_add(1))
    })?;
    let distance = Value::from(short_distance(inputs, costs, most)?);
    Some(reported(options, inputs, max.is_none_or(|max| distance <= max).then_some(distance)))
}

/// The distance if it needs no engine, and so no thread and little time. Past `max` it may be any that is past
/// it too. The costs are those of an insertion, a deletion, a replacement and an opening.
#[doc(hidden)]
#[inline]
pub fn short_distance(inputs @ [a, b]: [&Input<'_>; 2], costs: [u16; 4], max: u64) -> Option<u64> {
    let contents = [a.content, b.content];
    match UnitCosts::named(costs) {
        _ if !are_alike(inputs) => None,
        Some(costs) => at_unit_costs(contents, Terms { costs, max, is_alone: false }),
        None => at_other_costs(contents, costs, max),
    }
}

/// Costs that differ from unit ones only by a factor, and by how the two kinds of gap share theirs, have the
/// same best paths.
fn at_other_costs(contents: [Content<'_>; 2], costs: [u16; 4], max: u64) -> Option<u64> {
    let [insert, delete, replace, opening] = costs.map(u64::from);
    let gaps = insert + delete;
    let unit = match replace {
        _ if opening > 0 || gaps == 0 => None,
        _ if replace >= gaps => Some(UnitCosts::Indel),
        _ => (2 * replace == gaps).then_some(UnitCosts::Levenshtein),
    };
    let Some(unit) = unit else { return with_short(|short| short.weighted(contents, costs)) };
    if contents.iter().any(|content| {
        matches!(content, Content::Grammar(_)) || content.size() > LONGEST_BYTES as u64
    }) {
        return None;
    }
    // Twice the distance is `gaps` times that at unit costs, and this much more.
    let [rows, columns] = contents.map(|content| content.len() as i64);
    let more = (delete as i64 - insert as i64) * (rows - columns);
    let max = max.saturating_mul(2).saturating_add_signed(-more) / gaps;
    let found = at_unit_costs(contents, Terms { costs: unit, max, is_alone: false })?;
    Some((gaps * found).saturating_add_signed(more).div_ceil(2))
}

/// Does `work` with this thread's buffers, unless the thread is ending.
#[inline]
fn with_short<T>(work: impl FnOnce(&mut Short) -> Option<T>) -> Option<T> {
    SHORT.try_with(|short| work(short.borrow_mut().get_or_insert_default())).ok()?
}

/// An alignment, if it can be had without an engine.
pub(crate) fn alignment(
    options: &Options,
    inputs @ [a, b]: [&Input<'_>; 2],
) -> Option<Outcome<Alignment>> {
    // The weights that tidy a script must be these.
    let costs = costs_of(options)
        .filter(|costs| costs[2] <= 2 && are_alike(inputs))
        .and_then(UnitCosts::named)?;
    let alignment = with_short(|short| short.align([a.content, b.content], costs))?;
    Some(reported(options, inputs, alignment))
}

#[inline]
pub(crate) fn at_unit_costs(contents: [Content<'_>; 2], terms: Terms) -> Option<u64> {
    let size = contents[0].size().max(contents[1].size()) as usize;
    with_short(|short| match contents {
        [Content::Bytes(a), Content::Bytes(b)] if size <= LONGEST_BYTES => short.bytes(a, b, terms),
        _ if size > LONGEST => None,
        [Content::Symbols(a), Content::Symbols(b)] => {
            short.symbols(a.iter().copied(), b.iter().copied(), terms)
        }
        [Content::Chars(a), Content::Chars(b)] => {
            short.symbols(a.chars().map(Symbol::from), b.chars().map(Symbol::from), terms)
        }
        // Unit costs are the same both ways.
        [Content::Bytes(a), Content::Chars(b)] | [Content::Chars(b), Content::Bytes(a)] => {
            short.symbols(a.iter().map(|&byte| byte.into()), b.chars().map(Symbol::from), terms)
        }
        _ => None,
    })
}

/// Compares many pairs of short strings under Levenshtein or indel costs.
///
/// A call starts no threads and plans nothing, and allocates only if its strings are longer than
/// any before. Past some tens of thousands of symbols a [`Comparer`](crate::Comparer) is faster.
///
/// ```
/// let mut comparer = block_ed::ShortComparer::levenshtein();
/// let nearest = ["mitten", "sitting", "kit"].map(|word| comparer.chars("kitten", word));
/// assert_eq!(nearest, [1, 3, 3]);
/// ```
pub struct ShortComparer {
    costs: UnitCosts,
    short: Box<Short>,
}

impl ShortComparer {
    /// Every edit costs 1.
    pub fn levenshtein() -> Self {
        Self::new(UnitCosts::Levenshtein)
    }

    /// Insertions and deletions cost 1, so that a replacement costs 2.
    pub fn indel() -> Self {
        Self::new(UnitCosts::Indel)
    }

    fn new(costs: UnitCosts) -> Self {
        Self { costs, short: Box::default() }
    }

    /// The distance between two strings of bytes.
    pub fn bytes(&mut self, a: &[u8], b: &[u8]) -> u64 {
        self.with(|short, terms| short.bytes(a, b, terms))
    }

    /// The distance between two strings of Unicode characters.
    pub fn chars(&mut self, a: &str, b: &str) -> u64 {
        if a.is_ascii() && b.is_ascii() {
            return self.bytes(a.as_bytes(), b.as_bytes());
        }
        self.with(|short, terms| {
            short.symbols(a.chars().map(Symbol::from), b.chars().map(Symbol::from), terms)
        })
    }

    /// The distance between two strings of symbols from one alphabet.
    pub fn symbols(&mut self, a: &[Symbol], b: &[Symbol]) -> u64 {
        self.with(|short, terms| short.symbols(a.iter().copied(), b.iter().copied(), terms))
    }

    #[inline]
    fn with(&mut self, work: impl FnOnce(&mut Short, Terms) -> Option<u64>) -> u64 {
        work(&mut self.short, Terms { costs: self.costs, max: u64::MAX, is_alone: true })
            .expect("alone, it takes any grid")
    }
}

impl fmt::Debug for ShortComparer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShortComparer").field("costs", &self.costs).finish_non_exhaustive()
    }
}
