//! Run-length encoding.

use slp_core::budget::{Footprint, Watch};
use slp_core::{Builder, Error, Symbol, VarId};

/// A variable for each maximal run of `text`.
pub(crate) fn parse(
    text: &[Symbol],
    builder: &mut Builder,
    watch: &mut Watch<'_>,
) -> Result<Vec<VarId>, Error> {
    let mut runs = Vec::new();
    // A run that may go on in the next stride.
    let mut open = None;
    for stride in text.chunks(Watch::STRIDE) {
        // A run takes no more rules than it has symbols, and the open one at most two for each bit.
        builder.make_room(stride.len() + 2 * 64, runs.peak(stride.len() + 1), watch)?;
        for run in stride.chunk_by(Symbol::eq) {
            match &mut open {
                Some((symbol, count)) if *symbol == run[0] => *count += run.len() as u64,
                _ => runs.extend(power(open.replace((run[0], run.len() as u64)), builder)?),
            }
        }
    }
    runs.extend(power(open, builder)?);
    Ok(runs)
}

#[inline]
fn power(run: Option<(Symbol, u64)>, builder: &mut Builder) -> Result<Option<VarId>, Error> {
    let Some((symbol, count)) = run else { return Ok(None) };
    let terminal = builder.terminal(symbol);
    builder.power(terminal, count)
}
