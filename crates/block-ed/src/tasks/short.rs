//! Takes short strings and near copies to the first step of the choice, with buffers that the thread keeps.

use std::cell::RefCell;
use std::fmt;
use std::time::Duration;

use block_ed_kernels::UnitCosts;
use dist_tables::isa::Isa;

use super::options::Options;
use crate::methods::short::{Binding, Bindings, Uniform};
use crate::problem::{Content, Input};
use crate::script::{Alignment, Lean, Trail};
use crate::solve::{Short, Terms};
use crate::terms::{Both, Bounds, Engine, FreeEnd, Outcome, Report};
use crate::{Symbol, Value};

/// A budget below this may not cover the buffers.
const LEAST_MEMORY: u64 = 4 << 20;

/// An alignment may take this many more bytes for each symbol.
const TRACED_BYTES: u64 = 16;

/// A time budget below this may not cover a call, which looks at no clock.
const LONGEST_CALL: Duration = Duration::from_millis(20);

thread_local! {
    static SCRATCH: RefCell<Option<Box<Scratch>>> = const { RefCell::new(None) };
}

struct Scratch {
    short: Short,
    bindings: Bindings,
}

impl Scratch {
    fn new(isa: Isa) -> Self {
        Self { short: Short::new(isa), bindings: Bindings::default() }
    }

    /// It stands apart, since it takes so much stack.
    #[cold]
    #[inline(never)]
    fn set_up(place: &mut Option<Box<Self>>) -> &mut Self {
        place.insert(Box::new(Self::new(Isa::best())))
    }
}

/// Does `work` with this thread's buffers, unless the thread is ending.
#[inline(always)]
fn with_scratch<T>(work: impl FnOnce(&mut Short, &mut Bindings) -> Option<T>) -> Option<T> {
    SCRATCH
        .try_with(
            #[inline(always)]
            |scratch| {
                let mut scratch = scratch.borrow_mut();
                let Scratch { short, bindings } = match &mut *scratch {
                    Some(scratch) => &mut **scratch,
                    none => Scratch::set_up(none),
                };
                work(short, bindings)
            },
        )
        .ok()?
}

/// The strings, if they and the options leave the way open.
#[inline]
pub(super) fn open<'a>(options: &Options, inputs: [&Input<'a>; 2]) -> Option<[Content<'a>; 2]> {
    contents(inputs).filter(|_| is_open(options))
}

#[inline]
fn is_open(options: &Options) -> bool {
    let is_stopped = options.timeout.is_some_and(|timeout| timeout < LONGEST_CALL)
        || options.monitor.as_ref().is_some_and(|monitor| monitor.is_cancelled());
    let is_plain = matches!(
        options,
        Options {
            engine: Engine::Auto,
            float: false,
            has_tried_short: false,
            memory: None | Some(LEAST_MEMORY..),
            ..
        }
    );
    is_plain && options.check_ends().is_ok() && !is_stopped
}

/// The strings, if equal symbols are equal numbers.
#[inline(always)]
pub(super) fn contents<'a>([a, b]: [&Input<'a>; 2]) -> Option<[Content<'a>; 2]> {
    let dictionary = |input: &Input<'_>| input.alphabet.dictionary().map(std::ptr::from_ref);
    (a.alphabet.unit() == b.alphabet.unit() && dictionary(a) == dictionary(b))
        .then_some([a.content, b.content])
}

/// Does `work` with the costs in whole numbers.
#[inline]
fn with_costs<T>(
    options: &Options,
    contents: [Content<'_>; 2],
    work: impl FnOnce(&mut Short, &Binding) -> Option<T>,
) -> Option<T> {
    let work = |short: &mut Short, bindings: &mut Bindings| {
        let whole = options.costs.small_uniform().map(Binding::whole);
        let binding = match &whole {
            Some(whole) => whole,
            None if Short::may_take(contents, options.costs.ascii_labels().is_none()) => {
                bindings.of(&options.costs)?
            }
            None => return None,
        };
        work(short, binding)
    };
    match options.simd {
        None => with_scratch(work),
        Some(level) => {
            let Scratch { short, bindings } = &mut *Box::new(Scratch::new(Isa::new(level)?));
            work(short, bindings)
        }
    }
}

/// What the user's costs call a weight.
#[inline]
fn value(binding: &Binding, weight: u64, [a, b]: [Content<'_>; 2]) -> Option<Value> {
    let symbols = binding.costs.score_per_symbol().map_or(0, |_| a.len() + b.len());
    binding.costs.value(weight.into(), symbols.into()).ok()
}

#[inline]
pub(super) fn reported<T>(options: &Options, [a, b]: [Content<'_>; 2], value: T) -> Outcome<T> {
    let mut outcome = Outcome { value, report: Report::default() };
    if options.monitor.is_some() {
        let report = &mut outcome.report;
        report.reason.push_str("the strings are so short, or so alike, that it took no planning");
        report.figures.extend([("length of A", a.len()), ("length of B", b.len())]);
    }
    outcome
}

/// Gives an approximate answer its bounds, which are both its exact `value`.
#[inline]
fn bounded<T>(options: &Options, value: Option<Value>, mut outcome: Outcome<T>) -> Outcome<T> {
    if options.approximate {
        outcome.report.bounds = value.map(|value| Bounds { lower: value, upper: value });
    }
    outcome
}

/// The distance, or `None` above `max`, if it can be had without an engine.
#[inline]
pub(crate) fn distance(
    options: &Options,
    inputs: [&Input<'_>; 2],
    max: Option<Value>,
) -> Option<Outcome<Option<Value>>> {
    let contents = open(options, inputs)?;
    max.map_or(Ok(()), |max| options.check_max(max)).ok()?;
    // It may be too high, since the exact comparison follows.
    let most = |unit: f64| max.map_or(u64::MAX, |max| (max.to_f64() / unit * 1.000_001) as u64);
    let found = match options
        .costs
        .small_uniform()
        .filter(|_| options.is_global() && options.simd.is_none())
    {
        Some(costs) => short_distance(inputs, costs, most(1.0))?.into(),
        None => with_costs(options, contents, |short, binding| {
            let most = match max {
                Some(_) => most(binding.costs.value(1, 0).ok()?.to_f64()),
                None => u64::MAX,
            };
            value(binding, short.weight(contents, binding, options.ends(), most)?, contents)
        })?,
    };
    let within = max.is_none_or(|max| found <= max).then_some(found);
    Some(bounded(options, within, reported(options, contents, within)))
}

/// An alignment, or `None` above `max`, if it can be had without an engine.
pub(crate) fn alignment(
    options: &Options,
    inputs: [&Input<'_>; 2],
    max: Option<Value>,
    lean: Lean,
) -> Option<Outcome<Option<Alignment>>> {
    let contents = open(options, inputs)?;
    if options
        .memory
        .is_some_and(|memory| memory < LEAST_MEMORY + TRACED_BYTES * contents[0].size())
    {
        return None;
    }
    if max.is_some()
        && let over @ Outcome { value: None, .. } = distance(options, inputs, max)?
    {
        return Some(over.map(|_| None));
    }
    let found = with_costs(options, contents, |short, binding| {
        let (weight, script) = short.align(contents, binding, options.ends(), lean)?;
        Some(Alignment::of_tidy(value(binding, weight, contents)?, script))
    })?;
    Some(bounded(options, Some(found.value()), reported(options, contents, Some(found))))
}

/// Hands `visit` the number of each pair that needs no engine, its distance under Levenshtein's costs, and a path
/// whose ties are broken as RapidFuzz breaks them.
pub(crate) fn strict_paths(
    options: &Options,
    pairs: &[[Input<'_>; 2]],
    mut visit: impl FnMut(usize, u64, &mut Trail),
) {
    if is_open(options) && options.simd.is_none() {
        with_scratch(|short, _| {
            for (number, pair) in pairs.iter().enumerate() {
                let path = contents(pair.each_ref()).and_then(|own| short.align_strictly(own));
                path.into_iter().for_each(|(edits, trail)| visit(number, edits, trail));
            }
            Some(())
        });
    }
}

/// The distance if it needs no engine, and so no thread and little time. Past `max` it may be any that is past
/// it too. The costs are those of an insertion, a deletion, a replacement and an opening.
#[doc(hidden)]
#[inline(always)]
pub fn short_distance(inputs: [&Input<'_>; 2], costs: [u16; 4], max: u64) -> Option<u64> {
    match (contents(inputs)?, Uniform::from(costs).unit()) {
        ([Content::Bytes(a), Content::Bytes(b)], Some(_)) => bytes_by_unit_costs(a, b, costs, max),
        (contents, _) => with_scratch(|short, _| {
            short.weight(contents, &Binding::whole(costs), [FreeEnd::default(); 2], max)
        }),
    }
}

/// The commonest call, whose arguments all fit in registers.
#[inline(never)]
fn bytes_by_unit_costs(a: &[u8], b: &[u8], costs: [u16; 4], max: u64) -> Option<u64> {
    with_scratch(
        #[inline(always)]
        |short, _| short.by_unit_costs([Content::Bytes(a), Content::Bytes(b)], costs.into(), max),
    )
}

/// The same for an alignment.
#[doc(hidden)]
#[inline(always)]
pub fn short_alignment(inputs: [&Input<'_>; 2], costs: [u16; 4]) -> Option<Alignment> {
    let (contents, binding) = (contents(inputs)?, &Binding::whole(costs));
    let (weight, script) = with_scratch(|short, _| {
        short.align(contents, binding, [FreeEnd::default(); 2], Lean::Left)
    })?;
    Some(Alignment::of_tidy(weight.into(), script))
}

#[inline]
pub(crate) fn at_unit_costs(contents: [Content<'_>; 2], terms: Terms) -> Option<u64> {
    with_scratch(|short, _| short.at_unit_costs(contents, terms))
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
        Self { costs, short: Box::new(Short::new(Isa::best())) }
    }

    /// The distance between two strings of bytes.
    pub fn bytes(&mut self, a: &[u8], b: &[u8]) -> u64 {
        self.distance([a, b].map(Content::Bytes))
    }

    /// The distance between two strings of Unicode characters.
    pub fn chars(&mut self, a: &str, b: &str) -> u64 {
        self.distance([a, b].both(|text| Input::from(text).content))
    }

    /// The distance between two strings of symbols from one alphabet.
    pub fn symbols(&mut self, a: &[Symbol], b: &[Symbol]) -> u64 {
        self.distance([a, b].map(Content::Symbols))
    }

    #[inline]
    fn distance(&mut self, contents: [Content<'_>; 2]) -> u64 {
        let terms = Terms { costs: self.costs, max: u64::MAX, is_alone: true };
        self.short.at_unit_costs(contents, terms).expect("alone, it takes any grid")
    }
}

impl fmt::Debug for ShortComparer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShortComparer").field("costs", &self.costs).finish_non_exhaustive()
    }
}
