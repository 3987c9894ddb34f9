use rustc_hash::FxHashSet;

use crate::builder::bytes_with_capacity;
use crate::rule::Node;
use crate::{Alphabet, Builder, Rule, Slp, Symbol, VarId};

impl Slp {
    /// The same parse with each symbol replaced by `f` of it, over `alphabet`.
    ///
    /// `f` is called once for each distinct symbol. Rules that become equal are merged.
    pub fn map_symbols(&self, mut f: impl FnMut(Symbol) -> Symbol, alphabet: Alphabet) -> Self {
        let symbols = Vec::from_iter(self.terminals().map(&mut f));
        let mut next = symbols.iter().copied();
        let mut image = || next.next().expect("each terminal has an image");
        if FxHashSet::from_iter(&symbols).len() == symbols.len() {
            let nodes = self
                .nodes()
                .iter()
                .map(|&node| if node.len == 1 { Node::terminal(image()) } else { node });
            return self.with_nodes(nodes.collect(), alphabet);
        }
        let mut builder = Builder::with_capacity(self.rule_count());
        let mut images: Vec<VarId> = Vec::with_capacity(self.rule_count());
        for variable in self.variables() {
            images.push(match self.rule(variable) {
                Rule::Terminal(_) => builder.terminal(image()),
                Rule::Pair(left, right) => builder
                    .pair(images[left.index()], images[right.index()])
                    .expect("an image is no larger than its original"),
            });
        }
        builder.finish(images.pop(), alphabet)
    }

    /// The heap bytes that [`map_symbols`](Self::map_symbols) takes, the result among them.
    ///
    /// ```
    /// let slp = slp_core::text::read(r#"S -> "ab"^1000"#.as_bytes())?;
    /// assert!(slp.bytes() < slp.bytes_to_map());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bytes_to_map(&self) -> u64 {
        bytes_with_capacity(self.rule_count())
            + ((self.rule_count() + 2 * self.terminals().count()) * size_of::<VarId>()) as u64
    }
}
