//! The distinct symbols of a grammar, found with no memory.

use slp_core::{Rule, Slp, Symbol};

pub(crate) fn terminals(slp: &Slp) -> impl Iterator<Item = Symbol> {
    slp.variables().filter_map(|variable| match slp.rule(variable) {
        Rule::Terminal(symbol) => Some(symbol),
        Rule::Pair(..) => None,
    })
}
