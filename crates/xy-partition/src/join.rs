//! Reshapes a grammar so that its short hanging subtrees are joined into pieces.
//!
//! Call a string *long* if it has more than x symbols. Each long variable is rewritten as
//!
//! ```text
//! head  [ long piece · · · long piece ]  tail
//!       '------------ body -----------'
//! ```
//!
//! where the head and the tail are short or empty, and so still open to growth. Where two
//! variables meet, the left one's tail joins the right one's head. That seam has at most 2x
//! symbols. It becomes a piece if it is long or lies between two bodies, and stays open otherwise.
//! So no two short pieces are neighbours, which bounds the count, and each rule makes one seam,
//! which bounds the distinct pieces.

use slp_core::{Builder, Error, Rule, Slp, VarId};

/// One variable of the original, in variables of the new grammar.
#[derive(Clone, Copy)]
enum Shape {
    Short(VarId),
    Long { head: Option<VarId>, body: VarId, tail: Option<VarId> },
}

/// A grammar of the same string in which few variables of at most 2x symbols cover the root.
pub(crate) fn join_hanging_pieces(slp: &Slp, x: u64) -> Result<Slp, Error> {
    let mut joiner = Joiner { builder: Builder::with_capacity(slp.rule_count()), x };
    let mut shapes: Vec<Shape> = Vec::with_capacity(slp.rule_count());
    for variable in slp.variables() {
        shapes.push(match slp.rule(variable) {
            Rule::Terminal(symbol) => Shape::Short(joiner.builder.terminal(symbol)),
            Rule::Pair(left, right) => joiner.pair(shapes[left.index()], shapes[right.index()])?,
        });
    }
    let root = shapes.pop().map(|shape| joiner.close(shape)).transpose()?;
    Ok(joiner.builder.finish(root, slp.alphabet().clone()))
}

struct Joiner {
    builder: Builder,
    x: u64,
}

impl Joiner {
    fn pair(&mut self, left: Shape, right: Shape) -> Result<Shape, Error> {
        use Shape::{Long, Short};
        Ok(match (left, right) {
            (Short(left), Short(right)) => match self.builder.pair(left, right)? {
                body if self.is_long(body) => Long { head: None, body, tail: None },
                both => Short(both),
            },
            (Short(left), Long { head, body, tail }) => match self.append(left, head)? {
                seam if self.is_long(seam) => {
                    Long { head: None, body: self.builder.pair(seam, body)?, tail }
                }
                seam => Long { head: Some(seam), body, tail },
            },
            (Long { head, body, tail }, Short(right)) => match self.prepend(tail, right)? {
                seam if self.is_long(seam) => {
                    Long { head, body: self.builder.pair(body, seam)?, tail: None }
                }
                seam => Long { head, body, tail: Some(seam) },
            },
            (Long { head, body: left, tail: end }, Long { head: start, body: right, tail }) => {
                let seam = self.builder.join(end, start)?;
                let left = self.append(left, seam)?;
                Long { head, body: self.builder.pair(left, right)?, tail }
            }
        })
    }

    /// The whole string of `shape`, whose head and tail become pieces as they are.
    fn close(&mut self, shape: Shape) -> Result<VarId, Error> {
        match shape {
            Shape::Short(whole) => Ok(whole),
            Shape::Long { head, body, tail } => {
                let front = self.prepend(head, body)?;
                self.append(front, tail)
            }
        }
    }

    fn is_long(&self, variable: VarId) -> bool {
        self.builder.len_of(variable) > self.x
    }

    fn prepend(&mut self, left: Option<VarId>, right: VarId) -> Result<VarId, Error> {
        left.map_or(Ok(right), |left| self.builder.pair(left, right))
    }

    fn append(&mut self, left: VarId, right: Option<VarId>) -> Result<VarId, Error> {
        right.map_or(Ok(left), |right| self.builder.pair(left, right))
    }
}
