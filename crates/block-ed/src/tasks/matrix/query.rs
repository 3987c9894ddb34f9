//! One short query against many short strings at unit costs, straight from their bytes.
//!
//! Each string is read once, so lettering them first would cost more than the comparison.

use std::borrow::Borrow;

use block_ed_kernels::{QueryLanes, UnitCosts};
use dist_tables::isa::Isa;

use crate::budget::Budget;
use crate::methods::short::Uniform;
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
/// after some, if the strings or the options do not suit it.
pub(super) fn scan<'a>(
    options: &Options,
    (query, texts): (&Input<'_>, impl Iterator<Item = impl Borrow<Input<'a>>>),
    (mut most, budget): (u64, &Budget),
    mut found: impl FnMut(usize, u64) -> u64,
) -> Result<bool, Error> {
    let is_open = short::open(options, [query; 2]).is_some()
        && options.is_global()
        && (query.content.size() <= LONGEST_QUERY || is_narrow(query, most));
    let (Some(costs), true) = (unit_costs(options), is_open) else { return Ok(false) };
    let isa = options.simd.map_or(Some(Isa::best()), Isa::new);
    let mut lanes = match (query.content, isa) {
        (Content::Grammar(_), _) | (_, None) => return Ok(false),
        (Content::Bytes(bytes), Some(isa))
            if texts.size_hint().1.is_none_or(|count| count >= FEWEST_IN_LANES) =>
        {
            QueryLanes::new(bytes, costs, isa)
        }
        _ => None,
    };
    let (len, mut waiting) = (query.content.len(), Vec::<Waiting<'a>>::new());
    for (number, text) in texts.enumerate() {
        let text = text.borrow();
        if number % TEXTS_A_LOOK == TEXTS_A_LOOK - 1 {
            budget.advance(0)?;
        }
        let Some(contents) =
            short::contents([query, text]).filter(|_| text.content.size() <= LONGEST_TEXT)
        else {
            return Ok(false);
        };
        match (text.content, &mut lanes) {
            (Content::Bytes(bytes), _) if len.abs_diff(bytes.len() as u64) > most => {}
            (Content::Bytes(bytes), Some(lanes)) if bytes.len() <= LONGEST_IN_LANES => {
                if waiting.len() <= bytes.len() {
                    waiting.resize_with(bytes.len() + 1, Waiting::default);
                }
                let own = &mut waiting[bytes.len()];
                (own.texts[own.count], own.numbers[own.count]) = (bytes, number);
                own.count += 1;
                if own.count == QueryLanes::TEXTS {
                    own.cross(lanes, &mut most, &mut found);
                }
            }
            _ => {
                match short::at_unit_costs(contents, Terms { costs, max: most, is_alone: false }) {
                    Some(distance) => most = found(number, distance),
                    None => return Ok(false),
                }
            }
        }
    }
    if let Some(lanes) = &mut lanes {
        waiting
            .iter_mut()
            .filter(|own| own.count > 0)
            .for_each(|own| own.cross(lanes, &mut most, &mut found));
    }
    Ok(true)
}

/// Texts of one length.
#[derive(Default)]
struct Waiting<'a> {
    texts: [&'a [u8]; QueryLanes::TEXTS],
    numbers: [usize; QueryLanes::TEXTS],
    count: usize,
}

impl Waiting<'_> {
    #[inline]
    fn cross(
        &mut self,
        lanes: &mut QueryLanes,
        most: &mut u64,
        found: &mut impl FnMut(usize, u64) -> u64,
    ) {
        let (count, first) = (std::mem::take(&mut self.count), self.texts[0]);
        self.texts[count..].fill(first);
        for (&number, distance) in self.numbers[..count].iter().zip(lanes.distances(&self.texts)) {
            if distance <= *most {
                *most = found(number, distance);
            }
        }
    }
}
