//! The greedy LZ77 factorisation, with no window.
//!
//! Of the suffixes that start before a position, the best match is one of the two nearest to it in
//! sorted order (Kärkkäinen, Kempa and Puglisi). Comparing with both costs the factor's length.

mod suffix_array;

use rustc_hash::FxHashMap;
use slp_core::budget::{Footprint, Watch};
use slp_core::{Alphabet, Slp, Symbol};
use suffix_array::{NONE, suffix_array};

use crate::avl::AvlString;
use crate::encoded::Factor;
use crate::error::check_indexable;
use crate::{Error, Scheme};

/// The greedy LZ77 factors of `text`, in linear expected time and 12 bytes a symbol.
///
/// Each is the longest string that also starts earlier, perhaps overlapping itself, or else a
/// symbol's first occurrence.
///
/// ```
/// use slp_compress::{encoded::Factor, lz77_factors};
/// use slp_core::Symbol;
///
/// let factors: Vec<Factor> = lz77_factors(&[Symbol(7); 9])?.collect();
/// assert_eq!(factors, [Factor::Literal(Symbol(7)), Factor::Copy { start: 0, len: 8 }]);
/// # Ok::<(), slp_compress::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooLong`] past 2^31 symbols.
pub fn lz77_factors(text: &[Symbol]) -> Result<impl Iterator<Item = Factor>, Error> {
    check_indexable(text.len(), Scheme::Lz77)?;
    let mut factors = Watch::unheard(|watch| Factors::new(text, watch))?;
    Ok(std::iter::from_fn(move || {
        Watch::unheard(|watch| factors.next(watch)).expect("nobody stops it")
    }))
}

pub(crate) fn compress(
    text: &[Symbol],
    alphabet: Alphabet,
    watch: &mut Watch<'_>,
) -> Result<Slp, Error> {
    let mut string = AvlString::default();
    let mut factors = Factors::new(text, watch)?;
    let pushing = &mut watch.beside(factors.neighbours.held());
    let most = AvlString::rules_a_push(text.len());
    let mut room_until = 0;
    for count in 0_usize.. {
        // A factor is tens of steps.
        if string.rule_count() + most > room_until || count % (Watch::STRIDE / 32) == 0 {
            string.make_room(2 * most, pushing)?;
            room_until = string.rule_count() + 2 * most;
        }
        match factors.next(pushing)? {
            Some(Factor::Literal(symbol)) => string.push_symbol(symbol)?,
            Some(Factor::Copy { start, len }) => string.push_copy(start, len)?,
            None => break,
        }
    }
    drop(factors);
    Ok(string.finish(alphabet, watch)?)
}

struct Factors<'a> {
    text: &'a [Symbol],
    /// For each position, the nearest suffix on either side in sorted order that starts before it.
    neighbours: Vec<[u32; 2]>,
    position: usize,
}

impl<'a> Factors<'a> {
    fn new(text: &'a [Symbol], watch: &mut Watch<'_>) -> Result<Self, Error> {
        let sorted = sorted_suffixes(text, watch)?;
        watch.tell(3 * sorted.held())?;
        let mut neighbours = watch.filled([NONE; 2], sorted.len())?;
        // The links to the left double as a stack of rising positions.
        let mut top = NONE;
        for (rank, &position) in sorted.iter().enumerate() {
            watch.step(rank)?;
            while top != NONE && top > position {
                watch.step(top as usize)?;
                neighbours[top as usize][1] = position;
                top = neighbours[top as usize][0];
            }
            neighbours[position as usize][0] = top;
            top = position;
        }
        Ok(Self { text, neighbours, position: 0 })
    }

    fn next(&mut self, watch: &mut Watch<'_>) -> Result<Option<Factor>, Error> {
        let Some(starts) = self.neighbours.get(self.position) else { return Ok(None) };
        let rest = &self.text[self.position..];
        let mut best = (0, 0);
        for &start in starts.iter().filter(|&&start| start != NONE) {
            best = best.max((common_prefix(&self.text[start as usize..], rest, watch)?, start));
        }
        self.position += best.0.max(1);
        Ok(Some(match best {
            (0, _) => Factor::Literal(rest[0]),
            (len, start) => Factor::Copy { start: start.into(), len: len as u64 },
        }))
    }
}

fn common_prefix(a: &[Symbol], b: &[Symbol], watch: &mut Watch<'_>) -> Result<usize, Error> {
    let mut len = 0;
    loop {
        let stride = a[len..].iter().zip(&b[len..]).take(Watch::STRIDE);
        let equal = stride.take_while(|(a, b)| a == b).count();
        len += equal;
        if equal < Watch::STRIDE {
            return Ok(len);
        }
        watch.pulse()?;
    }
}

/// Any order of the symbols will do, so they are numbered as they appear.
fn sorted_suffixes(text: &[Symbol], watch: &mut Watch<'_>) -> Result<Vec<u32>, Error> {
    let watch = &mut watch.beside(size_of_val(text) as u64);
    watch.tell(0)?;
    let mut letters = Vec::with_capacity(text.len());
    let mut numbers = FxHashMap::default();
    for stride in text.chunks(Watch::STRIDE) {
        watch.tell(numbers.peak(stride.len()))?;
        letters.extend(stride.iter().map(|&symbol| {
            let next = numbers.len() as u32;
            *numbers.entry(symbol).or_insert(next)
        }));
    }
    let distinct = numbers.len();
    drop(numbers);
    Ok(suffix_array(&letters, distinct, watch)?)
}
