use bitvec::bitvec;

use crate::budget::{Footprint, Watch};
use crate::rule::Node;
use crate::{Error, Rule, VarId};

/// Drops the nodes that `root` does not reach, keeping the order of the rest.
pub(crate) fn keep_reachable(
    nodes: &mut Vec<Node>,
    root: VarId,
    watch: &mut Watch<'_>,
) -> Result<(), Error> {
    // A bit and a new name for each node.
    watch.tell(nodes.held() + 5 * nodes.len() as u64)?;
    let mut reached = bitvec![0; root.index() + 1];
    reached.set(root.index(), true);
    for index in (0..=root.index()).rev() {
        watch.step(index)?;
        if let (true, Rule::Pair(left, right)) = (reached[index], nodes[index].rule()) {
            reached.set(left.index(), true);
            reached.set(right.index(), true);
        }
    }

    if reached.all() {
        nodes.truncate(reached.len());
        return Ok(());
    }
    let mut renamed = vec![VarId(0); reached.len()];
    for (new, old) in reached.iter_ones().enumerate() {
        watch.step(new)?;
        let node = nodes[old];
        renamed[old] = VarId(new as u32);
        nodes[new] = match node.rule() {
            Rule::Terminal(_) => node,
            Rule::Pair(left, right) => {
                Node::pair(renamed[left.index()], renamed[right.index()], node.len)
            }
        };
    }
    nodes.truncate(reached.count_ones());
    Ok(())
}
