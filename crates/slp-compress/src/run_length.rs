//! Run-length encoding.

use slp_core::{Builder, Error, Symbol, VarId};

/// A variable for each maximal run of `text`.
pub(crate) fn parse(text: &[Symbol], builder: &mut Builder) -> Result<Vec<VarId>, Error> {
    let mut runs = Vec::new();
    for run in text.chunk_by(Symbol::eq) {
        let terminal = builder.terminal(run[0]);
        runs.extend(builder.power(terminal, run.len() as u64)?);
    }
    Ok(runs)
}
