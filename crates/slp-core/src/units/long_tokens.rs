//! Tells which long tokens are equal, by common extensions. They are never spelled, and nothing is left to chance.

use std::cmp::Ordering;
use std::ops::Range;

use crate::budget::Watch;
use crate::splice::Copier;
use crate::{Alphabet, Builder, Dictionary, Error, Slp, Symbol};

impl Watch<'_> {
    /// For each of these tokens that [stay rules](Dictionary::token), the place of the first with the same text.
    ///
    /// ```
    /// use slp_core::budget::Watch;
    /// use slp_core::{Symbol, Unit, text};
    ///
    /// let a = text::read(r#"S -> "ab"^1000000000000 "a""#.as_bytes())?.to_unit(Unit::Line)?;
    /// let b = text::read(r#"S -> "a" "ba"^1000000000000"#.as_bytes())?.to_unit(Unit::Line)?;
    /// let tokens = [&a, &b].map(|slp| (slp.alphabet().dictionary().unwrap(), Symbol(0)));
    /// assert_eq!(Watch::unheard(|watch| watch.equal_tokens(&tokens))?, [0, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If their grammars together pass a limit on length or rules, or the work is stopped.
    ///
    /// # Panics
    /// If a token is spelled, or is not in its dictionary.
    pub fn equal_tokens(&mut self, tokens: &[(&Dictionary, Symbol)]) -> Result<Vec<usize>, Error> {
        let (mut texts, mut parts) = (Vec::<Slp>::new(), Vec::with_capacity(tokens.len()));
        for &(dictionary, symbol) in tokens {
            let (nodes, range) = dictionary.place_of(symbol).expect("the token stays rules");
            if texts.last().is_none_or(|last| last.nodes().as_ptr() != nodes.as_ptr()) {
                texts.push(Slp::from_shared(nodes.clone(), Alphabet::bytes(), self)?);
            }
            parts.push((texts.len() - 1, range));
        }
        first_equals(&Vec::from_iter(&texts), &parts, self)
    }

    /// The bytes of a token that [stays rules](Dictionary::token), as a grammar. It is `None` for any other.
    ///
    /// ```
    /// use slp_core::budget::Watch;
    /// use slp_core::{Symbol, Unit, text};
    ///
    /// let words = text::read(r#"S -> "a " "b"^1000000000000"#.as_bytes())?.to_unit(Unit::Word)?;
    /// let (dictionary, last) = (words.alphabet().dictionary().unwrap(), words.get(1).unwrap());
    /// let word = Watch::unheard(|watch| watch.token_grammar(dictionary, last))?;
    /// assert_eq!(word.unwrap().len(), 1_000_000_000_000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the work is stopped.
    pub fn token_grammar(
        &mut self,
        dictionary: &Dictionary,
        symbol: Symbol,
    ) -> Result<Option<Slp>, Error> {
        let Some((nodes, range)) = dictionary.place_of(symbol) else { return Ok(None) };
        let mut builder = Builder::new();
        let root = Copier::new(nodes).copy(range, &mut builder, &mut self.beside(0))?;
        self.finish(builder, root, Alphabet::bytes()).map(Some)
    }
}

/// For each part, the place of the first that is equal to it. A part is the number of a text, and a range in that.
pub(super) fn first_equals(
    texts: &[&Slp],
    parts: &[(usize, Range<u64>)],
    watch: &mut Watch<'_>,
) -> Result<Vec<usize>, Error> {
    let len = |at: usize| parts[at].1.end - parts[at].1.start;
    let (mut order, mut firsts) = (Vec::from_iter(0..parts.len()), Vec::from_iter(0..parts.len()));
    order.sort_by_key(|&at| len(at));
    if order.windows(2).all(|two| len(two[0]) != len(two[1])) {
        return Ok(firsts);
    }
    let watch = &mut watch.beside(3 * size_of_val(&*order) as u64);
    let (mut builder, mut root, mut starts) = (Builder::new(), None, Vec::new());
    for text in texts {
        starts.push(root.map_or(0, |root| builder.len_of(root)));
        let own = Copier::new(text.nodes()).copy(0..text.len(), &mut builder, watch)?;
        root = builder.join(root, own)?;
    }
    let all = watch.finish(builder, root, Alphabet::bytes())?;
    let mut extensions = watch.beside(all.bytes()).extensions_within(&all)?;
    watch.tell(all.bytes() + extensions.bytes())?;
    let mut compare = |x: usize, y: usize| {
        let [from_x, from_y] = [x, y].map(|at| starts[parts[at].0] + parts[at].1.start);
        match extensions.common(from_x, from_y) {
            common if common >= len(x) => Ordering::Equal,
            common => {
                let [own, other] = extensions.symbols(from_x + common, from_y + common);
                own.cmp(&other)
            }
        }
    };
    for group in order.chunk_by_mut(|&x, &y| len(x) == len(y)) {
        group.sort_by(|&x, &y| compare(x, y));
        for two in group.windows(2) {
            watch.tick()?;
            if compare(two[0], two[1]).is_eq() {
                firsts[two[1]] = firsts[two[0]];
            }
        }
    }
    Ok(firsts)
}
