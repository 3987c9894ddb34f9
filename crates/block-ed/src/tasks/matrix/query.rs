//! One short query against many short strings at unit costs, straight from their bytes.
//!
//! Each string is read once, so lettering them first would cost more than the comparison.

use std::borrow::Borrow;

use block_ed_kernels::{QueryLanes, UnitCosts};
use dist_tables::isa::Isa;

use crate::budget::Budget;
use crate::methods::short::{Uniform, starts_apart};
use crate::problem::{Content, Input};
use crate::solve::Terms;
use crate::tasks::options::Options;
use crate::tasks::short;
use crate::terms::Error;

/// Texts of up to this length wait for others of their length, to fill the lanes.
const LONGEST_IN_LANES: usize = 255;

/// A longer query, or a longer text, is better served by threads.
const LONGEST_QUERY: u64 = 256;
const LONGEST_TEXT: u64 = 2048;

/// Fewer texts would leave most lanes empty.
const FEWEST_IN_LANES: usize = 48;

const TEXTS_A_LOOK: usize = 1 << 12;

/// A maximum is narrow if a query has more symbols than fit a word, and so many for each edit.
const SYMBOLS_AN_EDIT: u64 = 16;

/// Levenshtein's costs or indel costs, if the options have those.
pub(super) fn unit_costs(options: &Options) -> Option<UnitCosts> {
    Some(Uniform::from(options.costs.small_uniform()?)).filter(|uniform| uniform.is_plain())?.unit()
}

/// Whether the lengths, or a few levels of a wavefront, will rule out most texts sooner than lanes could cross them.
pub(super) fn is_narrow(query: &Input<'_>, most: u64) -> bool {
    (most.saturating_mul(SYMBOLS_AN_EDIT).max(65)..=LONGEST_TEXT).contains(&query.content.size())
}

/// Tells `found` the number and the distance of each of the `texts` that is within `most`, in any order, and perhaps of
/// others, which may seem further than they are. What `found` returns is the next `most`. It returns false, perhaps
/// after some, if the strings or the options do not suit it. Without lanes, it takes the texts in order.
pub(super) fn scan<'a, const HAS_LANES: bool>(
    options: &Options,
    (query, texts): (&Input<'_>, impl Iterator<Item = impl Borrow<Input<'a>>>),
    (most, budget): (u64, &Budget),
    found: &mut dyn FnMut(usize, u64) -> u64,
) -> Result<bool, Error> {
    let is_open = short::open(options, [query; 2]).is_some()
        && options.is_global()
        && (query.content.size() <= LONGEST_QUERY || is_narrow(query, most));
    let (Some(costs), true) = (unit_costs(options), is_open) else { return Ok(false) };
    let isa = options.simd.map_or(Some(Isa::best()), Isa::new);
    let lanes = match (query.content, isa) {
        (Content::Grammar(_), _) | (_, None) => return Ok(false),
        (Content::Bytes(bytes), Some(isa))
            if HAS_LANES && texts.size_hint().1.is_none_or(|count| count >= FEWEST_IN_LANES) =>
        {
            QueryLanes::new(bytes, costs, isa)
                .map(|mut lanes| Box::new(move |texts: &Texts<'_>| lanes.distances(texts)) as Lanes)
        }
        _ => None,
    };
    let (len, terms) = (query.content.len(), Terms { costs, max: most, is_alone: false });
    let mut scan = Scan { query: query.content, terms, lanes, waiting: Vec::new(), found };
    // A `for` loop would pass each text through memory.
    let flow: Result<(), Option<Box<Error>>> = texts.enumerate().try_for_each(
        #[inline(always)]
        |(number, text)| {
            if number % TEXTS_A_LOOK == TEXTS_A_LOOK - 1 {
                budget.advance(0).map_err(|error| Some(Box::new(error)))?;
            }
            let is_done = match short::contents([query, text.borrow()]) {
                Some([_, Content::Bytes(bytes)]) if bytes.len() as u64 <= LONGEST_TEXT => {
                    len.abs_diff(bytes.len() as u64) > scan.terms.max || scan.bytes(number, bytes)
                }
                Some([_, text]) => text.size() <= LONGEST_TEXT && scan.alone(number, text),
                None => false,
            };
            if is_done { Ok(()) } else { Err(None) }
        },
    );
    if let Err(failure) = flow {
        return failure.map_or(Ok(false), |error| Err(*error));
    }
    (0..scan.waiting.len()).for_each(|len| scan.cross(len));
    Ok(true)
}

type Texts<'a> = [&'a [u8]; QueryLanes::TEXTS];

/// Boxed, so that a program whose scans have no lanes leaves out their code.
type Lanes = Box<dyn FnMut(&Texts<'_>) -> [u64; QueryLanes::TEXTS]>;

/// A scan under way. Taking a text fails if it needs an engine.
struct Scan<'s, 'a> {
    query: Content<'s>,
    terms: Terms,
    lanes: Option<Lanes>,
    /// By their length.
    waiting: Vec<Waiting<'a>>,
    found: &'s mut dyn FnMut(usize, u64) -> u64,
}

/// Texts of one length.
#[derive(Default)]
struct Waiting<'a> {
    texts: Texts<'a>,
    numbers: [usize; QueryLanes::TEXTS],
    count: usize,
}

impl<'a> Scan<'_, 'a> {
    #[inline(never)]
    fn bytes(&mut self, number: usize, text: &'a [u8]) -> bool {
        if self.lanes.is_none() || text.len() > LONGEST_IN_LANES {
            let max = self.terms.max as usize;
            return matches!(self.query, Content::Bytes(query) if starts_apart([query, text], max))
                || self.alone(number, Content::Bytes(text));
        } else if self.waiting.len() <= text.len() {
            self.waiting.resize_with(text.len() + 1, Waiting::default);
        }
        let own = &mut self.waiting[text.len()];
        (own.texts[own.count], own.numbers[own.count]) = (text, number);
        own.count += 1;
        if own.count == QueryLanes::TEXTS {
            self.cross(text.len());
        }
        true
    }

    fn alone(&mut self, number: usize, text: Content<'_>) -> bool {
        let distance = short::at_unit_costs([self.query, text], self.terms);
        distance.map(|distance| self.terms.max = (self.found)(number, distance)).is_some()
    }

    /// Takes the waiting texts of this length.
    fn cross(&mut self, len: usize) {
        let Waiting { texts, numbers, count } = &mut self.waiting[len];
        let (count @ 1.., Some(lanes), first) = (std::mem::take(count), &mut self.lanes, texts[0])
        else {
            return;
        };
        texts[count..].fill(first);
        for (&number, distance) in numbers[..count].iter().zip(lanes(texts)) {
            if distance <= self.terms.max {
                self.terms.max = (self.found)(number, distance);
            }
        }
    }
}
