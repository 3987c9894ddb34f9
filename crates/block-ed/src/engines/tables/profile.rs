//! What a grammar looks like when it is cut at each scale.

use slp_core::{Rule, Slp};

/// Scales grow by half and by a third in turn: 1, 2, 3, 4, 6, 8, 12, ...
pub(crate) const SCALES: usize = 126;

/// The length at which scale `index` cuts.
pub(crate) fn scale(index: usize) -> u64 {
    match index {
        0 => 1,
        _ if index % 2 == 1 => 1 << index.div_ceil(2),
        _ => 3 << (index / 2 - 1),
    }
}

/// The first scale that holds `len`.
pub(crate) fn scale_holding(len: u64) -> usize {
    let octave = (len - 1).max(1).ilog2() as usize;
    ((2 * octave).saturating_sub(1)..SCALES)
        .find(|&index| scale(index) >= len)
        .unwrap_or(SCALES - 1)
}

/// The pieces at one scale: the variables that fit it and have a parent that does not.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cut {
    /// How many there are along the string.
    pub(crate) pieces: f64,
    pub(crate) distinct: f64,
    /// The length of the distinct ones together.
    pub(crate) distinct_len: f64,
    /// The variables that fit this scale and not the one before.
    pub(crate) new_variables: f64,
}

/// A [`Cut`] for each scale, found in one pass over the rules.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub(crate) len: u64,
    pub(crate) cuts: Vec<Cut>,
}

impl Profile {
    pub(crate) fn new(slp: &Slp) -> Self {
        let mut cuts = vec![Cut { pieces: 1.0, ..Cut::default() }; SCALES];
        let mut occurrences = vec![0_u64; slp.rule_count()];
        let mut parent_scale = vec![0_u8; slp.rule_count()];
        let mut splits = [0.0; SCALES + 1];
        if let Some(root) = slp.root() {
            (occurrences[root.index()], parent_scale[root.index()]) = (1, SCALES as u8);
        }
        for variable in slp.variables().rev() {
            let (len, count) = (slp.len_of(variable), occurrences[variable.index()]);
            let own = scale_holding(len);
            for cut in &mut cuts[own..parent_scale[variable.index()].into()] {
                cut.distinct += 1.0;
                cut.distinct_len += len as f64;
            }
            if let Rule::Pair(left, right) = slp.rule(variable) {
                cuts[own].new_variables += 1.0;
                splits[own] += count as f64;
                for child in [left.index(), right.index()] {
                    occurrences[child] += count;
                    parent_scale[child] = parent_scale[child].max(own as u8);
                }
            }
        }
        for index in (0..SCALES - 1).rev() {
            cuts[index].pieces = cuts[index + 1].pieces + splits[index + 1];
        }
        Self { len: slp.len(), cuts }
    }
}
