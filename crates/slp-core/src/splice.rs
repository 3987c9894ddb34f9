//! Cuts, joins and reverses strings into new grammars, on the rules.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::budget::{Footprint, Watch};
use crate::rule::Node;
use crate::{Alphabet, Builder, Error, Rule, Slp, VarId};

impl Slp {
    /// A grammar for the symbols in `range`. It takes time in proportion to the depth and the rules that it keeps.
    ///
    /// ```
    /// let slp = slp_core::text::read(r#"S -> "ab"^1000000000000"#.as_bytes())?;
    /// let inner = slp.substring(1..slp.len() - 1)?;
    /// assert!(inner.len() == slp.len() - 2 && inner.rule_count() < 150);
    /// assert_eq!(inner.get(0), Some('b'.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::BadRange`] if the range is reversed or ends past the string.
    pub fn substring(&self, range: Range<u64>) -> Result<Self, Error> {
        Watch::unheard(|watch| watch.substring(self, range))
    }

    /// A grammar for this string and then `other`, in time linear in their rules. Equal rules are shared.
    ///
    /// Words and lines are matched by their spelling, so the two need not share a dictionary.
    ///
    /// ```
    /// let slp = slp_core::text::read(r#"S -> "ab"^1000000000000"#.as_bytes())?;
    /// let twice = slp.concat(&slp)?;
    /// assert_eq!((twice.len(), twice.rule_count()), (2 * slp.len(), slp.rule_count() + 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Alphabets`] if the two have different units, or different dictionaries with a token that is kept
    /// as rules. Otherwise only if the result passes a limit.
    pub fn concat(&self, other: &Self) -> Result<Self, Error> {
        let (alphabet, renumbered) = self.alphabet_with(other)?;
        Watch::unheard(|watch| {
            let (mut builder, mut roots) = (Builder::new(), [None; 2]);
            for (root, slp) in roots.iter_mut().zip([self, &renumbered]) {
                *root = Copier::new(slp.nodes()).copy(0..slp.len(), &mut builder, watch)?;
            }
            let root = builder.join(roots[0], roots[1])?;
            watch.finish(builder, root, alphabet)
        })
    }

    /// An alphabet for both strings that keeps the symbols of this one, and `other` in its symbols.
    fn alphabet_with(&self, other: &Self) -> Result<(Alphabet, Self), Error> {
        let (own, theirs) = (self.alphabet(), other.alphabet());
        if own == theirs {
            return Ok((own.clone(), other.clone()));
        }
        let unit = own.unit().filter(|_| own.unit() == theirs.unit());
        let [Some(known), Some(tokens)] = [own, theirs]
            .map(|alphabet| alphabet.dictionary().filter(|all| all.long_tokens().next().is_none()))
        else {
            return Err(Error::Alphabets);
        };
        let (unit, mut known) = (unit.ok_or(Error::Alphabets)?, known.clone());
        let number = |symbol| known.intern(tokens.token(symbol).ok_or(Error::Alphabets)?);
        let mut symbols = other.terminals().map(number).collect::<Result<Vec<_>, _>>()?.into_iter();
        let renumbered = other.map_symbols(|own| symbols.next().unwrap_or(own), Alphabet::ids());
        Ok((Alphabet::tokens(unit, known), renumbered))
    }

    /// A grammar for the string backwards, with the mirrored parse, in one pass over the rules.
    ///
    /// ```
    /// let slp = slp_core::text::read(r#"S -> "a"^1000000000000 "b""#.as_bytes())?;
    /// assert_eq!(slp.reversed().get(0), Some('b'.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn reversed(&self) -> Self {
        let mirror = |&node: &Node| match node.rule() {
            Rule::Terminal(_) => node,
            Rule::Pair(left, right) => Node::pair(right, left, node.len),
        };
        self.with_nodes(self.nodes().iter().map(mirror).collect(), self.alphabet().clone())
    }
}

impl Watch<'_> {
    /// [`Slp::substring`].
    pub fn substring(&mut self, slp: &Slp, range: Range<u64>) -> Result<Slp, Error> {
        slp.slice(range.clone())?;
        let mut builder = Builder::new();
        let root = Copier::new(slp.nodes()).copy(range, &mut builder, &mut self.beside(0))?;
        self.finish(builder, root, slp.alphabet().clone())
    }
}

/// Copies parts of one string into a builder. Each rule is copied once.
pub(crate) struct Copier<'a> {
    nodes: &'a [Node],
    copies: FxHashMap<VarId, VarId>,
}

impl<'a> Copier<'a> {
    pub(crate) fn new(nodes: &'a [Node]) -> Self {
        Self { nodes, copies: FxHashMap::default() }
    }

    /// `range` lies within the string.
    pub(crate) fn copy(
        &mut self,
        range: Range<u64>,
        builder: &mut Builder,
        watch: &mut Watch<'_>,
    ) -> Result<Option<VarId>, Error> {
        let (mut parts, mut pending) = (Vec::new(), Vec::new());
        pending.extend((!range.is_empty()).then(|| (VarId(self.nodes.len() as u32 - 1), 0)));
        while let Some((variable, start)) = pending.pop() {
            let node = self.nodes[variable.index()];
            match node.rule() {
                _ if start >= range.end || start + node.len <= range.start => {}
                Rule::Pair(left, right) if start < range.start || start + node.len > range.end => {
                    pending.extend([(right, start + self.nodes[left.index()].len), (left, start)]);
                }
                _ => parts.push(self.whole(variable, builder, watch)?),
            }
        }
        watch.concat(builder, &parts, self.copies.held() + parts.held())
    }

    fn whole(
        &mut self,
        top: VarId,
        builder: &mut Builder,
        watch: &mut Watch<'_>,
    ) -> Result<VarId, Error> {
        let mut pending = vec![top];
        while let Some(&variable) = pending.last() {
            if self.copies.len() == self.copies.capacity() {
                watch.tell(builder.bytes() + self.copies.peak(1) + pending.peak(2))?;
            }
            builder.keep_room(1, self.copies.held() + pending.peak(2), watch)?;
            let copy = match self.nodes[variable.index()].rule() {
                Rule::Terminal(symbol) => builder.terminal(symbol),
                Rule::Pair(left, right) => {
                    match (self.copies.get(&left), self.copies.get(&right)) {
                        (Some(&left), Some(&right)) => builder.pair(left, right)?,
                        (known, _) => {
                            pending.push(if known.is_some() { right } else { left });
                            continue;
                        }
                    }
                }
            };
            self.copies.insert(variable, copy);
            pending.pop();
        }
        Ok(self.copies[&top])
    }
}
