//! The inputs of a list, in letters.
//!
//! A [`Text`] takes over a thousand bytes, whatever its length. So short plain strings are *pooled* end to end, and
//! only the distinct symbols of each run of them go through the lettering.

use dist_tables::Letter;
use rustc_hash::FxHashSet;
use slp_core::{Alphabet, Symbol};

use crate::budget::{Budget, Held};
use crate::problem::{Content, Input, Text};
use crate::terms::Error;

/// The most bytes or symbols of a string in the pool.
const LONGEST: u64 = 2048;

/// Consecutive inputs that share a [`Text`].
enum Part<'a> {
    Own(Input<'a>),
    /// Pooled strings, by their distinct symbols: in the order of the first string that has each, and then ascending.
    Pooled(Vec<Symbol>, Alphabet),
}

/// What is to be lettered.
#[derive(Default)]
pub(super) struct Parts<'a>(Vec<Part<'a>>);

/// Where each input is.
pub(super) struct Places {
    /// The pool, and where each input starts in it and the last ends. Before the lettering it holds symbols.
    letters: Vec<Letter>,
    starts: Vec<usize>,
    /// Twice the number of each input's part, and 1 more if it is pooled.
    parts: Vec<u32>,
    held: Held,
}

impl<'a> Parts<'a> {
    /// Adds the inputs of one side.
    pub(super) fn extend(
        &mut self,
        inputs: &mut dyn Iterator<Item = Input<'a>>,
        places: &mut Places,
        budget: &Budget,
    ) -> Result<(), Error> {
        let (mut small, mut large, first) = ([false; 256], FxHashSet::default(), self.0.len());
        let identity = |own: &Alphabet| (own.unit(), own.dictionary().map(std::ptr::from_ref));
        for input in inputs {
            let (start, content) = (places.letters.len(), input.content);
            let is_pooled = content.size() <= LONGEST && !matches!(content, Content::Grammar(_));
            places.make_room(if is_pooled { content.size() as usize } else { 0 }, budget)?;
            match content {
                _ if !is_pooled => {}
                Content::Bytes(bytes) => {
                    places.letters.extend(bytes.iter().map(|&byte| Letter(byte.into())))
                }
                Content::Chars(text) => {
                    places.letters.extend(text.chars().map(|own| Letter(own.into())))
                }
                Content::Symbols(symbols) => {
                    places.letters.extend_from_slice(bytemuck::cast_slice(symbols))
                }
                Content::Grammar(_) => {}
            }
            let goes_on = matches!(self.0[first..].last(), Some(Part::Pooled(_, own)) if identity(own) == identity(&input.alphabet));
            if !is_pooled {
                self.0.push(Part::Own(input));
            } else if !goes_on {
                (small, large) = ([false; 256], FxHashSet::default());
                self.0.push(Part::Pooled(Vec::new(), input.alphabet));
            }
            if let Some(Part::Pooled(distinct, _)) = self.0.last_mut() {
                let known = distinct.len();
                for &Letter(symbol) in &places.letters[start..] {
                    if small.get_mut(symbol as usize).map_or_else(
                        || large.insert(symbol),
                        |seen| !*seen && !std::mem::replace(seen, true),
                    ) {
                        distinct.push(Symbol(symbol));
                    }
                }
                distinct[known..].sort_unstable();
            }
            let part = u32::try_from(2 * (self.0.len() - 1) + usize::from(is_pooled));
            places.parts.push(part.map_err(|_| Error::Overflow)?);
            places.starts.push(places.letters.len());
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// An input for each part.
    pub(super) fn inputs(&self) -> Vec<Input<'_>> {
        let all = self.0.iter().map(|part| match part {
            Part::Own(input) => input.clone(),
            Part::Pooled(distinct, alphabet) => Input::symbols(distinct, alphabet.clone()),
        });
        all.collect()
    }

    /// The letters in the order that they would have without the pool.
    pub(super) fn letters_in_order(&self, texts: &[Text<'_>], letters: usize) -> Vec<Letter> {
        let (mut order, mut is_new) = (Vec::new(), vec![true; letters]);
        for (part, text) in self.0.iter().zip(texts) {
            let own: Vec<Letter> = match part {
                Part::Own(_) => text.histogram().map(|count| count.0).collect(),
                Part::Pooled(distinct, _) => {
                    distinct.iter().map(|&symbol| text.letter(symbol)).collect()
                }
            };
            order.extend(
                own.into_iter().filter(|letter| std::mem::take(&mut is_new[letter.index()])),
            );
        }
        order
    }
}

impl Places {
    pub(super) fn new(budget: &Budget) -> Self {
        Self {
            letters: Vec::new(),
            starts: vec![0],
            parts: Vec::new(),
            held: budget.open("the short strings"),
        }
    }

    /// Those of so many inputs, none of which is pooled.
    pub(super) fn unpooled(count: usize, budget: &Budget) -> Self {
        Self {
            starts: vec![0; count + 1],
            parts: (0..count as u32).map(|part| 2 * part).collect(),
            ..Self::new(budget)
        }
    }

    /// For one more input, with so many symbols.
    fn make_room(&mut self, symbols: usize, budget: &Budget) -> Result<(), Error> {
        if self.letters.len() + symbols > self.letters.capacity()
            || self.parts.len() == self.parts.capacity()
        {
            budget.advance(0)?;
            let (letters, inputs) = (self.letters.len() / 4 + symbols, self.parts.len() / 4 + 16);
            self.held.set(
                (4 * (self.letters.len() + letters).max(self.letters.capacity())
                    + 12 * (self.parts.len() + inputs)) as u128,
            )?;
            self.letters.reserve_exact(letters);
            self.parts.reserve_exact(inputs);
            self.starts.reserve_exact(inputs);
        }
        Ok(())
    }

    /// Turns the pool's symbols into letters. `texts` has that of each part.
    pub(super) fn translate(&mut self, texts: &[Text<'_>]) {
        let mut first = 0;
        for run in self.parts.chunk_by(|one, other| one == other) {
            let (text, range) =
                (&texts[run[0] as usize / 2], self.starts[first]..self.starts[first + run.len()]);
            let mut small = [None; 256];
            for letter in &mut self.letters[range] {
                let find = || text.letter(Symbol(letter.0));
                *letter = small
                    .get_mut(letter.index())
                    .map_or_else(find, |known| *known.get_or_insert_with(find));
            }
            first += run.len();
        }
    }

    pub(super) fn len(&self) -> usize {
        self.parts.len()
    }

    /// Starts to load where an input is.
    #[inline]
    pub(super) fn prefetch(&self, input: usize) {
        block_ed_kernels::prefetch(&self.parts[input]);
        block_ed_kernels::prefetch(&self.starts[input]);
    }

    /// An input's letters if it is pooled, or else the number of its text.
    #[inline]
    pub(super) fn get(&self, input: usize) -> Result<&[Letter], usize> {
        match self.parts[input] as usize {
            part if part % 2 == 1 => Ok(&self.letters[self.starts[input]..self.starts[input + 1]]),
            part => Err(part / 2),
        }
    }
}
