//! The greedy LZ77 factorisation, with no window.
//!
//! Of the suffixes that start before a position, the best match is one of the two nearest to it in
//! sorted order (Kärkkäinen, Kempa and Puglisi). Comparing with both costs the factor's length.

mod suffix_array;

use rustc_hash::FxHashMap;
use slp_core::{Alphabet, Slp, Symbol};
use suffix_array::{NONE, suffix_array};

use crate::encoded::{Factor, Lz77};
use crate::{Error, Scheme, check_indexable};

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
    let neighbours = earlier_neighbours(&sorted_suffixes(text));
    let mut position = 0;
    Ok(std::iter::from_fn(move || {
        let rest = &text[position..];
        let shared = |start: u32| {
            text[start as usize..].iter().zip(rest).take_while(|(a, b)| a == b).count()
        };
        let starts = neighbours.get(position)?.iter().filter(|&&start| start != NONE);
        let best = starts.map(|&start| (shared(start), start)).max().filter(|&(len, _)| len > 0);
        position += best.map_or(1, |(len, _)| len);
        Some(match best {
            Some((len, start)) => Factor::Copy { start: start.into(), len: len as u64 },
            None => Factor::Literal(rest[0]),
        })
    }))
}

pub(crate) fn compress(text: &[Symbol], alphabet: Alphabet) -> Result<Slp, Error> {
    let mut grammar = Lz77::new(alphabet);
    lz77_factors(text)?.try_for_each(|factor| grammar.push(factor))?;
    grammar.finish()
}

/// Any order of the symbols will do, so they are numbered as they appear.
fn sorted_suffixes(text: &[Symbol]) -> Vec<u32> {
    let mut numbers = FxHashMap::default();
    let number = |&symbol: &Symbol| {
        let next = numbers.len() as u32;
        *numbers.entry(symbol).or_insert(next)
    };
    let letters: Vec<u32> = text.iter().map(number).collect();
    suffix_array(&letters, numbers.len())
}

/// For each position, the nearest suffix on either side in `sorted` that starts before it.
fn earlier_neighbours(sorted: &[u32]) -> Vec<[u32; 2]> {
    let mut neighbours = vec![[NONE; 2]; sorted.len()];
    // The links to the left double as a stack of rising positions.
    let mut top = NONE;
    for &position in sorted {
        while top != NONE && top > position {
            neighbours[top as usize][1] = position;
            top = neighbours[top as usize][0];
        }
        neighbours[position as usize][0] = top;
        top = position;
    }
    neighbours
}
